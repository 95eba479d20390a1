namespace Dak.Core.Numerics;

/// <summary>Heapsort by a key, since Span.Sort would allocate under NativeAOT.</summary>
internal static unsafe class Sorting
{
    /// <summary>The smallest key comes first.</summary>
    public static void By<T>(Span<T> items, delegate*<in T, double> key)
    {
        for (int root = items.Length / 2 - 1; root >= 0; root--)
        {
            Sift(items, root, key);
        }

        for (int last = items.Length - 1; last > 0; last--)
        {
            (items[0], items[last]) = (items[last], items[0]);
            Sift(items[..last], 0, key);
        }
    }

    /// <summary>The second key orders those that tie in the first.</summary>
    public static void By<T>(Span<T> items, delegate*<in T, double> key, delegate*<in T, double> second)
    {
        By(items, key);
        for (int first = 0, end; first < items.Length; first = end)
        {
            for (end = first + 1; end < items.Length && key(in items[end]) == key(in items[first]); end++)
            {
            }

            By(items[first..end], second);
        }
    }

    private static void Sift<T>(Span<T> heap, int root, delegate*<in T, double> key)
    {
        for (int child = 2 * root + 1; child < heap.Length; root = child, child = 2 * root + 1)
        {
            child += child + 1 < heap.Length && key(in heap[child + 1]) > key(in heap[child]) ? 1 : 0;
            if (key(in heap[child]) <= key(in heap[root]))
            {
                return;
            }

            (heap[root], heap[child]) = (heap[child], heap[root]);
        }
    }
}
