using Dak.Core.Numerics;

namespace Dak.Core.LongSeries;

/// <summary>
/// What a step pays, as a log, for being one of many that were tried. Widths that double share the level equally, and
/// each has four places to its width.
/// </summary>
internal readonly struct Price(int rows)
{
    /// <summary>The places of a step that a width has, for each width's worth of rows.</summary>
    public const int Places = 4;

    private readonly double widths = Math.Max(1, BitOperations.Log2((uint)rows) - 3);

    // The aspects' shares of the level.
    private static ReadOnlySpan<double> Shares => [0.45, 0.2, 0.15, 0.05, 0.05, 0.1];

    /// <summary>For its aspect. Among several series, one alone and all together have half of that each.</summary>
    public static double OfAspect(Aspect aspect, int series) =>
        PortableMath.Log((series > 1 ? 2 : 1) / Shares[(int)aspect]);

    /// <summary>For lying between so many rows on each side.</summary>
    public double OfWidth(double width) => PortableMath.Log(Places * widths * rows / width);

    /// <summary>For a split of a run. A short side at an end of the series can lie in only two places.</summary>
    public double OfSplit(int first, int split, int end)
    {
        double before = split - first, after = end - split;
        bool isAtAnEnd = before <= after ? first == 0 : end == rows;
        return OfWidth(isAtAnEnd ? rows / 2.0 : 2 * before * after / (before + after));
    }
}
