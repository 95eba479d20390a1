using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Theory;

/// <summary>The changes whose signal factor has a closed form.</summary>
[Spelled]
internal enum ChangeFamily
{
    GaussianShift,
    CauchyScale,
}

/// <summary>The signal factor delta* = (2/d) sum of the integrals of (F - G)^2 dF (section 4.1).</summary>
internal static class SignalFactor
{
    /// <summary>The mean over the columns' sizes of change. With N rows, delta = (N - 1) / N delta*.</summary>
    public static double Of(Call call, ChangeFamily family, Block<double> sizes, long? rows)
    {
        double total = 0, term = 0;
        for (long k = 0; k < sizes.Length && call.Continues((double)k / sizes.Length); k++)
        {
            if (k == 0 || sizes[k] != sizes[k - 1])
            {
                term = family == ChangeFamily.GaussianShift ? GaussianShift(Math.Abs(sizes[k])) : CauchyScale(sizes[k]);
            }

            total += term;
        }

        return total / sizes.Length * (rows is long n ? (n - 1.0) / n : 1);
    }

    // 2 E(Phi(Z) - Phi(Z - mu))^2. Its derivative in mu is 4 sqrt(2) phi(mu / sqrt 2) (Phi(mu / sqrt 6) - 1/2),
    // and integrating that avoids the cancellation at small shifts.
    private static double GaussianShift(double shift)
    {
        const int Panels = 2;
        double width = Math.Min(shift, 12) / Panels, total = 0;
        for (int panel = 0; panel < Panels; panel++)
        {
            for (int k = 0; k < Quadrature.Order; k++)
            {
                double mu = (panel + Quadrature.Nodes[k]) * width;
                double density = PortableMath.NormalDensity(mu / Math.Sqrt(2));
                total += Quadrature.Weights[k] * width * density * NormalMassUpTo(mu / Math.Sqrt(6));
            }
        }

        return 4 * Math.Sqrt(2) * total;
    }

    // Phi(x) - 1/2.
    private static double NormalMassUpTo(double x)
    {
        double mass = 0;
        for (int k = 0; k < Quadrature.Order; k++)
        {
            mass += Quadrature.Weights[k] * x * PortableMath.NormalDensity(Quadrature.Nodes[k] * x);
        }

        return mass;
    }

    // Li2(((ratio - 1) / (ratio + 1))^2) / pi^2.
    private static double CauchyScale(double ratio)
    {
        double root = (ratio - 1) / (ratio + 1);
        return Dilogarithm(root * root) / (Math.PI * Math.PI);
    }

    private static double Dilogarithm(double x)
    {
        if (x > 0.5)
        {
            // Euler's reflection formula.
            double rest = x == 1 ? 0 : PortableMath.Log(x) * PortableMath.Log(1 - x) + Dilogarithm(1 - x);
            return Math.PI * Math.PI / 6 - rest;
        }

        double series = 0;
        for (int k = 50; k >= 1; k--)
        {
            series = (series + 1.0 / (k * k)) * x;
        }

        return series;
    }
}
