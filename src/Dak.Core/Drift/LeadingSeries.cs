using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>
/// The rows seen along the one direction in which some effects move them most. Enough steps can soak up a few slow
/// factors and leave clean noise, which flatters them. Along their own direction such steps still look like drift.
/// </summary>
internal static class LeadingSeries
{
    private const int PowerRounds = 20;

    /// <summary>The log likelihood ratio, on that series, of the effects that the larger regression adds.</summary>
    public static double Evidence(Call call, in PooledWindow window, in Regression smaller, in Regression larger)
    {
        using ScratchScope scope = call.Scope();
        var series = new SeriesGram(Project(call, window, larger, smaller.Effects.Count));
        Regression without = NoiseFit.Of(call, series, window.Basis, smaller.Effects, smaller.Spectrum.Span);
        Regression with = NoiseFit.Of(call, series, window.Basis, larger.Effects, larger.Spectrum.Span);
        return NestedGain.Of(call, series, without, with).Net / 2;
    }

    private static Block<double> Project(Call call, in PooledWindow window, in Regression fit, int firstEffect)
    {
        Block<double> series = call.Scratch.Take<double>(fit.Effects.Length);
        if (call.Failed)
        {
            return default;
        }

        // Power iteration within the span of the effects' contrasts.
        Span<double> contrast = stackalloc double[fit.Effects.Length], image = series.Span;
        int strongest = firstEffect + Order.FirstMaximum(fit.Ratios.Span[firstEffect..]);
        fit.Contrasts[strongest].CopyTo(contrast);
        fit.MultiplyWhitened(window, contrast, image);
        for (int round = 0; round < PowerRounds && fit.Effects.Count > firstEffect + 1; round++)
        {
            contrast.Clear();
            for (int effect = firstEffect; effect < fit.Effects.Count; effect++)
            {
                Vectors.Add(contrast, Vectors.Dot(image, fit.Contrasts[effect]), fit.Contrasts[effect]);
            }

            Vectors.Normalize(contrast);
            fit.MultiplyWhitened(window, contrast, image);
        }

        // Noise alone would give the contrast back, which would be a perfect step.
        for (int k = 0; k < image.Length; k++)
        {
            image[k] = (image[k] - contrast[k]) / fit.Whitening[k];
        }

        Vectors.Normalize(image);
        Vectors.Scale(image, Math.Sqrt(image.Length));
        return series;
    }
}
