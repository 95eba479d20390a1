using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Selection;
using Dak.Core.StateSpace;

namespace Dak.Core.Seasons;

/// <summary>Which seasons to fit.</summary>
/// <param name="Periods">In steps of time.</param>
/// <param name="AreGiven">These are fitted, and no others. Otherwise they are only tried first.</param>
internal readonly record struct SeasonChoice(Block<double> Periods, bool AreGiven)
{
    /// <summary>Seasons whose shapes are known too. They are removed first.</summary>
    public Block<Season> Shapes { get; init; }

    public bool HasGiven => AreGiven && Periods.Length + Shapes.Length > 0;
}

/// <summary>
/// Takes seasons out of a panel, one by one, while the model's cost falls by more than their penalty.
/// </summary>
/// <param name="multiplicity">What a season pays for the number of series that are searched.</param>
internal ref struct SeasonSearch(Call call, in Panel panel, double multiplicity)
{
    public const int MostFound = 6;

    // Fewer rows cannot tell a season from noise.
    private const int LeastRows = 16;

    // With fewer cycles, a season must cost less even than evenly spaced steps. A suggested one needs a third.
    private const double ManyCycles = 10;

    // What a season pays, so that about one series in 500 gets a false one. One that was sought also pays for its
    // period.
    private const double Suggested = 5, Unsuggested = 3;

    /// <summary>Those that were removed, in turn.</summary>
    public Buffer<Season> Shapes = new(call.Scratch, Limits.Periods);

    private Panel panel = panel;
    private double freedom = 1;

    /// <summary>Of the given seasons that were removed.</summary>
    public int Parameters { get; private set; }

    private static ReadOnlySpan<int> Harmonics => [2, 4, 8];

    /// <summary>In place. Returns their periods, in scratch memory.</summary>
    public Block<double> Remove(in SeasonChoice choice)
    {
        var periods = new Buffer<double>(call.Scratch, choice.Shapes.Length + choice.Periods.Length + MostFound);
        foreach (Season season in call.Failed ? [] : choice.Shapes.Span)
        {
            season.Remove(call, panel);
            periods.Add(IsAmong(season.Period, periods.Span, panel.Duration) ? [] : [season.Period]);
        }

        if (call.Failed || (choice.AreGiven ? choice.Periods.Length == 0 : panel.Length < LeastRows))
        {
            return periods.Block;
        }

        // Any season breaks ties, and the small differences that it leaves must not make the others outliers.
        panel = panel with { Grains = call.Scratch.Take<double>(panel.Width) };
        for (int column = 0; column < panel.Width && call.Continues(0); column++)
        {
            panel.Grains[column] = Resolution(column);
        }

        (double? frequency, double? folded) = Survey();
        foreach (double period in choice.Periods.Span)
        {
            if (choice.AreGiven)
            {
                Season season = BestShape(period, whole: period, triesAll: true).Season;
                season.Remove(call, panel);
                Shapes.Add(season);
                Parameters += season.Parameters(panel.Length);
                periods.Add(period);
            }
            else if (2 * period <= panel.Duration
                && Removed(BestShape(period, period, triesAll: false), Suggested, ManyCycles / 3) != null)
            {
                periods.Add(period);
                (frequency, folded) = Survey();
            }
        }

        for (int found = 0; found < MostFound && !choice.AreGiven && (frequency ?? folded) != null; found++)
        {
            (Season Season, double Evidence) best = (default, double.NegativeInfinity);
            if (frequency is double line)
            {
                // A whole period is tried if the periodogram could not tell it from the line.
                double whole = Math.Round(1 / line);
                bool isNear = Math.Abs(line - 1 / whole) * panel.Duration < 0.15 && !periods.Span.Contains(whole);
                best = BestShape(1 / line, isNear ? whole : 1 / line, triesAll: false);
            }

            // A season that changes leaves a pattern at the periods beside its own, so only a multiple may follow it.
            if (folded is double cycle && cycle != best.Season.Period
                && (periods.Count == 0 || (cycle > periods[^1] && cycle % periods[^1] == 0)))
            {
                best = Better(best, BestShape(cycle, cycle, triesAll: false));
            }

            if (Removed(best, PortableMath.Log(panel.Length) + Unsuggested, ManyCycles) is not double period)
            {
                break;
            }

            periods.Add(IsAmong(period, periods.Span, panel.Duration) ? [] : [period]);
            (frequency, folded) = Survey();
        }

        return periods.Block;
    }

    /// <summary>
    /// Whether a period is one of these, or a harmonic of one, to within half a cycle over the whole series.
    /// </summary>
    public static bool IsAmong(double period, ReadOnlySpan<double> periods, double duration)
    {
        foreach (double known in periods)
        {
            if (Math.Abs(1 / period - Math.Round(known / period) / known) * duration < 0.5)
            {
                return true;
            }
        }

        return false;
    }

    private readonly double Resolution(int column)
    {
        using ScratchScope scope = call.Scope();
        return Differences.Resolution(call, Differences.Sizes(call, panel.Column(column)));
    }

    // Learns the columns' freedom, and returns the frequency and the whole period that are proposed.
    private (double? Frequency, double? Period) Survey()
    {
        using ScratchScope scope = call.Scope();
        Matrix rows = Pooled(panel.Copy(call), withSteps: false);
        freedom = call.Failed ? 1 : Math.Min(panel.Width, Pooling.FreedomOfDifferences(call, rows));
        return call.Failed ? default : (
            Periodogram.Fundamental(call, rows, panel.Times.Span, freedom),
            Folding.Period(call, rows, panel.Times.Span));
    }

    // Removes the shape if it pays, and returns its period.
    private double? Removed((Season Season, double Evidence) shape, double penalty, double manyCycles)
    {
        (Season season, double evidence) = shape;
        penalty += multiplicity;
        if (evidence <= penalty || (panel.Width > 1 && ProjectedEvidence(season) <= penalty)
            || StepsDoBetter(season, penalty, hasManyCycles: panel.Duration >= manyCycles * season.Period))
        {
            return null;
        }

        season.Remove(call, panel);
        Shapes.Add(Shapes.IsFull ? [] : [season]);
        return season.Period;
    }

    // In the season's own leading direction. If a shared factor lies there, it has more noise than the pool allows.
    private readonly double ProjectedEvidence(Season season)
    {
        using ScratchScope scope = call.Scope();
        Panel filled = panel.Copy(call);
        GapFilling.Fill(call, filled);
        Panel pattern = filled.Copy(call), projection = panel.With(call, call.Scratch.Take<double>(panel.Length));
        season.Remove(call, pattern);
        for (int column = 0; column < panel.Width && !call.Failed; column++)
        {
            Vectors.Add(pattern.Columns[column], -1, filled.Columns[column]);
        }

        Matrix loadings = Pooling.Components(call, pattern.Columns, count: 1);
        if (call.Failed)
        {
            return 0;
        }

        Vectors.Normalize(loadings[0]);
        filled.Columns.Combine(loadings[0], projection.Columns[0]);
        projection.Grains[0] = panel.Grain;
        var alone = new SeasonSearch(call, projection, multiplicity);
        return alone.Weighed(season, alone.ModelWithout(season: null, withSteps: false).Fit.Cost).Evidence;
    }

    // Over many cycles, steps are a rival only if most cycles have some that do not come back at the same phase.
    private readonly bool StepsDoBetter(Season season, double penalty, bool hasManyCycles)
    {
        using ScratchScope scope = call.Scope();
        Model stepped = ModelWithout(season: null, withSteps: true);
        double expected = Math.Max(stepped.Changes.Length, panel.Duration / season.Period);
        if (call.Failed || (hasManyCycles && 2 * Unrepeated(stepped.Changes, season.Period) <= expected))
        {
            return false;
        }

        double schwarz = freedom * season.Parameters(panel.Length) * PortableMath.Log(panel.Length) / 2;
        return stepped.Fit.Cost < ModelWithout(season, withSteps: true).Fit.Cost + penalty + schwarz;
    }

    // How many have no other a period later, to within a row.
    private readonly int Unrepeated(ReadOnlySpan<Shock> shocks, double period)
    {
        int count = 0, later = 0;
        foreach (Shock shock in shocks)
        {
            double due = panel.Times[shock.At] + period;
            for (; later + 1 < shocks.Length && panel.Times[shocks[later].At] < due - 1; later++)
            {
            }

            count += Math.Abs(panel.Times[shocks[later].At] - due) > 1 ? 1 : 0;
        }

        return count;
    }

    // A profile could hold other seasons too, so it is tried only if harmonics show that this one is no sinusoid.
    private readonly (Season Season, double Evidence) BestShape(double period, double whole, bool triesAll)
    {
        double plain = ModelWithout(season: null, withSteps: false).Fit.Cost;
        (Season Season, double Evidence) best = Weighed(new Season(period, Harmonics: 1), plain);
        foreach (int harmonics in Harmonics)
        {
            bool isTried = 2 * harmonics < period - 1 && harmonics <= 4 * best.Season.Harmonics;
            best = isTried ? Better(best, Weighed(new Season(period, harmonics), plain)) : best;
        }

        bool isSinusoid = best.Season.Harmonics == 1 && best.Evidence > Suggested;
        bool needsProfile = triesAll || !isSinusoid || period < 2 * Harmonics[1] + 2;
        if (whole != period)
        {
            // The exact period is one more parameter.
            best = Better(
                best with { Evidence = best.Evidence - 2 }, Weighed(best.Season with { Period = whole }, plain));
        }

        return needsProfile ? Better(best, Weighed(new Season(whole, Harmonics: 0), plain)) : best;
    }

    private static (Season, double) Better((Season, double Evidence) a, (Season, double Evidence) b) =>
        b.Evidence > a.Evidence ? b : a;

    // What so many parameters would gain by chance grows as they use up the rows.
    private readonly (Season Season, double Evidence) Weighed(Season season, double plainCost)
    {
        double share = (double)season.Parameters(panel.Length) / panel.Length;
        if (share > 0.5)
        {
            return (season, double.NegativeInfinity);
        }

        double chance = -freedom * panel.Length * PortableMath.Log(1 - share);
        double gain = plainCost - ModelWithout(season, withSteps: false).Fit.Cost;
        return (season, PenalizedLikelihood.Gain(2 * gain / chance, chance));
    }

    // Its cost is in the panel's units, so that costs can be compared. Its shocks are in scratch memory.
    private readonly Model ModelWithout(Season? season, bool withSteps)
    {
        var model = new Model(call.Scratch, withSteps ? panel.Length : 0);
        using ScratchScope scope = call.Scope();
        Panel adjusted = panel.Copy(call);
        season?.Remove(call, adjusted);
        Matrix rows = Pooled(adjusted, withSteps);
        (Series series, double unit) = Scaling.Of(call, rows, panel.Times, variances: default, freedom, grain: 0);
        double resolution = Sides.MeanSquare(panel.Grains.Span) / (unit * unit);
        series = series with { Resolution = Math.Max(series.Resolution, resolution) };
        var penalties = new Penalties(
            panel.Length, withSteps ? Shape.Slope : Shape.Step, Multiplicity: 0, Penalties.UsualDrift, Dependence: 0,
            call.Scratch.Take<bool>(panel.Length), Spacing: 2);
        var criterion = new PenalizedLikelihood(call, series, penalties);
        if (withSteps && !call.Failed)
        {
            Model best = new ShockSearch(call, criterion, new ShockScores(call, criterion)).Best;
            model.Offer(best.Shocks.Span, best.Fit);
        }
        else if (!call.Failed)
        {
            model.Fit = criterion.Refit(call, [], Noise.Of(white: 0));
        }

        model.Fit = model.Fit with { Cost = model.Fit.Cost + freedom * (panel.Length - 1) * PortableMath.Log(unit) };
        return model;
    }

    // The panel is overwritten.
    private readonly Matrix Pooled(in Panel own, bool withSteps)
    {
        GapFilling.Fill(call, own);
        Winsorizing.Apply(call, own, variances: []);
        Span<double> work = call.Scratch.Take<double>(own.Length).Span;
        for (int column = 0; column < own.Width && !withSteps && !call.Failed; column++)
        {
            Season.RemoveSteps(own.Columns[column], own.Times.Span, work);
        }

        return Pooling.Rows(call, own.Columns);
    }
}
