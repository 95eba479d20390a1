using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>How much each row moves: as a series in which to seek changes, and as the variances of its noise.</summary>
internal static class Volatility
{
    /// <summary>So many independent columns measure the noise's variance row by row.</summary>
    public const double FreedomForEachRow = 8;

    // Fewer differences than this say nothing of spread.
    private const int LeastDifferences = 8;

    // The rows on each side of a running median: of many columns, and of one.
    private const int Near = 4, Far = 20;

    // No row counts as quieter than this share of the mean, or it would outweigh all the others.
    private const double LeastShare = 0.1;

    // So many times the usual variance is beyond the error of a running median over several columns.
    private const double Busy = 1.5;

    /// <summary>
    /// The squared ranks of the sizes of the differences (Conover's scores), averaged over the columns. A change of
    /// spread or of autocorrelation is a step in them. In scratch memory.
    /// </summary>
    public static Block<double> Scores(Call call, in Panel panel)
    {
        Block<double> scores = call.Scratch.Take<double>(panel.Length);
        using ScratchScope scope = call.Scope();
        var observed = new Observed(call.Scratch, panel.Length);
        Span<double> counts = call.Scratch.Take<double>(panel.Length).Span;
        for (int column = 0; column < panel.Width && call.Continues(0); column++)
        {
            using ScratchScope inner = call.Scope();
            observed.Gather(panel, column);
            Span<double> own = Differences.Sizes(call, observed.Values, observed.Times);
            Score(call, own, observed.Times, panel.Grains[column]);
            for (int row = 0, k = 0; row < panel.Length && !call.Failed; row++)
            {
                if (!double.IsNaN(panel.Columns[column][row]))
                {
                    scores[row] += own[k++];
                    counts[row]++;
                }
            }
        }

        // A mean of fewer columns would vary more.
        for (int row = 0; row < counts.Length; row++)
        {
            scores[row] /= Math.Sqrt(Math.Max(1, counts[row]));
        }

        return scores;
    }

    /// <summary>The same of the distances between neighbouring vectors.</summary>
    public static Block<double> Scores(Call call, Matrix rows, Block<double> times)
    {
        Block<double> scores = call.Scratch.Copy<double>(Scaling.Distances(call, rows));
        Score(call, scores.Span, times.Span, grain: 0);
        return scores;
    }

    // Turns sizes into scores with mean 0. Only those over like steps in time are ranked together.
    private static void Score(Call call, Span<double> sizes, ReadOnlySpan<double> times, double grain)
    {
        using ScratchScope scope = call.Scope();
        Block<int> octaves = call.Scratch.Take<int>(sizes.Length);
        var alike = new Buffer<double>(call.Scratch, sizes.Length);
        int lowest = 0, highest = 0, moving = 0;
        for (int t = 0; t < octaves.Length && sizes.Length > 1; t++)
        {
            octaves[t] = Math.ILogB(Math.Sqrt(2) * (times[Math.Max(t, 1)] - times[Math.Max(t, 1) - 1]));
            lowest = Math.Min(lowest, octaves[t]);
            highest = Math.Max(highest, octaves[t]);
            moving += sizes[t] > 1.001 * grain ? 1 : 0;
        }

        Span<bool> isStuck = call.Scratch.Take<bool>(sizes.Length).Span;
        StuckRuns.Mark(call, sizes, isStuck);

        // Where values are rounded, large differences that are rare come in clusters by chance.
        bool areTooFew = moving < Math.Max(grain > 0 ? isStuck.Count(false) / LeastDifferences : 0, LeastDifferences);
        for (int octave = lowest; octave <= highest && !call.Failed; octave++)
        {
            alike.Clear();
            for (int t = 0; t < sizes.Length; t++)
            {
                if (octaves[t] == octave)
                {
                    alike.Add(areTooFew || isStuck[t] ? 0 : Math.Max(sizes[t], 1.001 * grain));
                }
            }

            Ranks.Replace(call, alike.Block);
            Vectors.Multiply(alike.Span, alike.Span, alike.Span);
            double mean = Sides.Mean(alike.Span);
            for (int t = 0, k = 0; k < alike.Count; t++)
            {
                sizes[t] = octaves[t] == octave ? alike[k++] - mean : sizes[t];
            }
        }
    }

