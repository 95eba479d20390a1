using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>What added effects take off the deviance, each as a random effect of its own variance.</summary>
/// <param name="Contrasts">Of their orthonormal contrasts, under the noise that was fitted beside them.</param>
/// <param name="Gross">Of those, or of the effects themselves if that is more.</param>
/// <param name="Net">After the smaller model has had its own noise, which can imitate them.</param>
internal readonly record struct NestedGain(double Contrasts, double Gross, double Net)
{
    private const int Rounds = 12;

    /// <summary>The part of the contrasts' gain that no drift imitates.</summary>
    public double Share => Contrasts > 0 ? Math.Clamp(Net / Contrasts, 0, 1) : 0;

    /// <summary>The smaller regression's effects are the first of the larger's.</summary>
    public static NestedGain Of<TGram>(Call call, in TGram gram, in Regression smaller, in Regression larger)
        where TGram : struct, IGram
    {
        using ScratchScope scope = call.Scope();
        double imitated = Regression.Of(call, gram, smaller.Effects, larger.Spectrum.Span).Deviance - smaller.Deviance;
        if (call.Failed)
        {
            return default;
        }

        int first = smaller.Effects.Count;
        double contrasts = 0;
        foreach (double ratio in larger.Ratios.Span[first..])
        {
            contrasts += RatioLaw.Gain(ratio);
        }

        double gross = Math.Max(contrasts, larger.Effects.Count > first + 1 ? OfEffects(call, gram, larger, first) : 0);
        return new NestedGain(contrasts, gross, gross - Math.Max(imitated, 0));
    }

    // Steps that each go their own way in many columns are independent, and their contrasts are not. Among the
    // contrasts, an effect is a vector t and the data's products are M.
    private static double OfEffects<TGram>(Call call, in TGram gram, in Regression fit, int first)
        where TGram : struct, IGram
    {
        int count = fit.Effects.Count - first;
        Matrix effects = new(call.Scratch, count, count), products = new(call.Scratch, count, count);
        Span<double> whitened = stackalloc double[fit.Effects.Length], image = stackalloc double[fit.Effects.Length];
        for (int j = 0; j < count && !call.Failed; j++)
        {
            Vectors.Multiply(fit.Effects[first + j], fit.Whitening.Span, whitened);
            fit.MultiplyWhitened(gram, fit.Contrasts[first + j], image);
            for (int i = 0; i < count; i++)
            {
                effects[j][i] = Vectors.Dot(fit.Contrasts[first + i], whitened);
                products[j][i] = Vectors.Dot(fit.Contrasts[first + i], image);
            }
        }

        return MostGain(call, effects, products);
    }

    // tr M - tr(M / S) - log|S| for S = I + the sum of v t t', raised by one variance v >= 0 at a time.
    private static double MostGain(Call call, Matrix effects, Matrix products)
    {
        var inverse = new Matrix(call.Scratch, effects.Count, effects.Count);
        if (call.Failed)
        {
            return 0;
        }

        Span<double> variances = stackalloc double[effects.Count], solved = stackalloc double[effects.Count];
        for (int j = 0; j < effects.Count; j++)
        {
            inverse[j][j] = 1;
            variances[j] = 0;
        }

        double gain = 0;
        for (int turn = 0; turn < Rounds * effects.Count; turn++)
        {
            int j = turn % effects.Count;
            inverse.Combine(effects[j], solved);
            double expected = Vectors.Dot(effects[j], solved), observed = products.Form(solved, solved);
            double move = Math.Max((observed - expected) / (expected * expected), -variances[j]);
            double growth = 1 + move * expected;
            if (growth > 1e-9 && double.IsFinite(growth))
            {
                variances[j] += move;
                gain += move * observed / growth - PortableMath.Log(growth);
                for (int i = 0; i < effects.Count; i++)
                {
                    Vectors.Add(inverse[i], -move / growth * solved[i], solved);
                }
            }
        }

        return gain;
    }
}
