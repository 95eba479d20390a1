using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;

namespace Dak.Core.Detection;

/// <summary>Lone values that leap out and back.</summary>
internal static class WildValues
{
    // Times the ninth decile of the differences: 7 standard deviations of white noise.
    private const double Far = 3;

    // In usual differences. One normal value in about 20,000 leaps so far.
    private const double Leap = 5;

    /// <summary>The share of the values that leap out and back by more than normal noise would.</summary>
    public static double Share(in Panel panel)
    {
        double leaps = 0;
        for (int column = 0; column < panel.Width; column++)
        {
            ReadOnlySpan<double> y = panel.Columns[column];
            for (int t = 1; t + 1 < y.Length; t++)
            {
                double up = y[t] - y[t - 1], down = y[t] - y[t + 1];
                leaps += Math.Min(up, down) > Leap || Math.Max(up, down) < -Leap ? 1 : 0;
            }
        }

        return leaps / Math.Max(1, (double)panel.Width * panel.Length);
    }

    /// <summary>Whether each row is an outlier in most of its columns. In scratch memory.</summary>
    public static Span<bool> Rows(Call call, in MatrixView x, Block<double> times)
    {
        Span<bool> isWild = call.Scratch.Take<bool>(x.Rows).Span;
        using ScratchScope scope = call.Scope();
        Span<int> votes = call.Scratch.Take<int>(x.Rows).Span;
        for (long k = 0; k < x.Columns && call.Continues(0); k++)
        {
            using ScratchScope inner = call.Scope();
            Panel column = Panel.Of(call, x.SliceColumns(k, 1), times, isAbsent: [], leastShare: 0);
            if (column.Width == 1 && column.Length >= Limits.MinRows)
            {
                Vote(call, column, votes);
            }
        }

        for (int row = 0; row < votes.Length; row++)
        {
            isWild[row] = votes[row] > 0;
        }

        return isWild;
    }

    /// <summary>
    /// Adds one to the votes of each of a column's rows that is an outlier, and takes one from the others.
    /// </summary>
    public static void Vote(Call call, in Panel column, Span<int> votes)
    {
        using ScratchScope scope = call.Scope();
        Span<double> sizes = call.Scratch.Take<double>(column.Length - 1).Span;
        if (call.Failed || column.Length < WildRows.LeastRows)
        {
            return;
        }

        ReadOnlySpan<double> y = column.Columns[0];
        int last = sizes.Length;
        for (int k = 0; k < last; k++)
        {
            sizes[k] = Math.Abs(y[k + 1] - y[k]);
        }

        // The upper quartile is the guide where a few outliers would reach the decile.
        double usual = Math.Min(Order.Quantile(sizes, 0.9), Far * Order.Quantile(sizes, 0.75));
        double grain = sizes.Length - sizes.Count(0) < Readings.Recurring ? 0 : column.Grain;
        double bar = Far * Math.Max(usual, Math.Max(grain, Differences.Negligible));
        for (int k = 0; k <= last; k++)
        {
            double up = y[k] - y[k == 0 ? 2 : k - 1], down = y[k] - y[k == last ? last - 2 : k + 1];
            bool isAlone = (k > 0 || Math.Abs(y[1] - y[2]) < Math.Abs(down))
                && (k < last || Math.Abs(y[^2] - y[^3]) < Math.Abs(up));
            votes[column.Rows[k]] += isAlone && (Math.Min(up, down) > bar || Math.Max(up, down) < -bar) ? 1 : -1;
        }
    }
}
