using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// A ring of rows and their ranks. A new row replaces the oldest and is compared once with each other row;
/// the window is never ranked again. A step reads float32 keys, and the float64 values only where two keys are equal.
/// </summary>
internal unsafe struct SlidingRanks
{
    // Keys are stored strip by strip, then slot by slot, so that a step reads them in order.
    private const int Strip = Lanes.Widest;

    private readonly Block<float> keys;
    private readonly Block<byte> ranks;
    private readonly Block<Vector<byte>> scratch;

    // One more than the window: the last is the spare, which takes the incoming row.
    private readonly Block<Row> slots;
    private readonly TileSummer summer;
    private readonly PairSums bySlot;
    private readonly RankRules rules;
    private readonly int window, capacity;
    private readonly long columns, padded;
    private int oldest;

    public SlidingRanks(Allocator memory, int window, long columns, RankRules rules)
    {
        this.window = window;
        this.columns = columns;
        this.rules = rules;
        capacity = RankTile.Capacity(window, columns);
        padded = (columns + Strip - 1) / Strip * Strip;
        long tiles = (columns + capacity - 1) / capacity;
        Block<double> values = memory.Take<double>(padded * (window + 1));
        keys = memory.Take<float>(padded * window);
        ranks = memory.Take<byte>(tiles * RankTile.Bytes(window, capacity));
        slots = memory.Take<Row>(window + 1);
        scratch = memory.Take<Vector<byte>>(window);
        summer = new TileSummer(memory, window, capacity, rules);
        bySlot = new PairSums(memory, window, columns, rules.NanPolicy);
        for (int slot = 0; slot < slots.Length; slot++)
        {
            slots[slot].Values = values.Data + slot * padded;
            values.Slice(slot * padded + columns, (int)(padded - columns)).Fill(double.NaN);
        }
    }

    /// <summary>Where the next row must be put before <see cref="Push"/>. NaN pads it to a whole vector.</summary>
    public readonly Block<double> Incoming => new(slots[window].Values, columns);

    public readonly int Window => window;

    public readonly long Columns => columns;

    /// <summary>Row 0 is the oldest.</summary>
    public readonly Block<double> Values(int row) => new(slots[Slot(row)].Values, columns);

    /// <summary>
    /// Takes in the incoming row. With <paramref name="sums"/>, also writes the window's pair sums there, oldest row
    /// first.
    /// </summary>
    public void Push(in PairSums? sums)
    {
        (slots[oldest], slots[window]) = (slots[window], slots[oldest]);
        slots[oldest].KeysAreExact = Float32Keys.AreExact(slots[oldest].Values, padded);
        if (sums.HasValue)
        {
            bySlot.Entries.Span.Clear();
            bySlot.Lost.Span.Clear();
        }

        for (long first = 0; first < columns; first += capacity)
        {
            RankTile tile = TileAt(first);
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
        }
    }

    private readonly RankTile TileAt(long first) =>
        new(ranks.Data + first / capacity * RankTile.Bytes(window, capacity), window, capacity)
        {
            Width = (int)Math.Min(capacity, padded - first),
        };

    private readonly int Slot(int row) => oldest + row < window ? oldest + row : oldest + row - window;

    private readonly void PutInOrder(in PairSums slotted, in PairSums ordered)
    {
        for (int i = 1; i < window; i++)
        {
            // Rows before the ring wraps lie in later slots, so their sums with those after it are found crosswise.
            Span<long> row = ordered.Before(i);
            int slot = Slot(i), crosswise = slot < oldest ? window - oldest : 0;
            slotted.Before(slot)[Slot(crosswise)..].CopyTo(row[crosswise..]);
            for (int j = 0; j < crosswise; j++)
            {
                row[j] = slotted.Entries[PairSums.Count(oldest + j) + slot];
            }
        }

        if (slotted.Lost.Length > 0)
        {
            PutInOrder(slotted.LostSums, ordered.LostSums);
        }
    }

    // Each slot's signs against the new row, for one vector of columns. Its own are zero unless it is missing.
    private readonly void Compare<TSign>(long column, Vector<TSign>* signs) where TSign : unmanaged
    {
        Row* rows = slots.Data;
        double* exact = rows[oldest].Values + column;
        float* kept = keys.Data + column / Strip * window * Strip + column % Strip;
        float* fresh = kept + oldest * Strip;
        for (int k = 0; k < Vector<TSign>.Count; k += Vector<float>.Count)
        {
            Float32Keys.Of(exact + k).Store(fresh + k);
        }

        Vector<byte> nearest = Vector<byte>.AllBitsSet;
        for (Vector<TSign>* next = signs, end = signs + window; next < end; next++, kept += Strip)
        {
            Vector<TSign> sign = Float32Keys.Signs<TSign, float>(fresh, kept);
            *next = sign;
            if (kept != fresh)
            {
                nearest = Vector.Min(nearest, typeof(TSign) == typeof(sbyte)
                    ? sign.As<TSign, byte>()
                    : ~Vector.Equals(sign, Vector<TSign>.Zero).As<TSign, byte>());
            }
        }

        if (!Vector.EqualsAny(nearest, Vector<byte>.Zero))
        {
            return;
        }

        // Some keys are equal, and rounding may have made them so.
        for (int slot = 0; slot < window; slot++)
        {
            bool exactKeys = rows[oldest].KeysAreExact && rows[slot].KeysAreExact;
            if (slot != oldest && !exactKeys && Vector.EqualsAny(signs[slot], Vector<TSign>.Zero))
            {
                signs[slot] = Float32Keys.Signs<TSign, double>(exact, rows[slot].Values + column);
            }
        }
    }

    // Comparisons give -1 for true. The leaving row is compared by its ranks; slots not yet filled look missing.
    private readonly void Replace<TRank, TSign>(RankTile tile, long first)
        where TRank : unmanaged
        where TSign : unmanaged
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
                if (slot == leaving)
                {
                    continue;
                }

                Lanes.Prefetch(lowerAt + 4 * Vector<TRank>.Count);
                Lanes.Prefetch(upperAt + 4 * Vector<TRank>.Count);
                Vector<TRank> lower = Vector.Load(lowerAt), upper = Vector.Load(upperAt);
                Vector<TRank> both = Vector.GreaterThan(upper, zero) & present;
                Vector<TRank> above = Vector.GreaterThan(signs[slot], Vector<TSign>.Zero).As<TSign, TRank>() & both;
                Vector<TRank> below = Vector.LessThan(signs[slot], Vector<TSign>.Zero).As<TSign, TRank>() & both;
                (lower - above + Vector.LessThan(goneUpper, upper)).Store(lowerAt);
                (upper - (both - below) + Vector.LessThanOrEqual(goneUpper, upper)).Store(upperAt);
                newLower -= below;
                newUpper -= both - above;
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
