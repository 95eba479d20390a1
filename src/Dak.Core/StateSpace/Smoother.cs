using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.StateSpace;

/// <summary>The variances of the scores at a row, in units of the noise's variance.</summary>
/// <param name="WithStep">The covariance of each part's score with that of a step.</param>
/// <param name="Outlier">Of the score of an outlier in this row alone.</param>
internal readonly record struct Information(State WithStep, double Slope, double Rate, double Outlier)
{
    public double Step => WithStep.Level;

    /// <summary>Of a ramp in the model that starts here. It moves the level and the rate.</summary>
    public double Ramp => Step + 2 * WithStep.Rate + Rate;
}

/// <summary>
/// The backward pass r = Z'e / f + L'r, and N = Z'Z / f + L'NL. At each row r is the score of a shock to each part of
/// the state, given all the shocks in the model, and N is its covariance.
/// </summary>
internal readonly struct Smoother(Allocator memory, int rows, int columns)
{
    public readonly Block<Update> Updates = memory.Take<Update>(rows);
    public readonly Block<Information> Informations = memory.Take<Information>(rows);

    /// <summary>The filter writes innovations here, and <see cref="Score"/> turns them into scores of steps.</summary>
    public readonly Matrix Scores = new(memory, rows, columns);

    /// <summary>The columns' mean squared score of a change of slope.</summary>
    public readonly Block<double> SlopeSquares = memory.Take<double>(rows);

    private readonly Block<State> scores = memory.Take<State>(columns);

    /// <summary>L' from the row after this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Transition From(in Series series, int row) => row + 1 == series.Rows
        ? new Transition(Updates[row].Gain, Step: 0, Decay: 0, KeptRate: 0)
        : new Transition(
            Updates[row].Gain, series.Times[row + 1] - series.Times[row], Updates[row + 1].Decay,
            Updates[row + 1].ResetsRate ? 0 : 1);

    public void Inform(in Series series)
    {
        // The columns of N.
        State level = default, slope = default, ar = default, rate = default;
        for (int t = series.Rows - 1; t >= 0; t--)
        {
            Transition back = From(series, t);
            double precision = Updates[t].Precision;
            State carried = back.CarriedGain;
            var weighted = new State(level.Dot(carried), slope.Dot(carried), ar.Dot(carried), rate.Dot(carried));

            // From the left, and then from the right.
            State a = back.Of(level), b = back.Of(slope), c = back.Of(ar), d = back.Of(rate);
            level = back.Of(new State(a.Level, b.Level, c.Level, d.Level)).PlusObserved(precision);
            slope = back.Of(new State(a.Slope, b.Slope, c.Slope, d.Slope));
            ar = back.Of(new State(a.Ar, b.Ar, c.Ar, d.Ar)).PlusObserved(precision);
            rate = back.Of(new State(a.Rate, b.Rate, c.Rate, d.Rate));
            Informations[t] = new Information(level, slope.Slope, rate.Rate, precision + weighted.Dot(carried));
        }
    }

    public void Score(in Series series)
    {
        Span<State> later = scores.Span;
        later.Clear();
        for (int t = series.Rows - 1; t >= 0; t--)
        {
            Transition back = From(series, t);
            Span<double> row = Scores[t];
            double precision = Updates[t].Precision, squares = 0;
            for (int j = 0; j < row.Length; j++)
            {
                State score = later[j] = back.Of(later[j]).PlusObserved(row[j] * precision);
                row[j] = score.Level;
                squares += score.Slope * score.Slope;
            }

            SlopeSquares[t] = squares / row.Length;
        }
    }

    /// <summary>The whole of r at each row of a single column. The innovations are left as they are.</summary>
    public void ScoreState(in Series series, Span<State> all)
    {
        State later = default;
        for (int t = series.Rows - 1; t >= 0; t--)
        {
            all[t] = later = From(series, t).Of(later).PlusObserved(Scores[t][0] * Updates[t].Precision);
        }
    }
}

/// <summary>L = T (I - K Z), from the prediction of one row to that of the next.</summary>
internal readonly record struct Transition(State Gain, double Step, double Decay, double KeptRate)
{
    /// <summary>T K.</summary>
    public State CarriedGain =>
        new(Gain.Level + Step * Gain.Slope + KeptRate * Gain.Rate, Gain.Slope, Decay * Gain.Ar, KeptRate * Gain.Rate);

    /// <summary>L' r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public State Of(in State r)
    {
        var earlier = new State(r.Level, r.Slope + Step * r.Level, Decay * r.Ar, KeptRate * (r.Rate + r.Level));
        return earlier.PlusObserved(-earlier.Dot(Gain));
    }
}
