namespace Dak.Core;

/// <summary>
/// The splits at which neither side rejects, laid out as <c>dak_confidence_set_result</c>. At the true split both
/// sides are unchanged, so testing each at (1 - level) / 2 covers it with at least the stated probability.
/// </summary>
internal readonly record struct ConfidenceSetData(long Count, Address<long> Locations, double Level)
{
    public static bool Run(ref Call call, in Options options, Source source, out ConfidenceSetData result)
    {
        result = default;

        // Rounded, so that a level of 0.95 gives exactly 0.025.
        double each = Math.Max(Math.Round(1 - options.Level, 15), 1e-15) / 2;
        if (!(source.Check(ref call, options) && LagBlocks.Check(ref call, source.Rows, options.MaxLag, each)
            && source.TrySum(ref call, options, out PairSums sums)
            && Runs.TryCreate(ref call, options, source, sums, out Runs runs)))
        {
            return false;
        }

        if (!RunTester.TryCreate(ref call, options, runs, 2, out RunTester tester)
            || !call.Keep(sums.Rows - 3, out Block<long> locations))
        {
            return false;
        }

        runs.WarnIfGapsMislead(ref call);
        NoPower.WarnIfNoSplitCanBeExcluded(ref call, sums, options.Level, each);
        int count = 0;
        for (int t = 2; t <= sums.Rows - 2; t++)
        {
            // The longer side is the likelier to hold the change, so it goes first.
            (int First, int Rows) longer = (0, t), shorter = (t, sums.Rows - t);
            (longer, shorter) = 2 * t < sums.Rows ? (shorter, longer) : (longer, shorter);
            if (!call.ProceedOuter((double)t / sums.Rows)
                || !tester.TryReject(ref call, longer.First, longer.Rows, each, out bool reject)
                || !(reject || tester.TryReject(ref call, shorter.First, shorter.Rows, each, out reject)))
            {
                return false;
            }

            if (!reject)
            {
                locations[count++] = t;
            }
        }

        if (count == 0)
        {
            call.Warn(Warnings.EmptyConfidenceSet,
                "the confidence set is empty: one change does not explain the data; use segment to look for several");
        }

        result = new ConfidenceSetData(count, locations, options.Level);
        ReadOnlySpan<long> middle = locations.Slice(count / 2, Math.Min(count, 1));
        return Doubts.TryWarn(ref call, options, source, runs, middle);
    }
}
