using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>
/// The largest z of a run that grows from one end of a sample, at N steps for each row. It works on totals, from which
/// U-centring subtracts (row sum(i) + row sum(j) - overall) / (n - 2). It does not allow for uneven gaps.
/// </summary>
internal struct GrowingScan(Allocator memory, in PairSums sums, bool isFromLast)
{
    // Squares that centring has cut to this share are rounding error.
    private const double Cancelled = 1e-12;

    private readonly PairSums sums = sums;

    // Rows count from the end that stays.
    private readonly Block<double> rowSums = memory.Take<double>(sums.Rows);
    private readonly Block<double> pairsBefore = memory.Take<double>(sums.Rows + 1);
    private readonly Block<double> newest = memory.Take<double>(sums.Rows);
    private double rawSquares;

    public int Rows { get; private set; }

    public readonly Run Run => isFromLast ? new Run(sums.Rows - Rows, sums.Rows) : new Run(0, Rows);

    /// <summary>V, in squared units of the sums. It is 0 if the run is flat.</summary>
    public readonly double Variance
    {
        get
        {
            double n = Rows, total = 2 * pairsBefore[Rows];
            ReadOnlySpan<double> own = rowSums.Slice(0, Rows);
            double squares = rawSquares - (Vectors.Dot(own, own) - total * total / (n - 1) / 2) / (n - 2);
            return squares > Cancelled * rawSquares ? 2 * squares / (n * (n - 3)) : 0;
        }
    }

    public void AddRow()
    {
        // Centring removes any constant, and taking off a typical sum first keeps the digits.
        int last = sums.Rows - 1;
        long typical = isFromLast ? sums[last, last - 1] : sums[1, 0];
        Span<double> earlier = newest.Slice(0, Rows);
        for (int j = 0; j < earlier.Length; j++)
        {
            earlier[j] = (isFromLast ? sums[last - j, last - Rows] : sums[Rows, j]) - typical;
        }

        Vectors.Add(rowSums.Slice(0, Rows), 1, earlier);
        rowSums[Rows] = Vectors.Sum(earlier);
        pairsBefore[Rows + 1] = pairsBefore[Rows] + rowSums[Rows];
        rawSquares += Vectors.Dot(earlier, earlier);
        Rows++;
    }

    /// <summary>The run must have four rows, and must not be flat.</summary>
    public readonly double MaxZ()
    {
        double n = Rows, overall = 2 * pairsBefore[Rows] / (n - 1), rows = rowSums[0], best = double.NegativeInfinity;
        for (int t = 2; t <= Rows - 2; t++)
        {
            rows += rowSums[t - 1];
            double within = pairsBefore[t] - (t - 1) * (rows - t * overall / 2) / (n - 2);
            best = double.MaxNative(best, -within * Math.Abs(within) / NullCovariance.PairProduct(Rows, t));
        }

        return Math.CopySign(Math.Sqrt(Math.Abs(best) * 2 * (n - 1) * (n - 2) / Variance), best);
    }
}
