using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>Holds values near their running median, which steps and trends pass through unharmed.</summary>
internal static class Winsorizing
{
    // In usual differences: 2.4 standard deviations of white noise.
    private const double Reach = 2.5;

    // The running median has so many rows on each side.
    private const int Side = 3;

    // Values that agree are a short segment if they are so many times as far out as any lone one, or as the reach.
    // A value that fades is a shock of the noise if it is so many reaches out.
    private const double Apart = 3, Fading = 1.5;

    /// <summary>
    /// Each column, in place. A shock that fades is left whole, since clipping would make a plateau of it. Its row gets
    /// a variance to match. Returns the log likelihood that this gains.
    /// </summary>
    /// <param name="variances">
    /// Of each row, relative to the others'. They may be empty if there are several columns.
    /// </param>
    public static double Apply(Call call, in Panel panel, Span<double> variances)
    {
        using ScratchScope scope = call.Scope();
        var observed = new Observed(call.Scratch, panel.Length);
        double gain = 0;
        for (int column = 0; column < panel.Width && call.Continues(0); column++)
        {
            using ScratchScope inner = call.Scope();
            observed.Gather(panel, column);
            Span<double> y = observed.Values;
            Span<double> reaches = Differences.Sizes(call, y, observed.Times), centres = Centres(call, y);
            if (!call.Failed && y.Length > 2 * Side)
            {
                FillReaches(call, reaches, centres, variances, panel.Grains[column]);
                gain += Clip(y, centres, reaches, variances);
                Observed.Scatter(y, panel.Columns[column]);
            }
        }

        return gain;
    }

    // The window narrows towards each end, and the end itself follows Tukey's rule.
    private static Span<double> Centres(Call call, Span<double> y)
    {
        Span<double> centres = call.Scratch.Take<double>(y.Length).Span, window = stackalloc double[2 * Side];
        if (call.Failed || y.Length <= 2 * Side)
        {
            return default;
        }

        Order.RunningMedian(y, Side, centres);
        for (int end = 0; end < 2; end++)
        {
            for (int t = 1; t < Side; t++)
            {
                y[..(2 * t + 1)].CopyTo(window);
                centres[t] = Order.Median(window[..(2 * t + 1)]);
            }

            centres[0] = Order.Median(y[0], centres[1], 3 * centres[1] - 2 * centres[2]);
            y.Reverse();
            centres.Reverse();
        }

        return centres;
    }

    private static void FillReaches(
        Call call, Span<double> sizes, ReadOnlySpan<double> centres, ReadOnlySpan<double> variances, double grain)
    {
        for (int t = 0; t < variances.Length; t++)
        {
            sizes[t] /= Math.Sqrt(variances[t]);
        }

        double reach = Reach * Math.Max(Math.Max(grain, Differences.Negligible), Differences.Usual(call, sizes));
        for (int t = 0; t < sizes.Length; t++)
        {
            // At the tip of a steep peak the median is short by two rows' slope.
            double slope = t < Side || t + Side >= sizes.Length ? 0
                : Math.Min(Math.Abs(centres[t - Side] - centres[t - 2]), Math.Abs(centres[t + Side] - centres[t + 2]));
            sizes[t] = reach * (variances.IsEmpty ? 1 : Math.Sqrt(variances[t])) + 2 * slope;
        }
    }

    // Goes from one run of values beyond reach to the next.
    private static double Clip(
        Span<double> y, ReadOnlySpan<double> centres, ReadOnlySpan<double> reaches, Span<double> variances)
    {
        double gain = 0, lone = 1;
        for (int t = 0; t < y.Length; t++)
        {
            bool isLone = (t == 0 || Excursion(y, centres, reaches, t - 1) < 1)
                && (t + 1 == y.Length || Excursion(y, centres, reaches, t + 1) < 1);
            lone = Math.Max(lone, isLone ? Excursion(y, centres, reaches, t) : 0);
        }

        for (int first = 0, end; first < y.Length; first = Math.Max(end, first + 1))
        {
            double side = Math.Sign(y[first] - centres[first]), excursion = Excursion(y, centres, reaches, first);
            for (end = first; end < y.Length && side * (y[end] - centres[end]) > reaches[end]; end++)
            {
            }

            bool agree = excursion > Apart * lone && end > first + 1
                && Math.Abs(y[first + 1] - y[first]) < reaches[first];
            bool fades = excursion > Fading && !agree && Fades(y, first);
            if (fades && !variances.IsEmpty)
            {
                double square = Arithmetic.Square(Math.Min(Reach * excursion, 1e4));
                variances[first] *= square;
                gain += y.Length / 2.0 * PortableMath.Log(1 + square / y.Length);
            }

            for (int t = first; t < end && !agree && !fades; t++)
            {
                y[t] = centres[t] + side * reaches[t];
            }
        }

        return gain;
    }

    private static double Excursion(
        ReadOnlySpan<double> y, ReadOnlySpan<double> centres, ReadOnlySpan<double> reaches, int t) =>
        Math.Abs(y[t] - centres[t]) / reaches[t];

    // The next two values each keep a like share of it, as they do in an autoregression.
    private static bool Fades(ReadOnlySpan<double> y, int t)
    {
        double level = y[t > 0 ? t - 1 : 2 * Side], kept = t + 1 < y.Length ? (y[t + 1] - level) / (y[t] - level) : 0;
        double later = t + 2 < y.Length ? (y[t + 2] - level) / (y[t] - level) : kept * kept;
        return kept is > 0.25 and < 1 && Math.Abs(later - kept * kept) < kept / 3;
    }
}
