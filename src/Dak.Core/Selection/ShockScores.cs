using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.StateSpace;

namespace Dak.Core.Selection;

/// <summary>Every shock that could join a model, scored in one pass of the smoother. In scratch memory.</summary>
internal struct ShockScores(Call setup, in PenalizedLikelihood criterion)
{
    // A slower change is two changes of slope.
    private const int LongestRamp = 64;

    // With five changes of slope between them, two others are all but independent.
    private const int MostTurns = 6;

    private readonly PenalizedLikelihood criterion = criterion;
    private readonly Block<Taken> taken = setup.Scratch.Take<Taken>(criterion.Series.Rows);
    private readonly Block<double> totals = setup.Scratch.Take<double>(criterion.Series.Columns);

    // The best ramp that starts at each row.
    private readonly Block<Score> ramps =
        setup.Scratch.Take<Score>(criterion.Penalties.Shapes == Shape.Ramp ? criterion.Series.Rows : 0);

    private double variance, heldVariance;

    [Flags]
    private enum Taken : byte
    {
        Level = 1,
        Slope = 2,
        Row = 4,
    }

    /// <summary>
    /// In how many turns shocks are taken out and scored afresh. Those of a turn must not disturb each other. One step
    /// between them sees to that, but a change of slope reaches past its neighbours.
    /// </summary>
    public static int Turns(ReadOnlySpan<Shock> shocks)
    {
        int turns = 2;
        foreach (Shock shock in shocks)
        {
            turns = shock.Shape == Shape.Slope ? MostTurns : turns;
        }

        return Math.Min(turns, shocks.Length);
    }

    /// <summary>Scores the shocks that could join these.</summary>
    /// <param name="fullVariance">The noise's, if it was fitted beside more shocks than these.</param>
    public void Given(Call call, ReadOnlySpan<Shock> kept, Noise noise, double? fullVariance = null)
    {
        heldVariance = criterion.Filter(call, kept, noise);
        variance = fullVariance ?? heldVariance;
        if (call.Failed)
        {
            return;
        }

        criterion.Smoother.Inform(criterion.Series);
        criterion.Smoother.Score(criterion.Series);
        taken.Span.Clear();
        int spacing = criterion.Penalties.Spacing;
        foreach (Shock shock in kept)
        {
            int end = (int)Math.Min(shock.End - 1 + spacing, taken.Length);
            for (int t = Math.Max(0, shock.At - spacing + 1); t < end; t++)
            {
                taken[t] |= (shock.Shape == Shape.Slope ? Taken.Slope : Taken.Level)
                    | (t >= shock.At && t < shock.End ? Taken.Row : 0);
            }
        }

        ScoreRamps(call);
    }

    /// <summary>
    /// The shock with the most evidence among some rows, if any fits there. Row 0 alone is the trend.
    /// </summary>
    public readonly Shock? BestIn(Run rows, bool mayBend = true)
    {
        Shock? best = null;
        double most = double.NegativeInfinity, freedom = criterion.Series.Freedom;
        for (Shape shape = Shape.Step; shape <= criterion.Penalties.Shapes; shape++)
        {
            Run room = shape == Shape.Slope && !mayBend ? default
                : rows.End > 1 ? Room(rows, shape)
                : shape == Shape.Slope ? rows : default;
            double leastPenalty = rows.End > 1 ? criterion.Penalties.Of(shape, freedom) : 0;
            for (int t = room.First; t < room.End; t++)
            {
                // Most rows cannot win, and need no logarithm.
                Score score = ScoreAt(t, shape);
                if (score.Ratio > 1 && freedom / 2 * (score.Ratio - 1) - leastPenalty > most)
                {
                    var shock = new Shock(t, shape, Variance: 0, Rows: score.Rows);
                    double evidence = PenalizedLikelihood.Gain(score.Ratio, freedom) - criterion.PenaltyOf(shock);
                    if (evidence > most + 1e-9)
                    {
                        most = evidence;
                        best = shock with { Variance = VarianceOf(score), Evidence = evidence };
                    }
                }
            }
        }

        return best;
    }

