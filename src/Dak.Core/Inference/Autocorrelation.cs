namespace Dak.Core;

/// <summary>
/// Whether neighbouring rows are more alike than chance allows, changes aside. Two checks cover each other: one
/// within estimated segments, which is powerful, and one on signs, which holds when strong autocorrelation
/// would be cut into segments too short to show it.
/// </summary>
internal static class Autocorrelation
{
    private const double SegmentBar = 3.3;
    private const double SignBar = 3;

    // Beyond max_lag a little dependence is expected and harmless.
    private const double ResidualBar = 5;

    // A split is taken as a change above this z, if it also explains more than the neighbours do.
    private const double ChangeBar = 3;
    private const int MaxDepth = 12;

    /// <summary>Warns about data for an offline method, whose estimated changes are given.</summary>
    public static bool TryWarn(ref Call call, in PairSums sums, long lag, ReadOnlySpan<long> changes)
    {
        if (lag > 0)
        {
            if (SignScore(sums, (int)lag + 1, changes) > ResidualBar)
            {
                call.Warn(Warnings.Autocorrelation,
                    $"rows more than max_lag={lag} apart are still more alike than chance allows, so changes will be found too readily; raise max_lag");
            }

            return true;
        }

        bool ok = TryDetect(ref call, sums, changes, out bool found);
        if (found)
        {
            call.Warn(
                Warnings.Autocorrelation,
                "neighbouring rows are more alike than chance allows (autocorrelation, drift or many more changes), so changes will be found too readily; "
                + "pass max_lag=L, where rows more than L apart are independent, or thin the rows");
        }

        return ok;
    }

    public static bool TryDetect(ref Call call, in PairSums sums, ReadOnlySpan<long> changes, out bool found)
    {
        found = SignScore(sums, 1, changes) > SignBar;
        if (found)
        {
            return true;
        }

        double likeness = 0, variance = 0;
        bool ok = ScanCurve.TryCreate(ref call, ref call.Scratch, sums.Rows, out ScanCurve curve);
        for (int k = 0, first = 0, end; ok && k <= changes.Length; k++, first = end)
        {
            end = k < changes.Length ? (int)changes[k] : sums.Rows;
            ok = TryAddSegments(ref call, sums, ref curve, first, end - first, MaxDepth, ref likeness, ref variance);
        }

        found = likeness > SegmentBar * Math.Sqrt(variance);
        return ok;
    }

    // Over the orders of a segment of n rows, the sum of A(i, i+1) has mean 0 and variance (n - 3) V.
    // Autocorrelation scores higher on that sum than on the scan, and a change does the opposite.
    private static bool TryAddSegments(
        ref Call call, in PairSums sums, ref ScanCurve curve, int first, int rows, int depth, ref double likeness, ref double variance)
    {
        if (rows < Limits.MinRows)
        {
            return true;
        }

        curve.Compute(sums, first, rows);
        double own = 0, ownVariance = (rows - 3) * curve.Variance;
        for (int i = 1; i < rows; i++)
        {
            own -= curve.Centred(i, i - 1) * curve.CentredScale;
        }

        if (curve.MaxZ > ChangeBar && curve.MaxZ * Math.Sqrt(ownVariance) > 0.9 * own)
        {
            // Past the depth limit a run that still has a change is left out.
            int split = (int)curve.Location;
            return depth == 0 || (call.Proceed((double)first / sums.Rows)
                && TryAddSegments(ref call, sums, ref curve, first, split, depth - 1, ref likeness, ref variance)
                && TryAddSegments(ref call, sums, ref curve, first + split, rows - split, depth - 1, ref likeness, ref variance));
        }

        likeness += own;
        variance += ownVariance;
        return true;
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
