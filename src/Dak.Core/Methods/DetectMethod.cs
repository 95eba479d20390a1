using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>The abrupt changes in a series, by the route that suits its rows.</summary>
internal static class DetectMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source);
        OptionChecks.SegmentsFit(call, options, source.Rows);
        if (options.MaxLag != 0)
        {
            call.Refuse("max_lag does not apply to detect, which fits the dependence of the rows; see serial");
        }
    }

    public static DetectLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        var sample = new Sample(call, source, options.Rules(), (int)options.RowsOfSegments());
        if (call.Failed)
        {
            return default;
        }

        NoPower.WarnIfBlind(call, options, source, sample.Whole);
        Outcome outcome = options.Serial switch
        {
            Serial.Independent => Independent(call, options, sample, byTests: null),
            Serial.Dependent => Dependent(call, options, source, sample),
            _ => Automatic(call, options, source, sample),
        };
        return call.Failed ? default : Present(call, source, sample, outcome);
    }

    private static Outcome Automatic(Call call, in Options options, in Source source, in Sample sample)
    {
        if (SerialChoice.ArePlainlyDependent(sample))
        {
            return Dependent(call, options, source, sample);
        }

        Block<long> changes = SegmentMethod.FindByTests(call, options, sample.Runs);
        if (SerialChoice.AreDependentWithin(call, sample.Runs, changes.Span))
        {
            return Dependent(call, options, source, sample);
        }

        if (SerialChoice.AreDrifting(call, sample, changes.Span))
        {
            // What was a step in independent rows, and is none now, must not pass for constant.
            Outcome outcome = Dependent(call, options, source, sample);
            return outcome with { Drifts = outcome.Drifts || outcome.Found.Count < changes.Length };
        }

        return Independent(call, options, sample, changes);
    }

    private static Outcome Independent(Call call, in Options options, in Sample sample, Block<long>? byTests)
    {
        bool isCounted = options.NChanges != Options.Unset;
        Block<long> changes = isCounted
            ? SegmentMethod.FindGivenNumber(call, options, sample.Runs)
            : byTests ?? SegmentMethod.FindByTests(call, options, sample.Runs);
        double alpha = options.TestAlpha();
        var test = new PermutationRunTest(call.Scratch, sample.Runs, options.Draws(), options.Margin(), lag: 0);
        Findings found = IndependentChanges.Judge(call, sample, ref test, changes.Span, alpha, prunes: !isCounted);
        Doubts.WarnIfGapsMislead(call, sample.Runs);
        if (options.Serial == Serial.Independent)
        {
            Doubts.WarnIfNotIndependent(call, sample.Runs, changes.Slice(0, call.Failed ? 0 : found.Count));
        }

        double pValue = test.FullPValue(call, Run.All(sample.Runs.Rows), alpha);
        return new Outcome(Serial.Independent, found, pValue, Drifts: false);
    }

    private static Outcome Dependent(Call call, in Options options, in Source source, in Sample sample)
    {
        NoPower.WarnIfTooFewToFitNoise(call, sample.Present.Count, DependentSearch.LeastRows);
        NoPower.WarnIfNoSplitFits(call, source.Rows, options.MinSize);
        PairSums? steady = source.IsAccumulated ? null : SteadyColumns.Sum(call, source.Matrix, options.Rules());
        ReadOnlySpan<PairSums> views = [sample.Whole, steady ?? default];
        var search = new DependentSearch(call, views[..(steady == null ? 1 : 2)], sample.Present);
        Search(call, options, sample, ref search, options.TestAlpha());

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

    private static DetectLayout Present(Call call, in Source source, in Sample sample, in Outcome outcome)
    {
        ReadOnlySpan<Finding> found = outcome.Found.Items;
        Block<DescriptionLayout> descriptions = source.IsAccumulated
            ? DescribeMethod.Blank(call, found.Length)
            : DescribeMethod.Describe(call, source.Matrix, outcome.Found.Locations, outcome.Serial);
        int side = HeatMap.Side(source.Rows);
        Block<ChangeLayout> changes = call.Output.Take<ChangeLayout>(found.Length);
        Block<long> outliers = call.Output.Take<long>(sample.IsOutlier.Span.Count(true));
        Block<double> distances = call.Output.Take<double>(side * side);
        if (call.Failed)
        {
            return default;
        }

        for (int k = 0; k < found.Length; k++)
        {
            // A neighbour that was found later also bounds the interval.
            changes[k] = new ChangeLayout
            {
                Location = found[k].Location,
                PValue = found[k].PValue,
                Low = Math.Max(found[k].Place.Low, Run.Between(outcome.Found.Locations, k, source.Rows).First + 1),
                High = Math.Min(found[k].Place.High, Run.Between(outcome.Found.Locations, k + 1, source.Rows).End - 1),
                Description = descriptions[k],
            };
        }

        for (int row = 0, count = 0; row < source.Rows; row++)
        {
            if (sample.IsOutlier[row])
            {
                outliers[count++] = row;
            }
        }

        HeatMap.Fill(sample.Whole, distances.Span);
        return new DetectLayout
        {
            Rows = source.Rows,
            Columns = sample.Whole.Columns,
            PValue = outcome.PValue,
            Serial = outcome.Serial,
            Drifts = outcome.Drifts,
            Count = changes.Length,
            Changes = changes,
            OutlierCount = outliers.Length,
            Outliers = outliers,
            Side = side,
            Distances = distances,
        };
    }

    private readonly record struct Outcome(Serial Serial, Findings Found, double PValue, bool Drifts);
}
