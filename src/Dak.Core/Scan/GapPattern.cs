namespace Dak.Core;

/// <summary>
/// Whether missing values fall unevenly in time. If they do not, rows are as good as exchangeable with their gaps, and
/// the plain scan serves. If they do, the variance of W varies along the scan in a way that permutations would not show.
/// </summary>
internal static class GapPattern
{
    private const double ScoreBar = 3.5;

    // Below this ratio of variances, the level of the plain test hardly moves.
    private const double RatioBar = 1.3;

    /// <summary>Sets <see cref="PairSums.GapsAreUneven"/>.</summary>
    public static bool TryAssess(ref Call call, ref PairSums sums)
    {
        if (!sums.HasGaps)
        {
            return true;
        }

        nint mark = call.Scratch.Mark;
        if (!ScanCurve.TryCreate(ref call, ref call.Scratch, sums.Rows, out ScanCurve curve)
            || !SplitVariance.TryCreate(ref call, ref call.Scratch, sums.Rows, out SplitVariance variance))
        {
            return false;
        }

        sums.GapsAreUneven = IsUneven(sums, ref curve, variance);
        call.Scratch.Release(mark);
        return true;
    }

    /// <summary>The curve and the variance are working space.</summary>
    public static bool IsUneven(in PairSums sums, ref ScanCurve curve, in SplitVariance variance) =>
        ChangesOverTime(sums, ref curve) || FavoursASplit(sums, variance);

    /// <summary>The lost sums are distances between rows' gaps, so a change or a drift shows in them as it does in D.</summary>
    public static bool ChangesOverTime(in PairSums sums, ref ScanCurve curve)
    {
        curve.Compute(sums.LostSums, 0, sums.Rows);
        return curve.MaxZ > ScoreBar || curve.NeighbourLikeness() > ScoreBar * Math.Sqrt(curve.NeighbourVariance);
    }

    // A few full rows at an end are too few to show as a change, and still raise the variance there.
    private static bool FavoursASplit(in PairSums sums, in SplitVariance variance)
    {
        variance.Compute(sums, 0, sums.Rows, PairVariance.OfDependentColumns);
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
