using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.StateSpace;

namespace Dak.Core.Effects;

/// <summary>A column between two changes, in the data's units. All are NaN if it has no values there.</summary>
/// <param name="Level">The mean of the fitted level, once any ramp is over.</param>
/// <param name="Slope">For each step of time.</param>
/// <param name="Spread">The standard deviation about the level, or of the innovations if that wanders.</param>
internal readonly record struct SegmentFit(double Level, double Slope, double Spread)
{
    public static SegmentFit Unknown => new(double.NaN, double.NaN, double.NaN);
}

/// <summary>What a change did to a column, in the data's units.</summary>
/// <param name="Before">The level that the change started from.</param>
/// <param name="Margin">Half the width of the difference's interval.</param>
/// <param name="Tested">Level, slope or spread: what the p-value is of.</param>
/// <param name="Strength">The size of that test's t.</param>
internal readonly record struct ColumnEffect(
    double Before, double Difference, double Margin, double Percent, ChangeKind Tested, double PValue, double Strength)
{
    public static ColumnEffect Unknown =>
        new(double.NaN, double.NaN, double.NaN, double.NaN, ChangeKind.Level, double.NaN, -1);
}

/// <summary>An effect, with its column and the segments on its two sides.</summary>
internal readonly record struct Move(long Column, ColumnEffect Effect, SegmentFit Before, SegmentFit After);

/// <summary>What is given about a table, beside its values.</summary>
/// <param name="Times">Of its rows, in their usual step.</param>
internal readonly record struct Design(
    Block<GivenChange> Changes, Block<double> Times, Block<double> Periods, bool AreIndependent, double Coverage);

