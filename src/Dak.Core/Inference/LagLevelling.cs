using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Inference;

/// <summary>
/// Raises the sums at each lag up to L to the median of lag L + 1. That removes the pull of autocorrelation on a
/// location, and keeps every row.
/// </summary>
internal static class LagLevelling
{
    /// <summary>A copy in scratch memory, or the same sums without a lag.</summary>
    public static PairSums Level(Call call, in PairSums sums, int lag)
    {
        if (lag == 0)
        {
            return sums;
        }

        PairSums levelled = sums with { Entries = call.Scratch.Copy<long>(sums.Entries.Span) };
        Block<double> band = call.Scratch.Take<double>(sums.Rows);
        if (call.Failed)
        {
            return default;
        }

        double target = Median(sums, lag + 1, band);
        for (int gap = 1; gap <= lag; gap++)
        {
            double lift = Math.Round(target - Median(sums, gap, band));
            for (int i = gap; i < sums.Rows; i++)
            {
                levelled[i, i - gap] = long.CreateSaturating(sums[i, i - gap] + (Int128)lift);
            }
        }

        return levelled;
    }

    private static double Median(in PairSums sums, int gap, Block<double> band)
    {
        for (int i = gap; i < sums.Rows; i++)
        {
            band[i - gap] = sums[i, i - gap];
        }

        return Order.Median(band.Slice(0, sums.Rows - gap));
    }
}
