namespace Dak.Core;

/// <summary>Warnings for calls that would find no change whatever the data held.</summary>
internal static class NoPower
{
    public static void WarnIfTooFewRows(ref Call call, in PairSums sums, double alpha)
    {
        int rows = sums.Rows, needed = PermutationLaw.RowsToReach(alpha);
        if (rows < needed && !sums.AreZero)
        {
            call.Warn(Warnings.NoPower,
                $"{rows} rows have too few orders for a p-value to reach alpha={alpha}, so no change can be found; "
                + $"that takes at least {needed} rows");
        }
    }

    /// <summary>No z exceeds sqrt(N (N-3) / 2), so the whitened statistic is bounded too.</summary>
    public static void WarnIfWhitenedCannotReject(ref Call call, int rows, double criticalValue)
    {
        double largest = Math.Sqrt(rows * (rows - 3.0) / 2 * NullCovariance.At(rows, 2, 2));
        if (largest <= criticalValue)
        {
            call.Warn(Warnings.NoPower,
                $"with {rows} rows the whitened statistic is at most {largest:G3}, and the critical value is "
                + $"{criticalValue:G3}, so no change can be found; use more rows or a larger alpha");
        }
    }

    /// <summary>The observed grouping is one of C(N, first), and its mirror image ties with it.</summary>
    public static void WarnIfGroupsAreTooSmall(ref Call call, long first, long second, double alpha)
    {
        double groupings = first == second ? 0.5 : 1;
        for (long k = 1; k <= Math.Min(first, second); k++)
        {
            groupings = groupings * (Math.Max(first, second) + k) / k;
        }

        if (1 / groupings > alpha)
        {
            call.Warn(Warnings.NoPower,
                $"groups of {first} and {second} rows give no p-value below {1 / groupings:G3}, so no difference can "
                + $"be found at alpha={alpha}; use more rows");
        }
    }

    public static void WarnIfNoSplitFits(ref Call call, int rows, long minSize)
    {
        if (rows < 2 * minSize)
        {
            call.Warn(Warnings.NoPower,
                $"two segments of min_size={minSize} need {2 * minSize} rows, and the data has {rows}, so no change "
                + $"can be found; lower min_size");
        }
    }

    public static void WarnIfNoSplitCanBeExcluded(ref Call call, in PairSums sums, double level, double sideAlpha)
    {
        int rows = sums.Rows, needed = PermutationLaw.RowsToReach(sideAlpha) + 2;
        if (rows < needed && !sums.AreZero)
        {
            call.Warn(Warnings.NoPower,
                $"with {rows} rows no split can be excluded at level={level}, so the set holds them all; "
                + $"that takes at least {needed} rows");
        }
    }
}
