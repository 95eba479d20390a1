namespace Dak.Core.Numerics;

/// <summary>
/// exp and log from the four basic operations. The C library picks its versions by processor, and their last
/// bits differ, which would reach p-values and simulated data.
/// </summary>
internal static class PortableMath
{
    public const double InverseRootTwoPi = 0.3989422804014327;

    private const double Log2High = 0.6931471803691238;
    private const double Log2Low = 1.9082149292705877e-10;

    // Adding it rounds to a whole number and leaves that number, with the exponent bias, in the low bits.
    private const double Rounder = 6755399441055744.0 + 1023;

    /// <summary>exp(x) for x up to 709. It is zero where x is at most the cutoff, itself at least -708.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x, double cutoff)
    {
        Vector<double> shifted = x * 1.4426950408889634 + new Vector<double>(Rounder);
        Vector<double> k = shifted - new Vector<double>(Rounder);
        Vector<double> r = x - k * Log2High - k * Log2Low;

        // The (6, 6) Pade approximant, exact to rounding for |r| up to ln(2) / 2.
        Vector<double> square = r * r;
        Vector<double> even = ((square + new Vector<double>(840)) * square + new Vector<double>(75600)) * square
            + new Vector<double>(665280);
        Vector<double> odd = ((square * 42 + new Vector<double>(10080)) * square + new Vector<double>(332640)) * r;
        Vector<double> power = Vector.AsVectorDouble(Vector.AsVectorInt64(shifted) << 52);
        Vector<long> aboveCutoff = Vector.GreaterThan(x, new Vector<double>(cutoff));
        return Vector.ConditionalSelect(aboveCutoff, (even + odd) / (even - odd) * power, Vector<double>.Zero);
    }

    public static double Exp(double x) => Exp(new Vector<double>(x), -708)[0];

    public static double NormalDensity(double x) => InverseRootTwoPi * Exp(-0.5 * x * x);

    /// <summary>log(x) for positive finite x, by the series of 2 atanh((m - 1) / (m + 1)).</summary>
    public static double Log(double x)
    {
        int exponent = Math.ILogB(x);
        double mantissa = Math.ScaleB(x, -exponent);
        if (mantissa > 1.4142135623730951)
        {
            mantissa /= 2;
            exponent++;
        }

        double s = (mantissa - 1) / (mantissa + 1), series = 0;
        for (int k = 21; k >= 1; k -= 2)
        {
            series = series * (s * s) + 1.0 / k;
        }

        return exponent * Log2High + (2 * s * series + exponent * Log2Low);
    }
}
