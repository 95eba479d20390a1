using Dak.Core.Kernels;
using Dak.Core.Numerics;

namespace Dak.Core.LongSeries;

/// <summary>
/// A series that remembers its moves, and whose moves have a heavy tail, jumps now and then of its own accord. Such
/// shocks are drawn in, unless they are larger than that tail explains. A lasting step then shows over more rows.
/// </summary>
/// <param name="Explained">The largest move that the tail of the others would give, or 0 if that tail is light.</param>
internal readonly record struct Shocks(double Explained)
{
    // A tail is read between these two shares of the moves. Its index is 0.16 for a normal law, and 0.30 for t(4).
    private const double Near = 0.05, Far = 0.005, HeavyIndex = 0.2, Chance = 0.02;

    // The mean product of the signs of neighbouring moves: 0 in a walk, this at AR(1) 0.5, and -1/3 in white noise.
    private const double MemoryBar = -1.0 / 6;

    // In mean sizes of the latest moves, which fade at this rate: 2.7 standard deviations of a normal move.
    private const double Reach = 3.4, Fading = 0.02;

    /// <summary>From the sizes of the moves, of which there must be some. The tail is carried on as a power.</summary>
    public static Shocks Of(ReadOnlySpan<double> sizes, SortedRows sorted)
    {
        double near = sizes[sorted[(int)((1 - Near) * sorted.Count)]];
        double far = sizes[sorted[(int)((1 - Far) * sorted.Count)]];
        double index = near > 0 ? PortableMath.Log(Math.Min(far / near, 1e9)) / PortableMath.Log(Near / Far) : 0;
        double growth = Math.Min(1, index) * PortableMath.Log(Far * sorted.Count / Chance);
        return new Shocks(index > HeavyIndex ? far * PortableMath.Exp(growth) : 0);
    }

    /// <param name="values">The column's observed values.</param>
    /// <param name="levels">What stands for each of them in the search.</param>
    public void DrawIn(ReadOnlySpan<double> values, Span<double> levels)
    {
        if (Explained == 0 || !Remembers(values))
        {
            return;
        }

        double memory = Math.Clamp(Sides.Memory(levels, 0), 0, 1), mean = Sides.Mean(levels);
        double previous = levels[0] - mean, usual = 0, taken = 0;
        for (int k = 1; k < levels.Length && k * Fading <= 1; k++)
        {
            usual += Fading * Math.Abs(levels[k] - levels[k - 1]);
        }

        for (int k = 1; k < levels.Length; k++)
        {
            double move = levels[k] - mean - memory * previous;
            double drawn = usual > 0 ? Math.Clamp(move, -Reach * usual, Reach * usual) : move;
            usual += Fading * (Math.Min(Math.Abs(move), 10 * Math.Abs(drawn)) - usual);
            taken = memory * taken + (Math.Abs(values[k] - values[k - 1]) < Explained ? move - drawn : 0);
            previous = levels[k] - mean;
            levels[k] -= taken;
        }
    }

    /// <summary>Whether a move lasts for a while, where noise about a curve would take it back.</summary>
    public static bool Remembers(ReadOnlySpan<double> y)
    {
        double trend = (y[^1] - y[0]) / y.Length, total = 0;
        for (int k = 2; k < y.Length; k++)
        {
            total += (y[k] - y[k - 1] > trend) == (y[k - 1] - y[k - 2] > trend) ? 1 : -1;
        }

        return total > MemoryBar * y.Length;
    }
}
