using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Replicates;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>Detect where neighbouring rows share a time: it runs on one row for each, and answers in rows.</summary>
internal static class ReplicatesMethod
{
    public static DetectLayout Perform(Call call, in Options options, (MatrixView Matrix, Block<long> Stamps) given)
    {
        MatrixView x = given.Matrix;
        DataChecks.Sample(call, x, Limits.LongRows);
        DataChecks.Stamps(call, given.Stamps, x.Rows);
        DesignChecks.Check(call, options, (int)x.Rows);
        Times times = call.Failed ? default : Times.Of<long>(call, given.Stamps.Span);
        return call.Failed ? default
            : times.Count == x.Rows ? DetectMethod.Perform(call, options, new Source(x))
            : Perform(call, options.OmittingByDefault(), x, times);
    }

    /// <summary>The data and the options must have been checked.</summary>
    public static DetectLayout Perform(Call call, in Options options, in MatrixView x, in Times times)
    {
        // A test needs two times on each side, as it otherwise needs two rows.
        long minSize = Math.Max(Math.Min(options.MinSize, 2), times.Holding(options.MinSize));
        Options byTimes = InTimes(call, options, times) with { MinSize = minSize };
        DataChecks.EnoughTimes(call, times.Count);
        OptionChecks.SegmentsFitTimes(call, byTimes, times.Count);
        if (!call.Failed && options.NanPolicy == NanPolicy.Raise)
        {
            CellErrors.RefuseAnyMissing(call, x);
        }

        int cap = call.Failed ? 0 : ReplicateCap.Of(call, x, times);
        MatrixView pooled = PooledRows.Of(call, x, times, cap);
        DetectLayout found = call.Failed ? default : DetectMethod.Perform(call, byTimes, new Source(pooled));
        call.AddToWarnings(" (here the rows that share a time count as one)");
        return call.Failed ? default : InRows(call, found, times) with { RowsUsed = times.RowsUpTo(cap) };
    }

    private static unsafe Options InTimes(Call call, in Options options, in Times times)
    {
        Block<double> stamps = times.OneEach(call, options.RowTimes());
        Block<long> known = call.Scratch.Copy<long>(options.KnownChanges().Span);
        foreach (ref long location in known.Span)
        {
            if (times.Starting(location) < 0)
            {
                call.Refuse($"the known change after row {location} falls among rows that share a time");
            }

            location = times.Starting(location);
        }

        return options with { TimeCount = stamps.Length, Times = (nint)stamps.Data, At = (nint)known.Data };
    }

    private static DetectLayout InRows(Call call, in DetectLayout found, in Times times)
    {
        int rows = times.RowsBefore(times.Count), count = 0;
        Block<long> outliers = call.Output.Take<long>(found.OutlierCount == 0 ? 0 : rows);
        if (call.Failed)
        {
            return default;
        }

        foreach (ref ChangeLayout change in found.Changes.Block(found.Count).Span)
        {
            change.Duration = change.Duration == 1
                ? 1
                : times.RowsBefore(change.Location + change.Duration) - times.RowsBefore(change.Location);
            change.Location = times.RowsBefore(change.Location);
            change.Low = times.RowsBefore(change.Low);
            change.High = times.RowsBefore(change.High);
        }

        foreach (ref long location in found.Alternative.Block(found.AlternativeCount).Span)
        {
            location = times.RowsBefore(location);
        }

        foreach (long time in found.Outliers.Block(found.OutlierCount).Span)
        {
            for (int row = times[time].First; row < times[time].End; row++)
            {
                outliers[count++] = row;
            }
        }

        return found with { Rows = rows, OutlierCount = count, Outliers = outliers };
    }
}
