using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;
using Dak.Core.StateSpace;

namespace Dak.Core.Selection;

/// <summary>What the criterion says of one shock.</summary>
/// <param name="Evidence">How much the cost rises without it, when the noise is refitted.</param>
/// <param name="IsGradual">Drift explains it nearly as well.</param>
internal readonly record struct Verdict(double Evidence, bool IsGradual);

/// <summary>Weighs and locates the shocks of a model, each beside the others. In scratch memory.</summary>
internal struct ShockJudge(Call setup, in PenalizedLikelihood criterion, in ShockScores scores)
{
    // So many rows on each side show the noise well, and keep the work linear however many shocks there are.
    private const int Surroundings = 500;

    // Odds of 7 to 1 over drift that pays no penalty.
    private const double ClearOfDrift = 2;

    private readonly PenalizedLikelihood criterion = criterion;
    private readonly Block<double> gains = setup.Scratch.Take<double>(criterion.Series.Rows);
    private ShockScores scores = scores;
    private Buffer<Shock> others = new(setup.Scratch, criterion.Series.Rows);

    /// <summary>The interval of each shock, from its likelihood at each row between its neighbours.</summary>
    public void Locate(Call call, ReadOnlySpan<Shock> shocks, Noise noise, double coverage, Span<Located> places)
    {
        double variance = criterion.Filter(call, shocks, noise);
        int turns = ShockScores.Turns(shocks);
        for (int turn = 0; turn < turns && !call.Failed; turn++)
        {
            // Without the trend, a step would stand in for it.
            others.Clear();
            for (int k = 0; k < shocks.Length; k++)
            {
                others.Add(k % turns != turn || shocks[k].IsTrend ? [shocks[k]] : []);
            }

            scores.Given(call, others.Span, noise, variance);
            for (int k = turn; k < shocks.Length && !call.Failed; k += turns)
            {
                Shock shock = shocks[k];
                Run room = scores.Room(Around(shocks, k), shock.Shape);
                int first = Math.Min(room.First, shock.At), end = Math.Max(room.End, shock.At + 1);
                for (int t = first; t < end; t++)
                {
                    gains[t] = scores.GainAt(t, shock.Shape);
                }

                places[k] = Located.At(shock.At, first, gains.Slice(first, end - first), coverage);
            }
        }
    }

    /// <param name="shocks">In order.</param>
    public Verdict Weigh(Call call, ReadOnlySpan<Shock> shocks, int index, Noise noise)
    {
        PenalizedLikelihood near = Isolate(shocks, ref index);

        // A shock that is reported pays in full, however many the others are.
        double with = near.Refit(call, others.Span, noise).Cost + Penalties.Saving(others.Span);
        others.RemoveAt(index);
        with -= Penalties.Saving(others.Span);
        Fit without = near.Refit(call, others.Span, noise);
        double evidence = without.Cost - with, drifting = evidence;

        // Free drift gains little more than its penalty.
        Penalties own = near.Penalties;
        if (own.AllowsDependence && evidence < 2 * (own.Trend + ClearOfDrift) + ClearOfDrift)
        {
            near = near with { Penalties = own with { Drift = 0, Dependence = 0 } };
            drifting = near.Refit(call, others.Span, without.Noise).Cost - with;
        }

        return new Verdict(evidence, IsGradual: drifting < ClearOfDrift);
    }

    /// <summary>-log p of a step at a row that was named beforehand, from the likelihood ratio's law.</summary>
    /// <param name="shocks">Those of the model that the step does not stand for, in order.</param>
    public (double Surprise, bool IsGradual) Test(Call call, ref Buffer<Shock> shocks, int row, Noise noise)
    {
        Shock step = default;
        for (int round = 0; round < 2 && !call.Failed; round++)
        {
            // The second score knows how much of the noise's variance the step explains.
            others.Set(shocks.Span);
            others.Add(step with { At = row });
            Shock.SortByRow(others.Span);
            scores.Given(call, shocks.Span, noise, criterion.Filter(call, others.Span, noise));
            step = call.Failed ? step : scores.StepAt(row);
        }

        int index = 0;
        for (; index < shocks.Count && shocks[index].At < row; index++)
        {
        }

        shocks.Add(step);
        Shock.SortByRow(shocks.Span);
        Verdict verdict = call.Failed ? default : Weigh(call, shocks.Span, index, noise);
        double freedom = criterion.Series.Freedom;
        double gain = verdict.Evidence + criterion.Penalties.Of(Shape.Step, freedom);
        double ratio = gain > 1e-9 ? RatioOf(gain / freedom) : 0;
        return (PortableMath.ChiSquareSurprise(freedom * ratio, freedom), verdict.IsGradual);
    }

    // The ratio with this gain in one column, by Newton's method from above.
    private static double RatioOf(double gain)
    {
        double ratio = 2 + 4 * gain;
        for (int iteration = 0; iteration < 30; iteration++)
        {
            ratio -= (PenalizedLikelihood.Gain(ratio, 1) - gain) * 2 * ratio / (ratio - 1);
        }

        return ratio;
    }

    private readonly Run Around(ReadOnlySpan<Shock> shocks, int index) => new(
        index == 0 ? 0 : shocks[index - 1].At,
        index + 1 == shocks.Length ? criterion.Series.Rows : shocks[index + 1].At);

    // The rows around a shock. Their shocks become the others, and the index is then among those.
    private PenalizedLikelihood Isolate(ReadOnlySpan<Shock> shocks, ref int index)
    {
        Run around = Around(shocks, index);
        int first = Math.Max(0, Math.Min(around.First, shocks[index].At - Surroundings));
        int end = Math.Min(criterion.Series.Rows, Math.Max(around.End, shocks[index].End + Surroundings));
        int earliest = index, latest = index;
        for (; earliest > 0 && shocks[earliest - 1].At > first; earliest--)
        {
        }

        for (; latest + 1 < shocks.Length && shocks[latest + 1].At < end; latest++)
        {
        }

        // Earlier changes of slope add up to a trend, and an earlier ramp is left behind.
        double trend = 0;
        foreach (Shock shock in shocks[..earliest])
        {
            trend += shock.Shape == Shape.Slope ? shock.Variance : 0;
            first = Math.Max(first, Math.Min(shock.End, shocks[earliest].At) - 1);
        }

        others.Set(trend > 0 ? [new Shock(0, Shape.Slope, trend)] : []);
        index += others.Count - earliest;
        foreach (Shock shock in shocks[earliest..(latest + 1)])
        {
            others.Add(shock with { At = shock.At - first });
        }

        return criterion.In(new Run(first, end));
    }
}
