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
