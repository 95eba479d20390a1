using Dak.Core.Data;
using Dak.Core.Drift;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// A trend or a walk that has been cut into steps looks independent within them. So the two explanations compete.
/// </summary>
internal static class StepsOrDrift
{
    public const double MostDoubt = 4.5;

    private const int BlocksPerStep = 6;

    /// <summary>Whether drift can take the place of some of the steps.</summary>
    /// <param name="known">The other changes, which stand.</param>
    /// <param name="leastDoubt">The least log odds against drift beforehand.</param>
    public static bool DriftFitsBetter(
        Call call, in PairSums sums, PresentRows present, Block<long> steps, Block<long> known, double leastDoubt)
    {
        // The longest windows that leave the noise enough blocks beside the steps.
        Scale scale = Scale.Finest(sums.Rows);
        while (!scale.IsCoarsest
            && scale.Coarser.BlockRows * BlocksPerStep * (steps.Length + known.Length) <= scale.Rows)
        {
            scale = scale.Coarser;
        }

        using ScratchScope scope = call.Scope();
        var basis = new CosineBasis(call, scale.Blocks);
        double odds = 0;
        for (int number = 0; number < scale.Windows && call.ContinuesOuter((double)number / scale.Windows); number++)
        {
            using ScratchScope inner = call.Scope();
            Run run = scale.Window(number);
            var window = new PooledWindow(call, sums, present, basis, run.First, scale.BlockRows);
            Block<long> inside = run.ChangesInside(call, steps.Span);
            odds += LogOdds(call, window, inside, run.ChangesInside(call, known.Span), leastDoubt);
        }

        return odds > 0;
    }

    // Of fitted noise with only the strongest steps, against all the steps in white or in fitted noise.
    private static double LogOdds(
        Call call, in PooledWindow window, Block<long> steps, Block<long> known, double leastDoubt)
    {
        StepModel start = StepModel.Start(call, window, known);
        int count = (int)steps.Length;
        bool leavesNoise = start.Freedom >= Math.Max(DependentSearch.LeastRows, 2 * count);
        if (call.Failed || window.IsFlat || count == 0 || !leavesNoise)
        {
            return 0;
        }

        FinePartition.Rank(call, start, steps);
        StepModel white = InWhiteNoise(call, start, steps.Span);
        var comparison = new Comparison(call, start, white);
        if (call.Failed)
        {
            return 0;
        }

        double variance = comparison.TypicalVariance(), whiteDeviance = Deviance(call, start, white);
        double withFewer = double.NegativeInfinity, withAll = 0;
        for (int kept = 0; kept <= count && !call.Failed; kept++)
        {
            using ScratchScope scope = call.Scope();
            StepModel drifting = start.Refitted(call, steps.Slice(0, kept), guess: []);
            double againstWhite = (whiteDeviance - Deviance(call, start, drifting)) / variance
                + (count - kept) * StepPrice(variance, window.Columns) - DriftPrice(variance);
            double doubt = Math.Max(leastDoubt, Doubt(window, variance, hasStepped: kept + known.Length > 0));
            withFewer = kept < count ? Math.Max(withFewer, againstWhite - doubt) : withFewer;
            withAll = kept == count ? Math.Max(0, againstWhite) : 0;
        }

        return withFewer - withAll;
    }

    // Log odds against drift beforehand. In many independent directions it is plain to see unless it is as faint as a
    // weak step, which is likelier. And where several columns have stepped once in a full window, they may step again.
    private static double Doubt(in PooledWindow window, double variance, bool hasStepped)
    {
        double forDirections = 2.8 * PortableMath.Log(2 / variance / 80);
        double forSteps = MostDoubt * (1 - 1.0 / window.Columns) * window.Blocks / PooledWindow.MaxBlocks;
        return Math.Min(MostDoubt, Math.Max(forDirections, hasStepped ? forSteps : 0));
    }

    // For its free location. It is less where many columns move together, as their drift shows within the segments.
    private static double StepPrice(double variance, long columns) =>
        6 - 1.0 / columns - 4 * Math.Max(0, 1 - 4 * RatioLaw.LeastVariance(columns) / variance);

    // For its free size. With many columns only a tiny drift could pass for steps, and that is unlikely beforehand.
    private static double DriftPrice(double variance) => 1 + PortableMath.Log(2 / variance) / 2;

    private static StepModel InWhiteNoise(Call call, in StepModel start, ReadOnlySpan<long> steps)
    {
        Span<double> spectrum = stackalloc double[start.Fit.Effects.Length];
        spectrum.Fill(1);
        Regression unscaled = start.Under(call, steps, spectrum).Fit;
        double power = Vectors.Sum(unscaled.Power.Span) / Vectors.Sum(unscaled.Freedom.Span);
        spectrum.Fill(Math.Max(power, NoiseFit.LeastPower));
        return start.Under(call, steps, spectrum);
    }

    // With the steps as random effects, so that models with different steps compare.
    private static double Deviance(Call call, in StepModel start, in StepModel model) =>
        Regression.Of(call, start.Window, start.Fit.Effects, model.Fit.Spectrum.Span).Deviance
        - NestedGain.Of(call, start.Window, start.Fit, model.Fit).Gross;
}
