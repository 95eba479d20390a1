namespace Dak.Core;

/// <summary>Several changes, laid out as <c>dak_segment_result</c>.</summary>
internal readonly record struct SegmentData(long Rows, long Count, Address<long> Locations, long Side, Address<double> Distances)
{
    // The heat map needs no more cells than a screen has pixels.
    private const int MaxSide = 512;

    public static bool Run(ref Call call, in Options options, Source source, out SegmentData result)
    {
        result = default;
        if (!(source.Check(ref call, options) && Check(ref call, options, source.Rows)
            && source.TrySum(ref call, options, out PairSums sums)
            && Runs.TryCreate(ref call, options, source, sums, out Runs runs)))
        {
            return false;
        }

        int side = Math.Min(sums.Rows, MaxSide);
        nint mark = call.Scratch.Mark;
        if (!TryLocate(ref call, options, runs, out Block<long> locations, out int count))
        {
            return false;
        }

        call.Scratch.Release(mark);
        if (!TryKeepDistances(ref call, sums, side, out Block<double> distances))
        {
            return false;
        }

        result = new SegmentData(sums.Rows, count, locations, side, distances);
        runs.WarnIfGapsMislead(ref call);
        return Doubts.TryWarn(ref call, options, source, runs, locations.Slice(0, count));
    }

    private static bool TryLocate(ref Call call, in Options options, in Runs runs, out Block<long> locations, out int count)
    {
        int rows = runs.Whole.Rows;
        if (options.NChanges != Options.Unset)
        {
            // Where all rows are alike there is nothing to find, however many changes were asked for.
            count = runs.Whole.AreZero ? 0 : (int)options.NChanges;
            return call.Keep(count, out locations) && Segmentation.TryFindGivenNumber(ref call, options, runs, locations.Span);
        }

        NoPower.WarnIfTooFewRows(ref call, runs.Whole, options.TestAlpha);
        NoPower.WarnIfNoSplitFits(ref call, rows, options.MinSize);
        count = 0;
        return call.Keep(rows / options.MinSize - 1, out locations)
            && Segmentation.TryFindByTests(ref call, options, runs, locations.Span, out count);
    }

    private static bool Check(ref Call call, in Options options, int rows)
    {
        long segments = options.NChanges == Options.Unset ? 1 : options.NChanges + 1;
        return (segments * options.MinSize <= rows
                || call.Refuse(
                    $"{segments} segments of min_size={options.MinSize} need {segments * options.MinSize} rows, and the data has {rows}; lower n_changes or min_size"))
            && (options.NChanges == Options.Unset
                ? LagBlocks.Check(ref call, rows, options.MaxLag, options.TestAlpha)
                : options.MaxLag + 2 <= rows || call.Fail(
                    Status.InvalidData, $"max_lag={options.MaxLag} needs at least {options.MaxLag + 2} rows, and the data has {rows}"));
    }

    // D, averaged over equal runs of rows when there are more rows than cells.
    private static bool TryKeepDistances(ref Call call, in PairSums sums, int side, out Block<double> distances)
    {
        if (!call.Keep(side * side, out distances))
        {
            return false;
        }

        for (int a = 0; a < side; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double total = 0, pairs = 0;
                for (int i = a * sums.Rows / side; i < (a + 1) * sums.Rows / side; i++)
                {
                    for (int j = b * sums.Rows / side; j < Math.Min(i, (b + 1) * sums.Rows / side); j++)
                    {
                        (total, pairs) = (total + sums[i, j], pairs + 1);
                    }
                }

                distances[a * side + b] = distances[b * side + a] = pairs == 0 ? 0 : total / pairs / sums.Divisor;
            }
        }

        return true;
    }
}
