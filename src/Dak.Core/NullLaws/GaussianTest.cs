using Dak.Core.Data;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>
/// The paper's tests (sections 4.4 and 6.2.2): the largest sqrt(d) W(t) / sigma, against the Gaussian limit.
/// </summary>
internal static class GaussianTest
{
    /// <summary>The scale must be positive, unless the curve is flat.</summary>
    public static TestOutcome Run(Call call, in ScanCurve curve, double sigma, double alpha)
    {
        var law = new GaussianLimit(curve.Rows, standardized: false);
        double critical = law.Quantile(call, alpha);
        if (curve.IsFlat)
        {
            return new TestOutcome(0, 1, critical, Rejects: false);
        }

        double statistic = Math.Sqrt(curve.Pairs.Sums.Columns) * Height(curve, (int)Location(curve)) / sigma;
        return new TestOutcome(statistic, law.Tail(call, statistic), critical, Rejects: statistic > critical);
    }

    /// <summary>The split with the largest W, once uneven gaps no longer change its variance along the scan.</summary>
    public static long Location(in ScanCurve curve)
    {
        if (!curve.AllowsForGaps)
        {
            return curve.RawLocation;
        }

        int best = (int)curve.RawLocation;
        for (int t = 2; t <= curve.Rows - 2; t++)
        {
            if (Height(curve, t) > Height(curve, best))
            {
                best = t;
            }
        }

        return best;
    }

    /// <summary>No z exceeds sqrt(N (N-3) / 2), so with the whitened scale the statistic is bounded too.</summary>
    public static double LargestWhitened(int rows) =>
        Math.Sqrt(rows * (rows - 3.0) / 2 * NullCovariance.At(rows, 2, 2));

    private static double Height(in ScanCurve curve, int t) => curve.StatisticAt(t) / Math.Sqrt(curve.GapRatio(t));
}
