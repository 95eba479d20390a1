using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>Fits the spectrum of the noise beside fixed effects, by restricted likelihood.</summary>
internal static class NoiseFit
{
    /// <summary>Steps without noise would otherwise be infinitely strong.</summary>
    public const double LeastPower = 1e-6;

    // A gain in the deviance of all the columns together that is not worth another round.
    private const double Negligible = 0.02;
    private const int MaxRounds = 25, MaxHalvings = 4;

    /// <summary>
    /// The regression under the likeliest mixture of the basis' spectra, in scratch memory. Fisher scoring starts from
    /// the given spectrum, or from white noise if that is empty.
    /// </summary>
    public static Regression Of<TGram>(
        Call call, in TGram gram, in CosineBasis basis, Matrix effects, ReadOnlySpan<double> start)
        where TGram : struct, IGram
    {
        var best = new Regression(call.Scratch, effects);
        var trial = new Regression(call.Scratch, effects);
        if (call.Failed)
        {
            return default;
        }

        Span<double> spectrum = stackalloc double[basis.Frequencies];
        spectrum.Fill(1);
        best.Solve(gram, start.IsEmpty ? spectrum : start);
        double settled = Negligible / gram.Columns;
        for (int round = 0; round < MaxRounds; round++)
        {
            Score(best, basis.Spectra, spectrum);
            trial.Solve(gram, spectrum);
            for (int halving = 0; halving < MaxHalvings && trial.Deviance > best.Deviance + settled; halving++)
            {
                Vectors.Add(spectrum, 1, best.Spectrum.Span);
                Vectors.Scale(spectrum, 0.5);
                trial.Solve(gram, spectrum);
            }

            double gain = best.Deviance - trial.Deviance;
            if (gain > 0)
            {
                (best, trial) = (trial, best);
            }

            if (!(gain > settled))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>
    /// The weights of the spectra in the next round, which at convergence are those of the fit. It regresses each
    /// frequency's power, f power / freedom, on the spectra, with weights freedom / f^2.
    /// </summary>
    public static void Mixture(in Regression now, Matrix spectra, Span<double> mixture)
    {
        int count = spectra.Count, length = spectra.Length;
        Span<double> weights = stackalloc double[length], observed = stackalloc double[length];
        for (int k = 0; k < length; k++)
        {
            double root = Math.Sqrt(Math.Max(now.Freedom[k], 1e-6));
            weights[k] = root / now.Spectrum[k];
            observed[k] = Math.Max(now.Power[k], 0) / root;
        }

        Span<double> predictors = stackalloc double[count * length], products = stackalloc double[count * count];
        Span<double> scales = stackalloc double[count], targets = stackalloc double[count];
        for (int a = 0; a < count; a++)
        {
            Span<double> predictor = predictors.Slice(a * length, length);
            Vectors.Multiply(spectra[a], weights, predictor);
            scales[a] = 1 / Vectors.Normalize(predictor);
            targets[a] = Vectors.Dot(predictor, observed);
            for (int b = 0; b <= a; b++)
            {
                products[a * count + b] = Vectors.Dot(predictor, predictors[(b * length)..]);
                products[b * count + a] = products[a * count + b];
            }
        }

        NonNegativeFit.Solve(products, targets, mixture);
        Vectors.Multiply(mixture, scales, mixture);
    }

    private static void Score(in Regression now, Matrix spectra, Span<double> next)
    {
        Span<double> mixture = stackalloc double[spectra.Count];
        Mixture(now, spectra, mixture);
        spectra.Combine(mixture, next);
        foreach (ref double power in next)
        {
            power = Math.Max(power, LeastPower);
        }
    }
}
