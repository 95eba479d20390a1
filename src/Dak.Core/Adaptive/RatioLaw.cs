using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The null law of a contrast's ratio R. Its mean is 1, and these are its next two central moments.</summary>
internal readonly record struct RatioLaw(double Variance, double Third)
{
    /// <summary>Of independent columns with two degrees of freedom each, as a drifting column's ranks have.</summary>
    public static double LeastVariance(long columns) => 1.0 / columns;

    /// <summary>The log likelihood ratio that a ratio gives to an effect, doubled, for one degree of freedom.</summary>
    public static double Gain(double ratio) => ratio <= 1 ? 0 : ratio - 1 - PortableMath.Log(ratio);

    /// <summary>-log P(R &gt; ratio), from the shifted lognormal with these moments.</summary>
    public double Surprise(double ratio) => PortableMath.NormalSurprise(Score(ratio));

    /// <summary>The standard normal value with the same tail.</summary>
    public double Score(double ratio)
    {
        // A lognormal with coefficient of variation c has skewness c^3 + 3 c.
        double deviation = Math.Sqrt(Variance), skewness = Math.Max(Third / Variance / deviation, 2 * deviation);
        double root = PortableMath.Exp(PortableMath.Log(skewness / 2 + Math.Sqrt(skewness * skewness / 4 + 1)) / 3);
        double variation = root - 1 / root, sigma = Math.Sqrt(PortableMath.Log(1 + variation * variation));
        return PortableMath.Log(Math.Max(1e-9, 1 + (ratio - 1) / deviation * variation)) / sigma + sigma / 2;
    }
}

/// <summary>
/// The products O(k,l) of the whitened residuals at two frequencies. Their mean is 0, and their size tells in how many
/// directions the noise moves at those frequencies, which sets the law of a ratio.
/// </summary>
internal readonly struct CrossProducts
{
    private readonly Matrix products, weightedRows, work;
    private readonly Block<double> freedom;
    private readonly double leastVariance;

    /// <summary>In scratch memory.</summary>
    public CrossProducts(Call call, in PooledWindow window, in Regression fit)
    {
        products = fit.Residual(call, window.Gram);
        weightedRows = new Matrix(call.Scratch, window.Gram.Count, window.Gram.Count);
        work = new Matrix(call.Scratch, window.Gram.Count, window.Gram.Count);
        freedom = fit.Freedom;
        leastVariance = RatioLaw.LeastVariance(window.Columns);
        for (int k = 0; k < products.Count && !call.Failed; k++)
        {
            for (int effect = 0; effect < fit.Contrasts.Count; effect++)
            {
                Vectors.Add(products[k], fit.Contrasts[effect][k], fit.Contrasts[effect]);
            }

            products[k][k] = 0;
        }
    }

    /// <summary>2 x the mean of O(k,l)^2, with weights a(k) a(l), where a is the squared contrast.</summary>
    public double Variance(ReadOnlySpan<double> weights)
    {
        Span<double> weighted = stackalloc double[weights.Length];
        double squares = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            Vectors.Multiply(products[k], weights, weighted);
            squares += weights[k] * Vectors.Dot(weighted, products[k]);
        }

        Vectors.Multiply(weights, freedom.Span, weighted);
        double pairs = Arithmetic.Square(Vectors.Sum(weighted)) - Vectors.Dot(weighted, weighted);
        return Math.Clamp(2 * squares / Math.Max(pairs, 1e-12), leastVariance, 2);
    }

    /// <summary>
    /// The third moment over the squared variance, from 8 x the weighted mean of O(k,l) O(l,m) O(m,k). It is large when
    /// a few of many directions carry the variance, as they do in slow drift.
    /// </summary>
    public double Shape(ReadOnlySpan<double> weights)
    {
        Span<double> forms = stackalloc double[weights.Length];
        for (int k = 0; k < weights.Length; k++)
        {
            Vectors.Multiply(products[k], weights, weightedRows[k]);
        }

        products.Forms(weightedRows, work, forms);
        double triangles = 0, first = 0, second = 0, third = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            triangles += weights[k] * forms[k];
            double weight = weights[k] * freedom[k];
            first += weight;
            second += weight * weight;
            third += weight * weight * weight;
        }

        double triples = first * first * first - 3 * first * second + 2 * third;
        return 8 * triangles / Math.Max(triples, 1e-12) / Arithmetic.Square(Variance(weights));
    }

    /// <summary>The law of a contrast. Noise in a single direction is as skewed as it can be.</summary>
    public RatioLaw Law(ReadOnlySpan<double> weights, double shape)
    {
        double variance = Variance(weights);
        return new RatioLaw(variance, Math.Clamp(shape, 2, Math.Sqrt(8 / variance)) * variance * variance);
    }
}
