using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>
/// A bound on the tail of the sum of m of n centred ranks. Mid-ranks, and scaled ranks with gaps, are conditional means
/// of untied ranks. So by Jensen's inequality a bound that rests on a convex function holds for every column.
/// </summary>
internal static class RankSumTail
{
    // Up to here the law is counted. Beyond, the sum is nearly normal, and never has heavier tails than that.
    private const int CountedRows = 32;

    /// <summary>Turns the size of the sum at each split into -log of the bound on one tail.</summary>
    public static void ToSurprises(Call call, Span<double> sums)
    {
        using ScratchScope scope = call.Scope();
        int n = sums.Length, counted = Math.Min(CountedRows, n / 2);
        Block<double> ways = call.Scratch.Take<double>(counted * (n - counted) / 2 + 2);
        if (call.Failed)
        {
            return;
        }

        // ways[u] counts the choices of m rows whose sum is u short of the largest. These are the coefficients of the
        // product over i up to m of (1 - q^(n - i + 1)) / (1 - q^i).
        ways[0] = 1;
        double choices = 1;
        for (int m = 1; m <= counted; m++)
        {
            Extend(ways.Span, n - m + 1, m);
            choices = choices * (n - m + 1) / m;
            double largest = m * (n - m) / 2.0, early = sums[m], late = sums[n - m];
            sums[m] = -PortableMath.Log(Math.Min(1, WaysWithin(ways.Span, largest - early) / choices));
            sums[n - m] = -PortableMath.Log(Math.Min(1, WaysWithin(ways.Span, largest - late) / choices));
        }

        for (int t = counted + 1; t < n - counted; t++)
        {
            sums[t] = sums[t] * sums[t] / Variance(n, t) / 2;
        }
    }

    public static double Variance(int n, int t) => (double)t * (n - t) * (n + 1) / 12;

    private static void Extend(Span<double> ways, int numerator, int denominator)
    {
        // A stretch of entries depends only on the stretch before it.
        for (int end = ways.Length; end > numerator; end -= numerator)
        {
            int first = Math.Max(numerator, end - numerator);
            Vectors.Add(ways[first..end], -1, ways[(first - numerator)..]);
        }

        int u = denominator, lanes = Vector<double>.Count;
        for (; denominator >= 2 * lanes && u + lanes <= ways.Length; u += lanes)
        {
            (Vector.Create<double>(ways[u..]) + Vector.Create<double>(ways[(u - denominator)..])).CopyTo(ways[u..]);
        }

        for (; u < ways.Length; u++)
        {
            ways[u] += ways[u - denominator];
        }
    }

    // P(U <= u) <= E max(0, a - U) / (a - u) for any a > u. The best a gives at most e times the untied tail.
    private static double WaysWithin(ReadOnlySpan<double> ways, double shortfall)
    {
        double u = Math.Max(0, shortfall), below = 0, hinge = 0, bestHinge = double.MaxValue, bestReach = 1;
        for (int a = 1; a <= ways.Length; a++)
        {
            below += ways[a - 1];
            hinge += below;
            if (a > u)
            {
                if (hinge * bestReach >= bestHinge * (a - u))
                {
                    break;
                }

                bestHinge = hinge;
                bestReach = a - u;
            }
        }

        return bestHinge / bestReach;
    }
}
