using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// The orthonormal cosines of n points, without the constant one: frequency k = 1, ..., n - 1 has index k - 1.
/// Stationary noise and random walks are nearly uncorrelated from one frequency to another.
/// </summary>
internal readonly struct CosineBasis
{
    /// <summary>The coefficients of each single point. Combining them transforms a series.</summary>
    public readonly Matrix Points;

    /// <summary>The cosines themselves. Combining them transforms back.</summary>
    public readonly Matrix Waves;

    /// <summary>The coefficients of a series that is 1 from point t on, for t = 0, ..., n.</summary>
    public readonly Matrix Steps;

    /// <summary>The spectra of which noise is mixed: AR(1) for each memory, and then a twice-summed one.</summary>
    public readonly Matrix Spectra;

    public CosineBasis(Call call, int n)
    {
        Points = new Matrix(call.Scratch, n, n - 1);
        Waves = new Matrix(call.Scratch, n - 1, n);
        Steps = new Matrix(call.Scratch, n + 1, n - 1);
        Spectra = new Matrix(call.Scratch, Memories.Length + 1, n - 1);
        if (call.Failed)
        {
            return;
        }

        for (int k = 1; k < n; k++)
        {
            for (int t = n - 1; t >= 0; t--)
            {
                double value = Math.Sqrt(2.0 / n) * PortableMath.CosPi(k * (t + 0.5) / n);
                Points[t][k - 1] = value;
                Waves[k - 1][t] = value;
                Steps[t][k - 1] = Steps[t + 1][k - 1] + value;
            }

            double cosine = PortableMath.CosPi((double)k / n);
            for (int m = 0; m < Memories.Length; m++)
            {
                Spectra[m][k - 1] = 1 / (1 + Memories[m] * (Memories[m] - 2 * cosine));
            }

            Spectra[Memories.Length][k - 1] = 1 / Arithmetic.Square(2 - 2 * cosine);
        }
    }

    public int Frequencies => Waves.Count;

    /// <summary>From rows that alternate, through white noise, to a random walk.</summary>
    public static ReadOnlySpan<double> Memories => [-0.6, 0, 0.3, 0.55, 0.75, 0.88, 0.95, 1];
}
