using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Selection;
using Dak.Core.StateSpace;

namespace Dak.Core.Effects;

/// <summary>
/// Generalized least squares for steps, ramps and slopes at given rows of one series (Box and Tiao, 1975). Each is a
/// shock with a nearly flat prior, so the filter and the smoother do it in linear time. In scratch memory.
/// </summary>
internal struct Interventions
{
    // A prior's variance is at most the first of these times the noise's, and the second times its estimate's in white
    // noise. Wider ones would cost the smoother its digits. Refitting what is left removes their pull.
    private const double Wide = 1e4, Widest = 1e8;
    private const int MostPasses = 30;

    // In usual differences. It keeps the likelihood of a series without noise finite.
    private const double LeastVariance = 1e-24;

    /// <summary>The steps, ramps and slopes added up, from 0.</summary>
    public readonly Block<double> Pieces;

    /// <summary>The pieces, with the constant or the walk that they stand on.</summary>
    public readonly Block<double> Level;

    /// <summary>The error of each row's prediction from those before it.</summary>
    public readonly Block<double> Innovations;

    public Noise Noise = Noise.Of(white: 0);

    private readonly Series series;
    private readonly KalmanFilter filter;
    private readonly Smoother smoother;
    private readonly Block<State> scores;
    private Buffer<Shock> shocks;
    private Buffer<double> sizes;

    public Interventions(Call call, Block<double> times, int mostShocks)
    {
        int rows = (int)times.Length;
        Pieces = call.Scratch.Take<double>(rows);
        Level = call.Scratch.Take<double>(rows);
        series = new Series(
            new Matrix(call.Scratch, rows, 1), times, call.Scratch.Take<double>(rows), call.Scratch.Take<bool>(rows),
            Freedom: 1, LeastVariance, Resolution: 0);
        series.Variances.Span.Fill(1);
        filter = new KalmanFilter(call.Scratch, 1);
        smoother = new Smoother(call.Scratch, rows, 1);
        Innovations = smoother.Scores.Values;
        scores = call.Scratch.Take<State>(rows);
        shocks = new Buffer<Shock>(call.Scratch, mostShocks);
        sizes = new Buffer<double>(call.Scratch, mostShocks);
    }

    /// <summary>Of each row's noise, relative to the others'.</summary>
    public readonly Block<double> Variances => series.Variances;

    public readonly ReadOnlySpan<Shock> Shocks => shocks.Span;

    /// <summary>A step's or a slope's size, and a ramp's for each of its rows.</summary>
    public readonly ReadOnlySpan<double> Sizes => sizes.Span;

    public void Clear()
    {
        shocks.Clear();
        sizes.Clear();
    }

    /// <summary>In order.</summary>
    public void Add(int at, Shape shape, int rows = 1)
    {
        shocks.Add(new Shock(at, shape, Variance: 0, Rows: rows));
        sizes.Add(0);
    }

    public void RemoveAt(int index)
    {
        shocks.RemoveAt(index);
        sizes.RemoveAt(index);
    }

    /// <summary>Estimates the sizes and the level under the noise.</summary>
    public readonly void Solve(Call call, ReadOnlySpan<double> y)
    {
        SetPriors();
        double moved = double.PositiveInfinity, variance = 0;
        for (int pass = 0; pass < MostPasses && moved > 1e-10 * variance && !call.Failed; pass++)
        {
            AddUp(y);
            variance = filter.Record(call, series, Shocks, Noise, smoother.Updates, smoother.Scores).Variance;
            smoother.ScoreState(series, scores.Span);
            moved = 0;
            for (int k = 0; k < shocks.Count; k++)
            {
                double score = ScoreOf(shocks[k]);
                sizes[k] += shocks[k].Variance * score;
                moved += shocks[k].Variance * score * score;
            }

            // That is the squared change over its prior's variance, and a standard error is far smaller.
            moved *= Wide;
        }

        SmoothLevel(y);
        smoother.Inform(series);
    }

    /// <summary>By restricted maximum likelihood and the penalties, once it has been solved.</summary>
    public void ChooseNoise(Call call)
    {
        Penalties penalties = default(Penalties) with { Drift = Penalties.EasyDrift };
        Noise = new NoiseSearch(call, filter, series, penalties, Shocks).Refined(Noise);
    }

