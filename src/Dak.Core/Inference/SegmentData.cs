namespace Dak.Core;

/// <summary>Several changes, laid out as <c>dak_segment_result</c>.</summary>
internal readonly record struct SegmentData(long Rows, long Count, Address<long> Locations, long Side, Address<double> Distances)
{
    // The heat map needs no more cells than a screen has pixels.
    private const int MaxSide = 512;

    public static bool Run(ref Call call, in Options options, Source source, out SegmentData result)
    {
        result = default;
        bool chosen = options.NChanges == Options.Unset;
        if (!(source.Check(ref call, options) && Check(ref call, options, source.Rows)
            && source.TrySum(ref call, options, out PairSums sums)))
        {
            return false;
        }

        if (chosen)
        {
            NoPower.WarnIfTooFewRows(ref call, sums.Rows, options.TestAlpha);
            NoPower.WarnIfNoSplitFits(ref call, sums.Rows, options.MinSize);
        }

        // Where all rows are alike there is nothing to find, however many changes were asked for.
        int most = sums.AreZero ? 0 : (int)(chosen ? sums.Rows / options.MinSize - 1 : options.NChanges);
        RunTester tester = default;
        if (!(LagBlocks.TryLevel(ref call, sums, (int)options.MaxLag, out PairSums levelled)
            && BestPartition.TryCreate(ref call, levelled, (int)options.MinSize, most, out BestPartition partition)
            && (!chosen || RunTester.TryCreate(ref call, options, sums, options.MinSize, out tester))
            && call.Keep(most, out Block<long> locations)))
        {
            return false;
        }

        while (partition.Changes < most)
        {
            bool more = true;
            if (!call.ProceedOuter((double)partition.Changes / most)
                || (chosen && !TryAnyRejects(
                    ref call, ref tester, locations.Slice(0, partition.Changes), sums.Rows, options.TestAlpha, out more)))
            {
                return false;
            }

            if (!more)
            {
                break;
            }

            partition.AddChange();
            partition.Trace(locations.Span);
        }

        int side = Math.Min(sums.Rows, MaxSide);
        bool ok = TryKeepDistances(ref call, sums, side, out Block<double> distances)
            && Autocorrelation.TryWarn(ref call, sums, options.MaxLag, locations.Slice(0, partition.Changes));
        result = new SegmentData(sums.Rows, partition.Changes, locations, side, distances);
        return ok;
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

    // The segments share alpha equally.
    private static bool TryAnyRejects(
        ref Call call, ref RunTester tester, ReadOnlySpan<long> locations, int rows, double alpha, out bool reject)
    {
        reject = false;
        for (int k = 0, first = 0; k <= locations.Length && !reject; k++)
        {
            int end = k < locations.Length ? (int)locations[k] : rows;
            if (!tester.TryReject(ref call, first, end - first, alpha / (locations.Length + 1), out reject))
            {
                return false;
            }

            first = end;
        }

        return true;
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
