namespace Dak.Core;

/// <summary>
/// Each column's own scan curve, the xi_k(t) of section 4.3, up to the factor <see cref="Factor"/>. With B(t) the
/// distances among the first t rows, C(t) their row sums and T all distances, a column's value is
/// (N-1)(N-2) B(t) - (N-1)(t-1) C(t) + t(t-1) T.
/// </summary>
internal unsafe struct ColumnCurves
{
    /// <summary>Columns computed at once. Row t - 2 of <see cref="Values"/> holds their values at split t.</summary>
    public const int Width = Lanes.Widest;

    public Block<double> Values;

    private Block<Vector<int>> lanes;
    private Block<long> pairs, before, rowSums;
    private GappedColumn gapped;
    private Ties ties;
    private int rows;

    /// <summary>Turns a value at split t into xi_k(t).</summary>
    public static double Factor(int rows, int t) => -1 / ((double)t * (t - 1) * (rows - t) * (rows - t - 1) * rows);

    public static bool TryCreate(ref Call call, int rows, Ties ties, out ColumnCurves curves)
    {
        curves = new ColumnCurves { rows = rows, ties = ties };
        return call.Rent((long)rows * Width, out curves.Values) && call.Rent(4L * (rows + RankTile.RowBlock), out curves.lanes)
            && call.Rent(rows, out curves.pairs) && call.Rent(rows, out curves.before) && call.Rent(rows, out curves.rowSums)
            && GappedColumn.TryCreate(ref call, ref call.Scratch, rows, out curves.gapped);
    }

    /// <summary>Computes up to <see cref="Width"/> columns from <paramref name="first"/>, and returns how many.</summary>
    public readonly int Compute(in RankTile tile, int first)
    {
        int count = Math.Min(Width, tile.Width - first);
        for (int offset = 0; offset < count; offset += Vector<int>.Count)
        {
            Vector<int> least = rows <= RankTile.ByteRows ? Load<byte>(tile, first + offset) : Load<ushort>(tile, first + offset);
            SumDistances();
            Combine(Values.Data + offset);
            for (int lane = 0; Vector.EqualsAny(least, Vector<int>.Zero) && lane < Math.Min(Vector<int>.Count, count - offset); lane++)
            {
                if (least[lane] == 0)
                {
                    ComputeGapped(tile, first + offset + lane, offset + lane);
                }
            }
        }

        return count;
    }

    private readonly Vector<int>* Plane(int index) => lanes.Data + index * (rows + RankTile.RowBlock);

    // Up to additive terms, which cancel, the strict kernel is the mid-rank one plus 2e for a pair within a tie of e.
    private readonly Vector<int> Load<TRank>(RankTile tile, int column) where TRank : unmanaged
    {
        Vector<int>* ranks = Plane(0), bonus = Plane(1), sums = Plane(2);
        Vector<int> n = new(rows), least = n, strict = new(ties == Ties.Strict ? -1 : 0);
        for (int i = 0; i < tile.Rows; i++)
        {
            Vector<int> lower = Lanes.Widen(tile.Lower<TRank>(i) + column), upper = Lanes.Widen(tile.Upper<TRank>(i) + column);
            ranks[i] = lower + upper;
            bonus[i] = ((upper - lower) << 1) & strict;
            sums[i] = lower * upper + (n - lower) * (n - upper) + bonus[i] * (upper - lower - Vector<int>.One);
            least = Vector.Min(least, upper);
        }

        return least;
    }

