namespace Dak.Core;

/// <summary>
/// A ring of rows and their ranks. A new row replaces the oldest and is compared once with each other row;
/// the window is never ranked again. A step reads float32 keys, and the float64 values
/// only where two keys are equal.
/// </summary>
internal unsafe struct SlidingRanks
{
    // Keys are stored strip by strip, then slot by slot, so that a step reads them in order.
    private const int Strip = Lanes.Widest;

    private Block<double> values;
    private Block<float> keys;
    private Block<byte> ranks;
    private Block<Vector<byte>> scratch;

    // One more than the window: the last is the spare, which takes the incoming row.
    private Block<Row> slots;
    private TileSummer summer;
    private PairSums bySlot;
    private int window, capacity, oldest;
    private long columns, padded;

    /// <summary>Where the next row must be put before <see cref="Push"/>. NaN follows it to the end of a vector.</summary>
    public readonly Block<double> Incoming => new(slots[window].Values, columns);

    public static bool TryCreate(
        ref Call call, ref Arena arena, int window, long columns, Ties ties, NanPolicy policy, out SlidingRanks sliding)
    {
        int capacity = RankTile.Capacity(window, columns);
        long padded = (columns + Strip - 1) / Strip * Strip, tiles = (columns + capacity - 1) / capacity;
        sliding = new SlidingRanks { window = window, columns = columns, padded = padded, capacity = capacity };
        if (!(call.Allocate(ref arena, padded * (window + 1), out sliding.values)
            && call.Allocate(ref arena, padded * window, out sliding.keys)
            && call.Allocate(ref arena, tiles * RankTile.Bytes(window, capacity), out sliding.ranks)
            && call.Allocate(ref arena, window + 1, out sliding.slots)
            && call.Allocate(ref arena, window, out sliding.scratch)
            && TileSummer.TryCreate(ref call, ref arena, window, capacity, ties, policy, out sliding.summer)
            && PairSums.TryCreate(ref call, ref arena, window, columns, policy, out sliding.bySlot)))
        {
            return false;
        }

        for (int slot = 0; slot <= window; slot++)
        {
            sliding.slots[slot].Values = sliding.values.Data + slot * padded;
            sliding.values.Slice(slot * padded + columns, (int)(padded - columns)).Fill(double.NaN);
        }

        return true;
    }

    /// <summary>Row 0 is the oldest.</summary>
    public readonly Block<double> Values(int row) => new(slots[Slot(row)].Values, columns);

    /// <summary>
    /// Takes in the incoming row. With <paramref name="sums"/>, also writes the window's pair sums there, oldest row
    /// first.
    /// </summary>
    public void Push(in PairSums? sums)
    {
        (slots[oldest], slots[window]) = (slots[window], slots[oldest]);
        slots[oldest].KeysAreExact = FitsKeys(slots[oldest].Values);
        if (sums.HasValue)
        {
            bySlot.Entries.Span.Clear();
            bySlot.Lost.Span.Clear();
        }

        for (long first = 0; first < columns; first += capacity)
        {
            RankTile tile = RankTile.Over(ranks.Data + first / capacity * RankTile.Bytes(window, capacity), window, capacity);
            tile.Width = (int)Math.Min(capacity, padded - first);
            if (window <= RankTile.ByteRows)
            {
                Replace<byte, sbyte>(tile, first);
            }
            else
            {
                Replace<ushort, short>(tile, first);
            }

            if (sums.HasValue)
            {
                summer.Add(tile, (int)Math.Min(capacity, columns - first), bySlot);
            }
        }

        oldest = Slot(1);
        if (sums.HasValue)
        {
            PutInOrder(bySlot, sums.Value);
            if (bySlot.Lost.Length > 0)
            {
                PutInOrder(bySlot.LostSums, sums.Value.LostSums);
            }
        }
    }

    // The signs of kept - fresh, for a rank vector's worth of columns. Packing shuffles the columns of a strip,
    // and sums over columns do not mind.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<TSign> Signs<TSign, T>(T* fresh, T* kept) where TSign : unmanaged where T : unmanaged
    {
        int group = Vector<int>.Count;
        Vector<short> low = Lanes.PackSigns(Signs(fresh, kept), Signs(fresh + group, kept + group));
        return typeof(TSign) == typeof(sbyte)
            ? Lanes.PackSigns(low, Lanes.PackSigns(
                Signs(fresh + 2 * group, kept + 2 * group), Signs(fresh + 3 * group, kept + 3 * group))).As<sbyte, TSign>()
            : low.As<short, TSign>();
    }