    /// <summary>The variance of a size's estimate, in units of the noise's.</summary>
    public readonly double VarianceOf(int index)
    {
        Shock shock = shocks[index];
        Information here = smoother.Informations[shock.At];
        double information =
            shock.Shape == Shape.Step ? here.Step : shock.Shape == Shape.Slope ? here.Slope : here.Ramp;
        return information > 0 ? Math.Max(1 / information - shock.Variance, 1e-14 * shock.Variance) : double.MaxValue;
    }

    /// <summary>A row's squared innovation over its relative variance. It estimates the noise's there.</summary>
    public readonly double Square(int row) =>
        Arithmetic.Square(Innovations[row]) * smoother.Updates[row].Precision * Variances[row];

    private readonly double ScoreOf(in Shock shock) => shock.Shape switch
    {
        Shape.Step => scores[shock.At].Level,
        Shape.Slope => scores[shock.At].Slope,
        _ => scores[shock.At].Level + scores[shock.At].Rate,
    };

    // In white noise, m rows give a step a variance of about 1 / m, and a slope about 1 / m^3.
    private readonly void SetPriors()
    {
        double end = series.Times[series.Rows - 1] + 1, later = end;
        for (int k = shocks.Count - 1; k >= 0; k--)
        {
            Shock shock = shocks[k];
            double time = series.Times[shock.At];
            double noise = Math.Max(Variances[shock.At], Variances[Math.Max(0, shock.At - 1)]);
            double span = shock.Shape == Shape.Slope ? Math.Min(later - time, time - EarlierSlope(k, -end)) : 0;
            double information = shock.Shape == Shape.Slope ? span * span * span : series.Rows;
            later = shock.Shape == Shape.Slope ? time : later;
            double variance = noise * Math.Min(Wide, Widest / information);
            shocks[k] = shock with { Variance = variance / shock.Rows / shock.Rows };
        }
    }

    private readonly double EarlierSlope(int index, double otherwise)
    {
        for (int k = index - 1; k >= 0; k--)
        {
            if (shocks[k].Shape == Shape.Slope)
            {
                return series.Times[shocks[k].At];
            }
        }

        return otherwise;
    }

    // The series is what the pieces leave of y. A ramp is even in the rows that have values, as the filter's is.
    private readonly void AddUp(ReadOnlySpan<double> y)
    {
        double level = 0, slope = 0, rate = 0;
        for (int t = 0, next = 0, rampEnd = 0; t < y.Length; t++)
        {
            level += t == 0 ? 0 : slope * (series.Times[t] - series.Times[t - 1]);
            for (; next < shocks.Count && shocks[next].At == t; next++)
            {
                bool isSlope = shocks[next].Shape == Shape.Slope;
                slope += isSlope ? sizes[next] : 0;
                rate = isSlope ? rate : sizes[next];
                rampEnd = isSlope ? rampEnd : shocks[next].End;
            }

            level += t < rampEnd ? rate : 0;
            Pieces[t] = level;
            series.Values.Values[t] = y[t] - level;
        }
    }

    // y less its smoothed white and autoregressive noises (Koopman, 1993).
    private readonly void SmoothLevel(ReadOnlySpan<double> y)
    {
        Span<double> variances = stackalloc double[Noise.Components];
        Noise.FillVariances(variances);
        double stationary = variances[Noise.Autoregression] / (1 - Arithmetic.Square(Noise.Coefficient)), ar = 0;
        for (int t = 0; t < y.Length; t++)
        {
            double decay = smoother.Updates[t].Decay, later = t + 1 < y.Length ? scores[t + 1].Level : 0;
            ar = decay * ar + stationary * Variances[t] * (1 - decay * decay) * scores[t].Ar;
            Level[t] = y[t] - ar - variances[Noise.White] * Variances[t] * (scores[t].Level - later);
        }

        // Without a walk the level is the pieces and a constant, but for rounding.
        AddUp(y);
        if (!Noise.Wanders)
        {
            double constant = Level[0];
            Pieces.Span.CopyTo(Level.Span);
            Vectors.Shift(Level.Span, constant);
        }
    }
}
