using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;

namespace Dak.Core.Checks;

/// <summary>Warnings for calls that would find no change whatever the data held.</summary>
internal static class NoPower
{
    /// <summary>Sums of zero mean constant data, unless an option has hidden how the rows differ.</summary>
    public static void WarnIfBlind(Call call, in Options options, in Source source, in PairSums sums)
    {
        bool areZero = sums.AreZero;
        Ties ties = source.IsAccumulated ? source.Accumulation.Ties : options.Ties;
        WarnIfBlind(call, areZero, isObserved: !areZero || sums.SquaredCoverage() > 0, ties);
    }

    public static void WarnIfBlind(Call call, bool areAlike, bool isObserved, Ties ties)
    {
        if (!isObserved)
        {
            call.Warn(Warnings.NoPower, $"no column has {Limits.MinRows} observed values, so no change can be found");
        }
        else if (areAlike && ties == Ties.Strict)
        {
            call.Warn(Warnings.NoPower,
                "no column has three distinct values, so ties='strict' sees no difference between the rows, and no "
                + "change can be found; use ties='midrank'");
        }
    }

    public static void WarnIfTooFewRows(Call call, in PairSums sums, double alpha)
    {
        int rows = sums.Rows, needed = PermutationCounts.RowsToReach(alpha);
        if (rows < needed && !sums.AreZero)
        {
            call.Warn(Warnings.NoPower,
                $"{rows} rows have too few orders for a p-value to reach alpha={alpha}, so no change can be found; "
                + $"that takes at least {needed} rows");
        }
    }

    public static void WarnIfTooFewDraws(Call call, RowOrders orders, double alpha)
    {
        if (!orders.AreExhaustive && PermutationCounts.Allowance(alpha, orders.Count + 1) == 0)
        {
            call.Warn(Warnings.FewPermutations,
                $"with permutations={orders.Count} no p-value can reach alpha={alpha}; use at least "
                + $"{Math.Ceiling(1 / alpha) - 1}");
        }
    }

    public static void WarnIfWhitenedCannotReject(Call call, int rows, double criticalValue)
    {
        double largest = GaussianTest.LargestWhitened(rows);
        if (largest <= criticalValue)
        {
            call.Warn(Warnings.NoPower,
                $"with {rows} rows the whitened statistic is at most {largest:G3}, and the critical value is "
                + $"{criticalValue:G3}, so no change can be found; use more rows or a larger alpha");
        }
    }

    public static void WarnIfGroupsAreTooSmall(Call call, long first, long second, double alpha)
    {
        double smallest = PermutationCounts.SmallestPValue(first, second);
        if (smallest > alpha)
        {
            call.Warn(Warnings.NoPower,
                $"groups of {first} and {second} rows give no p-value below {smallest:G3}, so no difference can "
                + $"be found at alpha={alpha}; use more rows");
        }
    }

    public static void WarnIfNoSplitFits(Call call, int rows, long minSize)
    {
        if (rows < 2 * minSize)
        {
            call.Warn(Warnings.NoPower,
                $"two segments of min_size={minSize} need {2 * minSize} rows, and the data has {rows}, so no change "
                + $"can be found; lower min_size");
        }
    }

    public static void WarnIfNoSplitCanBeExcluded(Call call, in PairSums sums, double level)
    {
        int rows = sums.Rows, needed = PermutationCounts.RowsToReach(ConfidenceSet.SideAlpha(level)) + 2;
        if (rows < needed && !sums.AreZero)
        {
            call.Warn(Warnings.NoPower,
                $"with {rows} rows no split can be excluded at level={level}, so the set holds them all; "
                + $"that takes at least {needed} rows");
        }
    }

    public static void WarnOfUntestedSegments(Call call, in GrowingPartition<LargestZ> partition, int lag, double level)
    {
        int untested = 0;
        Run longest = default;
        for (int k = 0; k < partition.Count; k++)
        {
            Run run = partition.RunOf(k);
            if (partition.CanCut(k) && LagBlocks.AreTooFew(run.Rows, lag, level))
            {
                untested++;
                longest = run.Rows > longest.Rows ? run : longest;
            }
        }

        if (untested > 0)
        {
            call.Warn(Warnings.NoPower,
                $"with max_lag={lag} a segment needs {LagBlocks.RowsNeeded(lag, level)} rows to be tested, and "
                + $"{untested} of the {partition.Count} are too short, the longest being rows {longest.First + 1} to "
                + $"{longest.End}, counting from 1; they may hold more changes, so lower max_lag or give n_changes");
        }
    }
}
