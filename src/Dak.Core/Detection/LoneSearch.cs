using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// Changes in dependent rows that only one series shows: a column, or the sizes of the moves from row to row. They are
/// sought in one run between the changes that all the columns show.
/// </summary>
internal readonly struct LoneSearch(Run run, PresentRows present, int sampleRows, double alpha)
{
    // What each of the two searches adds to the level, over all the runs.
    private const double Share = 0.1;

    // A column must look this many times as much like a step as the sixth does, which shows how they ordinarily move.
    private const double StandingOut = 3;
    private const int MostColumns = 5;

    private const int LeastRows = 24;

    // Some one of many heavy-tailed columns always has a fresh shock, which looks like a step until it has faded.
    private const int LastingRows = 8;

    public static void AddTo(Call call, ref Findings found, in Sample sample, double alpha)
    {
        using ScratchScope scope = call.Scope();
        Block<long> shared = call.Scratch.Copy(found.Locations);
        for (int segment = 0; segment <= shared.Length && !call.Failed; segment++)
        {
            using ScratchScope inner = call.Scope();
            Run run = Run.Between(shared.Span, segment, sample.Whole.Rows);
            PresentRows present = sample.Present.Within(call, run);
            if (!call.Failed && present.Count >= LeastRows)
            {
                var search = new LoneSearch(run, present, sample.Whole.Rows, alpha);
                search.InColumns(call, sample.Columns.In(run), ref found);
                search.InMoves(call, sample, ref found);
            }
        }
    }

    private void InColumns(Call call, in KeptColumns columns, ref Findings found)
    {
        var stepping = new Leaders<int>(call.Scratch, MostColumns + 1);
        for (int column = 0; column < columns.Count && columns.Total > 1 && call.Continues(0); column++)
        {
            using ScratchScope scope = call.Scope();
            var series = new LoneSeries(call, columns.Values.SliceColumns(column, 1), present);
            stepping.Offer(column, series.StrongestStep(call));
        }

        double ordinary = stepping.Count > MostColumns ? stepping.Strengths[MostColumns] : 0;
        double bar = Math.Max(StandingOut * ordinary, ScreenBar(columns.Total));
        ChangeKind kind = columns.Total >= ColumnsAtSplit.LeastMany ? ChangeKind.FewColumns : ChangeKind.Distribution;
        for (int place = 0; place < stepping.Count && stepping.Strengths[place] > bar; place++)
        {
            using ScratchScope scope = call.Scope();
            var series = new LoneSeries(call, columns.Values.SliceColumns(stepping.Items[place], 1), present);
            foreach (Finding step in series.Steps(call, alpha / Tries(columns.Total)).Items)
            {
                int before = present.Before(step.Location);
                if (Math.Min(before, present.Count - before) >= LastingRows)
                {
                    Add(step with { Kind = kind }, columns.Total, ref found);
                }
            }
        }
    }

    private void InMoves(Call call, in Sample sample, ref Findings found)
    {
        // Gaps that come and go would show in the moves.
        if (sample.Whole.GapsAreUneven)
        {
            return;
        }

        var moves = new Moves(call, sample.Whole, run, present);
        var series = new LoneSeries(call, MatrixView.OfColumn(moves.Own), present);
        if (series.StrongestStep(call) > ScreenBar(1))
        {
            Findings steps = series.Steps(call, alpha / Tries(1));
            for (int step = 0; step < steps.Count; step++)
            {
                Run before = Run.Between(steps.Locations, step, run.Rows);
                Run after = Run.Between(steps.Locations, step + 1, run.Rows);
                ChangeKind kind = moves.KindOf(before, after);
                if (kind != ChangeKind.Spread || moves.ValuesAgree(call, sample.Columns.In(run).Values, before, after))
                {
                    Add(steps.Items[step] with { Kind = kind }, among: 1, ref found);
                }
            }
        }
    }

    // The factor on the p-value of a step in one of so many series.
    private double Tries(long among) => Math.Max(1, among) * sampleRows / (Share * run.Rows);

    // Fitting noise is slow, so it is kept for the series whose squared t would pass against plain AR(1) noise.
    private double ScreenBar(long among) => 2 * PortableMath.Log(Tries(among) * run.Rows / alpha);

    // Unless it is one that was found already.
    private void Add(Finding step, long among, ref Findings found)
    {
        Located place = step.Place.After(run.First);
        if (!found.Locations.ContainsAnyInRange(place.Low - Splits.LeastMargin, place.High + Splits.LeastMargin))
        {
            found.Add(Finding.WithEvidence(place, step.Evidence - PortableMath.Log(Tries(among)), step.Kind));
        }
    }
}
