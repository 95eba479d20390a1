using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.StateSpace;

namespace Dak.Core.Preparation;

/// <summary>Brings rows to the scale on which the filter is accurate.</summary>
internal static class Scaling
{
    // Beyond so many times the noise, a difference is shortened to its logarithm. Its variance would swamp the others.
    private const double Huge = 1e4;

    /// <summary>The rows, scaled in place, and the unit that they are then in.</summary>
    /// <param name="variances">Empty if they are equal.</param>
    /// <param name="grain">The step to which the values are rounded, or 0.</param>
    public static (Series Series, double Unit) Of(
        Call call, Matrix rows, Block<double> times, Block<double> variances, double freedom, double grain)
    {
        if (variances.Length == 0)
        {
            variances = call.Scratch.Take<double>(rows.Count);
            variances.Span.Fill(1);
        }

        Block<bool> isStuck = call.Scratch.Take<bool>(rows.Count);
        using ScratchScope scope = call.Scope();
        Span<double> sizes = call.Failed ? default
            : rows.Length == 1 ? Differences.Sizes(call, rows.Values.Span, times.Span)
            : Distances(call, rows);
        Span<double> last = call.Scratch.Take<double>(rows.Length).Span;
        double unit = Differences.Scale(call, sizes), least = Math.Max(grain, Differences.Resolution(call, sizes));
        for (int t = 0; t < rows.Count && !call.Failed; t++)
        {
            Span<double> row = rows[t];
            for (int j = 0; j < row.Length; j++)
            {
                double value = row[j], step = t == 0 ? 1 : times[t] - times[t - 1];
                row[j] = t == 0 ? 0 : rows[t - 1][j] + step * Shortened((value - last[j]) / (unit * step));
                last[j] = value;
            }
        }

        // Rounding adds a twelfth of the squared grain to each value (Sheppard). Rare events are far from normal, so
        // they get the variance that they would have if they were as common as can be.
        double floor = AreRareEvents(sizes) ? Arithmetic.Square(grain > 0 ? grain : least) / 4 : grain * grain / 12;
        double leastVariance = Math.Max(floor / (unit * unit), 1e-6);
        double resolution = Arithmetic.Square(least / unit);
        StuckRuns.Mark(call, sizes, isStuck.Span);
        return (new Series(rows, times, variances, isStuck, freedom, leastVariance, resolution), unit);
    }

    /// <summary>The root mean square difference of each row from the one before, in scratch memory.</summary>
    public static Span<double> Distances(Call call, Matrix rows)
    {
        Span<double> sizes = call.Scratch.Take<double>(rows.Count).Span;
        using ScratchScope scope = call.Scope();
        Span<double> difference = call.Scratch.Take<double>(rows.Length).Span;
        for (int t = 0; t < rows.Count && !call.Failed; t++)
        {
            rows[Math.Max(t, 1)].CopyTo(difference);
            Vectors.Add(difference, -1, rows[Math.Max(t, 1) - 1]);
            sizes[t] = Math.Sqrt(Sides.MeanSquare(difference));
        }

        return sizes;
    }

    // Most differences are zero, and the others soon turn back, as those of steps do not.
    private static bool AreRareEvents(ReadOnlySpan<double> sizes)
    {
        int moving = 0, soon = 0;
        for (int t = 0, last = -4; t < sizes.Length; t++)
        {
            if (sizes[t] > Differences.Negligible)
            {
                moving++;
                soon += t - last <= 3 ? 1 : 0;
                last = t;
            }
        }

        return 2 * moving < sizes.Length && 3 * soon >= moving;
    }

    private static double Shortened(double difference) => Math.Abs(difference) <= Huge
        ? difference
        : Math.CopySign(Huge * (1 + PortableMath.Log(Math.Abs(difference) / Huge)), difference);
}
