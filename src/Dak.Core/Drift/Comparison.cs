using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>
/// The evidence for the effects that a larger model adds to a smaller one. Evidence is -log p, summed over the effects.
/// It works in scratch memory, which the caller's scope frees.
/// </summary>
internal readonly ref struct Comparison
{
    // Noise whose size wanders is known less well. This is the most that it adds to the variance of a ratio.
    private const double MostUnevenness = 0.03;

    private readonly StepModel smaller, larger;
    private readonly CrossProducts products;

    public Comparison(Call call, in StepModel smaller, in StepModel larger)
    {
        this.smaller = smaller;
        this.larger = larger;
        Share = NestedGain.Of(call, larger.Window, smaller.Fit, larger.Fit).Share;
        products = new CrossProducts(call, larger.Window, larger.Fit);
    }

    /// <inheritdoc cref="NestedGain.Share"/>
    public double Share { get; }

    public int Added => larger.Fit.Effects.Count - First;

    private int First => smaller.Fit.Effects.Count;

    /// <summary>A bound on <see cref="Evidence"/> that is quick to get.</summary>
    public double AtMost(Call call)
    {
        Span<double> weights = stackalloc double[larger.Fit.Effects.Length];
        double total = 0;
        for (int effect = First; effect < First + Added && !call.Failed; effect++)
        {
            Vectors.Multiply(larger.Fit.Contrasts[effect], larger.Fit.Contrasts[effect], weights);
            total += RatioLaw.ChiSquare(products.Variance(weights)).Surprise(Discounted(larger.Fit.Ratios[effect]));
        }

        return total;
    }

    /// <summary>
    /// With the law of the ratios taken from what the larger model leaves, and halfway to what the smaller one does.
    /// The first is right if the effects are real, and too narrow if they have only soaked up noise.
    /// </summary>
    public (double Trusting, double Wary) Evidence(Call call)
    {
        var scan = new ResidualScan(call, larger);
        var earlier = new CrossProducts(call, smaller.Window, smaller.Fit);
        if (call.Failed)
        {
            return default;
        }

        Span<double> weights = stackalloc double[larger.Fit.Effects.Length];
        MeanWeights(weights);
        double shape = products.Shape(weights), earlierShape = earlier.Shape(weights), trusting = 0, wary = 0;
        for (int effect = First; effect < First + Added; effect++)
        {
            ReadOnlySpan<double> contrast = larger.Fit.Contrasts[effect];
            Vectors.Multiply(contrast, contrast, weights);
            double ratio = Discounted(larger.Fit.Ratios[effect] / scan.Busyness(contrast));
            RatioLaw law = products.Law(weights, shape);
            trusting += Widened(law, scan).Surprise(ratio);
            wary += Widened(law.Halfway(earlier.Law(weights, earlierShape)), scan).Surprise(ratio);
        }

        return (trusting, wary);
    }

    /// <inheritdoc cref="LeadingSeries.Evidence"/>
    public double AlongTheirDirection(Call call) =>
        LeadingSeries.Evidence(call, larger.Window, smaller.Fit, larger.Fit);

    /// <summary>The variance of a ratio whose contrast is like those of the added effects.</summary>
    public double TypicalVariance()
    {
        Span<double> weights = stackalloc double[larger.Fit.Effects.Length];
        MeanWeights(weights);
        return products.Variance(weights);
    }

    // The ratio that would have the net gain if the noise were known.
    private double Discounted(double ratio) => RatioLaw.RatioWith(Share * RatioLaw.Gain(ratio));

    private RatioLaw Widened(RatioLaw law, in ResidualScan scan)
    {
        RatioLaw jumps = larger.StepCount > smaller.StepCount ? scan.Jumps : default;
        double variance = Math.Max(law.Variance, jumps.Variance) + Math.Min(scan.Unevenness, MostUnevenness);
        return new RatioLaw(variance, Math.Max(law.Third, jumps.Third));
    }

    private void MeanWeights(Span<double> weights)
    {
        Span<double> squares = stackalloc double[weights.Length];
        weights.Clear();
        for (int effect = First; effect < First + Added; effect++)
        {
            Vectors.Multiply(larger.Fit.Contrasts[effect], larger.Fit.Contrasts[effect], squares);
            Vectors.Add(weights, 1.0 / Added, squares);
        }
    }
}
