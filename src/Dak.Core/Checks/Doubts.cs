using Dak.Core.Diagnostics;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Checks;

/// <summary>Warnings about data that breaks what a method assumes.</summary>
internal static class Doubts
{
    /// <summary>What a method that locates changes checks, once it has them.</summary>
    public static void AboutChanges(
        Call call, in Options options, in Source source, in RunSums runs, ReadOnlySpan<long> changes)
    {
        if (call.Failed)
        {
            return;
        }

        NoPower.WarnIfBlind(call, options, source, runs.Whole);
        WarnIfAutocorrelated(call, runs, (int)options.MaxLag, changes);
        WarnOfOutlyingRows(call, runs.Whole, changes);
    }

    public static void WarnOfOutlyingRows(Call call, in PairSums sums, ReadOnlySpan<long> changes)
    {
        if (OutlyingRows.Find(call, sums, changes) is not OutlyingRows rows)
        {
            return;
        }

        if (rows.Earlier == rows.Later)
        {
            call.Warn(Warnings.OutlyingRow,
                $"row {rows.Earlier + 1}, counting from 1, gives {rows.Percent}% of the null variance, which can hide "
                + $"a change in the others; check it, and try again without it");
        }
        else
        {
            call.Warn(Warnings.OutlyingRow,
                $"rows {rows.Earlier + 1} and {rows.Later + 1}, counting from 1, give {rows.Percent}% of the null "
                + $"variance, which can hide a change in the others; check them, and try again without them");
        }
    }

    /// <summary>For a method that works on runs of rows.</summary>
    public static void WarnIfGapsMislead(Call call, in RunSums runs)
    {
        if (runs.WholeMisleads && !runs.AreSummedAfresh)
        {
            call.Warn(Warnings.UnevenGaps,
                "the missing values depend on time, and sums over blocks of columns cannot allow for that within "
                + "a segment, so a change may be found where gaps begin or end; pass a dense array, or use test");
        }
    }

    public static void WarnOfNoRoomBesideGaps(Call call, int changes) => call.Warn(Warnings.UnevenGaps,
        $"the missing values depend on time, and the search that allows for that has room for only {changes} changes, "
        + $"so some may lie where gaps begin or end; lower n_changes or min_size");

    /// <summary>For a caller who said that the rows are independent.</summary>
    public static void WarnIfNotIndependent(Call call, bool areDependent)
    {
        if (areDependent)
        {
            call.Warn(Warnings.Autocorrelation,
                "neighbouring rows are more alike than chance allows (autocorrelation, drift or many more changes), so "
                + "serial='independent' finds changes too readily; leave serial at 'auto'");
        }
    }

    public static void WarnIfGroupsAreDependent(Call call, bool areDependent)
    {
        if (areDependent)
        {
            call.Warn(Warnings.Autocorrelation,
                "neighbouring rows within the groups are more alike than chance allows (autocorrelation or drift), so "
                + "a difference will be found too readily; thin the rows, unless they are independent and only sorted");
        }
    }

    /// <summary>From the values that a row has on average, in the smaller of two large groups and in both.</summary>
    public static void WarnIfGroupIsFuller(Call call, double inGroup, double inAll)
    {
        if (inGroup > 1.3 * inAll && inGroup > inAll + 1)
        {
            call.Warn(Warnings.UnevenGaps,
                "the larger group has many more missing values than the smaller, so if the columns move together a "
                + "difference will be found too readily; use the columns or rows that are mostly observed");
        }
    }

    public static void WarnOfGapEdges(Call call, int count, int first)
    {
        if (count > 0)
        {
            call.Warn(Warnings.UnevenGaps,
                $"steps where columns start or stop being missing are not reported, as the gaps could explain them: "
                + $"{count} in all, the first after row {first}; to judge one, run again on the columns that are "
                + $"observed on both sides of it");
        }
    }

    public static void WarnIfHacIsUnreliable(Call call, double hac, double whitened)
    {
        if (DependentColumns.SpoilHac(hac, whitened))
        {
            call.Warn(Warnings.DependentCoordinates,
                $"the HAC scale, {hac:G3}, is far below the whitened one, {whitened:G3}: the coordinates are too "
                + $"dependent for method='hac', which will raise false alarms; use the default method");
        }
    }

    public static void RefuseZeroHacScale(Call call, string otherMethod) => call.Fail(
        Status.Degenerate,
        $"the HAC scale is zero, as it is for one column or for columns that all give the same scan; use "
        + $"method='{otherMethod}'");

    private static void WarnIfAutocorrelated(Call call, in RunSums runs, int lag, ReadOnlySpan<long> changes)
    {
        if (lag == 0 && Autocorrelation.IsPresent(call, runs, changes))
        {
            call.Warn(Warnings.Autocorrelation,
                "neighbouring rows are more alike than chance allows (autocorrelation, drift or many more changes), so "
                + "changes will be found too readily; use detect, which allows for that, or remove any trend and "
                + "pass max_lag=L, where rows more than L apart are independent");
        }
        else if (lag > 0 && Autocorrelation.OutlastsLag(runs.Whole, lag, changes))
        {
            call.Warn(Warnings.Autocorrelation,
                $"rows more than max_lag={lag} apart are still more alike than chance allows, so changes will be "
                + $"found too readily; raise max_lag, or use detect");
        }
    }
}
