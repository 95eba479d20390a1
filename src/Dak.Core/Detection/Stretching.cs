using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// Ranks cannot tell a large change from a huge one. So a clear step in a column's ranks is stretched by how much larger
/// it is in the values, each against its own noise. Medians measure both, and a wild value does not move them.
/// </summary>
internal static class Stretching
{
    /// <summary>A squared t under this is far from what ranks can reach, unless a side is very short.</summary>
    public const double Clear = 9;

    /// <summary>The values and the scores of their ranks are overwritten.</summary>
    public static ColumnStep Of(Call call, ColumnStep step, Span<double> values, Span<double> scores, int split)
    {
        (double Shift, double Widening) inValues = Measure(call, values, split), inRanks = Measure(call, scores, split);
        return new ColumnStep(
            Stretched(step.Level, inValues.Shift / inRanks.Shift),
            Stretched(step.Spread, inValues.Widening / Math.Max(inRanks.Widening, PortableMath.LogTwo)));
    }

    private static double Stretched(double square, double ratio) =>
        square >= Clear && ratio > 1 ? square * Arithmetic.Square(Math.Min(ratio, 1e100)) : square;

    // The gap between the sides' medians in usual first differences, and the log of the ratio of the sides' own.
    private static (double Shift, double Widening) Measure(Call call, Span<double> column, int split)
    {
        using ScratchScope scope = call.Scope();
        Span<double> y = Sides.DropMissing(column, ref split), moves = call.Scratch.Take<double>(y.Length).Span;
        int count = 0, before = 0;
        for (int t = 1; t < moves.Length; t++)
        {
            moves[count] = Math.Abs(y[t] - y[t - 1]);
            count += moves[count] > 0 && t != split ? 1 : 0;
            before = t < split ? count : before;
        }

        if (count == 0)
        {
            return default;
        }

        double ratio = before == 0 || before == count ? 1 : Order.Median(moves[before..count]) / Order.Median(moves[..before]);
        return (Math.Abs(Order.Median(y[split..]) - Order.Median(y[..split])) / Order.Median(moves[..count]),
            double.IsNormal(ratio) ? Math.Abs(PortableMath.Log(ratio)) : 0);
    }
}
