namespace Dak.Core;

/// <summary>
/// Whether neighbouring rows are more alike than chance allows, changes aside. The checks cover each other: one within
/// steady runs, which is powerful; one on signs, which holds when strong autocorrelation would be cut into runs too
/// short to show it; and two for a drift that was taken for changes.
/// </summary>
internal static class Autocorrelation
{
    private const double NeighbourBar = 3.3;
    private const double SignBar = 3;
    private const double DriftBar = 2.6;

    // Beyond max_lag a little dependence is expected and harmless.
    private const double ResidualBar = 5;

    /// <summary>Warns about data for an offline method, whose estimated changes are given.</summary>
    public static bool TryWarn(ref Call call, in Runs runs, long lag, ReadOnlySpan<long> changes)
    {
        if (lag > 0)
        {
            if (SignScore(runs.Whole, (int)lag + 1, changes) > ResidualBar)
            {
                call.Warn(Warnings.Autocorrelation,
                    $"rows more than max_lag={lag} apart are still more alike than chance allows, so changes will be found too readily; raise max_lag");
            }

            return true;
        }

        bool ok = TryDetect(ref call, runs, changes, out bool found);
        if (found)
        {
            call.Warn(
                Warnings.Autocorrelation,
                "neighbouring rows are more alike than chance allows (autocorrelation, drift or many more changes), so changes will be found too readily; "
                + "remove any trend, and pass max_lag=L, where rows more than L apart are independent, or thin the rows");
        }

        return ok;
    }

    public static bool TryDetect(ref Call call, in Runs runs, ReadOnlySpan<long> changes, out bool found)
    {
        found = SignScore(runs.Whole, 1, changes) > SignBar;
        if (found)
        {
            return true;
        }

        if (!SteadyRuns.TryFind(ref call, runs, changes, out SteadyRuns steady))
        {
            return false;
        }

        found = steady.NeighbourScore > NeighbourBar;
        if (found || changes.IsEmpty)
        {
            return true;
        }

        // Distances between runs shrink as gaps grow, which would pass for a drift.
        found = !runs.AreSummedAfresh && DriftScore.Of(runs.Whole, steady) > DriftBar;
        return found || SmoothTrend.TryDetect(ref call, runs.Whole, steady, out found);
    }

    // For rows a, b, c, e at equal gaps, D(a,c) + D(b,e) - D(a,b) - D(c,e) is symmetric about zero under
    // independence, and at a gap of 1 a change spoils only one such sign. Overlaps raise the variance by 1.64.
    private static double SignScore(in PairSums sums, int gap, ReadOnlySpan<long> changes)
    {
        int total = 0, count = 0;
        for (int a = 0; a + 3 * gap < sums.Rows; a++)
        {
            int b = a + gap, c = b + gap, e = c + gap;
            if (!changes.ContainsAnyInRange(b + 1, c))
            {
                int sign = Int128.Sign((Int128)sums[a, c] + sums[b, e] - sums[a, b] - sums[c, e]);
                (total, count) = (total + sign, count + sign * sign);
            }
        }

        return count == 0 ? 0 : total / Math.Sqrt(1.64 * count);
    }
}
