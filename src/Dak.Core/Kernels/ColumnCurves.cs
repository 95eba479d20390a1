using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// Each column's own scan curve, the xi_k(t) of section 4.3, up to the factor <see cref="Factor"/>. With B(t) the
/// distances among the first t rows, C(t) their row sums and T all distances, a column's value is
/// (N-1)(N-2) B(t) - (N-1)(t-1) C(t) + t(t-1) T.
/// </summary>
internal readonly unsafe struct ColumnCurves(Allocator memory, int rows, Ties ties)
{
    /// <summary>Columns computed at once. Row t - 2 of <see cref="Values"/> holds their values at split t.</summary>
    public const int Width = Lanes.Widest;

    public readonly Block<double> Values = memory.Take<double>((long)rows * Width);

    private readonly Block<Vector<int>> lanes = memory.Take<Vector<int>>(4L * (rows + RankTile.RowBlock));
    private readonly Block<long> pairs = memory.Take<long>(rows);
    private readonly Block<long> before = memory.Take<long>(rows);
    private readonly Block<long> rowSums = memory.Take<long>(rows);
    private readonly GappedColumn gapped = new(memory, rows, ties);
    private readonly AdditiveFit fits = new(memory, rows, ties);

    /// <summary>Turns a value at split t into xi_k(t).</summary>
    public static double Factor(int rows, int t) => -1 / ((double)t * (t - 1) * (rows - t) * (rows - t - 1) * rows);

    /// <summary>Computes up to <see cref="Width"/> columns from the first, and returns how many.</summary>
    public int Compute(in RankTile tile, int first)
    {
        int count = Math.Min(Width, tile.Width - first);
        for (int offset = 0; offset < count; offset += Vector<int>.Count)
        {
            Vector<int> least = rows <= RankTile.ByteRows
                ? Load<byte>(tile, first + offset)
                : Load<ushort>(tile, first + offset);
            SumDistances();
            Combine(Values.Data + offset);

            // A missing value has an Upper of zero.
            if (!Vector.EqualsAny(least, Vector<int>.Zero))
            {
                continue;
            }

            fits.Load(tile, first + offset);
            for (int lane = 0; lane < Math.Min(Vector<int>.Count, count - offset); lane++)
            {
                if (least[lane] == 0)
                {
                    ComputeGapped(tile, first + offset + lane, offset + lane);
                }
            }
        }

        return count;
    }

    private Vector<int>* Plane(int index) => lanes.Data + index * (rows + RankTile.RowBlock);

    // Up to additive terms, which cancel, the strict kernel is the mid-rank one plus 2e for a pair within a tie of e.
    private Vector<int> Load<TRank>(RankTile tile, int column) where TRank : unmanaged
    {
        Vector<int>* ranks = Plane(0), bonus = Plane(1), sums = Plane(2);
        Vector<int> n = new(rows), least = n, strict = new(ties == Ties.Strict ? -1 : 0);
        for (int i = 0; i < tile.Rows; i++)
        {
            Vector<int> lower = Lanes.Widen(tile.Lower<TRank>(i) + column);
            Vector<int> upper = Lanes.Widen(tile.Upper<TRank>(i) + column);
            ranks[i] = lower + upper;
            bonus[i] = ((upper - lower) << 1) & strict;
            sums[i] = lower * upper + (n - lower) * (n - upper) + bonus[i] * (upper - lower - Vector<int>.One);
            least = Vector.Min(least, upper);
        }

        return least;
    }

    // The distances from each row to the earlier ones, by |a - b| = a + b - 2 min(a, b).
    private void SumDistances()
    {
        Vector<int>* ranks = Plane(0), earlier = Plane(3);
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
            prefix += a;
            earlier[i + 1] = b * (i + 1) + prefix - (minB << 1);
            prefix += b;
            earlier[i + 2] = c * (i + 2) + prefix - (minC << 1);
            prefix += c;
            earlier[i + 3] = d * (i + 3) + prefix - (minD << 1);
            prefix += d;
        }

        if (ties == Ties.Strict)
        {
            AddTieBonuses();
        }
    }

    private void AddTieBonuses()
    {
        Vector<int>* ranks = Plane(0), bonus = Plane(1), earlier = Plane(3);
        for (int i = 1; i < rows; i++)
        {
            Vector<int> equal = default;
            for (int j = 0; j < i; j++)
            {
                equal -= Vector.Equals(ranks[i], ranks[j]);
            }

            earlier[i] += equal * bonus[i];
        }
    }

    private void Combine(double* values)
    {
        Vector<int>* sums = Plane(2), earlier = Plane(3);
        Vector<long> totalLow = default, totalHigh = default;
        for (int i = 0; i < rows; i++)
        {
            totalLow += Vector.WidenLower(earlier[i]);
            totalHigh += Vector.WidenUpper(earlier[i]);
        }

        Vector<double> allLow = Lanes.ToDouble(totalLow), allHigh = Lanes.ToDouble(totalHigh);
        Vector<long> withinLow = default, withinHigh = default;
        Vector<long> sumsLow = Vector.WidenLower(sums[0]), sumsHigh = Vector.WidenUpper(sums[0]);
        double n = rows, t = 2;
        for (int i = 1; i < rows - 2; i++, t++, values += Width)
        {
            withinLow += Vector.WidenLower(earlier[i]);
            withinHigh += Vector.WidenUpper(earlier[i]);
            sumsLow += Vector.WidenLower(sums[i]);
            sumsHigh += Vector.WidenUpper(sums[i]);
            Vector<double> perWithin = new((n - 1) * (n - 2));
            Vector<double> perSum = new((n - 1) * (t - 1));
            Vector<double> perTotal = new(t * (t - 1));
            Vector<double> low = Lanes.ToDouble(withinLow) * perWithin - Lanes.ToDouble(sumsLow) * perSum;
            Vector<double> high = Lanes.ToDouble(withinHigh) * perWithin - Lanes.ToDouble(sumsHigh) * perSum;
            (low + allLow * perTotal).Store(values);
            (high + allHigh * perTotal).Store(values + Vector<double>.Count);
        }
    }

    private void ComputeGapped(in RankTile tile, int column, int offset)
    {
        bool informative = fits.IsUsed[column % Vector<int>.Count] != 0;
        gapped.Load(tile, column, fits);
        Span<long> sums = rowSums.Span, earlier = before.Span;
        sums.Clear();
        earlier.Clear();
        Int128 total = informative ? SumGappedDistances(earlier, sums) : 0;
        Int128 within = 0, leading = sums[0];
        for (long t = 2, n = rows; t <= n - 2; t++)
        {
            within += earlier[(int)t - 1];
            leading += sums[(int)t - 1];
            Int128 value = (n - 1) * (n - 2) * within - (n - 1) * (t - 1) * leading + t * (t - 1) * total;
            Values[(t - 2) * Width + offset] = (double)value / PairSums.PerDoubledRank;
        }
    }

    // Each row's distances to the earlier rows and to all rows. Returns the total over pairs.
    private Int128 SumGappedDistances(Span<long> earlier, Span<long> sums)
    {
        Span<long> row = pairs.Span;
        Int128 total = 0;
        for (int i = 1; i < rows; i++)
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

        return total;
    }
}
