using Dak.Core.Numerics;

namespace Dak.Core.Detection;

/// <summary>The noise against which a step in values is measured.</summary>
internal enum Against
{
    White,

    /// <summary>The AR(1) that the step leaves. This ranks a change of any shape, but flatters drift.</summary>
    Residual,

    /// <summary>That, and without the step an AR(1) of its own. This makes a likelihood ratio, for a test.</summary>
    Refitted,
}

/// <summary>
/// Ranks cannot tell a large change from a huge one, so a column's step is also measured in its values: in their level,
/// and in the logs of their distances from it.
/// </summary>
internal static class ValueStep
{
    // Of a side's mean distance. It is added to each, so that a distance of zero has a logarithm.
    private const double Start = 0.1;

    /// <summary>The values are overwritten.</summary>
    public static ColumnStep Of(Span<double> column, int split, Against noise, bool ofSpread)
    {
        Span<double> y = Sides.DropMissing(column, ref split);
        if (split == 0 || split == y.Length)
        {
            return default;
        }

        WinsorizeOnce(y[..split]);
        WinsorizeOnce(y[split..]);
        Vectors.Shift(y, -y[0]);
        Vectors.Scale(y, 1 / Vectors.Largest<double>(y));
        if (!double.IsFinite(Vectors.Sum(y)))
        {
            return default;
        }

        double level = SquaredT(y, split, noise);
        bool dependent = noise != Against.White;
        bool hasSpread = ofSpread && TakeLogDistances(y[..split], dependent) && TakeLogDistances(y[split..], dependent);
        return new ColumnStep(level, hasSpread ? SquaredT(y, split, noise) : 0);
    }

    /// <summary>
    /// The squared t of the gap between the sides' medians, with the noise of these rows or of wider ones. Both
    /// are overwritten.
    /// </summary>
    public static double OfMedians(Span<double> column, int split, Span<double> wider)
    {
        Span<double> y = Sides.DropMissing(column, ref split), moves = Sides.DropMissing(wider);
        int count = 0;
        for (int t = 1; t < moves.Length; t++)
        {
            moves[count] = Math.Abs(moves[t] - moves[t - 1]);
            count += moves[count] > 0 ? 1 : 0;
        }

        // In white noise the median size of a first difference is close to the standard deviation.
        double gap = split == 0 || split == y.Length || count == 0 ? 0
            : (Order.Median(y[split..]) - Order.Median(y[..split])) / Order.Median(moves[..count]);
        return double.IsFinite(gap * gap) ? gap * gap * split * (y.Length - split) / Math.Max(1, y.Length) : 0;
    }

    // From the ratio of the residuals without the step and with it.
    private static double SquaredT(ReadOnlySpan<double> y, int split, Against noise)
    {
        double rho = noise == Against.White ? 0 : Memory(y, split);
        (double total, double explained) = ColumnStep.SumsOfSquares(y, split, rho);
        double without = noise == Against.Refitted ? ColumnStep.SumsOfSquares(y, split, Memory(y, 0)).Total : total;
        double ratio = without / Math.Max(total - explained, Order.Rounding * total);
        return total > 0 ? Math.Max(0, ratio - 1) * Math.Max(1, y.Length - 3) : 0;
    }

    // Raised by the bias that fitting the means gives it.
    private static double Memory(ReadOnlySpan<double> y, int split)
    {
        double rho = Math.Max(0, Sides.Memory(y, split)), means = split == 0 ? 1 : 2;
        return Math.Min(rho + means * (1 + 3 * rho) / y.Length, ColumnStep.MostMemory);
    }

    // One wild value in a short side would pass for a step, so none stays far outside the range of the others.
    private static void WinsorizeOnce(Span<double> side)
    {
        double highest = double.MinValue, high = highest, lowest = double.MaxValue, low = lowest;
        foreach (double value in side)
        {
            high = Math.Max(high, Math.Min(highest, value));
            highest = Math.Max(highest, value);
            low = Math.Min(low, Math.Max(lowest, value));
            lowest = Math.Min(lowest, value);
        }

        foreach (ref double value in side.Length < 4 ? [] : side)
        {
            value = Math.Clamp(value, low - (high - low) / 2, high + (high - low) / 2);
        }
    }

    // From the side's mean or, in dependent rows, from the row before. False if the side does not vary.
    private static bool TakeLogDistances(Span<double> side, bool dependent)
    {
        double mean = Sides.Mean(side), second = side[Math.Min(1, side.Length - 1)];
        for (int t = side.Length - 1; t >= 0; t--)
        {
            side[t] -= !dependent ? mean : t > 0 ? side[t - 1] : second;
        }

        Vectors.ScaleAbsolute(side, 1);
        double start = Start * Sides.Mean(side);
        foreach (ref double distance in start > Order.Rounding ? side : [])
        {
            distance = PortableMath.Log(distance + start);
        }

        return start > Order.Rounding;
    }
}