    // The distances from each row to the earlier ones, by |a - b| = a + b - 2 min(a, b).
    private readonly void SumDistances()
    {
        Vector<int>* ranks = Plane(0), bonus = Plane(1), earlier = Plane(3);
        Vector<int> prefix = default;
        for (int i = 0; i < rows; i += RankTile.RowBlock)
        {
            Vector<int> a = ranks[i], b = ranks[i + 1], c = ranks[i + 2], d = ranks[i + 3];
            Vector<int> minA = default, minB = Vector.Min(a, b), minC = Vector.Min(a, c) + Vector.Min(b, c);
            Vector<int> minD = Vector.Min(a, d) + Vector.Min(b, d) + Vector.Min(c, d);
            for (Vector<int>* next = ranks, end = ranks + i; next < end; next++)
            {
                Vector<int> other = *next;
                minA += Vector.Min(a, other);
                minB += Vector.Min(b, other);
                minC += Vector.Min(c, other);
                minD += Vector.Min(d, other);
            }

            earlier[i] = a * i + prefix - (minA << 1);
            earlier[i + 1] = b * (i + 1) + (prefix += a) - (minB << 1);
            earlier[i + 2] = c * (i + 2) + (prefix += b) - (minC << 1);
            earlier[i + 3] = d * (i + 3) + (prefix += c) - (minD << 1);
            prefix += d;
        }

        for (int i = 1; ties == Ties.Strict && i < rows; i++)
        {
            Vector<int> equal = default;
            for (int j = 0; j < i; j++)
            {
                equal -= Vector.Equals(ranks[i], ranks[j]);
            }

            earlier[i] += equal * bonus[i];
        }
    }

    private readonly void Combine(double* values)
    {
        Vector<int>* sums = Plane(2), earlier = Plane(3);
        Vector<long> totalLow = default, totalHigh = default;
        for (int i = 0; i < rows; i++)
        {
            totalLow += Vector.WidenLower(earlier[i]);
            totalHigh += Vector.WidenUpper(earlier[i]);
        }

        Vector<double> allLow = Lanes.ToDouble(totalLow), allHigh = Lanes.ToDouble(totalHigh);
        Vector<long> withinLow = default, withinHigh = default, sumsLow = Vector.WidenLower(sums[0]),
            sumsHigh = Vector.WidenUpper(sums[0]);
        double n = rows, t = 2;
        for (int i = 1; i < rows - 2; i++, t++, values += Width)
        {
            withinLow += Vector.WidenLower(earlier[i]);
            withinHigh += Vector.WidenUpper(earlier[i]);
            sumsLow += Vector.WidenLower(sums[i]);
            sumsHigh += Vector.WidenUpper(sums[i]);
            Vector<double> perWithin = new((n - 1) * (n - 2)), perSum = new((n - 1) * (t - 1)), perTotal = new(t * (t - 1));
            (Lanes.ToDouble(withinLow) * perWithin - Lanes.ToDouble(sumsLow) * perSum + allLow * perTotal).Store(values);
            (Lanes.ToDouble(withinHigh) * perWithin - Lanes.ToDouble(sumsHigh) * perSum + allHigh * perTotal).Store(
                values + Vector<double>.Count);
        }
    }

    private readonly void ComputeGapped(in RankTile tile, int column, int offset)
    {
        bool informative = rows <= RankTile.ByteRows
            ? gapped.TryLoad<byte>(tile, column, ties)
            : gapped.TryLoad<ushort>(tile, column, ties);
        Span<long> row = pairs.Span, sums = rowSums.Span, earlier = before.Span;
        sums.Clear();
        earlier.Clear();
        Int128 total = 0;
        for (int i = 1; informative && i < rows; i++)
        {
            row[..i].Clear();
            gapped.AddBefore(i, row);
            for (int j = 0; j < i; j++)
            {
                earlier[i] += row[j];
                sums[j] += row[j];
            }

            sums[i] += earlier[i];
            total += earlier[i];
        }

        Int128 within = 0, leading = sums[0];
        for (long t = 2, n = rows; t <= n - 2; t++)
        {
            within += earlier[(int)t - 1];
            leading += sums[(int)t - 1];
            Values[(t - 2) * Width + offset] =
                (double)((n - 1) * (n - 2) * within - (n - 1) * (t - 1) * leading + t * (t - 1) * total) / PairSums.PerDoubledRank;
        }
    }
}