    /// <summary>The best change of slope in each run of rows where one would gain anything.</summary>
    public readonly void FindBends(ref Buffer<Shock> bends)
    {
        bends.Clear();
        Run room = Room(Run.All(criterion.Series.Rows), Shape.Slope);
        bool isInBend = false;
        for (int t = room.First; t < room.End; t++)
        {
            Score score = ScoreAt(t, Shape.Slope);
            var bend = new Shock(t, Shape.Slope, score.Ratio / score.Information, Evidence: score.Ratio);
            bends.Add(score.Ratio > 1 && !isInBend ? [bend] : []);
            isInBend = score.Ratio > 1;
            if (isInBend && bend.Evidence > bends[^1].Evidence + 1e-9)
            {
                bends[^1] = bend;
            }
        }
    }

    /// <summary>The step at a row, whatever it gains.</summary>
    public readonly Shock StepAt(int row) =>
        new(row, Shape.Step, VarianceOf(ScoreAt(row, Shape.Step)), GainAt(row, Shape.Step));

    /// <summary>In log likelihood. It is 0 where no such shock fits.</summary>
    public readonly double GainAt(int row, Shape shape) =>
        PenalizedLikelihood.Gain(ScoreAt(row, shape).Ratio, criterion.Series.Freedom);

    /// <summary>Those of some rows that are far enough from the ends. A slope takes more rows to show.</summary>
    public readonly Run Room(Run rows, Shape shape)
    {
        int spacing = criterion.Penalties.Spacing, extra = shape == Shape.Step ? 0 : 1;
        return new Run(
            Math.Max(rows.First, spacing + extra), Math.Min(rows.End, criterion.Series.Rows - spacing + 1 - 2 * extra));
    }

    // A huge shock is most of the noise's variance until it joins the model, and is relative to what it leaves.
    private readonly double VarianceOf(in Score score)
    {
        double left = variance < heldVariance ? 1
            : Math.Max(1 - score.Ratio / criterion.Series.Rows, Math.Min(1, 1 / variance));
        return Math.Max(score.Ratio - 1, 0) / score.Information / left;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Score ScoreAt(int row, Shape shape)
    {
        Smoother smoother = criterion.Smoother;
        return (taken[row] & (shape == Shape.Slope ? Taken.Slope : Taken.Level)) != 0 ? new Score(0, 1, 1)
            : shape == Shape.Step ? Scored(Sides.MeanSquare(smoother.Scores[row]), smoother.Informations[row].Step, 1)
            : shape == Shape.Slope ? Scored(smoother.SlopeSquares[row], smoother.Informations[row].Slope, 1)
            : ramps[row];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Score Scored(double square, double information, int rows) =>
        information > 1e-12 ? new Score(square / (variance * information), information, rows) : new Score(0, 1, 1);

    // A ramp's score is the sum of its steps' scores. Longer ramps end on a coarser grid.
    private readonly void ScoreRamps(Call call)
    {
        Series series = criterion.Series;
        Smoother smoother = criterion.Smoother;
        Span<double> total = totals.Span;
        ramps.Span.Clear();
        for (int end = 4; end < ramps.Length - 2 && (end % 4096 != 0 || call.Continues(0)); end++)
        {
            int longest = Math.Min(Math.Min(LongestRamp, series.Rows / 4), 8 * (end & -end));
            State withLater = default;
            double information = 0;
            total.Clear();
            for (int t = end - 1; t >= Math.Max(end - longest, 3) && (taken[t] & Taken.Row) == 0; t--)
            {
                State own = smoother.Informations[t].WithStep;
                withLater = smoother.From(series, t).Of(withLater);
                information += 2 * withLater.Level + own.Level;
                withLater += own;
                ReadOnlySpan<double> steps = smoother.Scores[t];
                for (int j = 0; j < total.Length; j++)
                {
                    total[j] += steps[j];
                }

                Score score = Scored(Sides.MeanSquare(total), information, end - t);
                if (score.Rows > 1 && score.Ratio > ramps[t].Ratio)
                {
                    ramps[t] = score;
                }
            }
        }
    }

    /// <param name="Ratio">The squared score over its variance. It is about 1 where nothing changes.</param>
    private readonly record struct Score(double Ratio, double Information, int Rows);
}
