using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// Ranks short columns, one a lane, by comparing all pairs of rows. It compares float32 keys, which doubles the
/// lanes, and repeats a group in float64 only when rounding may have tied two of its values.
/// </summary>
internal unsafe struct CountingRanker
{
    // After this many groups in a row have needed float64, the float32 attempt is skipped.
    private const int Patience = 2;

    private readonly Vector<float>* keys;
    private readonly Vector<double>* wideKeys;
    private readonly Vector<long>* wideCounts;
    private readonly Vector<int>* counts;
    private readonly int rows, paddedRows;
    private ColumnGroup columns;
    private int wideStreak;

    public CountingRanker(Allocator memory, int rows)
    {
        this.rows = rows;
        paddedRows = Lanes.RoundUp(rows, RankTile.RowBlock);
        Vector<int>* planes = memory.Take<Vector<int>>(9L * paddedRows).Data;
        counts = planes;
        keys = (Vector<float>*)(planes + 4 * paddedRows);
        wideKeys = (Vector<double>*)(planes + 5 * paddedRows);
        wideCounts = (Vector<long>*)(planes + 7 * paddedRows);
        columns = new ColumnGroup(memory, rows);
    }

    private static int Group => ColumnGroup.Width;

    public void BeginTile() => wideStreak = 0;

    /// <summary>
    /// Ranks one vector of columns of <paramref name="x"/>, from <paramref name="column"/>, into the same place
    /// of the tile. False when they hold integers that a double cannot tell apart.
    /// </summary>
    public bool TryRank<TRank>(in MatrixView x, int column, in RankTile tile, ref bool gaps)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        bool ties = false, hasGaps = false;
        for (int group = 0; group < Vector<TRank>.Count / Group; group++)
        {
            if (!TryCountGroup(x, column + group * Group, counts + group * paddedRows, ref ties, ref hasGaps))
            {
                return false;
            }
        }

        for (int i = 0; i < rows; i++)
        {
            Vector<TRank> lower = Lanes.Pack<TRank>(counts + i, paddedRows);
            lower.Store(tile.Lower<TRank>(i) + column);
            (lower + Vector<TRank>.One).Store(tile.Upper<TRank>(i) + column);
        }

        if (ties)
        {
            CountEqual<TRank>(tile, column);
        }

