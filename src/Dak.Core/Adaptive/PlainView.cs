using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The paper's view of a recent step in dependent rows, at every reach. In scratch memory.</summary>
internal readonly struct PlainView
{
    // Until a regime has so many rows, a step must also stand out against the previous regime's noise.
    private const int Young = 64;

    /// <summary>By scale. NaN where there is no fit, or where it is white and the scan serves.</summary>
    public readonly Block<double> Scores;

    public PlainView(Call call, in Stretch stretch, in TamedDistances distances, in Regime regime)
    {
        Scores = call.Scratch.Take<double>(Reaches.Count);
        Scores.Span.Fill(double.NaN);
        using ScratchScope scope = call.Scope();

        // Reaches that one fit serves lie together, so from the longest down each fit's contrasts are made once.
        long served = 0;
        LevelRatio own = default;
        LevelRatio? previous = null;
        for (int scale = Reaches.Count - 1; scale >= 0; scale--)
        {
            int reach = Reaches.All[scale];
            if (regime.NoiseBefore(reach) is not LearntNoise noise)
            {
                continue;
            }

            if (!noise.IsWhite)
            {
                own = noise.Taken == served ? own : new LevelRatio(call, stretch, distances, noise, reach);
                served = noise.Taken;

                // A young regime's law is read from few cross products.
                double freedom = (noise.Rows - 1) * (noise.Rows - 2);
                Scores[scale] = PortableMath.StudentScore(own.Score(scale, regime.Experience(noise)), freedom);
            }

            if (noise.Rows < Math.Min(Young, regime.Previous.Rows) && !(noise.IsWhite && regime.Previous.IsWhite))
            {
                previous ??= new LevelRatio(call, stretch, distances, regime.Previous, reach);
                Scores[scale] = double.MinNumber(Scores[scale], previous.Value.Score(scale, regime.Previous.Rows));
            }
        }
    }
}
