using Dak.Core.Checks;
using Dak.Core.Detection;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;

namespace Dak.Core.Methods;

/// <summary>Several changes: a given number of them, or as many as tests call for.</summary>
internal static class SegmentMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source);
        ModelAnswer.Check(call, options);
        int rows = source.Rows;
        OptionChecks.SegmentsFit(call, options, rows);
        if (options.NChanges == Options.Unset)
        {
            OptionChecks.LagFits(call, options, rows, options.TestAlpha());
        }
        else if (options.MaxLag + 2 > rows)
        {
            call.Fail(Status.InvalidData,
                $"max_lag={options.MaxLag} needs at least {options.MaxLag + 2} rows, and the data has {rows}");
        }
    }

    public static SegmentLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        var runs = new RunSums(call, source.Sum(call, options.Rules()), source, options.Rules());
        if (call.Failed)
        {
            return default;
        }

        Block<long> locations = options.NChanges == Options.Unset
            ? FindByTests(call, options, runs)
            : FindGivenNumber(call, options, runs);
        int side = HeatMap.Side(runs.Rows);
        Block<double> distances = call.Output.Take<double>(side * side);
        if (call.Failed)
        {
            return default;
        }

        HeatMap.Fill(runs.Whole, distances.Span);
        Outcome? modelled = ModelAnswer.Of(call, options, source, runs, locations.Span);
        if (modelled is Outcome model)
        {
            locations = call.Output.Copy<long>(model.Found.Locations(call).Span);
        }
        else
        {
            Doubts.WarnIfGapsMislead(call, runs);
            Doubts.AboutChanges(call, options, source, runs, locations.Span);
        }

        return new SegmentLayout
        {
            Rows = runs.Rows,
            Count = locations.Length,
            Locations = locations,
            Side = side,
            Distances = distances,
            Serial = modelled?.Serial ?? Serial.Independent,
        };
    }

    private static Block<long> FindByTests(Call call, in Options options, in RunSums runs)
    {
        NoPower.WarnIfTooFewRows(call, runs.Whole, options.TestAlpha());
        NoPower.WarnIfNoSplitFits(call, runs.Rows, options.MinSize);

        using ScratchScope scope = call.Scope();
        int lag = (int)options.MaxLag;
        var test = new PermutationRunTest(call.Scratch, runs, options.Draws(), options.Margin(), lag);
        var rule = new WhileTestsReject<PermutationRunTest>(test, options.TestAlpha());
        GrowingPartition<LargestZ> partition = NewPartition(call, options, runs);
        partition.Grow(call, ref rule, mostChanges: runs.Rows / (int)options.MinSize - 1);
        NoPower.WarnOfUntestedSegments(call, partition, lag, rule.Level(partition.Count));
        return partition.Locations(call.Output);
    }

    private static Block<long> FindGivenNumber(Call call, in Options options, in RunSums runs)
    {
        // Where all rows are alike there is nothing to find, however many changes were asked for.
        int changes = runs.Whole.AreZero ? 0 : (int)options.NChanges;
        using ScratchScope scope = call.Scope();

        // The costs come from the whole sample's sums, so they are the last resort where those mislead.
        if (runs.AreSummedAfresh)
        {
            var rule = new UpToCount(changes);
            GrowingPartition<LargestZ> partition = NewPartition(call, options, runs);
            partition.Grow(call, ref rule, changes);
            if (partition.Count > changes)
            {
                return partition.Locations(call.Output);
            }

            Doubts.WarnOfNoRoomBesideGaps(call, partition.Count - 1);
        }

        var cost = new DispersionCost(call, LagLevelling.Level(call, runs.Whole, (int)options.MaxLag));
        return call.Output.Copy<long>(BestPartition.Find(call, cost, changes, (int)options.MinSize).Span);
    }

    private static GrowingPartition<LargestZ> NewPartition(Call call, in Options options, in RunSums runs) =>
        new(call.Scratch, new LargestZ(call, runs, options.Margin(), (int)options.MaxLag), runs.Rows);
}
