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
        Times times = call.Failed ? default : new Times(call, given.Stamps.Span);
        if (call.Failed || times.Count == x.Rows)
        {
            return call.Failed ? default : DetectMethod.Perform(call, options, new Source(x));
        }

        // A test needs two times on each side, as it otherwise needs two rows.
        long minSize = Math.Max(Math.Min(options.MinSize, 2), times.Holding(options.MinSize));
        Options byTimes = options with { MinSize = minSize };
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
            change.Location = times.RowsBefore(change.Location);
            change.Low = times.RowsBefore(change.Low);
            change.High = times.RowsBefore(change.High);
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
