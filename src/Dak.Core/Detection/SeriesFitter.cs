using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Seasons;
using Dak.Core.Selection;
using Dak.Core.StateSpace;

namespace Dak.Core.Detection;

/// <summary>Those of the <see cref="Penalties"/> that differ from series to series.</summary>
/// <param name="Wariness">The share of what heavy tails gain that is taken off the evidence of each shock.</param>
internal readonly record struct Terms(
    double Multiplicity, double Drift, double Dependence = 0, double Wariness = 0, int Spacing = 0);

/// <summary>Where a pool's changes may be ramps. A run of like moves in a walk passes for one.</summary>
internal enum Ramps
{
    Never,
    UnlessItWanders,
    Always,
}

/// <summary>Puts each kind of series through the model. The results are in scratch memory.</summary>
/// <param name="Earlier">What the table's other series have shown.</param>
/// <param name="Periods">The table's seasons.</param>
/// <param name="Busyness">The variance of each of the table's rows over the usual, or 0 if that is unknown.</param>
internal readonly record struct SeriesFitter(
    Inquiry Inquiry, Findings Earlier, Block<double> Periods, Block<double> Busyness = default)
{
    // An estimate of freedom that falls less than this is not worth a second fit.
    private const double FreedomLost = 0.7;

    /// <summary>One column, winsorized, and weighted by its spread.</summary>
    /// <param name="raw">What shows its wild values, if its own values do not.</param>
    public (SeriesChanges Levels, SpreadFit Spread) OfValues(
        Call call, in Panel column, in Terms terms, Block<double> raw = default)
    {
        var spread = new SpreadFit(call, this, column, Volatility.Scores(call, column), terms);
        Block<double> values = call.Failed ? default : column.Columns.Values;
        Block<double> variances =
            spread.Variances(call, Differences.Sizes(call, values.Span, column.Times.Span), column.Grain);
        Volatility.RaiseWhereBusy(call, variances.Span, column.Rows.Span, Busyness.Span);
        Panel held = column.Copy(call);
        double tails = Winsorizing.Apply(call, held, variances.Span);
        var rows = new Matrix(held.Columns.Values, column.Length, 1);
        Series series = Scaling.Of(call, rows, column.Times, variances, freedom: 1, column.Grain).Series;
        var subject = new Subject(series, column.Rows, ChangeKind.Level, raw.Length > 0 ? raw : values, tails);
        return (Fit(call, subject, terms, Shape.Ramp), spread);
    }

    /// <summary>Pooled columns. Ranks bend wherever values pass through their range, so no bend counts.</summary>
    /// <param name="columns">How many went into the rows.</param>
    public SeriesChanges OfPool(
        Call call, in Panel panel, Matrix rows, double columns, in SpreadFit spread, in Terms terms, Ramps ramps)
    {
        double freedom = Math.Min(columns, Pooling.FreedomOfDifferences(call, rows));
        double grain = panel.Grain * Math.Sqrt((double)panel.Width / rows.Length);
        Span<double> sizes = Scaling.Distances(call, rows);
        Block<double> variances =
            freedom >= Volatility.FreedomForEachRow
                ? Volatility.Running(call, sizes, grain)
                : spread.Variances(call, sizes, grain);
        Series series = Scaling.Of(call, rows.Copy(call), panel.Times, variances, freedom, grain).Series;
        Shape shapes = ramps == Ramps.Never ? Shape.Slope : Shape.Ramp;
        SeriesChanges changes = Fit(call, new Subject(series, panel.Rows, ChangeKind.Level), terms, shapes);
        if (ramps == Ramps.UnlessItWanders && changes.Noise.Wanders && changes.HasRamp)
        {
            shapes = Shape.Slope;
            changes = Fit(call, changes.Subject, terms, shapes);
        }

        if (changes.Freedom < FreedomLost * freedom)
        {
            series = series with { Freedom = changes.Freedom };
            changes = Fit(call, changes.Subject with { Series = series }, terms, shapes);
        }

        Projections.Confirm(call, this, panel, rows, changes);
        for (int k = changes.Found.Count - 1; k >= 0; k--)
        {
            if (changes.Found.Items[k].Kind == ChangeKind.Slope)
            {
                changes.Found.RemoveAt(k);
            }
        }

        return changes;
    }

    public SeriesChanges OfProducts(Call call, in Panel panel, Matrix rows, in Terms terms)
    {
        Matrix products = Comovement.Products(call, rows);
        double freedom = Math.Min(products.Length, Pooling.FreedomOfDifferences(call, products));
        return OfDifferences(call, panel, products, freedom, ChangeKind.Dependence, terms);
    }

    /// <summary>A change in a column's seasons counts as one of spread.</summary>
    /// <param name="column">Without those seasons.</param>
    public SeriesChanges OfSeasons(Call call, in Panel column, ReadOnlySpan<double> periods, in Terms terms)
    {
        // What lasts less than a cycle is a change of level, if anything.
        int cycle = (int)(column.Length * Math.Min(Vectors.Largest(periods) / column.Duration, 0.25));
        Matrix rows = Demodulation.Of(call, column, periods);
        return OfDifferences(call, column, rows, rows.Length, ChangeKind.Spread, terms with { Spacing = cycle });
    }

    /// <param name="rows">For all of the panel's but the first, which has no difference.</param>
    /// <param name="variances">Empty if they are equal.</param>
    public SeriesChanges OfDifferences(
        Call call, in Panel panel, Matrix rows, double freedom, ChangeKind kind, in Terms terms,
        Block<double> variances = default)
    {
        if (call.Failed)
        {
            return default;
        }

        Series series = Scaling.Of(call, rows, panel.Times.Part(1, rows.Count), variances, freedom, grain: 0).Series;
        var subject = new Subject(series, panel.Rows.Part(1, rows.Count), kind);
        return Fit(call, subject, terms, kind == ChangeKind.Spread ? Shape.Ramp : Shape.Step);
    }

    public SeriesChanges Fit(Call call, in Subject subject, in Terms terms, Shape shapes)
    {
        // Neighbouring differences share a row, so they are dependent even where the rows are not.
        bool isWhite = Inquiry.Serial == Serial.Independent && !subject.IsOfDifferences;
        var penalties = new Penalties(
            subject.Series.LiveRows, isWhite ? Shape.Step : shapes, terms.Multiplicity - Inquiry.Leniency,
            terms.Drift, isWhite ? double.PositiveInfinity : terms.Dependence, KnownRows(call, subject),
            Math.Max(terms.Spacing, subject.IsOfDifferences ? 4 : 2));
        return call.Failed ? default : new SeriesChanges(call, subject, terms, penalties, Inquiry);
    }

    private Block<bool> KnownRows(Call call, in Subject subject)
    {
        Block<bool> isKnown = call.Scratch.Take<bool>(subject.Series.Rows + 1);
        foreach (Finding finding in call.Failed ? [] : Earlier.Items)
        {
            isKnown[subject.Before(finding.Location)] |= finding.PValue <= Penalties.Level && !finding.IsGradual;
        }

        foreach (long location in call.Failed ? [] : Inquiry.Known.Span)
        {
            isKnown[subject.Before(location)] = true;
        }

        return isKnown;
    }
}
