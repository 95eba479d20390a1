using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.StateSpace;

namespace Dak.Core.Selection;

/// <summary>Shocks in order, and the noise beside them.</summary>
internal struct Model(Allocator memory, int capacity)
{
    public Buffer<Shock> Shocks = new(memory, capacity);
    public Fit Fit = new(double.PositiveInfinity, Noise.Of(white: 0));

    public readonly bool HasTrend => Shocks.Count > 0 && Shocks[0].IsTrend;

    /// <summary>The shocks but for the trend.</summary>
    public readonly Span<Shock> Changes => Shocks.Span[(HasTrend ? 1 : 0)..];

    /// <summary>Takes the others' place if they cost less.</summary>
    public void Offer(ReadOnlySpan<Shock> shocks, in Fit fit)
    {
        if (fit.Cost < Fit.Cost - 1e-6)
        {
            Shocks.Set(shocks);
            Fit = fit;
        }
    }
}

/// <summary>
/// The model of least penalized cost. One loop adds, relocates and prunes shocks, with the noise refitted each time. It
/// starts from no change, from proposed steps, from a trend, and from proposed changes of slope. In scratch memory.
/// </summary>
internal struct ShockSearch
{
    private const int MostRounds = 30;

    // Refitting the noise does not make up for a shock that falls this far short, or undo one that is this far ahead.
    private const double Hopeless = -4, Sure = 30;

    public Model Best;

    /// <summary>The least costs of the models that were met without a change, and with one.</summary>
    public double CostOfNone = double.PositiveInfinity, CostOfSome = double.PositiveInfinity;

    private readonly PenalizedLikelihood criterion;
    private ShockScores scores;
    private Model current;
    private Buffer<Shock> start, added, trial, kept;

    public ShockSearch(Call call, in PenalizedLikelihood criterion, in ShockScores scores)
    {
        this.criterion = criterion;
        this.scores = scores;
        int rows = criterion.Series.Rows;
        Best = new Model(call.Scratch, rows);
        using ScratchScope scope = call.Scope();
        current = new Model(call.Scratch, rows);
        start = new Buffer<Shock>(call.Scratch, rows);
        added = new Buffer<Shock>(call.Scratch, rows + 1);
        trial = new Buffer<Shock>(call.Scratch, rows);
        kept = new Buffer<Shock>(call.Scratch, rows);
        if (call.Failed)
        {
            return;
        }

        Noise unchanged = Refit(call, [], Noise.Of(white: 0)).Noise;
        Climb(call);
        if (StartFromSteps(call))
        {
            Climb(call);
        }

        if (SeeksTrend && !(unchanged.IsSteady && Best.Shocks.Count == 0))
        {
            StartFromTrend(unchanged);
            Climb(call);
        }

        if (SeeksTrend && Best.Fit.Noise.Has(Noise.SlopeWalk))
        {
            StartFromBends(call);
            Climb(call);
        }
    }

    private static Shock Gone => new(At: -1, Shape.Step, Variance: 0);

    private readonly bool SeeksTrend => criterion.Penalties is { Shapes: >= Shape.Slope, AllowsDependence: true };

    // 1, 2, 3, 5, 8, ...
    private static int Next(int count, int most) => count == most ? most + 1 : Math.Min(most, (3 * count + 1) / 2);

    private Fit Refit(Call call, ReadOnlySpan<Shock> shocks, Noise noise)
    {
        Fit fit = criterion.Refit(call, shocks, noise);
        ref double least = ref shocks is [] or [{ IsTrend: true }] ? ref CostOfNone : ref CostOfSome;
        least = Math.Min(least, fit.Cost);
        current.Offer(shocks, fit);
        return fit;
    }

    // Ever more of the proposed steps, each set with its own noise.
    private bool StartFromSteps(Call call)
    {
        using ScratchScope scope = call.Scope();
        var steps = new SeededSteps(call, criterion.Series, criterion.Penalties, most: criterion.Series.Rows / 5);
        for (int count = 1; count <= steps.Count && !call.Failed; count = Next(count, steps.Count))
        {
            steps.Strongest(count, ref trial);
            current.Offer(trial.Span, criterion.Sketch(call, trial.Span, Noise.Of(white: 0)));
        }

        bool isPromising = current.Fit.Cost < Best.Fit.Cost - 2 * Hopeless;
        current.Fit = current.Fit with { Cost = double.PositiveInfinity };
        return isPromising;
    }

    // Changes of slope may take the place of a wandering one.
    private void StartFromTrend(Noise noise)
    {
        Series series = criterion.Series;
        double rise = 0;
        for (int j = 0; j < series.Columns; j++)
        {
            rise += Arithmetic.Square(series.Values[series.Rows - 1][j] - series.Values[0][j]) / series.Columns;
        }

        current.Shocks.Set([new Shock(0, Shape.Slope, (rise + 1) / Arithmetic.Square(series.Duration))]);
        current.Fit = new Fit(double.PositiveInfinity, Straight(noise));
    }

    private static Noise Straight(Noise noise)
    {
        Noise straight = noise.With(Noise.SlopeWalk, Noise.Absent);
        return straight.Has(straight.Largest) ? straight : Noise.Of(walk: 0);
    }

