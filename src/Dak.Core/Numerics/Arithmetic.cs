namespace Dak.Core.Numerics;

/// <summary>Small sums, in an order that does not depend on the vector width.</summary>
internal static class Arithmetic
{
    public static double Square(double x) => x * x;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double total = 0;
        for (int i = 0; i < a.Length; i++)
        {
            total += a[i] * b[i];
        }

        return total;
    }

    /// <summary>The plain conversion is a slow call, which most values can do without.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ToDouble(Int128 value) => (long)value == value ? (long)value : (double)value;
}
