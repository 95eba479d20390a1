using Dak.Core.Checks;
using Dak.Core.Detection;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>How detect goes through dependent rows.</summary>
internal static class DependentRoute
{
    /// <param name="spared">Changes that stand although they were found as in independent rows.</param>
    public static Outcome Take(
        Call call, in Options options, in Source source, in Sample sample, ReadOnlySpan<Finding> spared = default)
    {
        NoPower.WarnIfTooFewToFitNoise(call, sample.Present.Count, DependentSearch.LeastRows);
        NoPower.WarnIfNoSplitFits(call, source.Rows, options.MinSize);
        PairSums? steady = source.IsAccumulated ? null : SteadyColumns.Sum(call, source.Matrix, sample.Rules);
        ReadOnlySpan<PairSums> views = [sample.Whole, steady ?? default];
        var search = new DependentSearch(call, views[..(steady == null ? 1 : 2)], sample.Present);
        foreach (Finding finding in call.Failed ? [] : spared)
        {
            search.Found.Add(finding);
        }

        Search(call, options, sample, ref search, options.TestAlpha());
        LoneSearch.AddTo(call, ref search.Found, sample, options.TestAlpha());
        GivenCount.Space(ref search.Found, sample.Whole.Rows, (int)options.MinSize);

        double evidence = search.StrongestRefused;
        foreach (Finding finding in search.Found.Items)
        {
            evidence = Math.Max(evidence, finding.Evidence);
        }

        bool drifts = search.Drifts;
        if (options.NChanges != Options.Unset && !sample.Whole.AreZero && !call.Failed)
        {
            BringToCount(call, options, sample, ref search);
        }

        return new Outcome(Serial.Dependent, search.Found, Finding.PValueOf(evidence), drifts);
    }

    private static void Search(
        Call call, in Options options, in Sample sample, ref DependentSearch search, double alpha)
    {
        search.Run(call, alpha);
        int explained = 0, first = 0;
        for (int k = search.Found.Count - 1; k >= 0; k--)
        {
            int location = search.Found.Items[k].Location;
            if (GapEdges.Explain(sample.Whole, sample.Present, location))
            {
                search.Found.RemoveAt(k);
                explained++;
                first = location;
            }
        }

        Doubts.WarnOfGapEdges(call, explained, first);
        GivenCount.Space(ref search.Found, sample.Whole.Rows, (int)options.MinSize);
    }

    // Weaker steps come first, and then the cuts of least cost.
    private static void BringToCount(Call call, in Options options, in Sample sample, ref DependentSearch search)
    {
        int count = (int)options.NChanges;
        if (search.Found.Count < count)
        {
            Search(call, options, sample, ref search, alpha: 1);
        }

        Block<long> changes =
            GivenCount.Complete(call, ref search.Found, sample.Runs.Whole, sample.Present, count, (int)options.MinSize);
        for (int change = 0; change < changes.Length && call.ContinuesOuter((double)change / count); change++)
        {
            if (!search.Found.Locations.Contains(changes[change]))
            {
                search.Found.Add(search.Judge(call, changes.Span, change));
            }
        }
    }
}
