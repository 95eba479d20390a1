using Dak.Core.NullLaws;
using Dak.Core.Numerics;

namespace Dak.Core.Theory;

/// <summary>The twelve simulated changes of section 6.1 and the appendix. Draws depend on their order here.</summary>
[Spelled]
internal enum Example
{
    CauchyLocation,
    CauchyScale,
    Dirichlet,
    SparseMean,
    CauchyGaussianMix,
    GaussianLocation,
    GaussianScale,
    SpikedCovariance,
    SameMarginals,
    LaplaceLocation,
    BernoulliGaussian,
    GaussianMixture,
}

/// <summary>Draws the rows of an <see cref="Example"/>.</summary>
internal static class Examples
{
    /// <summary>Each row has its own stream of draws, so a longer sample starts with a shorter one.</summary>
    public static void FillRow(Span<double> row, Example example, long seed, long index, bool changed)
    {
        Generator random = Seeds.SimulatedRow(seed, (int)example, index);
        double shared = random.Normal();
        double total = 0;
        for (int k = 0; k < row.Length; k++)
        {
            row[k] = Draw(ref random, example, changed, k, row.Length, shared);
            total += row[k];
        }

        if (example == Example.Dirichlet)
        {
            foreach (ref double share in row)
            {
                share /= total;
            }
        }
    }

    // Column k of d. All columns of a row have the same shared normal.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Draw(ref Generator random, Example example, bool changed, int k, int d, double shared)
    {
        double shift = changed ? 1 : 0;
        return example switch
        {
            Example.CauchyLocation => random.Cauchy() + shift,
            Example.CauchyScale => 1 + random.Cauchy() * (1 + shift),
            Example.Dirichlet => changed ? random.SmallGamma(0.1) : random.Exponential(),
            Example.SparseMean => random.Normal() + (k < d / 20 ? shift : 0),
            Example.CauchyGaussianMix => (k < d - d / 3 ? random.Normal() : random.Cauchy()) + shift,
            Example.GaussianLocation => random.Normal() + shift,
            Example.GaussianScale => random.Normal() * (1 + shift),
            Example.SpikedCovariance => random.Normal() + shift * shared * Math.Sqrt(5.0 / d),
            Example.SameMarginals when changed => Math.Sqrt(0.7) * random.Normal() + Math.Sqrt(0.3) * shared,
            Example.SameMarginals => random.Normal(),
            Example.LaplaceLocation => random.Laplace() + shift,
            Example.BernoulliGaussian => random.Uniform() < (changed ? 0.9 : 0.1) ? random.Normal() : 0,
            _ => random.Normal() + (random.Uniform() < 0.1 ? 10 * shift : 0),
        };
    }
}
