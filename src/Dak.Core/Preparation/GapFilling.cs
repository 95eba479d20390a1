using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// Columns that are pooled need a value in every row. A gap gets the column's smoothed level, as a random walk under
/// white noise. That is its mean if it is white, which keeps it white, and has no step at a gap's edge if it drifts.
/// The level may jump where the other columns do, or a step would be smeared over the gap and show a second time.
/// </summary>
internal static class GapFilling
{
    // Differences with a root mean square of three times the usual are a jump.
    private const double Ordinary = 9;

    // The variance of a level of which nothing is known.
    private const double Unknown = 1e12;

    // The walk's variance over the white noise's.
    private static ReadOnlySpan<double> Ratios => [0, 1e-3, 1e-2, 0.1, 1, 100];

    /// <summary>In place.</summary>
    public static void Fill(Call call, in Panel panel)
    {
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 3, panel.Length);
        if (call.Failed || panel.MissingShare == 0)
        {
            return;
        }

        var walk = new Walk(panel.Times, Jumps(call, panel), Ratio: 0);
        for (int column = 0; column < panel.Width && call.Continues(0); column++)
        {
            Span<double> y = panel.Columns[column], levels = work[0], variances = work[1];
            if (!double.IsNaN(Vectors.Sum(y)))
            {
                continue;
            }

            double best = 0, least = double.PositiveInfinity;
            foreach (double ratio in Ratios)
            {
                double cost = Filter(y, walk with { Ratio = ratio }, work) + (ratio > 0 ? 2 : 0);
                best = cost < least ? ratio : best;
                least = Math.Min(least, cost);
            }

            walk = walk with { Ratio = best };
            Filter(y, walk, work);
            for (int t = y.Length - 1; t >= 0; t--)
            {
                if (t + 1 < y.Length)
                {
                    levels[t] += (levels[t + 1] - levels[t]) * variances[t] / (variances[t] + walk.Into(t + 1));
                }

                y[t] = double.IsNaN(y[t]) ? levels[t] : y[t];
            }
        }
    }

    // The mean squared difference into each row, over the usual, less what is ordinary. In scratch memory.
    private static Block<double> Jumps(Call call, in Panel panel)
    {
        Block<double> jumps = call.Scratch.Take<double>(panel.Length);
        using ScratchScope scope = call.Scope();
        Block<int> counts = call.Scratch.Take<int>(panel.Length);
        var observed = new Observed(call.Scratch, panel.Length);
        for (int column = 0; column < panel.Width && call.Continues(0); column++)
        {
            using ScratchScope inner = call.Scope();
            observed.Gather(panel, column);
            double usual = Differences.Scale(call, Differences.Sizes(call, observed.Values, observed.Times));
            ReadOnlySpan<double> y = panel.Columns[column];
            for (int t = 1; t < y.Length && !call.Failed; t++)
            {
                double square = Arithmetic.Square((y[t] - y[t - 1]) / usual);
                jumps[t] += double.IsNaN(square) ? 0 : Math.Min(square, Unknown);
                counts[t] += double.IsNaN(square) ? 0 : 1;
            }
        }

        for (int t = 0; t < counts.Length; t++)
        {
            jumps[t] = Math.Max(jumps[t] / Math.Max(1, counts[t]) - Ordinary, 0);
        }

        return jumps;
    }

    // Leaves each row's level and its variance in the working space, and returns minus the log likelihood.
    private static double Filter(ReadOnlySpan<double> y, in Walk walk, Matrix work)
    {
        double level = 0, variance = Unknown, squares = 0;
        int count = 0;
        for (int t = 0; t < y.Length; t++)
        {
            variance += t == 0 ? 0 : walk.Into(t);
            if (!double.IsNaN(y[t]))
            {
                double total = work[2][count++] = variance + 1, innovation = y[t] - level;
                squares += innovation * innovation / total;
                variance /= total;
                level += variance * innovation;
            }

            work[0][t] = level;
            work[1][t] = variance;
        }

        return (PortableMath.SumOfLogs(work[2][..count]) + (count - 1) * PortableMath.Log(squares + 1e-100)) / 2;
    }

    private readonly record struct Walk(Block<double> Times, Block<double> Jumps, double Ratio)
    {
        // The variance of the level's move into a row. That of a usual difference is 2 + Ratio.
        public double Into(int row) => Ratio * (Times[row] - Times[row - 1]) + (2 + Ratio) * Jumps[row];
    }
}
