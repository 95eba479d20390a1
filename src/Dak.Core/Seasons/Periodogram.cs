using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Seasons;

/// <summary>Proposes a period from the lines that stand out of the spectrum around them.</summary>
internal static class Periodogram
{
    /// <summary>A season that is not suggested must come round so many times.</summary>
    public const double LeastCycles = 2.5;

    // The spectrum around a line is the median of so many frequencies on each side.
    private const int Side = 10;

    // Beyond Bonferroni's log of the frequencies, since the spectrum around a line is itself estimated.
    private const double Margin = 5;

    /// <summary>The frequency of which the strongest line is a harmonic, if there is a line.</summary>
    /// <param name="rows">A vector for each, with as much freedom as given.</param>
    public static double? Fundamental(Call call, Matrix rows, ReadOnlySpan<double> times, double freedom)
    {
        // Rows that are far apart go on a coarser grid.
        using ScratchScope scope = call.Scope();
        double duration = times[^1] - times[0] + 1, cell = Math.Ceiling(duration / (4.0 * rows.Count));
        int cells = (int)(duration / cell) + 1, length = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * cells));
        Span<double> power = Power(call, rows, times, cell, length);
        Span<double> around = Around(call, power, (double)length / cells);
        if (call.Failed)
        {
            return null;
        }

        double bar = (PortableMath.Log(cells) + Margin) / freedom, median = 1 - 0.31 / freedom;
        int lowest = (int)Math.Ceiling(LeastCycles * length / cells), strongest = 0;
        for (int k = 0; k < power.Length; k++)
        {
            double ratio = power[k] * median / around[k];
            bool isLine = k >= lowest && ratio > 1 + bar && ratio - 1 - PortableMath.Log(ratio) > bar
                && power[k] >= power[k - 1] && (k + 1 == power.Length || power[k] >= power[k + 1]);
            around[k] = isLine ? power[k] : 0;
            strongest = around[k] > around[strongest] * (1 + 1e-9) ? k : strongest;
        }

        for (int k = lowest; k <= strongest; k++)
        {
            // A pulse has many harmonics of nearly equal power.
            double harmonic = around[k] > around[strongest] / 20 ? Peak(power, strongest) / Peak(power, k) : 0.5;
            if (Math.Abs(harmonic - Math.Round(harmonic)) * k < 0.5 * harmonic * length / cells && harmonic >= 1)
            {
                return Peak(power, strongest) / Math.Round(harmonic) / (length * cell);
            }
        }

        return null;
    }

    // Of the columns less their straight lines, under Hann's taper.
    private static Span<double> Power(Call call, Matrix rows, ReadOnlySpan<double> times, double cell, int length)
    {
        Span<double> power = call.Scratch.Take<double>(length / 2 + 1).Span;
        using ScratchScope scope = call.Scope();
        var fourier = new Fourier(call, length);
        Span<Complex> grid = call.Scratch.Take<Complex>(length).Span;
        Span<double> taper = call.Scratch.Take<double>(rows.Count).Span, line = call.Scratch.Copy(times).Span;
        Span<double> y = call.Scratch.Take<double>(rows.Count).Span;
        for (int t = 0; t < taper.Length; t++)
        {
            taper[t] = 1 - PortableMath.CosPi(2 * (times[t] - times[0] + 1) / (times[^1] - times[0] + 2));
        }

        Vectors.Shift(line, -Sides.Mean(line));
        Vectors.Normalize(line);
        for (int j = 0; j < rows.Length && call.Continues(0); j++)
        {
            for (int t = 0; t < y.Length; t++)
            {
                y[t] = rows[t][j];
            }

            Vectors.Shift(y, -Sides.Mean(y));
            Vectors.Add(y, -Vectors.Dot(y, line), line);
            grid.Clear();
            for (int t = 0; t < y.Length; t++)
            {
                grid[(int)Math.Round((times[t] - times[0]) / cell)] += y[t] * taper[t];
            }

            fourier.Transform(call, grid);
            for (int k = 0; k < power.Length; k++)
            {
                power[k] += Arithmetic.Square(grid[k].Real) + Arithmetic.Square(grid[k].Imaginary) + 1e-9;
            }
        }

        return power;
    }

    // The higher of two running medians: one that suits white noise, and one that suits a walk.
    private static Span<double> Around(Call call, ReadOnlySpan<double> power, double spacing)
    {
        Span<double> around = call.Scratch.Take<double>(power.Length).Span;
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 2, (int)((power.Length - 1) / spacing) + 1);
        for (int order = 0; order < 2 && !call.Failed; order++)
        {
            for (int k = 0; k < work.Length; k++)
            {
                work[0][k] = power[(int)(k * spacing)] * Colour((int)(k * spacing), power.Length, order);
            }

            Order.RunningMedian(work[0], Side, work[1]);
            for (int k = 1; k < around.Length; k++)
            {
                double median = work[1][Math.Min((int)(k / spacing), work.Length - 1)];
                around[k] = Math.Max(around[k], median / Colour(k, power.Length, order));
            }
        }

        return around;

        // Close to the squared sine by which differencing multiplies the spectrum.
        static double Colour(double k, int count, int order) => order == 0 ? 1 : Arithmetic.Square(k * (2 - k / count));
    }

    // The vertex of a parabola through the log powers.
    private static double Peak(ReadOnlySpan<double> power, int k)
    {
        double left = PortableMath.Log(power[k - 1] / power[k]);
        double right = k + 1 == power.Length ? left : PortableMath.Log(power[k + 1] / power[k]);
        return k + (left - right) / (2 * (left + right) - 1e-12);
    }
}
