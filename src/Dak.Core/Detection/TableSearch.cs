using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Seasons;
using Dak.Core.Selection;
using Dak.Core.StateSpace;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// The series that a table gives, each put through the one model: the pooled columns, plain and damped, with their
/// spread and their products; the leading component; and each column with its spread and its seasons. In scratch
/// memory.
/// </summary>
internal struct TableSearch
{
    // What a shock pays for being sought in one series among several, so that together they hold the level. A column
    // also pays the log of their number.
    public const double OfPool = 0.5, OfDamped = 1.5, OfColumn = 2, OfOthers = 3;

    // A column with readings in fewer of the rows would be mostly filling in a pool.
    public const double LeastPooledShare = 1.0 / 3;

    // Among so many columns, the far tail of a column's law decides whether it seems to change.
    private const double ManyColumns = 100;

    public Tally Tally;

    private readonly Inquiry inquiry;
    private readonly double wariness;
    private readonly int varying;
    private readonly bool isWide;
    private readonly Block<double> busyness;
    private readonly double width, wildShare;

    // Among so many rounded readings or rare counts, the few moves of one column are no event of the table.
    private readonly bool isCoarse;

    public TableSearch(Call call, in Inquiry inquiry, in Table table)
    {
        this.inquiry = inquiry;
        width = table.Width;
        isWide = table.Width > inquiry.Rows;
        wariness = table.Width == 1 ? 0 : Math.Min(1, table.Width / ManyColumns);
        Tally = new Tally(call, inquiry, table.Width, table.Columns.Count);
        busyness = call.Scratch.Take<double>(table.Width >= Volatility.FreedomForEachRow ? inquiry.Rows : 0);
        KeptColumns columns = table.Columns;
        int pooled = 0, repeating = 0;
        for (int column = 0; column < columns.Count && call.Continues(0); column++)
        {
            double share = Readings.ShareOfRepeats(columns.Values, column);
            varying += share < 1 ? 1 : 0;
            repeating += share is > 0.5 and < 1 ? 1 : 0;
        }

        isCoarse = varying >= ColumnsAtSplit.LeastMany && 4 * repeating > varying;
        if (!(columns.AreAll && columns.Count == 1) && !call.Failed)
        {
            ReadOnlySpan<bool> isWild =
                table.Sample == null ? WildValues.Rows(call, columns.Values, inquiry.Times) : table.SetAside;
            Panel panel = Panel.Of(call, columns.Values, inquiry.Times, isWild, LeastPooledShare);
            wildShare = call.Failed ? 0 : WildValues.Share(panel);
            if (table.Sample is Sample sample && !columns.AreAll)
            {
                panel = KernelPanel.Of(call, sample, inquiry.Times);
            }

            pooled = panel.Width;
            if (panel.Width > 1 && panel.Length >= Limits.MinRows && !call.Failed)
            {
                SearchPool(call, panel, areValues: columns.AreAll);
            }

            Tally.DropGapEdges(columns.AreAll ? null : table.Sample);
        }

        SearchColumns(call, columns, arePooled: pooled > 1);
    }

    // The series after the first are many, and each would take some drift for a change. While the rows seem
    // independent, each also pays for noise of its own as it does for a change.
    private readonly Terms Later(double multiplicity) =>
        new(multiplicity, Penalties.EasyDrift, Tally.AreIndependent ? multiplicity : 0, wariness);

    private void SearchColumns(Call call, in KeptColumns columns, bool arePooled)
    {
        bool isAlone = columns.AreAll && varying == 1;
        Terms terms = isAlone ? new Terms(0, Penalties.UsualDrift)
            : Later(PortableMath.Log(Math.Max(1, columns.AreAll ? varying : columns.Total)) + OfColumn);
        Block<double> periods = arePooled && !inquiry.Seasons.AreGiven ? Tally.Periods.Block : inquiry.Seasons.Periods;
        for (int k = 0; k < columns.Count && call.ContinuesOuter((k + 1.0) / (columns.Count + 1)); k++)
        {
            if (isCoarse && arePooled && Readings.ShareOfRepeats(columns.Values, k) > 0.5)
            {
                continue;
            }

            // The table's first series stays in memory, in case more changes are asked of it.
            ScratchScope scope = call.Scope();
            bool hadFirst = Tally.First != null;
            Panel own = Panel.Of(call, columns.Values.SliceColumns(k, 1), inquiry.Times, isAbsent: [], leastShare: 0);
            if (own.Width == 1 && own.Length >= Limits.MinRows && !call.Failed)
            {
                SearchColumn(call, own, k, periods, terms, isAlone);
            }

            if (hadFirst || Tally.First == null)
            {
                scope.Dispose();
            }
        }
    }

    private void SearchColumn(
        Call call, in Panel column, int index, Block<double> periods, in Terms terms, bool isAlone)
    {
        // A season would hide a step from the screen, and known changes are tested in every column.
        Tally.NoteHeld(column.IsHeld);
        bool isFitted = Tally.First == null || Tally.Periods.Count > 0 || inquiry.Known.Length > 0
            || ColumnScreen.Passes(call, column.Columns[0], terms.Multiplicity + OfColumn, Tally.AreIndependent);
        if (isFitted)
        {
            ReadOnlySpan<double> seasons = RemoveSeasons(call, column, periods, terms.Multiplicity);
            Stabilizing.Apply(call, column);
            (SeriesChanges levels, SpreadFit spread) = Fitter.OfValues(call, column, terms);
            TailDoubt.CapBesideWildValues(levels, wildShare, width);
            Tally.IsSuspect[index] = !levels.IsWhite;
            Tally.Add(call, levels, isColumn: !isAlone);
            SeriesChanges spreads = spread.Beside(call, Fitter, levels);
            levels.Doubt.Lower(spreads);
            Tally.Add(call, spreads, isColumn: !isAlone);
            if (seasons.Length > 0)
            {
                Terms dearer = new(terms.Multiplicity + OfOthers, Penalties.EasyDrift);
                Tally.Add(call, Fitter.OfSeasons(call, column, seasons, dearer), isColumn: !isAlone);
            }
        }

        WildValues.Vote(call, column, Tally.Votes.Span);
    }

