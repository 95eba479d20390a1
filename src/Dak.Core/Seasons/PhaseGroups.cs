using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Seasons;

/// <summary>The rows of a series, grouped by where in a cycle they fall. In scratch memory.</summary>
internal readonly struct PhaseGroups
{
    // Each phase's last row, and each row's previous one of the same phase. Both count from 1, and 0 is none.
    private readonly Block<int> lasts, previous;

    public PhaseGroups(Call call, ReadOnlySpan<double> times, double period, int phases)
    {
        lasts = call.Scratch.Take<int>(phases);
        previous = call.Scratch.Take<int>(times.Length);
        for (int t = 0; t < previous.Length; t++)
        {
            ref int last = ref lasts[(long)Math.Round(times[t] % period * phases / period) % phases];
            previous[t] = last;
            last = t + 1;
        }
    }

    /// <summary>Subtracts each phase's mean or median residual. Returns the sum of the squares that it took.</summary>
    public double Subtract(Span<double> y, ReadOnlySpan<double> residuals, Span<double> work, bool byMedians)
    {
        double removed = 0;
        foreach (int last in lasts.Span)
        {
            int count = 0;
            for (int row = last; row > 0; row = previous[row - 1])
            {
                work[count++] = residuals[row - 1];
            }

            double centre = count == 0 ? 0 : byMedians ? Order.Median(work[..count]) : Sides.Mean(work[..count]);
            for (int row = last; row > 0; row = previous[row - 1])
            {
                y[row - 1] -= centre;
            }

            removed += count * centre * centre;
        }

        return removed;
    }
}
