using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Replicates;
using Dak.Core.Scan;
using Dak.Core.Search;
using Dak.Core.Views;

namespace Dak.Core.Methods;

/// <summary>The changes in a series.</summary>
internal static class DetectMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source, Limits.LongRows);
        OptionChecks.SegmentsFit(call, options, source.Rows);
        DesignChecks.Check(call, options, source.Rows);
        if (options.MaxLag != 0)
        {
            call.Refuse("max_lag does not apply to detect, which fits the dependence of the rows; see serial");
        }
    }

    public static DetectLayout Perform(Call call, in Options given, Source source)
    {
        Options options = given.OmittingByDefault();
        Check(call, options, source);
        Times times = call.Failed ? default : Times.Of(call, options.RowTimes());
        if (call.Failed || times.Count == options.TimeCount)
        {
            return call.Failed ? default : Detect(call, options, source, source.Matrix, options.Rules());
        }

        if (source.IsAccumulated)
        {
            call.Refuse("rows that share a time cannot be taken together in an accumulator; pass the data itself");
            return default;
        }

        return ReplicatesMethod.Perform(call, options, source.Matrix, times);
    }

    /// <summary>On sums, beside the columns that were chosen from their blocks.</summary>
    public static DetectLayout PerformWithColumns(
        Call call, in Options options, (Handle<Accumulation> Sums, MatrixView Chosen) given)
    {
        using Lease<Accumulation> lease = given.Sums.Read(call);
        if (call.Failed)
        {
            return default;
        }

        Accumulation sums = lease.State;
        Check(call, options, new Source(sums));
        DataChecks.Sample(call, given.Chosen);
        DataChecks.Part(call, given.Chosen, sums.Sums.Columns);
        DataChecks.SameRows(call, sums.Sums, given.Chosen.Rows);
        bool areAll = given.Chosen.Columns == sums.Sums.Columns;
        Source source = areAll ? new Source(given.Chosen) : new Source(sums);
        if (areAll)
        {
            SourceChecks.Check(call, options, source);
        }

        var rules = new RankRules(sums.Ties, sums.NanPolicy, options.ThreadCap());
        return call.Failed ? default : Detect(call, options, source, given.Chosen, rules);
    }

    private static DetectLayout Detect(
        Call call, in Options options, in Source source, in MatrixView columns, RankRules rules)
    {
        var table = new Table(call, source, columns, rules, (int)options.RowsOfSegments());
        Inquiry inquiry = options.Inquiry(call, source.Rows) with { Coverage = Located.UsualCoverage };
        Outcome outcome = Detector.Find(call, inquiry, table, options.Draws());
        Block<long> locations = outcome.Found.Locations(call);
        Block<long> alternative = call.Output.Copy<long>(outcome.Alternative.Span);
        Warn(call, options, source, table, outcome, locations.Span);
        Block<ChangeLayout> changes = Present(call, source, table.Columns, outcome, locations);
        Block<long> top = call.Output.Copy<long>(
            TopColumns.Of(call, table.Columns, outcome.Found, outcome.Serial == Serial.Dependent).Span);
        Block<long> outliers = call.Output.Copy(Outliers(call, table, outcome.Tally));
        Block<double> periods = call.Output.Copy<double>(outcome.Periods.Span);
        int side = HeatMap.Side(source.Rows);
        Block<double> distances = call.Output.Take<double>(side * side);
        if (table.Sample is not Sample sample)
        {
            HeatMap.FillFromSample(call, source.Matrix, rules, distances.Span);
        }
        else if (!call.Failed)
        {
            HeatMap.Fill(sample.Whole, distances.Span);
        }

        return new DetectLayout
        {
            Rows = source.Rows,
            Columns = table.Width,
            PValue = outcome.PValue,
            Serial = outcome.Serial,
            Exact = outcome.IsExact,
            Drifts = outcome.Drifts,
            Count = changes.Length,
            Changes = changes,
            OutlierCount = outliers.Length,
            Outliers = outliers,
            Times = source.Rows,
            RowsUsed = source.Rows,
            TopCount = top.Length,
            TopColumns = top,
            Side = side,
            Distances = distances,
            PeriodCount = periods.Length,
            Periods = periods,
            AlternativeCount = alternative.Length,
            Alternative = alternative,
        };
    }

    private static void Warn(
        Call call, in Options options, in Source source, in Table table, in Outcome outcome, Span<long> locations)
    {
        if (call.Failed)
        {
            return;
        }

        NoPower.WarnIfNoSplitFits(call, source.Rows, options.MinSize);
        if (table.Sample is not Sample sample)
        {
            NoPower.WarnIfBlind(call, areAlike: false, table.IsObserved(call), Ties.Midrank);
            Doubts.WarnIfNotIndependent(
                call,
                options.Serial == Serial.Independent && !outcome.Tally.AreIndependent);
            return;
        }

        NoPower.WarnIfBlind(call, options, source, sample.Whole);
        Doubts.WarnOfGapEdges(call, outcome.Tally.GapEdges.Count, outcome.Tally.GapEdges.First);
        if (outcome.Serial == Serial.Independent)
        {
            Doubts.WarnIfGapsMislead(call, sample.Runs);
        }

        if (outcome.Serial == Serial.Independent && locations.IsEmpty)
        {
            NoPower.WarnIfTooFewRows(call, sample.Runs.Whole, Math.Max(options.TestAlpha(), 0.05));
        }

        if (options.Serial == Serial.Independent)
        {
            Doubts.WarnIfNotIndependent(call, Independence.PairsDrift(call, sample, outcome.Found));
        }
    }

    // The pair sums know no seasons, so a season's peaks would pass for outliers there.
    private static ReadOnlySpan<long> Outliers(Call call, in Table table, in Tally tally)
    {
        var outliers = new Buffer<long>(call.Scratch, tally.Votes.Length);
        Block<bool> byPairs = tally.Periods.Count > 0 ? default : table.Sample.GetValueOrDefault().IsOutlier;
        for (int row = 0; row < tally.Votes.Length && !call.Failed; row++)
        {
            outliers.Add(tally.Votes[row] > 0 || (byPairs.Length > 0 && byPairs[row]) ? [row] : []);
        }

        return outliers.Span;
    }

    private static Block<ChangeLayout> Present(
        Call call, in Source source, in KeptColumns columns, in Outcome outcome, Block<long> locations)
    {
        Block<ChangeKind> kinds = call.Scratch.Take<ChangeKind>(locations.Length);
        for (int k = 0; k < kinds.Length; k++)
        {
            kinds[k] = outcome.Found.Items[k].Kind;
        }

        Block<DescriptionLayout> descriptions =
            DescribeMethod.Describe(call, new GivenChanges(source.Matrix, locations, kinds), columns, outcome.Serial);
        Block<ChangeLayout> changes = call.Output.Take<ChangeLayout>(locations.Length);
        for (int k = 0; k < changes.Length; k++)
        {
            // A neighbour that was found later also bounds the interval.
            Finding finding = outcome.Found.Items[k];
            Run before = Run.Between(locations.Span, k, source.Rows);
            Run after = Run.Between(locations.Span, k + 1, source.Rows);
            changes[k] = new ChangeLayout
            {
                Location = finding.Location,
                PValue = finding.PValue,
                Low = Math.Max(finding.Place.Low, before.First + 1),
                High = Math.Min(finding.Place.High, after.End - 1),
                Description = descriptions[k],
                Duration = Math.Min(finding.Duration, after.Rows),
                Gradual = finding.IsGradual,
            };
        }

        return changes;
    }
}
