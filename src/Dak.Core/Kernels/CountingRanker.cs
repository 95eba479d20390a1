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
    private readonly double* gathered;
    private readonly int rows, paddedRows;
    private int wideStreak;

    public CountingRanker(Allocator memory, int rows)
    {
        this.rows = rows;
        paddedRows = Lanes.RoundUp(rows, RankTile.RowBlock);
        Vector<int>* planes = memory.Take<Vector<int>>(11L * paddedRows).Data;
        counts = planes;
        keys = (Vector<float>*)(planes + 4 * paddedRows);
        gathered = (double*)(planes + 5 * paddedRows);
        wideKeys = (Vector<double>*)(planes + 7 * paddedRows);
        wideCounts = (Vector<long>*)(planes + 9 * paddedRows);
    }

    private static int Group => Vector<float>.Count;

    public void BeginTile() => wideStreak = 0;

    /// <summary>
    /// Ranks one vector of columns of <paramref name="x"/>, from <paramref name="column"/>, into the same place
    /// of the tile. False when they hold integers that a double cannot tell apart.
    /// </summary>
    public bool TryRank<TRank>(in MatrixView x, int column, in RankTile tile, ref bool gaps)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        bool ties = false;
        for (int group = 0; group < Vector<TRank>.Count / Group; group++)
        {
            if (!TryCountGroup(x, column + group * Group, counts + group * paddedRows, ref ties, ref gaps))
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
        Vector<TRank> missing = new(TRank.CreateTruncating(tile.Rows));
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
        }
        else if (whole && x.Type == ElementType.Float64 && x.ColumnStride == sizeof(double))
        {
            CountDoubles(x.At(0, column), x.RowStride, lower);
        }
        else if (TryGather(x, column))
        {
            CountDoubles((byte*)gathered, Group * sizeof(double), lower);
        }
        else
        {
            return false;
        }

        if (!AllDistinct(lower))
        {
            ties = true;
            gaps |= MarkMissing(lower);
        }

        return true;
    }

    private readonly bool TryGather(in MatrixView x, int column)
    {
        int width = (int)Math.Clamp(x.Columns - column, 0, Group);
        if (width < Group)
        {
            // Distinct padding keeps the group on the fast path.
            for (int i = 0; i < rows; i++)
            {
                new Span<double>(gathered + i * Group, Group).Fill(i);
            }
        }

        if (x.RowStride is > 0 and <= sizeof(double) && x.ColumnStride == rows * x.RowStride)
        {
            byte* end = x.At(0, column + 3 * Group);
            for (byte* next = x.At(0, column + 2 * Group); next < end; next += Lanes.Widest)
            {
                Lanes.Prefetch(next);
            }
        }

        bool columnMajor = x.RowStride == sizeof(double) && x.ColumnStride % sizeof(double) == 0;
        if (width == Group && x.Type == ElementType.Float64 && columnMajor)
        {
            // As from R. The last two rows go apart, so that an odd count reads nothing past a column.
            long stride = x.ColumnStride / sizeof(double);
            Lanes.Transpose((double*)x.At(0, column), stride, gathered, Group, Group, rows - 2);
            Lanes.Transpose((double*)x.At(rows - 2, column), stride, gathered + (rows - 2) * Group, Group, Group, 2);
            return true;
        }

        return x.SliceColumns(column, width).CopyTo(gathered, Group);
    }

    private void CountDoubles(byte* values, long stride, Vector<int>* lower)
    {
        LoadKeys<double>(values, stride);
        if (wideStreak < Patience)
        {
            CountLess(keys, rows, lower);
            if (AllDistinct(lower) || ObservedAreDistinct(lower) || KeysAreExact(values, stride))
            {
                wideStreak = 0;
                return;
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
    }

    private readonly void LoadKeys<T>(byte* values, long stride) where T : unmanaged
    {
        // Rows are more streams than the hardware prefetcher follows.
        const int Ahead = 512;
        for (Vector<float>* key = keys, end = keys + rows; key < end; key++, values += stride)
        {
            Lanes.Prefetch(values + Ahead);
            if (sizeof(T) * Group > Lanes.Widest)
            {
                Lanes.Prefetch(values + Ahead + Lanes.Widest);
            }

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

    private readonly bool ObservedAreDistinct(Vector<int>* lower)
    {
        Vector<int> shortfall = default, observed = default;
        for (int i = 0; i < rows; i++)
        {
            Vector<int> seen = ~Vector.AsVectorInt32(Vector.IsNaN(keys[i]));
            shortfall += (observed & seen) - lower[i];
            observed -= seen;
        }

        return shortfall == Vector<int>.Zero;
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

    // No observed value has a Lower of N, so that marks the missing ones for CountEqual.
    private readonly bool MarkMissing(Vector<int>* lower)
    {
        Vector<int> any = default;
        for (int i = 0; i < rows; i++)
        {
            Vector<int> missing = Vector.AsVectorInt32(Vector.IsNaN(keys[i]));
            lower[i] |= missing & new Vector<int>(rows);
            any |= missing;
        }

        return any != Vector<int>.Zero;
    }
}
