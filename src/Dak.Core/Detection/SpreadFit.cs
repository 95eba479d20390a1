using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Seasons;
using Dak.Core.Selection;

namespace Dak.Core.Detection;

/// <summary>A panel's changes of spread. They are fitted first, since its levels are weighted by them.</summary>
internal readonly struct SpreadFit
{
    // Beyond what the levels pay, which leaves those most of the level.
    private const double Multiplicity = 0.6;

    private readonly Panel scores;
    private readonly bool isPooled;
    private readonly double cycle;
    private readonly Terms terms;
    private readonly SeriesChanges changes;

    /// <summary>In scratch memory.</summary>
    /// <param name="ofVolatility">Its scores, which are overwritten.</param>
    /// <param name="ofLevels">The terms of the panel's levels.</param>
    public SpreadFit(Call call, in SeriesFitter fitter, in Panel panel, Block<double> ofVolatility, in Terms ofLevels)
    {
        scores = panel.With(call, ofVolatility);
        isPooled = panel.Width >= Volatility.FreedomForEachRow;
        terms = new Terms(ofLevels.Multiplicity + Multiplicity, Penalties.EasyDrift);

        // Noise is often larger in one part of a cycle. Few cycles cannot test that, so it is allowed for.
        cycle = fitter.Periods.Length > 0 ? fitter.Periods[0] : 0;
        if (cycle > 0)
        {
            new SeasonSearch(call, scores, terms.Multiplicity).Remove(new SeasonChoice(fitter.Periods, AreGiven: true));
        }

        changes = Fit(call, fitter);
    }

    /// <summary>Fitted again if the levels have changes, at which these may lie too.</summary>
    public SeriesChanges Beside(Call call, in SeriesFitter fitter, in SeriesChanges levels) =>
        levels.Found.Count > 0 && changes.Found.Count > 0 ? Fit(call, fitter) : changes;

    /// <summary>Of each row's noise, in scratch memory. They follow the changes of spread, and its drift.</summary>
    /// <param name="sizes">Of the differences. They are overwritten.</param>
    public Block<double> Variances(Call call, Span<double> sizes, double grain)
    {
        Block<double> seasonal = cycle > 0 ? Volatility.ByPhase(call, sizes, scores.Times.Span, cycle, grain) : default;
        for (int t = 0; t < seasonal.Length; t++)
        {
            sizes[t] /= Math.Sqrt(seasonal[t]);
        }

        if (changes.IsSteady && changes.Found.Count == 0)
        {
            sizes.Fill(1);
        }

        Block<long> locations = changes.Found.Locations(call);
        foreach (ref long location in locations.Span)
        {
            location = scores.Rows.Span.BinarySearch((int)location);
        }

        Block<double> variances = Volatility.Between(call, sizes, grain, locations.Span, drift: !changes.IsSteady);
        for (int t = 0; t < seasonal.Length && !call.Failed; t++)
        {
            variances[t] *= seasonal[t];
        }

        return variances;
    }

    private SeriesChanges Fit(Call call, in SeriesFitter fitter)
    {
        Block<double> copy = call.Scratch.Copy<double>(call.Failed ? [] : scores.Columns[0][1..]);
        var rows = new Matrix(copy, (int)copy.Length, 1);

        // A mean over columns varies more wherever they move together.
        Block<double> variances = isPooled && rows.Count > 1
            ? Volatility.Between(call, Scaling.Distances(call, rows), grain: 0, changes: [], drift: true)
            : default;
        return fitter.OfDifferences(call, scores, rows, freedom: 1, ChangeKind.Spread, terms, variances);
    }
}
