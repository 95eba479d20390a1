namespace Dak.Core.Kernels;

/// <summary>Batcher's bitonic sort of each vector lane. It has no branch that depends on the keys.</summary>
internal static unsafe class SortingNetwork<T> where T : unmanaged, IMinMaxValue<T>
{
    // Three stages at a time run in registers.
    private const int Radix = 8;

    /// <summary>The vectors that sorting so many takes.</summary>
    public static int Padded(int count) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, Radix));

    /// <summary>The padding must hold the largest key. It stays in place, so its parts are skipped.</summary>
    public static void Sort(Vector<T>* keys, int count) => Sort(keys, Padded(count), keys + count);

    /// <summary>Fills the padding.</summary>
    public static void Pad(Vector<T>* keys, int count) =>
        new Span<Vector<T>>(keys + count, Padded(count) - count).Fill(new Vector<T>(T.MaxValue));

    private static void Sort(Vector<T>* keys, int size, Vector<T>* end)
    {
        if (size == Radix)
        {
            SortEight(keys);
            return;
        }

        Vector<T>* second = keys + size / 2;
        Sort(keys, size / 2, end);
        if (second >= end)
        {
            return;
        }

        // Against its mirror image each half becomes bitonic, and the first holds the smaller keys.
        Sort(second, size / 2, end);
        for (Vector<T>* low = second - 1, high = second, last = keys + size; high < last && high < end; low--, high++)
        {
            Exchange(ref *low, ref *high);
        }

        SortBitonic(keys, size / 2, end);
        SortBitonic(second, size / 2, end);
    }

    // Each pass parts the keys into runs that are bitonic again, and in order among themselves.
    private static void SortBitonic(Vector<T>* keys, int size, Vector<T>* end)
    {
        int spareStages = BitOperations.Log2((uint)size) % 3, part = size >> (spareStages == 0 ? 3 : spareStages);
        for (Vector<T>* first = keys; first < keys + part; first++)
        {
            switch (spareStages)
            {
                case 1:
                    Exchange(ref first[0], ref first[part]);
                    break;
                case 2:
                    PartInFour(first, part);
                    break;
                default:
                    PartInEight(first, part);
                    break;
            }
        }

        for (Vector<T>* next = keys; part > 1 && next < keys + size && next < end; next += part)
        {
            if (part == Radix)
            {
                PartInEight(next, 1);
            }
            else
            {
                SortBitonic(next, part, end);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PartInFour(Vector<T>* keys, nint step)
    {
        Vector<T> a = keys[0], b = keys[step], c = keys[2 * step], d = keys[3 * step];
        Exchange(ref a, ref c);
        Exchange(ref b, ref d);
        StorePairs(keys, step, a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PartInEight(Vector<T>* keys, nint step)
    {
        Vector<T>* later = keys + 4 * step;
        Vector<T> a = keys[0], b = keys[step], c = keys[2 * step], d = keys[3 * step];
        Vector<T> e = later[0], f = later[step], g = later[2 * step], h = later[3 * step];
        Exchange(ref a, ref e);
        Exchange(ref b, ref f);
        Exchange(ref c, ref g);
        Exchange(ref d, ref h);
        StoreBitonic(keys, step, a, b, c, d);
        StoreBitonic(later, step, e, f, g, h);
    }

    private static void SortEight(Vector<T>* keys)
    {
        Vector<T> a = keys[0], b = keys[1], c = keys[2], d = keys[3], e = keys[4], f = keys[5], g = keys[6];
        Vector<T> h = keys[7];
        SortFour(ref a, ref b, ref c, ref d);
        SortFour(ref e, ref f, ref g, ref h);
        Exchange(ref a, ref h);
        Exchange(ref b, ref g);
        Exchange(ref c, ref f);
        Exchange(ref d, ref e);
        StoreBitonic(keys, 1, a, b, c, d);
        StoreBitonic(keys + 4, 1, e, f, g, h);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SortFour(ref Vector<T> a, ref Vector<T> b, ref Vector<T> c, ref Vector<T> d)
    {
        Exchange(ref a, ref b);
        Exchange(ref c, ref d);
        Exchange(ref a, ref c);
        Exchange(ref b, ref d);
        Exchange(ref b, ref c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreBitonic(Vector<T>* keys, nint step, Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d)
    {
        Exchange(ref a, ref c);
        Exchange(ref b, ref d);
        StorePairs(keys, step, a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePairs(Vector<T>* keys, nint step, Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d)
    {
        keys[0] = Vector.Min(a, b);
        keys[step] = Vector.Max(a, b);
        keys[2 * step] = Vector.Min(c, d);
        keys[3 * step] = Vector.Max(c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Exchange(ref Vector<T> low, ref Vector<T> high)
    {
        Vector<T> a = low, b = high;
        low = Vector.Min(a, b);
        high = Vector.Max(a, b);
    }
}
