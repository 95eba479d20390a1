using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The paper's view of a recent step in dependent rows. It works in scratch memory.</summary>
internal struct PlainView(Call call, in Stretch stretch, in TamedDistances distances, in Regime regime)
{
    // Until a regime has so many rows, a step must also stand out against the previous regime's noise.
    private const int Young = 64;

    private readonly Stretch stretch = stretch;
    private readonly TamedDistances distances = distances;
    private readonly Regime regime = regime;

    // Under the fit that served last, and under the previous regime's.
    private LevelRatio own;
    private LevelRatio? previous;
    private long served;

    /// <summary>By scale. NaN where there is no fit, or where it is white and the scan serves.</summary>
    public void Score(RecentRatios recent, Span<double> scores)
    {
        using ScratchScope scope = call.Scope();

        // From the longest reach down, each fit's contrasts are made once and serve the shorter reaches too.
        for (int scale = Reaches.Count - 1; scale >= 0; scale--)
        {
            int reach = Reaches.All[scale];
            LearntNoise noise = regime.NoiseBefore(reach) ?? default;
            double ratio = noise.IsDependent ? Under(noise, reach).Of(reach) : double.NaN;
            double score = noise.Taken > 0 ? ByModel(noise, scale, ratio) : double.NaN;
            if (scale < RecentRatios.Scales)
            {
                score = double.MaxNumber(score, AmongRecent(recent, noise, scale, ratio));
            }

            scores[scale] = noise.IsDependent ? own.BorneOut(score, reach) : score;
        }
    }

    private LevelRatio Under(in LearntNoise noise, int reach)
    {
        own = noise.Taken == served ? own : new LevelRatio(call, stretch, distances, noise, reach);
        served = noise.Taken;
        return own;
    }

    private double ByModel(in LearntNoise noise, int scale, double ratio)
    {
        // A young regime's law is read from few cross products.
        double freedom = (noise.Rows - 1) * (noise.Rows - 2);
        double score = noise.IsDependent
            ? PortableMath.StudentScore(own.Score(ratio, scale, regime.Experience(noise)), freedom)
            : double.NaN;
        if (noise.Rows >= Math.Min(Young, regime.Previous.Rows) || (noise.IsWhite && regime.Previous.IsWhite))
        {
            return score;
        }

        int reach = Reaches.All[scale];
        LevelRatio old = previous ??= new LevelRatio(call, stretch, distances, regime.Previous, reach);
        return double.MinNumber(score, old.Score(old.Of(reach), scale, regime.Previous.Rows));
    }

    private readonly double AmongRecent(RecentRatios recent, in LearntNoise noise, int scale, double ratio)
    {
        int reach = Reaches.All[scale];
        if (noise.IsDependent && regime.NoiseBefore(reach + 1) is LearntNoise last && last.Taken != noise.Taken)
        {
            recent.Rebase(scale, ratio / new LevelRatio(call, stretch, distances, last, reach).Of(reach));
        }

        return recent.Score(scale, ratio, stretch.Sums.Columns);
    }
}
