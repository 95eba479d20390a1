namespace Dak.Core;

/// <summary>
/// A ring of rows and their ranks. A new row replaces the oldest and is compared once with each other row;
/// the window is never ranked again.
/// </summary>
internal unsafe struct SlidingRanks
{
    // Values are stored strip by strip, then slot by slot, so that a step reads them in order.
    private const int Strip = Lanes.Widest;

    private Block<double> values, incoming;
    private Block<byte> ranks;
    private TileSummer summer;
    private PairSums bySlot;
    private int window, capacity, oldest;
    private long columns;

    /// <summary>Where the next row must be put before <see cref="Push"/>.</summary>
    public readonly Block<double> Incoming => new(incoming.Data, columns);

    public static bool TryCreate(ref Call call, ref Arena arena, int window, long columns, Ties ties, out SlidingRanks sliding)
    {
        int capacity = RankTile.Capacity(window, columns);
        long padded = (columns + Strip - 1) / Strip * Strip, tiles = (columns + capacity - 1) / capacity;
        sliding = new SlidingRanks { window = window, columns = columns, capacity = capacity };
        if (!(call.Allocate(ref arena, padded * window, out sliding.values) && call.Allocate(ref arena, padded, out sliding.incoming)
            && call.Allocate(ref arena, tiles * RankTile.Bytes(window, capacity), out sliding.ranks)
            && TileSummer.TryCreate(ref call, ref arena, window, capacity, ties, out sliding.summer)
            && PairSums.TryCreate(ref call, ref arena, window, columns, out sliding.bySlot)))
        {
            return false;
        }

        sliding.incoming.Slice(columns, (int)(padded - columns)).Fill(double.NaN);
        return true;
    }

    /// <summary>Row 0 is the oldest.</summary>
    public readonly double Value(int row, long column) => values[(column / Strip * window + (oldest + row) % window) * Strip + column % Strip];

    /// <summary>Takes in the incoming row. With <paramref name="sums"/>, also writes the window's pair sums there, oldest row first.</summary>
    public void Push(in PairSums? sums)
    {
        bySlot.Entries.Span.Clear();
        for (long first = 0; first < columns; first += capacity)
        {
            RankTile tile = RankTile.Over(ranks.Data + first / capacity * RankTile.Bytes(window, capacity), window, capacity);
            tile.Width = (int)Math.Min(capacity, columns - first);
            if (window <= RankTile.ByteRows)
            {
                Replace<byte>(tile, first);
            }
            else
            {
                Replace<ushort>(tile, first);
            }

            if (sums.HasValue)
            {
                summer.Add(tile, bySlot);
            }
        }

        oldest = (oldest + 1) % window;
        for (int i = 1; sums.HasValue && i < window; i++)
        {
            Span<long> row = sums.Value.Before(i);
            for (int j = 0; j < i; j++)
            {
                row[j] = bySlot[Slot(i), Slot(j)];
            }
        }
    }

    // Per lane: 0 when the new value is greater or either is missing, 1 when they are equal, 2 when it is less.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Compare(double* fresh, double* kept) =>
        Vector.Narrow(Order(Vector.Load(fresh), Vector.Load(kept)), Order(Vector.Load(fresh + Vector<double>.Count), Vector.Load(kept + Vector<double>.Count)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> Order(Vector<double> fresh, Vector<double> kept) =>
        Lanes.CountLess(Vector.LessThanOrEqual(fresh, kept) & Vector<long>.One, fresh, kept, Vector<long>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<TRank> Compare<TRank>(double* fresh, double* kept)
    {
        int group = Vector<int>.Count;
        Vector<short> low = Vector.Narrow(Compare(fresh, kept), Compare(fresh + group, kept + group));
        return typeof(TRank) == typeof(byte)
            ? Vector.Narrow(low, Vector.Narrow(Compare(fresh + 2 * group, kept + 2 * group), Compare(fresh + 3 * group, kept + 3 * group))).As<sbyte, TRank>()
            : low.As<short, TRank>();
    }

    private readonly int Slot(int row) => oldest + row < window ? oldest + row : oldest + row - window;

    // Comparisons give -1 for true. The leaving row is compared by its ranks; slots not yet filled look missing.
    private readonly void Replace<TRank>(RankTile tile, long first) where TRank : unmanaged
    {
        Vector<TRank> zero = Vector<TRank>.Zero, one = Vector<TRank>.One;
        int leaving = oldest;
        for (int column = 0; column < tile.Width; column += Vector<TRank>.Count)
        {
            double* fresh = incoming.Data + first + column;
            double* kept = values.Data + (first + column) / Strip * window * Strip + column % Strip;
            Vector<TRank> goneUpper = Vector.Load(tile.Upper<TRank>(leaving) + column);
            Vector<TRank> goneObserved = Vector.GreaterThan(goneUpper, zero), newLower = zero, newUpper = one;
            for (int slot = 0; slot < tile.Rows; slot++)
            {
                if (slot != leaving)
                {
                    TRank* lowerAt = tile.Lower<TRank>(slot) + column, upperAt = tile.Upper<TRank>(slot) + column;
                    Vector<TRank> lower = Vector.Load(lowerAt), upper = Vector.Load(upperAt), observed = Vector.GreaterThan(upper, zero);
                    Vector<TRank> order = Compare<TRank>(fresh, kept + slot * Strip) & observed;
                    Vector<TRank> less = Vector.GreaterThan(order, one), atMost = Vector.GreaterThan(order, zero);
                    (lower - less + (Vector.LessThan(goneUpper, upper) & goneObserved)).Store(lowerAt);
                    (upper - atMost + (Vector.LessThanOrEqual(goneUpper, upper) & goneObserved)).Store(upperAt);
                    newLower -= observed - atMost;
                    newUpper -= observed - less;
                }
            }

            Vector<TRank> present = Vector.GreaterThan(Compare<TRank>(fresh, fresh), zero);
            (newLower & present).Store(tile.Lower<TRank>(leaving) + column);
            (newUpper & present).Store(tile.Upper<TRank>(leaving) + column);
            for (int k = 0; k < Vector<TRank>.Count; k += Vector<double>.Count)
            {
                Vector.Load(fresh + k).Store(kept + leaving * Strip + k);
            }
        }
    }
}
