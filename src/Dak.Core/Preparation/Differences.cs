using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>The sizes of a series' differences, which show its noise whatever its level does.</summary>
internal static class Differences
{
    /// <summary>Of the usual difference. Anything smaller is the rounding of floating point.</summary>
    public const double Negligible = 1e-5;

    /// <summary>In usual sizes: four standard deviations of a normal law.</summary>
    public const double Far = 6;

    // Differences so many rows apart are hardly correlated in noise. Beyond this correlation they follow a curve.
    private const int Apart = 4;
    private const double Curved = 0.3;

    /// <summary>
    /// For each value, the size of its first difference about the usual slope. In a smooth series, where they are
    /// smaller, and along a curve, it is that of its second difference. In scratch memory.
    /// </summary>
    public static Span<double> Sizes(Call call, ReadOnlySpan<double> values, ReadOnlySpan<double> times)
    {
        Span<double> sizes = call.Scratch.Take<double>(values.Length).Span;
        using ScratchScope scope = call.Scope();
        Span<double> first = call.Scratch.Take<double>(values.Length).Span;
        Span<double> second = call.Scratch.Take<double>(values.Length).Span;
        if (call.Failed || values.Length < 3)
        {
            return sizes;
        }

        for (int t = 1; t < values.Length; t++)
        {
            sizes[t] = (values[t] - values[t - 1]) / (times[t] - times[t - 1]);
            second[t] = Size(values[t] - values[t - 1] - sizes[t - 1] * (times[t] - times[t - 1]));
        }

        double slope = Order.Median(sizes[1..]);
        for (int t = 1; t < values.Length; t++)
        {
            first[t] = values[t] - values[t - 1] - slope * (times[t] - times[t - 1]);
            sizes[t] = Size(first[t]);
        }

        sizes[0] = sizes[1];
        second[0] = second[1] = second[2];
        double cap = Far * Usual(call, sizes);
        if (MeanSquareUpTo(second, cap) < MeanSquareUpTo(sizes, cap) || FollowACurve(first, cap))
        {
            second.CopyTo(sizes);
        }

        return sizes;
    }

    /// <summary>The same of a panel's only column, over the rows in which it has a value.</summary>
    public static Span<double> Sizes(Call call, in Panel column)
    {
        var observed = new Observed(call.Scratch, column.Length);
        if (!call.Failed)
        {
            observed.Gather(column, 0);
        }

        return Sizes(call, observed.Values, observed.Times);
    }

    /// <summary>The median of those that are not zero, or 0.</summary>
    public static double Usual(Call call, ReadOnlySpan<double> sizes) => Quantile(call, sizes, 0.5);

    /// <summary>A smallish one of those that are not zero, or 0. The scale of the noise is not below it.</summary>
    public static double Resolution(Call call, ReadOnlySpan<double> sizes) => Quantile(call, sizes, 0.35);

    private static double Quantile(Call call, ReadOnlySpan<double> sizes, double level)
    {
        using ScratchScope scope = call.Scope();
        var positive = new Buffer<double>(call.Scratch, sizes.Length);
        foreach (double size in call.Failed ? [] : sizes)
        {
            if (size > Negligible)
            {
                positive.Add(size);
            }
        }

        return positive.Count == 0 ? 0 : Order.Quantile(positive.Span, level);
    }

    /// <summary>Their root mean square, in which steps and outliers count for little.</summary>
    public static double Scale(Call call, ReadOnlySpan<double> sizes) =>
        Math.Max(Math.Sqrt(MeanSquareUpTo(sizes, Far * Usual(call, sizes))), Negligible);

    // The correlation must also be four standard errors. The differences are overwritten.
    private static bool FollowACurve(Span<double> differences, double cap)
    {
        foreach (ref double difference in differences)
        {
            difference = Math.Clamp(difference, -cap, cap);
        }

        double least = Math.Max(Curved, 4 / Math.Sqrt(differences.Length));
        return least < 1
            && Vectors.Dot(differences[Apart..], differences) > least * Vectors.Dot(differences, differences);
    }

    // Sizes that are equal must stay so in any units.
    private static double Size(double difference) =>
        Math.Abs(difference) < Negligible ? 0 : (float)Math.Min(Math.Abs(difference), float.MaxValue);

    private static double MeanSquareUpTo(ReadOnlySpan<double> sizes, double cap)
    {
        double total = 0;
        foreach (double size in sizes)
        {
            total += Arithmetic.Square(Math.Min(size, cap));
        }

        return total / Math.Max(1, sizes.Length);
    }
}