    private void SearchPool(Call call, in Panel panel, bool areValues)
    {
        Tally.NoteHeld(panel.IsHeld);
        RemoveSeasons(call, panel, inquiry.Seasons.Periods, multiplicity: 0);
        Block<double> scores = areValues ? Volatility.Scores(call, panel) : default;
        LeadingComponent leading = areValues && !isCoarse ? new LeadingComponent(call, panel) : default;
        for (int t = 0; t < leading.Variances.Length && !call.Failed; t++)
        {
            busyness[panel.Rows[t]] = leading.Variances[t];
        }

        // Ranks would turn a ramp or a bend into a string of steps, so it is taken out of the values first.
        bool bends =
            SearchLeading(call, leading, new Terms(OfOthers, Penalties.EasyDrift, 0, wariness), onlyIfBent: true);
        if (bends)
        {
            leading.RemoveFrom(call, panel);
        }

        bool isComplete = panel.MissingShare < 0.05;
        Ranks.ReplaceWhereSteady(call, areValues ? panel : default);
        GapFilling.Fill(call, panel);
        Matrix rows = Pooling.Rows(call, panel.Columns);
        var terms = new Terms(OfPool, Penalties.UsualDrift);
        var spread =
            new SpreadFit(call, Fitter, panel, areValues ? scores : Volatility.Scores(call, rows, panel.Times), terms);

        // Pair sums hold only ranks, in which any movement of the values makes ramps.
        Ramps ramps = !areValues ? Ramps.Never : bends ? Ramps.Always : Ramps.UnlessItWanders;
        double pooled = areValues ? panel.Width : width;
        SeriesChanges levels = Fitter.OfPool(call, panel, rows, pooled, spread, terms, ramps);
        Tally.Add(call, levels);
        SeriesChanges spreads = spread.Beside(call, Fitter, levels);
        Tally.Add(call, spreads);
        Tally.PooledLevels = levels;
        Tally.PooledSpread = spreads;

        using ScratchScope scope = call.Scope();
        Matrix damped = rows.Copy(call);
        bool hasFactor = Pooling.Damp(call, damped);

        // In a wide table without a factor, the leading components of differences are mere waves. In a smooth one
        // they swing round wherever it slows down.
        bool hasDirections = (hasFactor || !isWide) && levels.Noise.Largest != Noise.SlopeWalk;
        Span<double> distances = Scaling.Distances(call, rows);
        if (isComplete && hasDirections && !call.Failed && Order.Median(distances) > Differences.Negligible)
        {
            Tally.Add(call, Fitter.OfProducts(call, panel, rows, new Terms(OfOthers, Penalties.EasyDrift)));
        }

        if (hasFactor)
        {
            Tally.Add(call, Fitter.OfPool(call, panel, damped, pooled, spread, Later(OfDamped), ramps));
        }

        if (!bends)
        {
            SearchLeading(call, leading, Later(OfOthers), onlyIfBent: false);
        }
    }

    // Returns whether it counted.
    private bool SearchLeading(Call call, in LeadingComponent leading, in Terms terms, bool onlyIfBent)
    {
        if (!leading.StandsOut)
        {
            return false;
        }

        SeriesChanges levels = Fitter.OfValues(call, leading.Scores, terms, leading.Raw).Levels;
        TailDoubt.CapBesideWildValues(levels, wildShare, width);

        // The component was chosen for its movement, which flatters any change that drift could explain.
        for (int k = levels.Found.Count - 1; k >= 0; k--)
        {
            if (levels.Found.Items[k].IsGradual)
            {
                levels.Found.RemoveAt(k);
            }
        }

        bool counts = !onlyIfBent;
        foreach (Finding finding in levels.Found.Items)
        {
            counts |= finding.Kind != ChangeKind.Level && finding.PValue <= Penalties.Level;
        }

        if (counts)
        {
            Tally.Add(call, levels);
        }

        return counts;
    }

    // Returns their periods, in scratch memory.
    private Span<double> RemoveSeasons(Call call, in Panel panel, Block<double> suggested, double multiplicity)
    {
        Span<double> periods =
            new SeasonSearch(call, panel, multiplicity).Remove(inquiry.Seasons with { Periods = suggested }).Span;
        Tally.Note(periods, call.Failed ? 0 : panel.Duration);
        for (int column = 0; column < panel.Width && periods.Length > 0 && !call.Failed; column++)
        {
            // Rounding would leave flickers. If seasons account for nearly every move, those moves were no grain.
            using ScratchScope scope = call.Scope();
            Span<double> sizes = panel.Grains[column] > 0 ? Differences.Sizes(call, panel.Column(column)) : [];
            panel.Grains[column] = sizes.Length - sizes.Count(0) < Readings.Recurring ? 0 : panel.Grains[column];
        }

        return periods;
    }

    private readonly SeriesFitter Fitter => new(inquiry, Tally.Found, Tally.Periods.Block, busyness);
}
