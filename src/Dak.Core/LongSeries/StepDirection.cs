using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;

namespace Dak.Core.LongSeries;

/// <summary>
/// The rows of a run along the direction in which they step at a rough split. That one series locates the step to a
/// row. In scratch memory.
/// </summary>
internal readonly struct StepDirection(Allocator memory, Run run, int split)
{
    private const int Waves = 4;

    private readonly Block<float> along = memory.Take<float>(run.Rows);

    // The same about each side's own means, where a missing value stands at its side's.
    private readonly Block<float> within = memory.Take<float>(run.Rows);

    /// <summary>
    /// Each series has the weight of its step, shrunk by what noise would give: a strong one by its own z, and the
    /// others by their joint ratio.
    /// </summary>
    public void Add(Call call, in Features features, Aspect aspect, Block<float> room)
    {
        using ScratchScope scope = call.Scope();
        Block<Step> steps = call.Scratch.Take<Step>(features.Count(aspect));
        double strongest = 0, others = 0, count = 0;
        for (int index = 0; index < steps.Length && call.Continues(0); index++)
        {
            steps[index] = Step.Of(features.Read(new Feature(aspect, index), run, room), split);
            strongest = Math.Max(strongest, steps[index].SquaredZ);
        }

        double strong = Math.Min(strongest, 4 + 2 * PortableMath.Log(Math.Max(1, steps.Length)));
        foreach (Step step in steps.Span)
        {
            others += step.SquaredZ < strong ? step.SquaredZ : 0;
            count += step.SquaredZ < strong && step.Variance > 0 ? 1 : 0;
        }

        double ownPull = 0;
        for (int index = 0; index < steps.Length && call.Continues(0); index++)
        {
            Step step = steps[index];
            double kept = step.SquaredZ >= strong ? 1 - 1 / Math.Max(2, step.SquaredZ) : 1 - count / others;
            if (step.SquaredZ > 0 && kept > 0)
            {
                Add(features.Read(new Feature(aspect, index), run, room), step, kept);
                bool hasWaves = aspect == Aspect.Level && features.AreFew;
                ownPull += kept + (hasWaves ? AddWaves(features, index, kept, room) : 0);
            }
        }

        // Each row has pulled the direction towards its own side, which would hold the split where it is.
        for (int row = 0; row < along.Length && steps.Length > 1; row++)
        {
            along[row] += (float)(row < split ? ownPull / split : -ownPull / (run.Rows - split));
        }
    }

    /// <summary>The split that explains most, counted from the run's first row, and its interval.</summary>
    public Located Locate(Call call, Splits splits)
    {
        using ScratchScope scope = call.Scope();
        Block<double> energies = call.Scratch.Take<double>(splits.Count);
        if (call.Failed)
        {
            return default;
        }

        ReadOnlySpan<float> y = along.Span;
        double n = y.Length, mean = Moments.Of(y).Mean, before = 0;
        for (int t = 1; t <= splits.Last; t++)
        {
            before += y[t - 1] - mean;
            if (t >= splits.First)
            {
                energies[t - splits.First] = before * before * n / (t * (n - t));
            }
        }

        // Rows on the noisier side mislead most.
        int location = splits.First + Order.FirstMaximum(energies.Span);
        double noise = Math.Max(Moments.Of(y[..location]).Variance, Moments.Of(y[location..]).Variance);
        return Located.Around(location, splits.First, energies.Span, noise * energies[location - splits.First]);
    }

    /// <summary>
    /// How the rows move on along the step within its two sides, in standard deviations. They do if it was cut from a
    /// trend.
    /// </summary>
    public double Slope(int location) =>
        (Slope(within.Span[..Math.Min(split, location)]) + Slope(within.Span[Math.Max(split, location)..]))
        / Math.Sqrt(2);

    private void Add(ReadOnlySpan<float> series, in Step step, double share)
    {
        float weight = step.Variance > 0 ? (float)(share * step.Size / step.Variance) : 0;
        Floats.AddObserved(along.Span, weight, series, (float)step.Middle);
        Floats.AddObserved(within.Span[..split], weight, series, (float)(step.Middle - step.Size / 2));
        Floats.AddObserved(within.Span[split..], weight, series[split..], (float)(step.Middle + step.Size / 2));
    }

    // A short series is located by the paper's scan too, which is a sum over waves with weights 1 / k^2. With the first
    // of them the two routes agree. Returns the sum of their shares.
    private double AddWaves(in Features features, int column, double kept, Block<float> room)
    {
        double total = 0;
        for (int k = 1; k <= Waves; k++)
        {
            ReadOnlySpan<float> wave = features.Wave(column, k, run, room);
            Step step = Step.Of(wave, split);
            Add(wave, step, 2 * step.Variance * kept / (k * k));
            total += 2 * step.Variance * kept / (k * k);
        }

        return total;
    }

    private static double Slope(ReadOnlySpan<float> y)
    {
        // Centred times have the sum of squares n (n^2 - 1) / 12.
        double n = y.Length, variance = Moments.Of(y).Variance * n * (n * n - 1) / 12, time = (1 - n) / 2, total = 0;
        foreach (float value in y)
        {
            total += value * time++;
        }

        return variance > 0 ? total / Math.Sqrt(variance) : 0;
    }

    private readonly record struct Step(double Size, double Middle, double Variance, double SquaredZ)
    {
        public static Step Of(ReadOnlySpan<float> series, int split)
        {
            Moments before = Moments.Of(series[..split]), after = Moments.Of(series[split..]);
            double variance = (before + after).Variance;
            return variance == 0 || before.Count * after.Count == 0
                ? default
                : new Step(after.Mean - before.Mean, (after.Mean + before.Mean) / 2, variance,
                    Moments.Energy(before, after) / variance);
        }
    }
}
