using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>A sign of a recent change.</summary>
/// <param name="Evidence">-log p, less the price of its view.</param>
/// <param name="Reach">The rows since.</param>
/// <param name="Column">The column that shows it, in that view.</param>
internal readonly record struct Sighting(double Evidence, Sense Sense, int Reach, Suspect Column);

/// <summary>Looks at the end of a regime in every view and at every reach. In scratch memory.</summary>
internal readonly struct Lookout
{
    // A score's law is known to within so many degrees of freedom for each row of experience.
    private const int FreedomPerRow = 3;

    // In dependent rows the laws are rough, and evidence pays a price. The views of shape have no fitted noise.
    private const double DependentPrice = 1, DependentShapePrice = 2.4;

    // A normal score below this is not worth turning into evidence, unless it is the first.
    private const double Unremarkable = 1;

    public readonly TamedDistances Distances;

    private readonly Stretch stretch;
    private readonly Regime regime;
    private readonly ColumnView columns;
    private readonly ShapeViews shapes;

    // By scale, where the rows are dependent.
    private readonly Block<double> plainScores;

    public Lookout(Call call, in Stretch stretch, in Regime regime, RecentRatios recent)
    {
        this.stretch = stretch;
        this.regime = regime;
        Distances = new TamedDistances(call, stretch.Distances);
        plainScores = call.Scratch.Take<double>(Reaches.Count);
        new PlainView(call, stretch, Distances, regime).Score(recent, plainScores.Span);
        columns = new ColumnView(call, stretch.Values, Reaches.Short, turn: regime.Taken);
        shapes = new ShapeViews(call, stretch, regime);
    }

    // The views' shares of the false alarms, by sense.
    private static ReadOnlySpan<double> Shares => [0.45, 0.15, 0.18, 0.1, 0.12];

    /// <summary>The strongest sign, or null if no reach has enough rows before it. Scores enter the record.</summary>
    public Sighting? Survey(Call call, TrackRecord record)
    {
        Sighting? best = null;
        Span<double> scores = stackalloc double[TrackRecord.Senses];
        for (int scale = 0; scale < Reaches.Count; scale++)
        {
            int reach = Reaches.All[scale];
            if (regime.NoiseBefore(reach) is not LearntNoise noise)
            {
                record.Skip(scale, regime.Taken);
                continue;
            }

            Suspect column = Score(call, scale, noise, scores);
            for (Sense sense = 0; (int)sense < TrackRecord.Senses; sense++)
            {
                double raw = scores[(int)sense];
                double score = record.Temper(sense, scale, regime.Taken, raw, Doubt(sense, reach, noise));

                // Fitted noise has a trend of its own.
                if (shapes[sense] is PairStep scan && (noise.IsWhite || sense != Sense.Plain))
                {
                    score = Math.Min(score, scan.BesideTrend(raw));
                }

                if (double.IsFinite(score) && (score > Unremarkable || best == null))
                {
                    double evidence = Evidence(sense, score, noise);
                    best = evidence <= best?.Evidence ? best : new Sighting(evidence, sense, reach, column);
                }
            }
        }

        return best;
    }

    /// <summary>The reach at which the view that saw a change sees it best.</summary>
    public int Locate(Call call, in Sighting sighting)
    {
        using ScratchScope scope = call.Scope();
        int room = Math.Min(Reaches.Longest, stretch.Rows - Math.Max(Regime.LeastBaseline, stretch.Rows / 3));
        int longest = Math.Min(2 * sighting.Reach, room);
        Span<double> strengths = stackalloc double[longest + 1], series = stackalloc double[stretch.Rows];
        LearntNoise noise = regime.NoiseBefore(sighting.Reach) ?? default;
        var level = new LevelRatio(call, stretch, Distances, noise, longest);

        // A step that stood out only among the recent ratios cannot be located by a model that misjudges them.
        int scale = Reaches.All.IndexOf(sighting.Reach);
        if (sighting.Sense == Sense.Plain && noise.IsDependent
            && level.Score(level.Of(sighting.Reach), scale, regime.Experience(noise)) < plainScores[scale])
        {
            return sighting.Reach;
        }

        bool ofColumn = sighting.Sense != Sense.Spread, ofSpread = ofColumn && sighting.Column.IsSpread;
        (ofColumn ? stretch.Values : shapes.Spreads).CopyColumn(ofColumn ? sighting.Column.Column : 0, series);
        ValueRows lone = ValueRows.Of(call, series);
        for (int reach = Reaches.Shortest; reach <= longest; reach++)
        {
            strengths[reach] = sighting.Sense switch
            {
                Sense.Plain => level.Of(reach),
                Sense.Damped or Sense.Aligned => shapes[sighting.Sense]?.Z(reach) ?? 0,
                _ => LoneSteps.Size(call, lone, reach, longest, ofSpread),
            };
        }

        return Reaches.Shortest + Order.FirstMaximum(strengths[Reaches.Shortest..]);
    }

    // The deviation of a score that has no record yet. In dependent rows it is larger at a long reach, and in the views
    // that have no fitted noise.
    private static double Doubt(Sense sense, int reach, in LearntNoise noise) =>
        noise.IsWhite ? 1 : sense == Sense.Plain ? 1.5 * Math.Sqrt((reach + 1) / 3.0) : 3;

    private double Evidence(Sense sense, double score, in LearntNoise noise)
    {
        double price = noise.IsWhite ? 0 : sense is Sense.Plain or Sense.Column ? DependentPrice : DependentShapePrice;
        score = PortableMath.StudentScore(score, FreedomPerRow * regime.Experience(noise));
        return PortableMath.NormalSurprise(score) + PortableMath.Log(Shares[(int)sense]) - price;
    }

    // Fills in each view's normal score, or NaN, and returns the leading column.
    private Suspect Score(Call call, int scale, in LearntNoise noise, Span<double> scores)
    {
        shapes.Score(call, scale, noise.IsWhite, scores);
        scores[(int)Sense.Plain] = double.MinNumber(scores[(int)Sense.Plain], plainScores[scale]);
        (scores[(int)Sense.Column], Suspect leader) = columns.Strongest(scale, alsoInSpread: true);
        return leader;
    }
}
