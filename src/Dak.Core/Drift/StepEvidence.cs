using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>What a step must show, as -log p: for the level, and for its window being one of many.</summary>
internal readonly record struct Bar(double ForLevel, double ForWindows)
{
    public double Total => ForLevel + ForWindows;
}

/// <summary>
/// Whether the steps that a larger model adds are changes, given that their places were searched for.
/// </summary>
/// <remarks>The prices here correct approximate laws. They hold the level in the accuracy study of detect.</remarks>
internal static class StepEvidence
{
    /// <summary>
    /// By how much their evidence exceeds the bar for each. Steps pass on the wary law, or on the trusting one if the
    /// series along their own direction bears them out.
    /// </summary>
    /// <param name="exactBelowZero">Otherwise a negative margin is only a bound.</param>
    public static double Margin(Call call, in StepModel smaller, in StepModel larger, Bar bar, bool exactBelowZero)
    {
        using ScratchScope scope = call.Scope();
        var comparison = new Comparison(call, smaller, larger);
        if (call.Failed)
        {
            return double.NegativeInfinity;
        }

        int count = comparison.Added;
        long columns = larger.Window.Columns;
        double search = LogTries(smaller) + ShortWindowPrice(larger.Window, comparison.TypicalVariance());
        double price = count * (search + bar.Total), bound = comparison.AtMost(call) - price;
        if (bound < 0 && !exactBelowZero)
        {
            return bound;
        }

        (double trusting, double wary) = comparison.Evidence(call);
        wary -= count * ImitationPrice(columns) * (1 - comparison.Share);
        if (trusting < price && !exactBelowZero)
        {
            return Math.Max(trusting, wary) - price;
        }

        // The series only confirms, so a group pays the bar once, and gets back a part of what the windows cost.
        double along = comparison.AlongTheirDirection(call) + Allowance(columns);
        double alongPrice = count * search + bar.Total - (count - 1) * bar.ForWindows * 0.25;
        return Math.Max(wary - price, Math.Min(trusting - price, along - alongPrice));
    }

    /// <summary>-log p of the larger model's last step, beside steps that have passed together.</summary>
    public static double OfLast(Call call, in StepModel smaller, in StepModel larger)
    {
        using ScratchScope scope = call.Scope();
        double evidence = new Comparison(call, smaller, larger).Evidence(call).Trusting;
        return call.Failed ? 0 : evidence - LogTries(smaller);
    }

    // Where columns move together, a ratio's variance is read from the window, and few blocks show it poorly.
    private static double ShortWindowPrice(in PooledWindow window, double variance)
    {
        double together = 1 - RatioLaw.LeastVariance(window.Columns) / variance;
        return together * 2.5 * Math.Max(0, 120.0 / window.Blocks - 1);
    }

    // What a step that drift could imitate entirely gains by being chosen among the imitations. Columns average it out.
    private static double ImitationPrice(long columns) => 120 / Arithmetic.Square(columns);

    // One series holds only a part of the evidence of many columns.
    private static double Allowance(long columns) => Math.Clamp(0.7 * PortableMath.Log(columns), 1.5, 2.5);

    // The log of the number of independent locations: about all of them in a random walk, and a dozen in white noise.
    // Each counts by Siegmund's chance that a scan crosses a high level there and not at the location before.
    private static double LogTries(in StepModel model)
    {
        const double level = 7;
        CosineBasis basis = model.Window.Basis;
        Span<double> contrast = stackalloc double[basis.Frequencies], previous = stackalloc double[basis.Frequencies];
        previous.Clear();
        double tries = 0;
        for (int block = StepModel.LeastBlocks; block <= model.Window.Blocks - StepModel.LeastBlocks; block++)
        {
            if (model.Fit.Contrast(basis.Steps[block], contrast) > 0)
            {
                double correlation = Vectors.Dot(contrast, previous);
                double overshoot = Math.Sqrt(2 * level * Math.Max(0, 1 - correlation * correlation));
                tries += overshoot * overshoot / 2 * PortableMath.Exp(-0.583 * overshoot);
                contrast.CopyTo(previous);
            }
        }

        return PortableMath.Log(Math.Max(tries, 1));
    }
}
