using System.Runtime.Intrinsics;
using Dak.Core.Inference;

namespace Dak.Core.Views;

/// <summary>The mean of D before, across and after a split.</summary>
/// <param name="Energy">d W t (n - t) / n over the mean of D: the columns' chi-square beyond its mean.</param>
internal readonly record struct SideDistances(double Before, double Across, double After, double Energy)
{
    /// <summary>A shift parts the two sides' means by at most W / 2, and a change of spread by at least W.</summary>
    public bool KeepTheirSpread => Math.Abs(After - Before) <= 0.75 * (2 * Across - Before - After);

    public static SideDistances Of(in SummedRun summed, int split)
    {
        int n = summed.Run.Rows, first = summed.Run.First;
        double before = 0, across = 0, after = 0;
        for (int i = 1; i < n; i++)
        {
            ReadOnlySpan<long> earlier = summed.Sums.Before(first + i)[first..];
            double withBefore = Sum(earlier[..Math.Min(i, split)]);
            before += i < split ? withBefore : 0;
            across += i < split ? 0 : withBefore;
            after += Sum(earlier[Math.Min(i, split)..]);
        }

        double mean = (before + across + after) / (n * (n - 1) / 2);
        before /= split * (split - 1) / 2;
        across /= split * (n - split);
        after /= (n - split) * (n - split - 1) / 2;
        double energy = summed.Sums.Columns * (2 * across - before - after) * split * (n - split) / n / mean;
        return new SideDistances(before, across, after, energy);
    }

    private static double Sum(ReadOnlySpan<long> sums)
    {
        Vector256<double> lanes = default;
        foreach (Vector256<long> four in MemoryMarshal.Cast<long, Vector256<long>>(sums))
        {
            lanes += Vector256.ConvertToDouble(four);
        }

        double total = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        foreach (long sum in sums[(sums.Length / 4 * 4)..])
        {
            total += sum;
        }

        return total;
    }
}
