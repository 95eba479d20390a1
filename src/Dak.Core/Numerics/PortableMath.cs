namespace Dak.Core.Numerics;

/// <summary>
/// exp, log and cos from the four basic operations. The C library picks its versions by processor, and their last
/// bits differ, which would reach p-values and simulated data.
/// </summary>
internal static class PortableMath
{
    public const double InverseRootTwoPi = 0.3989422804014327, LogTwo = 0.6931471805599453;

    private const double Log2High = 0.6931471803691238;
    private const double Log2Low = 1.9082149292705877e-10;

    // Adding it rounds to a whole number and leaves that number, with the exponent bias, in the low bits.
    private const double Rounder = 6755399441055744.0 + 1023;

    private static ReadOnlySpan<double> OddInverses =>
        [1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1];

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
        long bits = BitConverter.DoubleToInt64Bits(x);
        bool isNormal = double.IsNormal(x) && x > 0;
        int exponent = isNormal ? (int)(bits >> 52) - 1023 : Math.ILogB(x);
        double mantissa = isNormal
            ? BitConverter.Int64BitsToDouble(bits - ((long)exponent << 52))
            : Math.ScaleB(x, -exponent);
        if (mantissa > 1.4142135623730951)
        {
            mantissa /= 2;
            exponent++;
        }

        double s = (mantissa - 1) / (mantissa + 1), series = 0;
        foreach (double inverse in OddInverses)
        {
            series = series * (s * s) + inverse;
        }

        return exponent * Log2High + (2 * s * series + exponent * Log2Low);
    }

    /// <summary>The sum of the logs of positive values, from the product of their mantissas.</summary>
    public static double SumOfLogs(ReadOnlySpan<double> values)
    {
        const long one = 1023L << 52, fraction = (1L << 52) - 1;
        const int together = 512;
        double total = 0;
        for (; !values.IsEmpty; values = values[Math.Min(together, values.Length)..])
        {
            double product = 1;
            long exponents = 0;
            foreach (double value in values[..Math.Min(together, values.Length)])
            {
                long bits = BitConverter.DoubleToInt64Bits(value);
                exponents += (bits >> 52) - 1023;
                product *= BitConverter.Int64BitsToDouble((bits & fraction) | one);
            }

            total += exponents * (Log2High + Log2Low) + Log(product);
        }

        return total;
    }

    /// <summary>cos(pi x), by Taylor's series over a quarter of a turn.</summary>
    public static double CosPi(double x)
    {
        double folded = Math.Abs(x - 2 * Math.Round(x / 2));
        double angle = Math.PI * Math.Min(folded, 1 - folded), series = 1;
        for (int k = 22; k >= 2; k -= 2)
        {
            series = 1 - series * angle * angle / (k * (k - 1));
        }

        return folded > 0.5 ? -series : series;
    }

    /// <summary>log Gamma(x) for positive x, by Stirling's series beyond 8.</summary>
    public static double LogGamma(double x)
    {
        double product = 1;
        for (; x < 8; x++)
        {
            product *= x;
        }

        double series = (1 - (1 - 2 / (7 * x * x)) / (30 * x * x)) / (12 * x);
        return (x - 0.5) * Log(x) - x + series - Log(InverseRootTwoPi * product);
    }

    /// <summary>The z with this <see cref="NormalSurprise"/>, to 0.0005, by Hastings's approximation.</summary>
    public static double NormalScore(double surprise)
    {
        bool isUpper = surprise > Log2High;
        double t = Math.Sqrt(2 * (isUpper ? surprise : -Log(Math.Max(1e-9, 1 - Exp(-surprise)))));
        double divisor = 1 + t * (1.432788 + t * (0.189269 + t * 0.001308));
        double z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / divisor;
        return isUpper ? z : -z;
    }

    /// <summary>
    /// -log P(X &gt; x) for a chi-square X, by the cube root of Wilson and Hilferty beyond one degree.
    /// </summary>
    public static double ChiSquareSurprise(double x, double freedom)
    {
        double variance = 2 / (9 * freedom);
        return x <= 0 ? 0
            : freedom <= 1 ? Math.Max(0, NormalSurprise(Math.Sqrt(x)) - LogTwo)
            : NormalSurprise((Exp(Log(x / freedom) / 3) - 1 + variance) / Math.Sqrt(variance));
    }

    /// <summary>P(|Z| &gt; z) for a standard normal Z.</summary>
    public static double NormalTwoSided(double z) => Math.Min(1, 2 * Exp(-NormalSurprise(z)));

    /// <summary>
    /// -log P(Z &gt; z) for a standard normal Z. It keeps its digits where the chance would underflow.
    /// </summary>
    public static double NormalSurprise(double z)
    {
        if (z > 3)
        {
            // Laplace's continued fraction for the density over the tail.
            double hazard = z;
            for (int k = 60; k >= 1; k--)
            {
                hazard = z + k / hazard;
            }

            return z * z / 2 + Log(hazard / InverseRootTwoPi);
        }

        if (z < -3)
        {
            return -Log(1 - Exp(-NormalSurprise(-z)));
        }

        // P(0 < Z < z) = density(z) (z + z^3 / 3 + z^5 / 15 + ...).
        double series = 1;
        for (int k = 81; k >= 3; k -= 2)
        {
            series = 1 + series * z * z / k;
        }

        return -Log(0.5 - NormalDensity(z) * z * series);
    }
}
