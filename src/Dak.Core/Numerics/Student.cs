namespace Dak.Core.Numerics;

/// <summary>Student's t law.</summary>
internal static class Student
{
    private const int MostTerms = 500;

    /// <summary>P(|T| &gt; |t|), the incomplete beta function I(x; freedom / 2, 1 / 2).</summary>
    public static double TwoSided(double t, double freedom)
    {
        double square = Math.Min(t * t, 1e300), a = freedom / 2, x = freedom / (freedom + square);
        if (!(x < 1))
        {
            return 1;
        }

        double rest = square / (freedom + square);
        double front = PortableMath.Exp(a * PortableMath.Log(x) + PortableMath.Log(rest) / 2 - LogBeta(a));
        return x < (a + 1) / (a + 2.5) ? front * Fraction(a, 0.5, x) / a : 1 - 2 * front * Fraction(0.5, a, rest);
    }

    /// <summary>The t with this two-sided chance. Newton's steps rise to it, as the tail is convex.</summary>
    public static double Critical(double chance, double freedom)
    {
        double t = 0;
        for (int k = 0; k < MostTerms; k++)
        {
            double density = PortableMath.Exp(
                -(freedom + 1) / 2 * PortableMath.Log(1 + t * t / freedom) - LogBeta(freedom / 2)) / Math.Sqrt(freedom);
            double step = (TwoSided(t, freedom) - chance) / (2 * density);
            t += step;
            if (step < 1e-6 * t)
            {
                break;
            }
        }

        return t;
    }

    private static double LogBeta(double a) =>
        PortableMath.LogGamma(a) + PortableMath.LogGamma(0.5) - PortableMath.LogGamma(a + 0.5);

    // 1 / (1 + d1 / (1 + d2 / ...)), by the ratios of successive numerators and denominators.
    private static double Fraction(double a, double b, double x)
    {
        double value = 1, numerators = 1, denominators = 0;
        for (int k = 1; k < MostTerms; k++)
        {
            int m = k / 2;
            double term = x * (k % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m)) / ((a + k - 1) * (a + k));
            numerators = 1 + term / numerators;
            denominators = 1 / (1 + term * denominators);
            value *= numerators * denominators;
            if (Math.Abs(numerators * denominators - 1) < 1e-13)
            {
                break;
            }
        }

        return 1 / value;
    }
}
