namespace Dak.Core.Adaptive;

/// <summary>The AR(1) noise of a vector of columns, each in a lane, from their values in the first rows.</summary>
/// <param name="Count">The values that each has there.</param>
/// <param name="Memory">
/// From 0 to nearly 1. A correlation r counts as r (2 - r), since noise on top of a drift hides how long it lasts.
/// </param>
/// <param name="Innovation">The deviation of a value less the memory times the last, over that of a value.</param>
internal readonly record struct ColumnNoise(
    Vector<double> Count, Vector<double> Mean, Vector<double> Deviation, Vector<double> Memory,
    Vector<double> Innovation)
{
    private const double MostMemory = 0.99;

    // Values are cut off so many times the range of all but two at each end from its middle.
    private const double Fence = 1.25;

    public static ColumnNoise Of(in ValueRows values, long column, int rows)
    {
        (Vector<double> low, Vector<double> high) = InnerRange(values, column, rows);
        Vector<double> zero = Vector<double>.Zero, one = Vector<double>.One, middle = low * 0.5 + high * 0.5;
        Vector<double> unit = (high - low) * Fence;
        Vector<double> perUnit = Vector.ConditionalSelect(Is(unit, zero), zero, one / unit);
        Vector<double> count = zero, sum = zero, squares = zero, pairs = zero, moves = zero, last = zero, had = zero;
        for (int row = 0; row < rows; row++)
        {
            Vector<double> raw = values.InLanes(row, column), has = Is(raw, raw), both = has & had;
            Vector<double> value = Within((raw - middle) * perUnit, one) & has, move = (value - last) & both;
            count += one & has;
            sum += value;
            squares += value * value;
            pairs += one & both;
            moves += move * move;
            last = value;
            had = has;
        }

        Vector<double> mean = sum / count, variance = Vector.Max(squares - sum * mean, zero) / (count - one);
        Vector<double> correlation = one - moves / (pairs * variance * 2);
        correlation = Within(correlation & Is(correlation, correlation), new Vector<double>(MostMemory));
        Vector<double> positive = Vector.Max(correlation, zero);
        Vector<double> memory = Vector.Min(positive * (one + one - positive), new Vector<double>(MostMemory));
        Vector<double> innovation = one + memory * (memory - correlation * 2);
        return new ColumnNoise(
            count, middle + mean * unit, Vector.SquareRoot(variance) * unit, memory, Vector.SquareRoot(innovation));
    }

    /// <summary>All bits set where the two are equal, so that a value is its own equal unless it is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Is(Vector<double> a, Vector<double> b) => Vector.Equals<double>(a, b);

    /// <summary>Cut off at the limit on either side. NaN stays NaN on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Within(Vector<double> x, Vector<double> limit)
    {
        x = Vector.ConditionalSelect(Vector.GreaterThan<double>(x, limit), limit, x);
        return Vector.ConditionalSelect(Vector.LessThan<double>(x, -limit), -limit, x);
    }

    // The third lowest and the third highest, so that a glitch or two does not blind a column.
    private static (Vector<double> Low, Vector<double> High) InnerRange(in ValueRows values, long column, int rows)
    {
        Vector<double> top = new(double.MaxValue), low1 = top, low2 = top, low3 = top;
        Vector<double> high1 = -top, high2 = -top, high3 = -top;
        for (int row = 0; row < rows; row++)
        {
            values.Prefetch(row, column);
            Vector<double> raw = values.InLanes(row, column), has = Is(raw, raw);
            Vector<double> down = Vector.ConditionalSelect(has, raw, top);
            Vector<double> up = Vector.ConditionalSelect(has, raw, -top);
            low3 = Vector.MinNative(low3, Vector.MaxNative(low2, down));
            low2 = Vector.MinNative(low2, Vector.MaxNative(low1, down));
            low1 = Vector.MinNative(low1, down);
            high3 = Vector.MaxNative(high3, Vector.MinNative(high2, up));
            high2 = Vector.MaxNative(high2, Vector.MinNative(high1, up));
            high1 = Vector.MaxNative(high1, up);
        }

        return (low3, high3);
    }
}
