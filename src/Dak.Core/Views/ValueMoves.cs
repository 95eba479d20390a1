using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>
/// The sizes of the values' own moves from row to row. A trend leaves them as they are, while it narrows the ranks near
/// its ends, where values are sparse. So they tell a change of spread from a trend.
/// </summary>
internal static class ValueMoves
{
    /// <summary>Added to a size, as a share of their mean, so that a row that stands still has a log.</summary>
    public const double Slack = 0.01;

    // Of the log of a move's size in Gaussian noise, with what it shares with its neighbours.
    private const double LogVariance = 1.35;

    /// <summary>
    /// They show half of a step in the log of the ranks' spread, and two standard errors. False if no column moves.
    /// </summary>
    public static bool Confirm(Call call, in MatrixView x, Run before, Run after, double logStep)
    {
        (double own, double columns) = LogStep(call, x, before, after);
        double error = Math.Sqrt(LogVariance * (1.0 / before.Rows + 1.0 / after.Rows) / columns);
        return own / logStep > 0.5 && Math.Abs(own) > 2 * error;
    }

    // From one run to the next, on average over the columns that move.
    private static (double Step, double Columns) LogStep(Call call, in MatrixView x, Run before, Run after)
    {
        using ScratchScope scope = call.Scope();
        Span<double> work = call.Scratch.Take<double>(after.End - before.First).Span;
        double total = 0, count = 0;
        for (int column = 0; column < x.Columns && call.Continues((double)column / x.Columns); column++)
        {
            Span<double> earlier = Sizes(x, column, before, work), later = Sizes(x, column, after, work[before.Rows..]);
            if (earlier.IsEmpty || later.IsEmpty)
            {
                continue;
            }

            double slack = Slack * (Sides.Mean(earlier) + Sides.Mean(later)) / 2;
            if (slack > 0)
            {
                total += MeanLog(later, slack) - MeanLog(earlier, slack);
                count++;
            }
        }

        return (total / count, count);
    }

    private static Span<double> Sizes(in MatrixView x, int column, Run run, Span<double> room)
    {
        x.SliceRows(run.First, run.Rows).CopyColumn(column, room);
        double previous = double.NaN;
        foreach (ref double entry in room[..run.Rows])
        {
            double value = Math.Clamp(entry, -1e300, 1e300);
            entry = Math.Abs(value - previous);
            previous = value;
        }

        return Sides.DropMissing(room[..run.Rows]);
    }

    // The sizes are overwritten.
    private static double MeanLog(Span<double> sizes, double slack)
    {
        Vectors.Shift(sizes, slack);
        return PortableMath.SumOfLogs(sizes) / sizes.Length;
    }
}
