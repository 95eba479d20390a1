using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;

namespace Dak.Core.Views;

/// <summary>The likeliest change in a run, located among the sample's rows.</summary>
/// <param name="Strength">Its log likelihood ratio.</param>
/// <param name="PValue">Of no change in the run.</param>
internal readonly record struct Reading(
    Located Place, double Strength, Attribution Finder, double PValue, bool IsExact);

/// <summary>Looks at runs of independent rows in every view. The tests that it combines share the level.</summary>
/// <param name="columns">Of the same rows as the sums.</param>
/// <param name="margin">The fewest rows on each side of a split.</param>
internal readonly struct RunReader(Call setup, in RunSums runs, in KeptColumns columns, Draws draws, int margin)
{
    // Shares of the level: of single columns; with uneven gaps, of the columns that have none; of a long run's ends.
    private const double ColumnShare = 0.125, CompleteShare = 0.45, EndShare = 0.1;

    // In fewer columns the rows' shares of their ends are too uneven to locate by.
    private const int LeastColumnsForEnds = 16;

    private readonly RunSums runs = runs;
    private readonly KeptColumns columns = columns;

    // The views beside the paper's would see where gaps begin.
    private readonly PairSums? complete = runs.Whole.GapsAreUneven && columns.AreAll
        ? CompleteColumns.Sum(setup, columns.Values, draws.Threads)
        : null;

    public int Rows => runs.Rows;

    /// <summary>Null if the run is too short, or if its rows are all alike.</summary>
    /// <param name="level">The p-value is precise enough to be compared with this.</param>
    public Reading? Read(Call call, Run run, double level)
    {
        using ScratchScope scope = call.Scope();
        if (call.Failed || run.Rows < 2 * margin || AreAlike(run))
        {
            return null;
        }

        SummedRun summed = runs.Of(call, run);
        bool isUneven = summed.Sums.GapsAreUneven;
        SummedRun? viewed = !isUneven ? summed : complete is PairSums sums ? new SummedRun(sums, run) : null;
        PairViews? pairs = viewed is SummedRun some && !call.Failed ? new PairViews(call, some) : null;
        var splits = Splits.Within(run.Rows, margin);
        Block<double> evidence = call.Scratch.Take<double>(splits.Count);
        if (call.Failed)
        {
            return null;
        }

        ViewCurves curves = default;
        pairs?.AddEvidence(call, ref curves);
        if (isUneven)
        {
            curves.Add(View.Plain, EvidenceWithGaps(call, summed));
        }

        double byColumns = columns.Count == 0 ? 1 : ScanColumns(call, run, isUneven ? null : pairs, ref curves);
        if (call.Failed)
        {
            return null;
        }

        curves.Combine(splits, evidence.Span);
        Located place = Located.AtPeak(splits.First, evidence.Span);
        double strength = evidence[place.Location - splits.First];
        var finder = Attribution.Of(call, curves, viewed ?? summed, pairs, columns.In(run), place.Location);
        if (finder.Column is int column)
        {
            place = CleanStep.Relocate(call, columns.In(run).Values.SliceColumns(column, 1), place);
        }

        // Permutations are drawn unless the columns' bound is below both the level and all that they could give.
        double share = columns.Count == 0 ? 1 : 1 - ColumnShare;
        var chance = new Chance(Math.Min(1, byColumns / ColumnShare), IsExact: byColumns >= ColumnShare);
        if (chance.PValue > Math.Min(level, 1.0 / (1 + draws.Count)))
        {
            chance = chance.Or(ByPairs(call, run, viewed, pairs, isUneven, level * share).Over(share));
        }

        return new Reading(place.After(run.First), strength, finder, chance.PValue, chance.IsExact);
    }

    private static Block<double> EvidenceWithGaps(Call call, in SummedRun summed)
    {
        var curve = new ScanCurve(call.Scratch, summed.Run.Rows);
        Block<double> z = call.Scratch.Take<double>(summed.Run.Rows);
        if (call.Failed)
        {
            return default;
        }

        curve.Compute(summed.Sums, summed.Run);
        curve.Z.CopyTo(z.Span[Splits.LeastMargin..]);
        return PairScan.Evidence(call, z, new Nearness(summed));
    }

    private bool AreAlike(Run run)
    {
        for (int row = run.First + 1; row < run.End; row++)
        {
            if (runs.Whole.Before(row)[run.First..].ContainsAnyExcept(runs.Whole[run.First, run.First + 1]))
            {
                return false;
            }
        }

        return true;
    }

    // Returns the p-value of the strongest column.
    private double ScanColumns(Call call, Run run, in PairViews? pairs, ref ViewCurves curves)
    {
        var scan = new ColumnScan(call, columns.In(run));
        if (call.Failed)
        {
            return 1;
        }

        double pValue = scan.PValue(Splits.Within(run.Rows, margin));
        curves.Add(View.Column, scan.Strongest);
        if (columns.AreAll && pairs is PairViews views)
        {
            Vectors.Scale(scan.Sparse.Span, 1 / views.DesignEffect);
            curves.Add(View.Sparse, scan.Sparse);
            if (columns.Count >= LeastColumnsForEnds)
            {
                curves.Add(View.Highs, new RowScores(call, scan.Highs.Span).Evidence(call));
                curves.Add(View.Lows, new RowScores(call, scan.Lows.Span).Evidence(call));
            }
        }

        return pValue;
    }

    private Chance ByPairs(Call call, Run run, in SummedRun? viewed, in PairViews? pairs, bool isUneven, double level)
    {
        double share = !isUneven ? 1 : pairs == null ? 0 : CompleteShare;
        var chance = new Chance(1, IsExact: true);
        Draws own = draws with { Seed = Seeds.OfRun(draws.Seed, run.First, run.Rows) };
        if (viewed is SummedRun summed && pairs is PairViews views)
        {
            chance = Jointly(call, summed, views, own, level * share).Over(share);
        }

        if (isUneven && !call.Failed)
        {
            var test = new PermutationRunTest(call.Scratch, runs, draws, margin, lag: 0);
            double reachable = Math.Max(level * (1 - share), 1.0 / (1 + draws.Count));
            chance = chance.Or(new Chance(test.FullPValue(call, run, reachable) / (1 - share), IsExact: true));
        }

        return chance;
    }

    // Blocks would blur a short segment at an end of a long run, so its ends are also tested row by row.
    private Chance Jointly(Call call, in SummedRun summed, in PairViews views, Draws own, double level)
    {
        const int endRows = PairScan.MostBlocks / 2;
        if (summed.Run.Rows <= PairScan.MostBlocks || 2 * margin > endRows)
        {
            return views.PValue(call, margin, own, level);
        }

        const double middleShare = 1 - 2 * EndShare;
        Chance chance = views.PValue(call, margin, own, level * middleShare).Over(middleShare);
        foreach (int first in (ReadOnlySpan<int>)[summed.Run.First, summed.Run.End - endRows])
        {
            using ScratchScope scope = call.Scope();
            var end = new PairViews(call, summed with { Run = new Run(first, first + endRows) });
            chance = chance.Or(end.PValue(call, margin, own, level * EndShare).Over(EndShare));
        }

        return chance;
    }
}