    /// <summary>Relative variances from the running median of the sizes. In scratch memory.</summary>
    public static Block<double> Running(Call call, ReadOnlySpan<double> sizes, double grain)
    {
        Block<double> scales = call.Scratch.Take<double>(sizes.Length);
        if (!call.Failed)
        {
            Order.RunningMedian(sizes, Near, scales.Span);
            Relate(scales.Span, grain);
        }

        return scales;
    }

    /// <summary>
    /// Relative variances that step where the spread changes, and between those may drift. In scratch memory.
    /// </summary>
    /// <param name="sizes">They are overwritten.</param>
    public static Block<double> Between(
        Call call, Span<double> sizes, double grain, ReadOnlySpan<long> changes, bool drift)
    {
        Block<double> scales = call.Scratch.Take<double>(sizes.Length);
        double usual = Differences.Usual(call, sizes);
        if (call.Failed)
        {
            return scales;
        }

        Order.RunningMedian(sizes, Near, scales.Span);
        for (int t = 0; t < sizes.Length; t++)
        {
            sizes[t] = Math.Min(sizes[t], 8 * Math.Max(scales[t], usual));
        }

        for (int segment = 0; segment <= changes.Length; segment++)
        {
            var run = Data.Run.Between(changes, segment, sizes.Length);
            Span<double> own = sizes.Slice(run.First, run.Rows), scale = scales.Slice(run.First, run.Rows);
            if (drift && own.Length > 2)
            {
                // Means of three first, since half of the differences of discrete values can be zero.
                for (int t = 0; t + 2 < own.Length; t++)
                {
                    own[t] = (own[t] + own[t + 1] + own[t + 2]) / 3;
                }

                Order.RunningMedian(own[..^2], Far, scale[1..^1]);
                scale[0] = scale[1];
                scale[^1] = scale[^2];
            }
            else
            {
                scale.Fill(Sides.Mean(own));
            }
        }

        Relate(scales.Span, grain);
        return scales;
    }

    /// <summary>Relative variances from the mean size in each part of a cycle. In scratch memory.</summary>
    public static Block<double> ByPhase(
        Call call, ReadOnlySpan<double> sizes, ReadOnlySpan<double> times, double period, double grain)
    {
        Block<double> scales = call.Scratch.Take<double>(sizes.Length);
        int parts = (int)Math.Clamp(sizes.Length / (2 * Far), 1, period);
        Block<(double Total, int Count)> sums = call.Scratch.Take<(double, int)>(parts);
        double cap = Differences.Far * Differences.Scale(call, sizes);
        if (call.Failed)
        {
            return scales;
        }

        for (int t = 0; t < sizes.Length; t++)
        {
            ref (double Total, int Count) sum = ref sums[Part(times[t])];
            sum = (sum.Total + Math.Min(sizes[t], cap), sum.Count + 1);
        }

        for (int t = 0; t < sizes.Length; t++)
        {
            scales[t] = sums[Part(times[t])].Total / sums[Part(times[t])].Count;
        }

        Relate(scales.Span, grain);
        return scales;

        int Part(double time) => (int)(time % period * parts / period) % parts;
    }

    /// <summary>Where a table's columns are busy, each of them is, though it may not show by itself.</summary>
    /// <param name="rows">The table's row for each of the variances.</param>
    /// <param name="busyness">The variance of each of the table's rows, over the usual. It may be empty.</param>
    public static void RaiseWhereBusy(
        Call call, Span<double> variances, ReadOnlySpan<int> rows, ReadOnlySpan<double> busyness)
    {
        using ScratchScope scope = call.Scope();
        Span<double> copy = call.Scratch.Copy<double>(busyness.IsEmpty ? [] : variances).Span;
        double usual = copy.IsEmpty ? 0 : Order.Median(copy);
        for (int t = 0; t < copy.Length; t++)
        {
            variances[t] = Math.Max(variances[t], busyness[rows[t]] > Busy ? usual * busyness[rows[t]] : 0);
        }
    }

    // From scales to variances with mean 1. Rounding hides any scale under half of the grain.
    private static void Relate(Span<double> scales, double grain)
    {
        double mean = Sides.Mean(scales) + Differences.Negligible;
        foreach (ref double scale in scales)
        {
            scale = Arithmetic.Square(Math.Max(Math.Max(scale, grain / 2) / mean, LeastShare));
        }

        Vectors.Scale(scales, 1 / Sides.Mean(scales));
    }
}
