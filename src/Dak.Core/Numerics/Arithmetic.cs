namespace Dak.Core.Numerics;

/// <summary>Small sums, in an order that does not depend on the vector width.</summary>
internal static class Arithmetic
{
    public static double Square(double x) => x * x;

    /// <summary>One by one. The gap ratios magnify rounding, so they keep to this order.</summary>
    public static double Sum(ReadOnlySpan<double> values, double total = 0)
    {
        foreach (double value in values)
        {
            total += value;
        }

        return total;
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double total = 0;
        for (int i = 0; i < a.Length; i++)
        {
            total += a[i] * b[i];
        }

        return total;
    }

    /// <summary>The remainder is not negative. The quotient is kept as far as a long holds it.</summary>
    public static (long Quotient, long Remainder) FloorDivide(Int128 value, long divisor)
    {
        long quotient = (long)value == value ? (long)value / divisor : (long)(value / divisor);
        long remainder = (long)value - quotient * divisor;
        return remainder < 0 ? (quotient - 1, remainder + divisor) : (quotient, remainder);
    }

    /// <summary>The plain conversion is a slow call, which most values can do without.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToDouble(Int128 value) => (long)value == value ? (long)value : (double)value;
}
