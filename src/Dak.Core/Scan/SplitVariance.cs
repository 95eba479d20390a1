using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>The null variance of W(t) when pairs have unequal variances, over that when all have variance 1.</summary>
internal readonly struct SplitVariance(Allocator memory, int capacity)
{
    // Where the two sides share almost no column, W is rounding error and must not be magnified.
    private const double Floor = 0.01;

    // The conditional variance falls short when gaps are scattered, so it serves only as a cap, with this much room.
    private const double CapRoom = 1.5;

    private readonly Block<double> earlier = memory.Take<double>(capacity);
    private readonly Block<double> rowTotals = memory.Take<double>(capacity);
    private readonly Block<double> ratios = memory.Take<double>(capacity);

    public double this[int split] => ratios[split];

    /// <summary>
    /// The ratio at split t of n rows, from sums of pair variances: over the pairs before t, over the rows before t
    /// (each with all other rows), and over all pairs.
    /// </summary>
    public static double Ratio(int n, int t, double before, double rowsBefore, double total, bool blocks)
    {
        double across = rowsBefore - 2 * before;
        double after = total - before - across;
        double floor = Floor * total / PairSums.Count(n);
        if (total <= 0)
        {
            return 1;
        }

        // Most rows lie outside the blocks, so centring hardly ties the pairs, and W's three means add freely.
        if (blocks)
        {
            double left = t * (t - 1.0), right = (n - t) * (n - t - 1.0), between = (double)t * (n - t);
            double free = 4 * (before / (left * left) + after / (right * right) + across / (between * between));
            return Math.Max(floor, free / NullCovariance.At(n, t, t));
        }

        if (before <= 0 || across <= 0 || after <= 0)
        {
            return floor;
        }

        // Centring makes the sums of A before t, after t and (times -1/2) across t equal, so the least caps them.
        double centred = n / (n - 2.0) * before * after / total;
        double conditional = 1 / (1 / before + 4 / across + 1 / after);
        return Math.Max(floor, Math.Min(centred, CapRoom * conditional) * NullCovariance.At(n, t, t));
    }

    public void Compute(in PairSums sums, Run run, PairVariance pairs)
    {
        int rows = run.Rows;
        double total = 0;
        for (int i = 0; i < rows; i++)
        {
            // The ratios come last, and until then their place serves for a row.
            Span<double> variances = ratios.Slice(0, i);
            pairs.FillRow(sums, run, i, variances);
            Vectors.Add(rowTotals.Slice(0, i), 1, variances);
            total += earlier[i] = rowTotals[i] = Arithmetic.Sum(variances);
        }

        double before = 0, rowsBefore = rowTotals[0];
        for (int t = 2; t <= rows - 2; t++)
        {
            before += earlier[t - 1];
            rowsBefore += rowTotals[t - 1];
            ratios[t] = Ratio(rows, t, before, rowsBefore, total, sums.AreBlocks);
        }
    }
}
