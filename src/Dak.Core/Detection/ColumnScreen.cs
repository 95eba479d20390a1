using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// Most of many columns are plain noise, and need no fit. A column gets one if any of a few contrasts comes halfway to
/// what a change would have to gain.
/// </summary>
internal static class ColumnScreen
{
    // Beyond this autocorrelation, contrasts of AR(1) innovations could miss a bend.
    private const double Smooth = 0.7;

    // In median absolute deviations: 2.7 standard deviations of a normal law.
    private const double Bound = 4;

    /// <param name="bar">For a squared z.</param>
    /// <param name="seeksDependence">Autocorrelation would be news too.</param>
    public static bool Passes(Call call, ReadOnlySpan<double> values, double bar, bool seeksDependence)
    {
        using ScratchScope scope = call.Scope();
        int n = values.Length;
        Span<double> y = call.Scratch.Copy(values).Span, work = call.Scratch.Take<double>(n + 1).Span;
        if (call.Failed)
        {
            return false;
        }

        // The values are about their median.
        y.CopyTo(work);
        Vectors.ScaleAbsolute(work, Bound);
        double bound = Order.Quantile(work[..n], 0.5);
        for (int t = 0; t < n; t++)
        {
            y[t] = Math.Clamp(y[t], -bound, bound);
            if (t > 0 && y[t] == y[t - 1] && Math.Abs(y[t]) == bound
                && Math.Min(Math.Abs(values[t]), Math.Abs(values[t - 1])) >= 1.5 * bound)
            {
                return true;
            }
        }

        Vectors.Shift(y, -Sides.Mean(y));
        double first = Vectors.Dot(y[1..], y) / Vectors.Dot(y, y), second = Vectors.Dot(y[2..], y) / Vectors.Dot(y, y);
        if (!(Math.Abs(first) < Smooth) || (seeksDependence && n * Math.Max(first * first, second * second) > bar))
        {
            return true;
        }

        for (int t = n - 1; t > 0; t--)
        {
            y[t] -= first * y[t - 1];
        }

        if (HasContrast(y, work, bar))
        {
            return true;
        }

        Vectors.ScaleAbsolute(y, 1);
        return HasContrast(y, work, bar);
    }

    // Of the rows before any split, or of any window, with all the others. Windows double from one row, and overlap.
    private static bool HasContrast(ReadOnlySpan<double> y, Span<double> sums, double bar)
    {
        int n = y.Length;
        double mean = Sides.Mean(y), variance = Sides.MeanSquare(y) - mean * mean;
        sums[0] = 0;
        for (int t = 1; t <= n; t++)
        {
            sums[t] = sums[t - 1] + y[t - 1] - mean;
            if (t < n && sums[t] * sums[t] * n > bar * variance * t * (n - t))
            {
                return true;
            }
        }

        for (int width = 1; 2 * width <= n; width *= 2)
        {
            double least = (bar + 2 * PortableMath.Log((double)n / width)) * variance * width * (n - width) / n;
            for (int t = 0; t + width <= n; t += 1 + width / 4)
            {
                if (Arithmetic.Square(sums[t + width] - sums[t]) > least)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
