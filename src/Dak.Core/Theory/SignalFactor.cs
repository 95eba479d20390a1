namespace Dak.Core;

/// <summary>The signal factor delta* = (2/d) sum of the integrals of (F - G)^2 dF (section 4.1), in closed form.</summary>
internal static class SignalFactor
{
    private const string Changes = "'gaussian_shift', 'cauchy_scale'";

    /// <summary>The mean over the columns' sizes of change. With N rows, delta = (N - 1) / N delta*.</summary>
    public static bool Run(ref Call call, in Options options, (Block<byte> Change, Block<double> Sizes, long N) input, out double delta)
    {
        delta = 0;
        if (!(Names.TryFind(ref call, "change", Changes, input.Change.Span, out int change)
            && Require.Count(ref call, "the length of size", input.Sizes.Length, 1)
            && (input.N == Options.Unset || Require.Count(ref call, "n", input.N, Limits.MinRows))))
        {
            return false;
        }

        double term = 0;
        for (long k = 0; k < input.Sizes.Length; k++)
        {
            double size = input.Sizes[k];
            if (!(change == 0
                ? double.IsFinite(size) || call.Refuse($"size must be finite, not {size}")
                : Require.Positive(ref call, "size", size))
                || !call.Proceed((double)k / input.Sizes.Length))
            {
                return false;
            }

            term = k > 0 && size == input.Sizes[k - 1] ? term : change == 0 ? GaussianShift(Math.Abs(size)) : CauchyScale(size);
            delta += term;
        }

        delta = delta / input.Sizes.Length * (input.N == Options.Unset ? 1 : (input.N - 1.0) / input.N);
        return true;
    }

    // 2 E(Phi(Z) - Phi(Z - mu))^2. Its derivative in mu is 4 sqrt(2) phi(mu / sqrt 2) (Phi(mu / sqrt 6) - 1/2),
    // and integrating that avoids the cancellation at small shifts.
    private static double GaussianShift(double shift)
    {
        const int Panels = 2;
        double width = Math.Min(shift, 12) / Panels, total = 0;
        for (int k = 0; k < Panels * Quadrature.Order; k++)
        {
            double u = (k / Quadrature.Order + Quadrature.Nodes[k % Quadrature.Order]) * width, reach = u / Math.Sqrt(6), central = 0;
            for (int j = 0; j < Quadrature.Order; j++)
            {
                central += Quadrature.Weights[j] * reach * PortableMath.NormalDensity(Quadrature.Nodes[j] * reach);
            }

            total += Quadrature.Weights[k % Quadrature.Order] * width * PortableMath.NormalDensity(u / Math.Sqrt(2)) * central;
        }

        return 4 * Math.Sqrt(2) * total;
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
            return Math.PI * Math.PI / 6 - (x == 1 ? 0 : PortableMath.Log(x) * PortableMath.Log(1 - x) + Dilogarithm(1 - x));
        }

        double series = 0;
        for (int k = 50; k >= 1; k--)
        {
            series = (series + 1.0 / (k * k)) * x;
        }

        return series;
    }
}
