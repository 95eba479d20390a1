using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Selection;

namespace Dak.Core.Seasons;

/// <summary>
/// Proposes a whole period by the analysis of variance among its phases (Whittaker and Robinson, 1924). Over few cycles
/// the harmonics of a jagged season fill the periodogram, and no line stands out of it.
/// </summary>
internal static class Folding
{
    // The work grows with the longest period. Beyond the most cycles, the lines are far enough apart.
    private const int Shortest = 3, Longest = 60, LeastCycles = 3, MostCycles = 16;

    // As for a line, Bonferroni's log and a margin.
    private const double Bar = 8;

    // A shape whose neighbouring phases are more correlated has few harmonics, and may as well be a run of steps.
    private const double Smooth = 0.85;

    /// <param name="rows">
    /// A vector for each. They count as one series, since the ratio is too rough for a faint season in many columns.
    /// </param>
    public static double? Period(Call call, Matrix rows, ReadOnlySpan<double> times)
    {
        double duration = times[^1] - times[0] + 1, most = Bar;
        double? best = null;
        int first = (int)Math.Clamp(duration / MostCycles, Shortest, Longest + 1);
        using ScratchScope scope = call.Scope();
        Matrix columns = first <= Longest ? rows.Transposed(call) : default;
        for (int period = first; period <= Math.Min(Longest, rows.Count / LeastCycles) && !call.Failed; period++)
        {
            // In smooth noise neighbouring phases move together, and count as fewer (Bartlett).
            (double ratio, double rho) = Fold(call, columns, times, period);
            double freedom = Math.Max(1, (period - 1) * (1 - rho * rho) / (1 + rho * rho));
            double gain = PenalizedLikelihood.Gain(ratio, freedom);
            if (gain > most * (1 + 1e-9))
            {
                best = period;
                most = gain;
            }
        }

        return best;
    }

    // Of the columns about their moving means of one cycle: the mean square of the phases over that of the rows, and
    // the autocorrelation of what the phases leave. The ratio is 0 for a smooth shape.
    private static (double Ratio, double Rho) Fold(Call call, Matrix columns, ReadOnlySpan<double> times, int period)
    {
        using ScratchScope scope = call.Scope();
        Span<int> phases = call.Scratch.Take<int>(times.Length).Span;
        Span<double> counts = stackalloc double[period], sums = stackalloc double[period];
        counts.Clear();
        for (int t = 0; t < phases.Length; t++)
        {
            counts[phases[t] = (int)((long)(times[t] + 0.5) % period)]++;
        }

        double between = 0, total = 1e-9, products = 0, ofPhases = 0;
        for (int j = 0; j < columns.Count && !call.Failed; j++)
        {
            ReadOnlySpan<double> y = columns[j];
            double window = Vectors.Sum(y[..period]), last = 0;
            sums.Clear();
            for (int t = 0, end = period; t < y.Length; t++)
            {
                window += end < y.Length && end <= t + period / 2 ? y[end] - y[end++ - period] : 0;
                double residual = y[t] - window / period;
                sums[phases[t]] += residual;
                total += residual * residual;
                products += residual * last;
                last = residual;
            }

            for (int phase = 0; phase < period; phase++)
            {
                between += sums[phase] * sums[phase] / Math.Max(1, counts[phase]);
                ofPhases += sums[phase] * sums[(phase + 1) % period] * period / y.Length;
            }
        }

        // Where the phases leave next to nothing, so does the noise.
        double rho = (products - ofPhases) / Math.Max(total - between, total / 10);
        return (ofPhases > Smooth * between ? 0 : between / (period - 1) / (total / times.Length), rho);
    }
}
