namespace Dak.Core;

/// <summary>Adds a tile's columns to the pair sums, as sums of absolute differences of ranks.</summary>
internal unsafe struct TileSummer
{
    // Rows of the other side that stay in cache while every row is run past them.
    private const int Panel = 256;

    private RankTile operands;
    private GappedColumn gapped;
    private Block<long> rowTotals, corrections;
    private Ties ties;

    public static bool TryCreate(
        ref Call call, ref Arena arena, int rows, int capacity, Ties ties, NanPolicy policy, out TileSummer summer)
    {
        summer = new TileSummer { ties = ties };
        return RankTile.TryCreate(ref call, ref arena, rows, capacity, out summer.operands)
            && GappedColumn.TryCreate(ref call, ref arena, rows, out summer.gapped)
            && call.Allocate(ref arena, rows, out summer.rowTotals)
            && (policy == NanPolicy.Raise || call.Allocate(ref arena, (long)rows * GappedColumn.Padded(rows), out summer.corrections));
    }

    /// <param name="columns">The tile's columns, without any that pad it.</param>
    public readonly void Add(in RankTile tile, int columns, in PairSums sums)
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

    private static void AddDistances<TRank>(TRank* left, TRank* right, long stride, int width, in PairSums sums) where TRank : unmanaged
    {
        uint* block = stackalloc uint[2 * RankTile.RowBlock];
        for (int panel = 0; panel < sums.Rows; panel += Panel)
        {
            for (int i = panel; i < sums.Rows; i += 2)
            {
                long* first = sums.Entries.Data + PairSums.Count(i), second = first + i;
                for (int j = panel; j <= i && j < panel + Panel; j += RankTile.RowBlock)
                {
                    SumBlock(left + i * stride, right + j * stride, stride, width, block);
                    for (int b = 0; b < RankTile.RowBlock; b++)
                    {
                        if (j + b < i)
                        {
                            first[j + b] += block[b] * PairSums.PerDoubledRank;
                        }

                        if (j + b <= i && i + 1 < sums.Rows)
                        {
                            second[j + b] += block[RankTile.RowBlock + b] * PairSums.PerDoubledRank;
                        }
                    }
                }
            }
        }
    }

    // Two rows against four: eight sums for six loads, within the sixteen registers of AVX2.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SumBlock<TRank>(TRank* left, TRank* right, long stride, int width, uint* block) where TRank : unmanaged
    {
        Vector<uint> a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
        for (TRank* end = left + width; left < end; left += Vector<TRank>.Count, right += Vector<TRank>.Count)
        {
            Vector<TRank> a = Vector.Load(left), b = Vector.Load(left + stride), other = Vector.Load(right);
            (a0, b0) = (Lanes.AddDistances(a0, a, other), Lanes.AddDistances(b0, b, other));
            other = Vector.Load(right + stride);
            (a1, b1) = (Lanes.AddDistances(a1, a, other), Lanes.AddDistances(b1, b, other));
            other = Vector.Load(right + 2 * stride);
            (a2, b2) = (Lanes.AddDistances(a2, a, other), Lanes.AddDistances(b2, b, other));
            other = Vector.Load(right + 3 * stride);
            (a3, b3) = (Lanes.AddDistances(a3, a, other), Lanes.AddDistances(b3, b, other));
        }

        (block[0], block[1], block[2], block[3]) = (Vector.Sum(a0), Vector.Sum(a1), Vector.Sum(a2), Vector.Sum(a3));
        (block[4], block[5], block[6], block[7]) = (Vector.Sum(b0), Vector.Sum(b1), Vector.Sum(b2), Vector.Sum(b3));
    }

    private readonly void Add<TRank>(RankTile tile, int columns, in PairSums sums) where TRank : unmanaged, IBinaryInteger<TRank>
    {
        bool gaps = false;
        int complete = 0;
        for (int column = 0; column < tile.Width; column += Vector<TRank>.Count)
        {
            Vector<TRank> observed = tile.Observed<TRank>(column);
            Vector<TRank> used = Used(observed, tile.Width - column);
            WriteOperands(tile, column, used);

            Vector<TRank> gappy = used & Vector.LessThan(observed, new Vector<TRank>(TRank.CreateTruncating(tile.Rows)));
            if (sums.Lost.Length > 0)
            {
                complete += int.CreateTruncating(Vector.Sum(Vector.AndNot(used, gappy) & Vector<TRank>.One));
            }

            for (int lane = 0; gappy != Vector<TRank>.Zero && lane < Vector<TRank>.Count; lane++)
            {
                if (gappy[lane] != TRank.Zero && gapped.TryLoad<TRank>(tile, column + lane, ties))
                {
                    gapped.AddCorrections(corrections);
                    gaps = true;
                }
            }
        }

        if (gaps)
        {
            FlushCorrections(sums);
        }

        TRank* lowers = operands.Lower<TRank>(0);
        long stride = operands.RowStride<TRank>();
        if (ties == Ties.Strict)
        {
            AddStrict(lowers, operands.Upper<TRank>(0), stride, tile.Width, sums);
        }
        else
        {
            AddDistances(lowers, lowers, stride, tile.Width, sums);
        }

        if (sums.Lost.Length > 0 && complete < columns)
        {
            AddLost<TRank>(tile, columns, sums.LostSums);
        }
    }

