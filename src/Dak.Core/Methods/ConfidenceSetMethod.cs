using Dak.Core.Checks;
using Dak.Core.Detection;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;

namespace Dak.Core.Methods;

/// <summary>The splits that could be the one change.</summary>
internal static class ConfidenceSetMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source);
        ModelAnswer.Check(call, options);
        OptionChecks.LagFits(call, options, source.Rows, ConfidenceSet.SideAlpha(options.Level));
    }

    public static ConfidenceSetLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        var runs = new RunSums(call, source.Sum(call, options.Rules()), source, options.Rules());
        ReadOnlySpan<long> splits = Find(call, options, runs);
        ReadOnlySpan<long> middle = splits.Slice(splits.Length / 2, Math.Min(1, splits.Length));
        Options asked =
            options with { NChanges = Options.Unset, Alpha = 1 - options.Level, MinSize = Splits.LeastMargin };
        Outcome? modelled = ModelAnswer.Of(call, asked, source, runs, middle);
        Block<long> locations = modelled is Outcome model ? Interval(call, model, runs.Rows) : call.Output.Copy(splits);
        if (call.Failed)
        {
            return default;
        }

        if (locations.Length == 0)
        {
            call.Warn(Warnings.EmptyConfidenceSet,
                "the confidence set is empty: one change does not explain the data; use segment to look for several");
        }

        if (modelled == null)
        {
            Doubts.WarnIfGapsMislead(call, runs);
            NoPower.WarnIfNoSplitCanBeExcluded(call, runs.Whole, options.Level);
            Doubts.AboutChanges(call, options, source, runs, middle);
        }

        return new ConfidenceSetLayout
        {
            Count = locations.Length,
            Locations = locations,
            Level = options.Level,
            Serial = modelled?.Serial ?? Serial.Independent,
        };
    }

    // With no change in sight it could be anywhere. A second change counts only if drift does not explain it.
    private static Block<long> Interval(Call call, in Outcome model, int rows)
    {
        Located place = new(0, Splits.LeastMargin, rows - Splits.LeastMargin);
        double most = double.NegativeInfinity;
        int clear = 0;
        foreach (Finding finding in model.Found.Items)
        {
            place = finding.Evidence > most ? finding.Place : place;
            most = Math.Max(most, finding.Evidence);
            clear += finding.IsGradual ? 0 : 1;
        }

        Block<long> locations = call.Output.Take<long>(clear > 1 ? 0 : place.Width + 1);
        for (int k = 0; k < locations.Length; k++)
        {
            locations[k] = place.Low + k;
        }

        return locations;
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
