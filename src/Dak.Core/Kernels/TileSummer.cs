using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>Adds a tile's columns to the pair sums, as sums of absolute differences of ranks.</summary>
internal readonly unsafe struct TileSummer(Allocator memory, int rows, int capacity, RankRules rules)
{
    private readonly Ties ties = rules.Ties;
    private readonly RankTile operands = new(memory, rows, capacity);
    private readonly Block<long> rowTotals = memory.Take<long>(rows);
    private readonly GapCorrections corrections = rules.NanPolicy == NanPolicy.Omit && rows > FewRowCorrections.MostRows
        ? new GapCorrections(memory, rows, capacity, rules.Ties)
        : default;

    private readonly FewRowCorrections ofFew = rules.NanPolicy == NanPolicy.Omit && rows <= FewRowCorrections.MostRows
        ? new FewRowCorrections(memory, rows, rules.Ties)
        : default;

    /// <param name="columns">The tile's columns, without any that pad it.</param>
    public void Add(in RankTile tile, int columns, in PairSums sums)
    {
        if (tile.Rows <= RankTile.ByteRows)
        {
            Add<byte>(tile, columns, sums);
        }
        else
        {
            Add<ushort>(tile, columns, sums);
        }
    }

    private void Add<TRank>(RankTile tile, int columns, in PairSums sums)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        bool gaps = false;
        int complete = 0;
        for (int column = 0; column < tile.Width; column += Vector<TRank>.Count)
        {
            Vector<TRank> observed = tile.Observed<TRank>(column);
            Vector<TRank> used = Used(observed, tile.Width - column);
            WriteOperands(tile, column, used);

            Vector<TRank> allRows = new(TRank.CreateTruncating(tile.Rows));
            Vector<TRank> gappy = used & Vector.LessThan(observed, allRows);
            if (sums.Lost.Length > 0)
            {
                complete += int.CreateTruncating(Vector.Sum(Vector.AndNot(used, gappy) & Vector<TRank>.One));
            }

            gaps |= gappy != Vector<TRank>.Zero;
        }

        if (gaps && tile.Rows <= FewRowCorrections.MostRows)
        {
            ofFew.Add(tile, sums);
        }
        else if (gaps)
        {
            corrections.Add<TRank>(tile, sums);
        }

        TRank* lowers = operands.Lower<TRank>(0);
        long stride = operands.RowStride<TRank>();
        if (ties == Ties.Strict)
        {
            AddStrict(lowers, operands.Upper<TRank>(0), stride, tile.Width, sums);
        }
        else
        {
            RankDistances.Add(lowers, lowers, stride, tile.Width, sums);
        }

        if (sums.Lost.Length > 0 && complete < columns)
        {
            AddLost<TRank>(tile, columns, sums.LostSums);
        }
    }

    // The lanes that hold a column with enough values to be centred.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<TRank> Used<TRank>(Vector<TRank> observed, int columnsLeft)
        where TRank : unmanaged, IBinaryInteger<TRank> =>
        Vector.GreaterThanOrEqual(observed, new Vector<TRank>(TRank.CreateTruncating(Limits.MinRows)))
        & Vector.LessThan(Vector<TRank>.Indices, new Vector<TRank>(TRank.CreateSaturating(columnsLeft)));

    // Let u be a column's observed count in the rows that it has, and 0 in the others. A pair keeps min(u(i), u(j)).
    // For bytes that is (u(i) + u(j) - |u(i) - u(j)|) / 2, and otherwise u(i), less that again if row j is missing.
    private void AddLost<TRank>(in RankTile tile, int columns, in PairSums lost)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        bool areBytes = typeof(TRank) == typeof(byte);
        TRank* counts = operands.Lower<TRank>(0), lacks = operands.Upper<TRank>(0);
        long stride = operands.RowStride<TRank>();
        for (int column = 0; column < tile.Width; column += Vector<TRank>.Count)
        {
            Vector<TRank> observed = tile.Observed<TRank>(column);
            observed &= Used(observed, tile.Width - column);
            for (int i = 0; i < tile.Rows; i++)
            {
                Vector<TRank> missing = Vector.Equals(Vector.Load(tile.Upper<TRank>(i) + column), Vector<TRank>.Zero);
                Vector.AndNot(observed, missing).Store(counts + i * stride + column);
                if (!areBytes)
                {
                    // In doubled ranks.
                    ((missing & Vector<TRank>.One) << 1).Store(lacks + i * stride + column);
                }
            }
        }

        long full = PairSums.PerRank * tile.Rows * columns;
        for (int i = 0; i < tile.Rows; i++)
        {
            Vector<uint> total = default;
            for (int column = 0; column < tile.Width; column += Vector<TRank>.Count)
            {
                total = Lanes.AddDistances(total, Vector.Load(counts + i * stride + column), Vector<TRank>.Zero);
            }

            long own = Vector.Sum(total) * PairSums.PerDoubledRank;
            rowTotals[i] = areBytes ? own : 0;
            AddBeyondTotals(lost.Before(i), full - (areBytes ? own : 2 * own));
        }

        if (areBytes)
        {
            RankDistances.Add(counts, counts, stride, tile.Width, lost);
        }
        else
        {
            RankDistances.AddProducts((short*)counts, (short*)lacks, stride, tile.Width, lost);
        }
    }

    // Each pair gains an amount, less the total of its earlier row.
    private void AddBeyondTotals(Span<long> pairs, long amount)
    {
        int j = 0;
        for (; j + Vector<long>.Count <= pairs.Length; j += Vector<long>.Count)
        {
            Vector<long> gain = new Vector<long>(amount) - Vector.Load(rowTotals.Data + j);
            (Vector.Create<long>(pairs[j..]) + gain).CopyTo(pairs[j..]);
        }

        for (; j < pairs.Length; j++)
        {
            pairs[j] += amount - rowTotals[j];
        }
    }

    // Doubled mid-ranks, or both counts for the strict kernel. The two tiles have one layout.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteOperands<TRank>(in RankTile tile, int column, Vector<TRank> used) where TRank : unmanaged
    {
        TRank* lower = tile.Lower<TRank>(0), upper = tile.Upper<TRank>(0);
        TRank* first = operands.Lower<TRank>(0), second = operands.Upper<TRank>(0);
        long stride = tile.RowStride<TRank>(), end = tile.Rows * stride;
        if (ties == Ties.Midrank)
        {
            for (long at = column; at < end; at += stride)
            {
                ((Vector.Load(lower + at) + Vector.Load(upper + at)) & used).Store(first + at);
            }
        }
        else
        {
            for (long at = column; at < end; at += stride)
            {
                (Vector.Load(lower + at) & used).Store(first + at);
                (Vector.Load(upper + at) & used).Store(second + at);
            }
        }
    }

    // Twice the number of anchors strictly between two values is |L(i) - U(j)| + |U(i) - L(j)| - e(i) - e(j),
    // with e = U - L.
    private void AddStrict<TRank>(TRank* lowers, TRank* uppers, long stride, int width, in PairSums sums)
        where TRank : unmanaged
    {
        for (int i = 0; i < sums.Rows; i++)
        {
            Vector<uint> tied = default;
            for (int column = 0; column < width; column += Vector<TRank>.Count)
            {
                long at = i * stride + column;
                tied = Lanes.AddDistances(tied, Vector.Load(lowers + at), Vector.Load(uppers + at));
            }

            rowTotals[i] = Vector.Sum(tied) * PairSums.PerDoubledRank;
            AddBeyondTotals(sums.Before(i), -rowTotals[i]);
        }

        RankDistances.Add(lowers, uppers, stride, width, sums);
        RankDistances.Add(uppers, lowers, stride, width, sums);
    }
}