        if (hasGaps)
        {
            gaps = true;
            ClearMissing<TRank>(tile, column);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void CountLess<TKey, TCount>(Vector<TKey>* keys, int rows, Vector<TCount>* counts)
        where TKey : unmanaged
        where TCount : unmanaged
    {
        Vector<TCount> one = Vector<TCount>.One;
        Vector<TKey>* end = keys + rows;
        for (Vector<TKey>* block = keys; block < end; block += RankTile.RowBlock, counts += RankTile.RowBlock)
        {
            Vector<TKey> a = block[0], b = block[1], c = block[2], d = block[3];
            Vector<TCount> belowA = default, belowB = default, belowC = default, belowD = default;
            for (Vector<TKey>* next = keys; next < end; next++)
            {
                Vector<TKey> other = *next;
                belowA = Lanes.CountLess(belowA, other, a, one);
                belowB = Lanes.CountLess(belowB, other, b, one);
                belowC = Lanes.CountLess(belowC, other, c, one);
                belowD = Lanes.CountLess(belowD, other, d, one);
            }

            counts[0] = belowA;
            counts[1] = belowB;
            counts[2] = belowC;
            counts[3] = belowD;
        }
    }

    // Equal values share their Lower, so ties are counted on ranks, which have more lanes than keys.
    private static void CountEqual<TRank>(RankTile tile, int column) where TRank : unmanaged, IBinaryInteger<TRank>
    {
        for (int i = 0; i < tile.Rows; i += 2)
        {
            Vector<TRank> a = Vector.Load(tile.Lower<TRank>(i) + column);
            Vector<TRank> b = Vector.Load(tile.Lower<TRank>(i + 1) + column);
            Vector<TRank> upToA = default, upToB = default;
            for (int j = 0; j < tile.Rows; j++)
            {
                Vector<TRank> other = Vector.Load(tile.Lower<TRank>(j) + column);
                upToA -= Vector.Equals(other, a);
                upToB -= Vector.Equals(other, b);
            }

            (a + upToA).Store(tile.Upper<TRank>(i) + column);
            (b + upToB).Store(tile.Upper<TRank>(i + 1) + column);
        }
    }

    private static void ClearMissing<TRank>(RankTile tile, int column) where TRank : unmanaged, IBinaryInteger<TRank>
    {
        Vector<TRank> missing = new(TRank.CreateTruncating(tile.Rows));
        for (int i = 0; i < tile.Rows; i++)
        {
            TRank* lower = tile.Lower<TRank>(i) + column, upper = tile.Upper<TRank>(i) + column;
            Vector<TRank> observed = ~Vector.Equals(Vector.Load(lower), missing);
            (Vector.Load(lower) & observed).Store(lower);
            (Vector.Load(upper) & observed).Store(upper);
        }
    }

    private bool TryCountGroup(in MatrixView x, int column, Vector<int>* lower, ref bool ties, ref bool gaps)
    {
        bool whole = column + Group <= x.Columns;
        if (whole && x.Type == ElementType.Float32 && x.ColumnStride == sizeof(float))
        {
            LoadKeys<float>(x.At(0, column), x.RowStride);
            CountLess(keys, rows, lower);
            ties |= HasTies(lower, ref gaps);
            return true;
        }

        if (!columns.TryRead(x, column))
        {
            return false;
        }

        ties |= CountDoubles(columns.First, columns.Stride, lower, ref gaps);
        return true;
    }

    // True if any values tie.
    private bool CountDoubles(byte* values, long stride, Vector<int>* lower, ref bool gaps)
    {
        LoadKeys<double>(values, stride);
        if (wideStreak < Patience)
        {
            CountLess(keys, rows, lower);
            bool ties = HasTies(lower, ref gaps);
            if (!ties || KeysAreExact(values, stride))
            {
                wideStreak = 0;
                return ties;
            }

            wideStreak++;
        }

        for (int i = 0; i < rows; i++)
        {
            var row = (double*)(values + i * stride);
            wideKeys[i] = Vector.Load(row);
            wideKeys[paddedRows + i] = Vector.Load(row + Group / 2);
        }

        CountLess(wideKeys, rows, wideCounts);
        CountLess(wideKeys + paddedRows, rows, wideCounts + paddedRows);
        for (int i = 0; i < rows; i++)
        {
            lower[i] = Vector.Narrow(wideCounts[i], wideCounts[paddedRows + i]);
        }

        return HasTies(lower, ref gaps);
    }

    private readonly void LoadKeys<T>(byte* values, long stride) where T : unmanaged
    {
        for (Vector<float>* key = keys, end = keys + rows; key < end; key++, values += stride)
        {
            ColumnGroup.PrefetchAfter((T*)values);
            *key = typeof(T) == typeof(float)
                ? Vector.Load((float*)values)
                : Vector.Narrow(Vector.Load((double*)values), Vector.Load((double*)values + Group / 2));
        }
    }

    // A tie or a NaN lowers some count, and nothing raises one.
    private readonly bool AllDistinct(Vector<int>* lower)
    {
        Vector<int> total = default;
        for (int i = 0; i < rows; i++)
        {
            total += lower[i];
        }

        return total == new Vector<int>(rows * (rows - 1) / 2);
    }

    // Among the observed values. No such value has a Lower of N, so the missing ones are marked with that.
    private readonly bool HasTies(Vector<int>* lower, ref bool gaps)
    {
        if (AllDistinct(lower))
        {
            return false;
        }

        Vector<int> shortfall = default, observed = default, mark = new(rows);
        for (Vector<float>* key = keys, end = keys + rows; key < end; key++, lower++)
        {
            Vector<int> seen = ~Vector.AsVectorInt32(Vector.IsNaN(*key));
            shortfall += (observed & seen) - *lower;
            observed -= seen;
            *lower |= Vector.AndNot(mark, seen);
        }

        gaps |= observed != mark;
        return shortfall != Vector<int>.Zero;
    }

    private readonly bool KeysAreExact(byte* values, long stride)
    {
        for (int i = 0; i < rows; i++, values += stride)
        {
            Vector.Widen(keys[i], out Vector<double> low, out Vector<double> high);
            if (low != Vector.Load((double*)values) || high != Vector.Load((double*)values + Group / 2))
            {
                return false;
            }
        }

        return true;
    }
}