    // Several changes of slope together pass for a wandering one. They lie where it turns most.
    private void StartFromBends(Call call)
    {
        var from = new Fit(double.PositiveInfinity, Straight(Best.Fit.Noise));
        start.Set([new Shock(0, Shape.Slope, Variance: 1)]);
        foreach (Shock shock in Best.Changes)
        {
            start.Add(shock.Shape == Shape.Ramp ? [] : [shock]);
        }

        scores.Given(call, start.Span, Best.Fit.Noise);
        scores.FindBends(ref added);
        Shock.SortStrongestFirst(added.Span);
        for (int count = 1; count <= added.Count && !call.Failed; count = Next(count, added.Count))
        {
            Tries(call, from, start.Span, added.Span[..count]);
        }
    }

    private void Climb(Call call)
    {
        int rounds = 0;
        while (rounds < MostRounds && !call.Failed && Improves(call))
        {
            rounds++;
        }

        Best.Offer(current.Shocks.Span, current.Fit);
        current.Fit = current.Fit with { Cost = double.PositiveInfinity };
    }

    // Makes the first move that lowers the cost: all the promising shocks, one of the best two, none, or fewer.
    private bool Improves(Call call)
    {
        Fit from = current.Fit;
        start.Set(current.Shocks.Span);
        FindAdditions(call, from.Noise);
        int promising = 0;
        while (promising < added.Count && added[promising].Evidence > 0)
        {
            promising++;
        }

        bool improves = promising > 1 && Tries(call, from, start.Span, added.Span[..promising]);
        for (int k = 0; k < Math.Min(2, added.Count) && !improves; k++)
        {
            bool isFirst = k == 0 && double.IsInfinity(from.Cost);
            improves = (added[k].Evidence > Hopeless || isFirst)
                && Tries(call, from, start.Span, added.Span.Slice(k, 1));
        }

        // A shock that is not tried still tells how near the series comes to a change.
        foreach (Shock shock in current.Changes.IsEmpty ? added.Span : [])
        {
            CostOfSome = shock is { IsTrend: false, Evidence: <= Hopeless }
                ? Math.Min(CostOfSome, from.Cost - shock.Evidence)
                : CostOfSome;
        }

        improves = improves || (start.Count > 0 && Tries(call, from, start.Span, []));
        Shock.SortStrongestFirst(start.Span);
        for (int dropped = 1; dropped <= start.Count && !improves; dropped = Next(dropped, start.Count))
        {
            if (dropped > 1 && start[start.Count - dropped].Evidence > Sure)
            {
                break;
            }

            improves = Tries(call, from, start.Span[..^dropped], []);
        }

        return improves;
    }

    // The best shock between each two, and the trend. The strongest come first.
    private void FindAdditions(Call call, Noise noise)
    {
        scores.Given(call, start.Span, noise);
        added.Clear();
        for (int k = SeeksTrend ? -1 : 0; k <= start.Count && !call.Failed; k++)
        {
            Run between = k < 0 ? new Run(0, 1) : Between(start.Span, k - 1, k);
            if ((k < 0 || between.End > 1) && scores.BestIn(between) is Shock shock)
            {
                added.Add(shock);
            }
        }

        Shock.SortStrongestFirst(added.Span);
    }

    // From the row of one shock up to that of another. Either may be beyond the ends.
    private readonly Run Between(ReadOnlySpan<Shock> shocks, int earlier, int later) =>
        new(earlier < 0 ? 0 : shocks[earlier].At, later >= shocks.Length ? criterion.Series.Rows : shocks[later].At);

    private bool Tries(Call call, in Fit from, ReadOnlySpan<Shock> some, ReadOnlySpan<Shock> more)
    {
        if (call.Failed || some.Length + more.Length > criterion.Series.Rows / 2)
        {
            return false;
        }

        trial.Set(some);
        trial.Add(more);
        Shock.SortByRow(trial.Span);
        Fit fit = Refit(call, trial.Span, from.Noise);
        if (trial.Count > 0 && !call.Failed)
        {
            Relocate(call, fit.Noise);
            Refit(call, trial.Span, fit.Noise);
        }

        return current.Fit.Cost < from.Cost - NoiseSearch.Negligible;
    }

    // In turns, each shock moves to its best row and shape between its neighbours, or goes.
    private void Relocate(Call call, Noise noise)
    {
        double variance = criterion.Filter(call, trial.Span, noise);
        int turns = ShockScores.Turns(trial.Span);
        for (int turn = 0; turn < turns && !call.Failed; turn++)
        {
            kept.Clear();
            for (int k = 0; k < trial.Count; k++)
            {
                kept.Add(k % turns == turn || trial[k] == Gone ? [] : [trial[k]]);
            }

            Shock.SortByRow(kept.Span);
            scores.Given(call, kept.Span, noise, variance);
            for (int k = 0, next = 0, last = -1; k < trial.Count && !call.Failed; k++)
            {
                if (k % turns != turn)
                {
                    next += trial[k] == Gone ? 0 : 1;
                    continue;
                }

                // A slope would stand in for all the later steps that are out in this turn.
                bool isTrend = trial[k].IsTrend, mayBend = trial[k].Shape == Shape.Slope || k + turns >= trial.Count;
                Run between = isTrend ? new Run(0, 1) : Between(kept.Span, next - 1, next);

                // Two whose neighbours have gone would find the same shock.
                Shock? best = next == last ? null : scores.BestIn(between, mayBend);
                trial[k] = best is { Evidence: > 0 } ? best.Value : Gone;
                last = isTrend ? last : next;
            }
        }

        kept.Set(trial.Span);
        trial.Clear();
        foreach (Shock shock in kept.Span)
        {
            trial.Add(shock == Gone ? [] : [shock]);
        }

        Shock.SortByRow(trial.Span);
    }
}