    // The lanes that hold a column with enough values to be centred.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<TRank> Used<TRank>(Vector<TRank> observed, int columnsLeft) where TRank : unmanaged, IBinaryInteger<TRank> =>
        Vector.GreaterThanOrEqual(observed, new Vector<TRank>(TRank.CreateTruncating(Limits.MinRows)))
        & Vector.LessThan(Vector<TRank>.Indices, new Vector<TRank>(TRank.CreateSaturating(columnsLeft)));

    // Let u be a column's observed count in the rows that it has, and 0 in the others. A pair keeps min(u(i), u(j)),
    // which is (u(i) + u(j) - |u(i) - u(j)|) / 2, so the distance kernel serves here too.
    private readonly void AddLost<TRank>(in RankTile tile, int columns, in PairSums lost) where TRank : unmanaged, IBinaryInteger<TRank>
    {
        TRank* counts = operands.Lower<TRank>(0);
        long stride = operands.RowStride<TRank>();
        for (int column = 0; column < tile.Width; column += Vector<TRank>.Count)
        {
            Vector<TRank> observed = tile.Observed<TRank>(column);
            observed &= Used(observed, tile.Width - column);
            for (int i = 0; i < tile.Rows; i++)
            {
                Vector<TRank> missing = Vector.Equals(Vector.Load(tile.Upper<TRank>(i) + column), Vector<TRank>.Zero);
                Vector.AndNot(observed, missing).Store(counts + i * stride + column);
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

            rowTotals[i] = Vector.Sum(total) * PairSums.PerDoubledRank;
            Span<long> row = lost.Before(i);
            for (int j = 0; j < i; j++)
            {
                row[j] += full - rowTotals[i] - rowTotals[j];
            }
        }

        AddDistances(counts, counts, stride, tile.Width, lost);
    }

    // Doubled mid-ranks, or both counts for the strict kernel. The two tiles have one layout.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void WriteOperands<TRank>(in RankTile tile, int column, Vector<TRank> used) where TRank : unmanaged
    {
        TRank* lower = tile.Lower<TRank>(0), upper = tile.Upper<TRank>(0), first = operands.Lower<TRank>(0),
            second = operands.Upper<TRank>(0);
        long stride = tile.RowStride<TRank>(), end = tile.Rows * stride;
        for (long at = column; ties == Ties.Midrank && at < end; at += stride)
        {
            ((Vector.Load(lower + at) + Vector.Load(upper + at)) & used).Store(first + at);
        }

        for (long at = column; ties == Ties.Strict && at < end; at += stride)
        {
            (Vector.Load(lower + at) & used).Store(first + at);
            (Vector.Load(upper + at) & used).Store(second + at);
        }
    }

    private readonly void FlushCorrections(in PairSums sums)
    {
        Span<long> all = corrections.Span;
        for (int i = 1, stride = GappedColumn.Padded(sums.Rows); i < sums.Rows; i++)
        {
            Span<long> row = sums.Before(i);
            for (int j = 0; j < i; j++)
            {
                row[j] += all[i * stride + j] + all[j * stride + i];
            }
        }

        all.Clear();
    }

    // Twice the number of anchors strictly between two values is |L(i) - U(j)| + |U(i) - L(j)| - e(i) - e(j), with e = U - L.
    private readonly void AddStrict<TRank>(TRank* lowers, TRank* uppers, long stride, int width, in PairSums sums)
        where TRank : unmanaged
    {
        for (int i = 0; i < sums.Rows; i++)
        {
            Vector<uint> tied = default;
            for (int column = 0; column < width; column += Vector<TRank>.Count)
            {
                tied = Lanes.AddDistances(tied, Vector.Load(lowers + i * stride + column), Vector.Load(uppers + i * stride + column));
            }

            rowTotals[i] = Vector.Sum(tied) * PairSums.PerDoubledRank;
            Span<long> row = sums.Before(i);
            for (int j = 0; j < i; j++)
            {
                row[j] -= rowTotals[i] + rowTotals[j];
            }
        }

        AddDistances(lowers, uppers, stride, width, sums);
        AddDistances(uppers, lowers, stride, width, sums);
    }
}