    // The bits of a float have its sign, and are zero only for zero. A NaN gives something other than zero.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Signs<T>(T* fresh, T* kept) where T : unmanaged => typeof(T) == typeof(float)
        ? (Vector.Load(kept) - Vector.Load(fresh)).As<T, int>()
        : Vector.Narrow(Signs(Vector.Load(fresh), Vector.Load(kept)),
            Signs(Vector.Load(fresh + Vector<T>.Count), Vector.Load(kept + Vector<T>.Count)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> Signs<T>(Vector<T> fresh, Vector<T> kept) =>
        Vector.LessThan(kept, fresh).As<T, long>() | Vector.AndNot(Vector<long>.One, Vector.Equals(kept, fresh).As<T, long>());

    // Keys are finite, so that equal ones subtract to zero, and adding zero turns -0 into 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Keys(double* values)
    {
        Vector<float> keys = Vector.Narrow(Vector.Load(values), Vector.Load(values + Vector<double>.Count)),
            largest = new(float.MaxValue);
        return Vector.ConditionalSelect(Vector.Equals(Vector.Abs(keys), new Vector<float>(float.PositiveInfinity)),
            Vector.CopySign(largest, keys), keys) + Vector<float>.Zero;
    }

    private readonly int Slot(int row) => oldest + row < window ? oldest + row : oldest + row - window;

    private readonly void PutInOrder(in PairSums slotted, in PairSums ordered)
    {
        for (int i = 1; i < window; i++)
        {
            Span<long> row = ordered.Before(i);
            for (int j = 0; j < i; j++)
            {
                row[j] = slotted[Slot(i), Slot(j)];
            }
        }
    }

    // Tiny values do not count as exact: a host may have set the processor to flush their differences to zero.
    private readonly bool FitsKeys(double* row)
    {
        for (long k = 0; k < padded; k += Vector<double>.Count)
        {
            Vector<double> size = Vector.Abs(Vector.Load(row + k)), key = Vector.WidenLower(Vector.Narrow(size, size));
            if ((Vector.LessThan(size, key) | Vector.GreaterThan(size, key) | Vector.GreaterThan(size, new Vector<double>(1e38))
                | (Vector.LessThan(size, new Vector<double>(1e-30)) & Vector.GreaterThan(
                    size, Vector<double>.Zero))) != Vector<long>.Zero)
            {
                return false;
            }
        }

        return true;
    }

    // Each slot's signs against the new row, for one vector of columns. The new row's own are zero unless it is missing.
    private readonly void Compare<TSign>(long column, Vector<TSign>* signs) where TSign : unmanaged
    {
        Row* rows = slots.Data;
        double* exact = rows[oldest].Values + column;
        float* kept = keys.Data + column / Strip * window * Strip + column % Strip, fresh = kept + oldest * Strip;
        for (int k = 0; k < Vector<TSign>.Count; k += Vector<float>.Count)
        {
            Keys(exact + k).Store(fresh + k);
        }

        Vector<byte> nearest = Vector<byte>.AllBitsSet;
        for (Vector<TSign>* next = signs, end = signs + window; next < end; next++, kept += Strip)
        {
            Vector<TSign> sign = *next = Signs<TSign, float>(fresh, kept);
            if (kept != fresh)
            {
                nearest = Vector.Min(nearest, typeof(TSign) == typeof(sbyte)
                    ? sign.As<TSign, byte>()
                    : ~Vector.Equals(sign, Vector<TSign>.Zero).As<TSign, byte>());
            }
        }

        for (int slot = Vector.EqualsAny(nearest, Vector<byte>.Zero) ? 0 : window; slot < window; slot++)
        {
            if (slot != oldest && !(rows[oldest].KeysAreExact && rows[slot].KeysAreExact)
                && Vector.EqualsAny(signs[slot], Vector<TSign>.Zero))
            {
                signs[slot] = Signs<TSign, double>(exact, rows[slot].Values + column);
            }
        }
    }

    // Comparisons give -1 for true. The leaving row is compared by its ranks; slots not yet filled look missing.
    private readonly void Replace<TRank, TSign>(RankTile tile, long first) where TRank : unmanaged where TSign : unmanaged
    {
        var signs = (Vector<TSign>*)scratch.Data;
        int leaving = oldest;
        long stride = tile.RowStride<TRank>();
        for (int column = 0; column < tile.Width; column += Vector<TRank>.Count)
        {
            Compare(first + column, signs);
            TRank* lowerAt = tile.Lower<TRank>(0) + column, upperAt = tile.Upper<TRank>(0) + column;
            Vector<TRank> zero = Vector<TRank>.Zero, newLower = zero, newUpper = Vector<TRank>.One;
            Vector<TRank> present = Vector.Equals(signs[leaving], Vector<TSign>.Zero).As<TSign, TRank>();

            // A missing value leaves as if it were above all others, which moves no rank.
            Vector<TRank> goneUpper = Vector.Load(upperAt + leaving * stride);
            goneUpper |= Vector.Equals(goneUpper, zero);
            for (int slot = 0; slot < tile.Rows; slot++, lowerAt += stride, upperAt += stride)
            {
                if (slot != leaving)
                {
                    Lanes.Prefetch(lowerAt + 4 * Vector<TRank>.Count);
                    Lanes.Prefetch(upperAt + 4 * Vector<TRank>.Count);
                    Vector<TRank> lower = Vector.Load(lowerAt), upper = Vector.Load(upperAt),
                        both = Vector.GreaterThan(upper, zero) & present;
                    Vector<TRank> above = Vector.GreaterThan(signs[slot], Vector<TSign>.Zero).As<TSign, TRank>() & both;
                    Vector<TRank> below = Vector.LessThan(signs[slot], Vector<TSign>.Zero).As<TSign, TRank>() & both;
                    (lower - above + Vector.LessThan(goneUpper, upper)).Store(lowerAt);
                    (upper - (both - below) + Vector.LessThanOrEqual(goneUpper, upper)).Store(upperAt);
                    newLower -= below;
                    newUpper -= both - above;
                }
            }

            newLower.Store(tile.Lower<TRank>(leaving) + column);
            (newUpper & present).Store(tile.Upper<TRank>(leaving) + column);
        }
    }

    private struct Row
    {
        public double* Values;
        public bool KeysAreExact;
    }
}