/// <summary>A <see cref="ColumnModel"/> in the data's units.</summary>
internal readonly ref struct ColumnEffects
{
    // A level is clearly away from zero if it is so many standard errors out, and at most this share of its values
    // lie on the other side.
    private const double Away = 3, Across = 0.025;

    private const double Clearer = 1.5;

    // In usual differences. Anything smaller is the rounding of the fit.
    private const double Rounding = 1e-10;

    private readonly Panel column;
    private readonly ColumnModel model;
    private readonly Units units;
    private readonly double coverage;

    // Each segment's step or ramp and its change of slope, as places among the shocks or -1, and its slope.
    private readonly Block<(int Step, int Bend, double Slope)> parts;

    private ColumnEffects(Call call, in Panel column, Units units, in Design design)
    {
        this.column = column;
        this.units = units;
        coverage = design.Coverage;
        model = new ColumnModel(call, column, design.Changes.Span, design.Periods, design.AreIndependent);
        parts = call.Scratch.Take<(int, int, double)>(model.Segments.Length);
        double slope = 0;
        for (int k = 0, next = 0; k < parts.Length; k++)
        {
            int step = -1, bend = -1;
            for (; next < model.Fit.Shocks.Length && model.Fit.Shocks[next].At < model.Segments[k].Run.End; next++)
            {
                bool isSlope = model.Fit.Shocks[next].Shape == Shape.Slope;
                step = isSlope ? step : next;
                bend = isSlope ? next : bend;
            }

            slope += bend < 0 ? 0 : model.Fit.Sizes[bend];
            Run run = model.Segments[k].Settled;
            parts[k] = (step, bend, model.Fit.Noise.Has(Noise.SlopeWalk) && run.Rows > 1 ? Chord(run) : slope);
        }
    }

    /// <param name="x">One column.</param>
    /// <param name="fitted">Gets the level at each row, in gaps too.</param>
    public static void Estimate(
        Call call, in MatrixView x, in Design design, Span<ColumnEffect> effects, Span<SegmentFit> fits,
        Span<double> fitted)
    {
        using ScratchScope scope = call.Scope();
        var values = new Matrix(call.Scratch, 1, (int)x.Rows);
        Block<double> grain = call.Scratch.Take<double>(1);
        if (call.Failed)
        {
            return;
        }

        // Without the repeats of counts or rounded values, their means would be wrong.
        x.CopyColumn(0, values[0]);
        Units units = Readings.Standardize(call, values[0], keepsRounded: true);
        grain[0] = units.Grain;
        Panel column = Panel.Of(call, values, design.Times, grain);
        effects.Fill(ColumnEffect.Unknown);
        fits.Fill(SegmentFit.Unknown);
        fitted.Fill(double.NaN);
        if (call.Failed || column.Length == 0)
        {
            return;
        }

        var own = new ColumnEffects(call, column, units, design);
        for (int k = 0; k < fits.Length && call.Continues(0); k++)
        {
            if (own.model.Segments[k].IsEmpty)
            {
                continue;
            }

            int first = k == 0 ? 0 : design.Changes[k - 1].Location;
            int end = k < effects.Length ? design.Changes[k].Location : fitted.Length;
            own.Interpolate(k, design.Times, new Run(first, end), fitted);
            fits[k] = own.FitOf(k);
            if (k > 0 && !own.model.Segments[k - 1].IsEmpty)
            {
                effects[k - 1] = own.EffectOf(k, design.Changes[k - 1].Kind, design.Times[first]);
            }
        }
    }

    private static double Rounded(double value) => Math.Abs(value) < Rounding ? 0 : value;

    private static (double PValue, double Strength) Test(double estimate, double error, double freedom)
    {
        double t = Rounded(estimate) == 0 ? 0 : Math.Abs(estimate / error);
        return (Student.TwoSided(t, freedom), t);
    }

    private double Chord(Run run) => (model.Fit.Level[run.End - 1] - model.Fit.Level[run.First])
        / (column.Times[run.End - 1] - column.Times[run.First]);

    // A ramp is drawn straight in time, whatever rows are missing from it.
    private void Interpolate(int segment, Block<double> times, Run rows, Span<double> fitted)
    {
        Run run = model.Segments[segment].Run;
        int settled = model.Segments[segment].Settled.First;
        for (int row = rows.First, t = run.First; row < rows.End; row++)
        {
            t += t + 1 < run.End && column.Rows[t + 1] == row ? 1 : 0;
            bool isInRamp = t < settled && !model.Fit.Noise.Wanders;
            bool isBetween = column.Rows[t] < row && t + 1 < run.End;
            int from = isInRamp ? settled : t;
            double slope = isInRamp ? Chord(new Run(run.First - 1, settled + 1))
                : isBetween ? Chord(new Run(t, t + 2))
                : parts[segment].Slope;
            fitted[row] = units.Value(model.Fit.Level[from] + slope * (times[row] - column.Times[from]));
        }
    }

    private SegmentFit FitOf(int segment)
    {
        Run settled = model.Segments[segment].Settled;
        double level = Sides.Mean(model.Fit.Level.Slice(settled.First, settled.Rows));
        return new SegmentFit(units.Value(level), units.Size(parts[segment].Slope), units.Size(Spread(segment)));
    }

    private double Spread(int segment)
    {
        (double count, _, double squares) = Deviations(segment, model.Fit.Noise.Wanders);
        int freedom = model.Segments[segment].Run.Rows - 1;
        return count == 0 ? double.NaN : Rounded(Math.Sqrt(squares / freedom / model.Unspent));
    }

    // The count, sum and sum of squares of the sizes of a segment's residuals, or of its innovations.
    private (double Count, double Sum, double Squares) Deviations(int segment, bool ofInnovations)
    {
        Run run = model.Segments[segment].Run;
        double count = 0, sum = 0, squares = 0, scale = Math.Sqrt(model.KeptVariances[segment]);
        for (int t = run.First + (ofInnovations || run.Rows == 1 ? 1 : 0); t < run.End; t++)
        {
            double size =
                Math.Abs(ofInnovations ? model.Fit.Innovations[t] : model.Values[t] - model.Fit.Level[t]) / scale;
            count++;
            sum += size;
            squares += size * size;
        }

        return (count, sum, squares);
    }

    private ColumnEffect EffectOf(int segment, ChangeKind kind, double time)
    {
        (int step, int bend, _) = parts[segment];
        int last = model.Segments[segment].Run.First - 1, rows = model.Fit.Shocks[step].Rows;
        double before = units.Value(model.Fit.Level[last] + parts[segment - 1].Slope * (time - column.Times[last]));
        double difference = Rounded(model.Fit.Sizes[step] * rows), error = model.StandardError(step) * rows;
        double freedom = model.Freedom(segment);

        (double PValue, double Strength) test = Test(difference, error, freedom);
        ChangeKind tested = ChangeKind.Level;
        if (kind == ChangeKind.Slope && bend >= 0)
        {
            tested = kind;
            test = Test(model.Fit.Sizes[bend], model.StandardError(bend), freedom);
        }
        else if (kind is not (ChangeKind.Level or ChangeKind.Ramp))
        {
            // Spread often follows the level, so it is tested only if it is much the clearer. Either pays for both.
            (double PValue, double Strength) spread = Levene(segment);
            tested = spread.Strength > Clearer * test.Strength ? ChangeKind.Spread : tested;
            test = tested == ChangeKind.Spread ? spread : test;
            test.PValue = Math.Min(1, 2 * test.PValue);
        }

        double size = units.Size(difference), margin = units.Size(Student.Critical(1 - coverage, freedom) * error);
        double percent = IsAwayFromZero(segment - 1, before) ? 100 * (size / Math.Abs(before)) : double.NaN;
        return new ColumnEffect(before, size, margin, percent, tested, test.PValue, test.Strength);
    }

    // Student's test on the sizes of the innovations.
    private (double PValue, double Strength) Levene(int segment)
    {
        (double m, double earlier, double earlierSquares) = Deviations(segment - 1, !model.Fit.Noise.IsWhite);
        (double n, double later, double laterSquares) = Deviations(segment, !model.Fit.Noise.IsWhite);
        double within = earlierSquares - earlier * earlier / m + laterSquares - later * later / n;
        return Math.Min(m, n) < 2
            ? (1, 0)
            : Test(later / n - earlier / m, Math.Sqrt(Math.Max(within, 0) / (m + n - 2) * (1 / m + 1 / n)), m + n - 2);
    }

    private bool IsAwayFromZero(int segment, double level)
    {
        Run run = model.Segments[segment].Settled;
        int across = 0;
        foreach (double value in model.Values.Slice(run.First, run.Rows))
        {
            across += Math.Sign(level) * units.Value(value) < -units.Size(Differences.Negligible) ? 1 : 0;
        }

        double error = run.Rows == 1 ? 0 : Spread(segment) / Math.Sqrt(run.Rows);
        return across <= Across * run.Rows && Math.Abs(level) > units.Size(Away * error + Differences.Negligible);
    }
}
