using Dak.Core.Kernels;

namespace Dak.Core.Diagnostics;

/// <summary>
/// For rows a, b, c, e at equal gaps, D(a,c) + D(b,e) - D(a,b) - D(c,e) is symmetric about zero under independence,
/// and at a gap of 1 a change spoils only one such sign.
/// </summary>
internal static class SignScore
{
    // The factor by which overlapping sets of rows raise the variance of the sum of signs.
    private const double OverlapInflation = 1.64;

    /// <summary>The sum of the signs that no change spoils, in standard deviations.</summary>
    public static double Of(in PairSums sums, int gap, ReadOnlySpan<long> changes)
    {
        int total = 0, count = 0;
        for (int a = 0; a + 3 * gap < sums.Rows; a++)
        {
            int b = a + gap, c = b + gap, e = c + gap;
            if (!changes.ContainsAnyInRange(b + 1, c))
            {
                int sign = Int128.Sign((Int128)sums[a, c] + sums[b, e] - sums[a, b] - sums[c, e]);
                total += sign;
                count += sign * sign;
            }
        }

        return Standardize(total, count);
    }

    /// <summary>From the sum of so many signs that are not 0.</summary>
    public static double Standardize(double total, double count) =>
        count == 0 ? 0 : total / Math.Sqrt(OverlapInflation * count);
}
