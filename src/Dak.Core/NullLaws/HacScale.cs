using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>
/// The HAC scale of section 4.4: the Bartlett long-run variance of xi_k(t) over the columns k, divided by K(t,t),
/// with the median taken over t. It comes with the pair sums, from the same pass.
/// </summary>
/// <param name="Variance">The square of the scale.</param>
internal readonly record struct HacScale(PairSums Sums, double Variance)
{
    /// <summary>The whole cube root of d.</summary>
    public static int DefaultBandwidth(long columns)
    {
        long root = 1;
        while ((root + 1) * (root + 1) * (root + 1) <= columns)
        {
            root++;
        }

        return (int)root;
    }

    public static HacScale Estimate(Call call, in MatrixView x, RankRules rules, int bandwidth)
    {
        int n = (int)x.Rows;
        var bartlett = new BartlettSums(x, rules.Ties, bandwidth);
        PairSums sums = GapPattern.Assess(call, ColumnPass.Sum(call, x, rules, ref bartlett));
        Block<double> ratios = call.Scratch.Take<double>(n - 3);
        ScanCurve curve = sums.GapsAreUneven ? new ScanCurve(call.Scratch, n) : default;
        if (call.Failed)
        {
            return default;
        }

        for (int t = 2; t <= n - 2; t++)
        {
            double factor = ColumnCurves.Factor(n, t);
            ratios[t - 2] = bartlett.LongRunVariance(t) * factor * factor / NullCovariance.At(n, t, t);
        }

        if (sums.GapsAreUneven && GapPattern.ChangesOverTime(sums, ref curve))
        {
            curve.Compute(sums, Run.All(n));
            return new HacScale(sums, Pooled(curve, ratios.Span));
        }

        return new HacScale(sums, Math.Abs(Order.Median(ratios.Span)));
    }

    // When gaps change over time so do the ratios. The scan's maximum comes from the ends, so they weigh the most.
    private static double Pooled(in ScanCurve curve, ReadOnlySpan<double> ratios)
    {
        double found = 0, expected = 0;
        for (int t = 2; t <= curve.Rows - 2; t++)
        {
            found += NullCovariance.At(curve.Rows, t, t) * ratios[t - 2];
            expected += NullCovariance.At(curve.Rows, t, t) * curve.GapRatio(t);
        }

        return Math.Abs(found / expected);
    }
}
