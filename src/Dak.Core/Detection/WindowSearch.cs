using Dak.Core.Drift;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Detection;

/// <summary>
/// The steps in one window that its noise does not explain. Two paths of ever larger models are walked, and on each a
/// model replaces the last that passed if the steps that it adds pass together.
/// </summary>
internal struct WindowSearch(Bar bar)
{
    // How many steps in a row may fail before the greedy path ends. The two ends of a short segment pass only together.
    private const int Patience = 3;

    // The margin with which each block's step passed.
    private Margins margins;

    /// <summary>The evidence of the strongest single step, whether or not it passed.</summary>
    public double Strongest { get; private set; }

    /// <summary>Adds the steps to the findings, with their evidence within this window.</summary>
    public StepModel Run(Call call, in StepModel start, ref Findings findings)
    {
        Path greedy = Greedy(call, start), pruned = IsNearlyWhite(start) ? new Path(start) : Pruned(call, start);
        Path best = pruned.Margin > greedy.Margin ? pruned : greedy;
        margins = best.Margins;

        // Steps are judged between blocks, where they were sought. Inside a block a step looks like a short ramp.
        StepModel model = Relocate(call, best.Model, insideBlocks: false);
        Span<double> evidence = stackalloc double[model.StepCount];
        while (!call.Failed && Failing(call, model, evidence) is int failing)
        {
            margins[failing..][1..].CopyTo(margins[failing..]);
            model = model.Refitted(call, Reordered(call, model, last: failing)[..^1], model.Fit.Spectrum.Span);
        }

        model = start.Window.BlockRows == 1 ? model : Relocate(call, model, insideBlocks: true);
        for (int step = 0; step < model.StepCount && !call.Failed; step++)
        {
            double least = Math.Min(evidence[step], bar.Total + margins[step]);
            findings.Add(Finding.WithEvidence(Place(call, model, step), least));
        }

        return model;
    }

    /// <summary>For one step of a model, beside all its others.</summary>
    public static double Evidence(Call call, in StepModel model, int step)
    {
        using ScratchScope scope = call.Scope();
        ReadOnlySpan<long> steps = Reordered(call, model, last: step);
        ReadOnlySpan<double> noise = model.Fit.Spectrum.Span;
        return StepEvidence.OfLast(call, model.Refitted(call, steps[..^1], noise), model.Under(call, steps, noise));
    }

    /// <summary>One step of a model, and its interval.</summary>
    public static Located Place(Call call, in StepModel model, int step)
    {
        using ScratchScope scope = call.Scope();
        ReadOnlySpan<long> steps = Reordered(call, model, last: step);
        var profile = new StepProfile(call, model.Under(call, steps[..^1], model.Fit.Spectrum.Span), (int)steps[^1]);
        return call.Failed ? default : profile.Interval((int)steps[^1]);
    }

    // Many steps would have passed for slow noise, by more than chance gives a single frequency.
    private static bool IsNearlyWhite(in StepModel model)
    {
        ReadOnlySpan<double> power = model.Fit.Spectrum.Span;
        return power.Length >= PooledWindow.MaxBlocks - 1
            && power[3] < (1 + 1 / Math.Sqrt(model.Window.Columns)) * power[power.Length / 2];
    }

    private static ReadOnlySpan<long> Reordered(Call call, in StepModel model, int last)
    {
        Span<long> steps = call.Scratch.Copy<long>(model.Steps.Span).Span;
        if (call.Failed)
        {
            return [0];
        }

        steps[(last + 1)..].CopyTo(steps[last..]);
        steps[^1] = model.Steps[last];
        return steps;
    }

    // Each step moves to the best row between its neighbours.
    private static StepModel Relocate(Call call, in StepModel model, bool insideBlocks)
    {
        StepModel moved = model with { Steps = call.Scratch.Copy<long>(model.Steps.Span) };
        for (int step = 0; step < moved.StepCount && !call.Failed; step++)
        {
            using ScratchScope scope = call.Scope();
            StepModel others = moved.Under(call, Reordered(call, moved, last: step)[..^1], model.Fit.Spectrum.Span);
            var profile = new StepProfile(call, others, (int)moved.Steps[step]);
            moved.Steps[step] = call.Failed ? 0 : profile.Best((int)moved.Steps[step], insideBlocks);
        }

        return model.StepCount == 0 ? model : model.Refitted(call, moved.Steps.Span, model.Fit.Spectrum.Span);
    }

    private Path Greedy(Call call, in StepModel start)
    {
        var path = new Path(start);
        Span<long> steps = stackalloc long[PooledWindow.MaxBlocks];
        StepModel model = start;
        while (model.StepCount <= start.Freedom / 4 && model.StepCount - path.Model.StepCount < Patience
            && new ResidualScan(call, model).Strongest is int location)
        {
            int count = model.StepCount + 1;
            steps[count - 1] = location;
            model = model.Refitted(call, steps[..count], model.Fit.Spectrum.Span);
            double margin = StepEvidence.Margin(call, path.Model, model, bar, exactBelowZero: count == 1);
            Strongest = count == 1 ? bar.Total + margin : Strongest;
            path.Offer(model, margin);
        }

        return path;
    }

    private readonly Path Pruned(Call call, in StepModel start)
    {
        var path = new Path(start);
        Block<long> steps = FinePartition.Of(call, start);
        StepModel model = start;
        for (int count = 1; count <= steps.Length && !call.Failed; count++)
        {
            model = model.Refitted(call, steps.Slice(0, count), model.Fit.Spectrum.Span);
            path.Offer(model, StepEvidence.Margin(call, path.Model, model, bar, exactBelowZero: false));
        }

        return path;
    }

    // Null if every step holds beside the others. Otherwise the weakest, which has ridden on them.
    private readonly int? Failing(Call call, in StepModel model, Span<double> evidence)
    {
        int? weakest = null;
        for (int step = 0; step < model.StepCount && !call.Failed; step++)
        {
            evidence[step] = Evidence(call, model, step);
            weakest = evidence[step] < (weakest is int other ? evidence[other] : bar.Total) ? step : weakest;
        }

        return weakest;
    }

    [InlineArray(PooledWindow.MaxBlocks)]
    private struct Margins
    {
        private double first;
    }

    private struct Path(StepModel start)
    {
        /// <summary>The last model that passed.</summary>
        public StepModel Model = start;

        /// <summary>The sum of the margins, and the best of any model that has each step.</summary>
        public double Margin;
        public Margins Margins;

        public void Offer(in StepModel larger, double margin)
        {
            if (margin > 0)
            {
                // Earlier steps are the stronger, and were judged while these still counted as noise.
                foreach (ref double earlier in Margins[..larger.StepCount])
                {
                    earlier = Math.Max(earlier, margin);
                }

                Margin += margin;
                Model = larger;
            }
        }
    }
}
