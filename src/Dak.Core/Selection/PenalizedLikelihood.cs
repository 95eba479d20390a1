using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.StateSpace;

namespace Dak.Core.Selection;

/// <summary>A noise, and the penalized cost of some shocks under it.</summary>
/// <param name="Tails">What Student's law gains beyond its penalty, or 0.</param>
internal readonly record struct Fit(double Cost, Noise Noise, double Tails = 0);

/// <summary>
/// The one criterion: minus the log likelihood, plus the penalties of the shocks and of the noise. Copies share their
/// working memory.
/// </summary>
internal readonly record struct PenalizedLikelihood
{
    private readonly KalmanFilter filter;
    private readonly Matrix work;

    /// <summary>In scratch memory.</summary>
    public PenalizedLikelihood(Call call, in Series series, in Penalties penalties)
    {
        Series = series;
        Penalties = penalties;
        filter = new KalmanFilter(call.Scratch, series.Columns);
        Smoother = new Smoother(call.Scratch, series.Rows, series.Columns);
        work = new Matrix(call.Scratch, 2, series.Rows);
    }

    public Series Series { get; init; }

    public Penalties Penalties { get; init; }

    public Smoother Smoother { get; }

    /// <summary>What a shock gains at its best variance, if its squared score is so many times the usual.</summary>
    public static double Gain(double ratio, double freedom) =>
        ratio > 1 ? freedom / 2 * (ratio - 1 - PortableMath.Log(ratio)) : 0;

    /// <summary>Of some of the rows, counted from the first of them.</summary>
    public PenalizedLikelihood In(Run run) => this with
    {
        Series = Series.In(run),
        Penalties = Penalties with { IsKnown = Penalties.IsKnown.Part(run.First, run.Rows) },
    };

    /// <summary>Under the best noise.</summary>
    public Fit Refit(Call call, ReadOnlySpan<Shock> shocks, Noise start) =>
        Under(call, shocks, new NoiseSearch(call, filter, Series, Penalties, shocks).Refined(start));

    /// <summary>Under the best of a few plain noises.</summary>
    public Fit Sketch(Call call, ReadOnlySpan<Shock> shocks, Noise start) =>
        Under(call, shocks, new NoiseSearch(call, filter, Series, Penalties, shocks).Rough(start));

    /// <summary>Leaves the innovations in the smoother, and returns the noise's variance.</summary>
    public double Filter(Call call, ReadOnlySpan<Shock> shocks, Noise noise) =>
        filter.Record(call, Series, shocks, noise, Smoother.Updates, Smoother.Scores).Variance;

    /// <summary>
    /// What a shock pays, once the smoother has its informations. Neighbouring contrasts are alike in white noise, so
    /// there are few independent places. In a walk every row is one.
    /// </summary>
    /// <param name="shock">Its variance is 0 unless it is in the model.</param>
    public double PenaltyOf(in Shock shock)
    {
        if (shock.IsTrend)
        {
            return Penalties.Trend;
        }

        Information here = Smoother.Informations[shock.At];
        double outlier = Math.Max(here.Outlier, Smoother.Informations[Math.Min(shock.End, Series.Rows - 1)].Outlier);
        double share = shock.Shape switch
        {
            Shape.Step => outlier / Without(here.Step, shock.Variance),
            Shape.Slope => Math.Sqrt(Math.Max(here.Step, 0) / Without(here.Slope, shock.Variance)),
            _ => 1 / Math.Sqrt(shock.Rows),
        };
        return Penalties.Of(shock.Shape, Series.Freedom) + Penalties.OfPlace(shock.At, Penalties.Rows * share);

        static double Without(double information, double variance) =>
            Math.Max(information, 1e-30) / Math.Max(1 - variance * information, 1e-14);
    }

    private Fit Under(Call call, ReadOnlySpan<Shock> shocks, Noise noise)
    {
        (double cost, double variance) = filter.Record(call, Series, shocks, noise, Smoother.Updates, Smoother.Scores);
        if (call.Failed)
        {
            return new Fit(0, noise);
        }

        if (!shocks.IsEmpty)
        {
            Smoother.Inform(Series);
        }

        foreach (Shock shock in shocks)
        {
            cost += PenaltyOf(shock);
        }

        cost -= Penalties.Saving(shocks);

        Span<double> squares = work[0];
        int live = 0;
        for (int t = 1; t < Series.Rows; t++)
        {
            squares[live] = Sides.MeanSquare(Smoother.Scores[t]) * Smoother.Updates[t].Precision / variance;
            live += Series.IsStuck[t] ? 0 : 1;
        }

        double leastScale = Math.Min(1, Math.Max(Series.Resolution, Series.LeastVariance) / variance);
        double tails = StudentTails.Gain(squares[..Math.Max(1, live)], Series.Freedom, leastScale, work[1])
            - Penalties.Tails;
        return new Fit(cost + Penalties.Of(noise) - Math.Max(tails, 0), noise, Math.Max(tails, 0));
    }
}
