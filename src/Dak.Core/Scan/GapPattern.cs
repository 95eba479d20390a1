using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>
/// Whether missing values fall unevenly in time. If they do not, rows are as good as exchangeable with their gaps, and
/// the plain scan serves. If they do, the variance of W varies along the scan, and permutations would not show it.
/// </summary>
internal static class GapPattern
{
    private const double ScoreBar = 3.5;

    // Below this ratio of variances, the level of the plain test hardly moves.
    private const double RatioBar = 1.3;

    /// <summary>The same sums, with <see cref="PairSums.GapsAreUneven"/> set.</summary>
    public static PairSums Assess(Call call, PairSums sums)
    {
        if (call.Failed || !sums.HasGaps)
        {
            return sums;
        }

        using ScratchScope scope = call.Scope();
        var curve = new ScanCurve(call.Scratch, sums.Rows);
        var variance = new SplitVariance(call.Scratch, sums.Rows);
        return call.Failed ? sums : sums with { GapsAreUneven = IsUneven(sums, ref curve, variance) };
    }

    /// <summary>The curve and the variance are working space.</summary>
    public static bool IsUneven(in PairSums sums, ref ScanCurve curve, in SplitVariance variance) =>
        ChangesOverTime(sums, ref curve) || FavoursASplit(sums, variance);

    /// <summary>The lost sums are distances between rows' gaps, so a change or a drift shows in them as in D.</summary>
    public static bool ChangesOverTime(in PairSums sums, ref ScanCurve curve)
    {
        curve.Compute(sums.LostSums, Run.All(sums.Rows));
        return curve.MaxZ > ScoreBar || NeighbourLikeness.Of(curve.Pairs).Exceeds(ScoreBar);
    }

    // A few full rows at an end are too few to show as a change, and still raise the variance there.
    private static bool FavoursASplit(in PairSums sums, in SplitVariance variance)
    {
        variance.Compute(sums, Run.All(sums.Rows), PairVariance.OfDependentColumns);
        double usual = sums.SquaredCoverage();
        for (int t = 2; t <= sums.Rows - 2; t++)
        {
            if (usual > 0 && variance[t] > RatioBar * usual)
            {
                return true;
            }
        }

        return false;
    }
}
