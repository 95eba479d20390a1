using Dak.Core.Numerics;
using Dak.Core.Platform;
using static Dak.Core.Numerics.Arithmetic;

namespace Dak.Core.NullLaws;

/// <summary>
/// Boundary crossing by the Gaussian limit of the scan. K(s,t) is a function of s times a function of t, so the
/// standardized limit Y is a Markov chain. Let g(y) be the chance of no earlier crossing given Y(t) = y: each g is
/// an integral of the one before, and the first crossings add up to the answer with its relative accuracy intact.
/// </summary>
internal static class GaussianChain
{
    private const int NoSplit = 0;
    private const double Floor = -7.5;
    private const double Underflow = 37.5;
    private const double PanelDeviations = 6;

    /// <summary>P(Y(t) &gt; bounds[t - 2] for some t), for a scan of bounds.Length + 3 rows.</summary>
    public static double Crossing(Call call, ReadOnlySpan<double> bounds)
    {
        int n = bounds.Length + 3;
        double lowest = double.PositiveInfinity;
        foreach (double bound in bounds)
        {
            lowest = Math.Min(lowest, bound);
        }

        if (lowest <= Floor || lowest >= Underflow)
        {
            return lowest <= Floor ? 1 : 0;
        }

        // Splits with higher bounds than this are together 10^12 times less likely to cross than the lowest one.
        double ceiling = Math.Sqrt(Square(Math.Max(lowest, 0)) + 55 + 2 * PortableMath.Log(n));
        long capacity = Quadrature.Order * (long)((ceiling + 8 - Floor) / PanelDeviations * Math.Sqrt(n) + 8);
        using ScratchScope scope = call.Scope();
        var previous = new ChainGrid(call.Scratch, capacity);
        var current = new ChainGrid(call.Scratch, capacity);

        double probability = 0;
        int before = NoSplit, t = Next(bounds, 1, ceiling);
        while (t != NoSplit && call.Continues((double)t / n))
        {
            int after = Next(bounds, t, ceiling);
            probability += FirstCrossing(bounds, before, t, after, previous, ref current);
            (previous, current) = (current, previous);
            before = t;
            t = after;
        }

        return Math.Min(probability, 1);
    }

    // The chance of a first crossing at t. It leaves g on the grid below the bound, for the next split.
    private static double FirstCrossing(
        ReadOnlySpan<double> bounds, int before, int t, int after, in ChainGrid previous, ref ChainGrid current)
    {
        int n = bounds.Length + 3;
        double bound = bounds[t - 2];
        double rho = before == NoSplit ? 0 : Correlation(n, before, t);
        double spread = Math.Sqrt(1 - rho * rho);
        double nextSpread = after == NoSplit ? 1 : Math.Sqrt(1 - Square(Correlation(n, t, after)));
        double top = Math.Sqrt(Square(Math.Max(bound, 0)) + 56);
        if (before != NoSplit)
        {
            top = Math.Min(top, (bounds[before - 2] + ChainGrid.Reach * spread) / rho);
        }

        // After the last split, nothing below the bound matters.
        current.Count = 0;
        current.Cover(Floor, after == NoSplit ? Floor : bound, PanelDeviations * Math.Min(spread, nextSpread));
        int below = current.Count;
        current.Cover(bound, top, Math.Min(PanelDeviations * spread, 4));
        if (before == NoSplit)
        {
            current.Start();
        }
        else
        {
            current.Propagate(previous, rho, spread);
        }

        double crossing = current.Weigh(below);
        current.Count = below;
        return crossing;
    }

    private static double Correlation(double n, double s, double t) =>
        Math.Sqrt(s * (s - 1) * (n - t) * (n - t - 1) / (t * (t - 1) * (n - s) * (n - s - 1)));

    private static int Next(ReadOnlySpan<double> bounds, int t, double ceiling)
    {
        for (int next = t + 1; next - 2 < bounds.Length; next++)
        {
            if (bounds[next - 2] <= ceiling)
            {
                return next;
            }
        }

        return NoSplit;
    }
}
