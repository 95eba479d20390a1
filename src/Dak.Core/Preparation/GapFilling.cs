using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// Columns that are pooled need a value in every row. A gap gets the column's smoothed level, as a random walk under
/// white noise. That is its mean if it is white, which keeps it white, and has no step at a gap's edge if it drifts.
/// </summary>
internal static class GapFilling
{
    // The walk's variance over the white noise's.
    private static ReadOnlySpan<double> Ratios => [0, 1e-3, 1e-2, 0.1, 1, 100];

    /// <summary>In place.</summary>
    public static void Fill(Call call, in Panel panel)
    {
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 3, panel.Length);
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
                double cost = Filter(y, panel.Times.Span, ratio, work) + (ratio > 0 ? 2 : 0);
                best = cost < least ? ratio : best;
                least = Math.Min(least, cost);
            }

            Filter(y, panel.Times.Span, best, work);
            for (int t = y.Length - 1; t >= 0; t--)
            {
                if (t + 1 < y.Length)
                {
                    double walked = best * (panel.Times[t + 1] - panel.Times[t]);
                    levels[t] += (levels[t + 1] - levels[t]) * variances[t] / (variances[t] + walked);
                }

                y[t] = double.IsNaN(y[t]) ? levels[t] : y[t];
            }
        }
    }

    // Leaves each row's level and its variance in the working space, and returns minus the log likelihood.
    private static double Filter(ReadOnlySpan<double> y, ReadOnlySpan<double> times, double ratio, Matrix work)
    {
        double level = 0, variance = 1e12, squares = 0;
        int count = 0;
        for (int t = 0; t < y.Length; t++)
        {
            variance += t == 0 ? 0 : ratio * (times[t] - times[t - 1]);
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
}
