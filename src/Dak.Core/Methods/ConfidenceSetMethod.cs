using Dak.Core.Checks;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>The splits that could be the one change.</summary>
internal static class ConfidenceSetMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source);
        OptionChecks.LagFits(call, options, source.Rows, ConfidenceSet.SideAlpha(options.Level));
    }

    public static ConfidenceSetLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        var runs = new RunSums(call, source.Sum(call, options.Rules()), source, options.Rules());
        Block<long> locations = call.Output.Copy(Find(call, options, runs));
        if (call.Failed)
        {
            return default;
        }

        long count = locations.Length;
        if (count == 0)
        {
            call.Warn(Warnings.EmptyConfidenceSet,
                "the confidence set is empty: one change does not explain the data; use segment to look for several");
        }

        Doubts.WarnIfGapsMislead(call, runs);
        NoPower.WarnIfNoSplitCanBeExcluded(call, runs.Whole, options.Level);
        Doubts.AboutChanges(call, options, source, runs, count == 0 ? [] : [locations[count / 2]]);
        return new ConfidenceSetLayout { Count = count, Locations = locations, Level = options.Level };
    }

    private static ReadOnlySpan<long> Find(Call call, in Options options, in RunSums runs)
    {
        if (options.MaxLag == 0 && !runs.Whole.GapsAreUneven)
        {
            var sides = new SideTests(call, runs, options.Draws(), ConfidenceSet.SideAlpha(options.Level));
            return ConfidenceSet.Find(call, ref sides, runs.Rows, options.Level);
        }

        var test = new PermutationRunTest(call.Scratch, runs, options.Draws(), Splits.LeastMargin, (int)options.MaxLag);
        return ConfidenceSet.Find(call, ref test, runs.Rows, options.Level);
    }
}
