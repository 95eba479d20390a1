using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// Generalized least squares of a series on fixed effects X, under noise with a given spectrum f. All is in the cosine
/// basis, where whitening is W = diag(f)^(-1/2). Q is W X made orthonormal in order, and P = I - Q Q' leaves the
/// residual.
/// </summary>
internal struct Regression
{
    // An effect that the earlier ones explain up to this share of its length adds nothing.
    private const double Collinear = 1e-7;

    public readonly Matrix Effects;

    /// <summary>The vectors of Q. That of a collinear effect is zero.</summary>
    public readonly Matrix Contrasts;

    public readonly Block<double> Spectrum, Whitening;

    /// <summary>The diagonal of P: what the effects leave of each frequency.</summary>
    public readonly Block<double> Freedom;

    /// <summary>The diagonal of the whitened residual, P W G W P. Its mean is the freedom.</summary>
    public readonly Block<double> Power;

    /// <summary>
    /// R = q' W G W q: each effect's energy over what noise would give it, after the effects before it.
    /// </summary>
    public readonly Block<double> Ratios;

    // Z = (I - Q Q' / 2) W G W Q, so that P W G W P = W G W - Q Z' - Z Q'.
    private readonly Matrix explained;

    /// <summary>Makes room. <see cref="Solve"/> does the work.</summary>
    public Regression(Allocator memory, Matrix effects)
    {
        Effects = effects;
        Contrasts = new Matrix(memory, effects.Count, effects.Length);
        explained = new Matrix(memory, effects.Count, effects.Length);
        Spectrum = memory.Take<double>(effects.Length);
        Whitening = memory.Take<double>(effects.Length);
        Freedom = memory.Take<double>(effects.Length);
        Power = memory.Take<double>(effects.Length);
        Ratios = memory.Take<double>(effects.Count);
    }

    /// <summary>
    /// -2 log restricted likelihood, for one degree of freedom: log|f| + log|X'WWX| + the residual power.
    /// </summary>
    public double Deviance { get; private set; }

    /// <summary>In scratch memory.</summary>
    public static Regression Of<TGram>(Call call, in TGram gram, Matrix effects, ReadOnlySpan<double> spectrum)
        where TGram : struct, IGram
    {
        var regression = new Regression(call.Scratch, effects);
        if (!call.Failed)
        {
            regression.Solve(gram, spectrum);
        }

        return regression;
    }

    public void Solve<TGram>(in TGram gram, ReadOnlySpan<double> spectrum) where TGram : struct, IGram
    {
        double logDeterminants = PortableMath.SumOfLogs(spectrum);
        for (int k = 0; k < spectrum.Length; k++)
        {
            Spectrum[k] = spectrum[k];
            Whitening[k] = 1 / Math.Sqrt(spectrum[k]);
            Freedom[k] = 1;
            Power[k] = gram.Diagonal(k) / spectrum[k];
        }

        for (int effect = 0; effect < Effects.Count; effect++)
        {
            double length = Contrast(Effects[effect], effect, Contrasts[effect]);
            logDeterminants += length == 0 ? 0 : 2 * PortableMath.Log(length);
        }

        for (int effect = 0; effect < Effects.Count; effect++)
        {
            Remove(gram, effect);
        }

        Deviance = logDeterminants + Vectors.Sum(Power.Span);
    }

    /// <summary>
    /// P W shape, scaled to length 1: the contrast that tests one more effect. Returns its length before.
    /// </summary>
    public readonly double Contrast(ReadOnlySpan<double> shape, Span<double> contrast) =>
        Contrast(shape, Effects.Count, contrast);

    /// <summary>W G W vector.</summary>
    public readonly void MultiplyWhitened<TGram>(in TGram gram, ReadOnlySpan<double> vector, Span<double> result)
        where TGram : struct, IGram
    {
        Span<double> weighted = stackalloc double[vector.Length];
        Vectors.Multiply(vector, Whitening.Span, weighted);
        gram.Multiply(weighted, result);
        Vectors.Multiply(result, Whitening.Span, result);
    }

    /// <summary>H = P W G W P, in scratch memory. Under the model its mean is P.</summary>
    public readonly Matrix Residual(Call call, Matrix gram)
    {
        var residual = new Matrix(call.Scratch, gram.Count, gram.Count);
        for (int k = 0; k < gram.Count && !call.Failed; k++)
        {
            Span<double> row = residual[k];
            Vectors.Add(row, Whitening[k], gram[k]);
            Vectors.Multiply(row, Whitening.Span, row);
            for (int effect = 0; effect < Effects.Count; effect++)
            {
                Vectors.Add(row, -Contrasts[effect][k], explained[effect]);
                Vectors.Add(row, -explained[effect][k], Contrasts[effect]);
            }
        }

        return residual;
    }

    private readonly double Contrast(ReadOnlySpan<double> shape, int after, Span<double> contrast)
    {
        Vectors.Multiply(shape, Whitening.Span, contrast);
        double length = Math.Sqrt(Vectors.Dot(contrast, contrast));
        for (int effect = 0; effect < after; effect++)
        {
            Vectors.Add(contrast, -Vectors.Dot(contrast, Contrasts[effect]), Contrasts[effect]);
        }

        return Vectors.Normalize(contrast, least: Collinear * length);
    }

    private readonly void Remove<TGram>(in TGram gram, int effect) where TGram : struct, IGram
    {
        Span<double> q = Contrasts[effect], z = explained[effect];
        MultiplyWhitened(gram, q, z);
        Ratios[effect] = Vectors.Dot(q, z);
        for (int other = 0; other < Effects.Count; other++)
        {
            Vectors.Add(z, -Vectors.Dot(z, Contrasts[other]) / 2, Contrasts[other]);
        }

        Span<double> products = stackalloc double[q.Length];
        Vectors.Multiply(q, q, products);
        Vectors.Add(Freedom.Span, -1, products);
        Vectors.Multiply(q, z, products);
        Vectors.Add(Power.Span, -2, products);
    }
}
