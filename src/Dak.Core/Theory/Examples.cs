namespace Dak.Core;

/// <summary>The twelve simulated changes of section 6.1 and the appendix.</summary>
internal static class Examples
{
    private const string ExampleNames =
        "'cauchy_location', 'cauchy_scale', 'dirichlet', 'sparse_mean', 'cauchy_gaussian_mix', 'gaussian_location', 'gaussian_scale', "
        + "'spiked_covariance', 'same_marginals', 'laplace_location', 'bernoulli_gaussian', 'gaussian_mixture'";

    private enum Example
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

    /// <summary>Each row has its own stream of draws, so a longer sample starts with a shorter one.</summary>
    public static bool Simulate(
        ref Call call, in Options options, (Block<byte> Name, long N, long D, long Location) input, out ArrayData result)
    {
        result = default;
        (Block<byte> name, long n, long d, long location) = input;
        if (!(Names.TryFind(ref call, "example", ExampleNames, name.Span, out int index)
            && Require.Count(ref call, "n", n, 1, int.MaxValue) && Require.Count(ref call, "d", d, 1, int.MaxValue)
            && ((location >= 0 && location <= n)
                || call.Refuse($"location must be from 0 to n = {n}, not {location}; location = n gives no change"))
            && call.Keep(n * d, out Block<double> values)))
        {
            return false;
        }

        for (long i = 0; i < n; i++)
        {
            // Negative streams keep the data apart from the permutations drawn under the same seed, and
            // each example has its own, so that two can be stacked.
            var generator = new Generator(options.Seed, -1 - i - ((long)index << 32));
            Fill(values.Slice(i * d, (int)d), (Example)index, i >= location, ref generator);
            if (!call.Proceed((double)i / n))
            {
                return false;
            }
        }

        result = new ArrayData(n, d, values);
        return true;
    }

    private static void Fill(Span<double> row, Example example, bool changed, ref Generator generator)
    {
        double shift = changed ? 1 : 0, shared = generator.Normal(), total = 0;
        for (int k = 0; k < row.Length; k++)
        {
            total += row[k] = example switch
            {
                Example.CauchyLocation => generator.Cauchy() + shift,
                Example.CauchyScale => 1 + generator.Cauchy() * (1 + shift),
                Example.Dirichlet => changed ? generator.SmallGamma(0.1) : generator.Exponential(),
                Example.SparseMean => generator.Normal() + (k < row.Length / 20 ? shift : 0),
                Example.CauchyGaussianMix => (k < row.Length - row.Length / 3 ? generator.Normal() : generator.Cauchy()) + shift,
                Example.GaussianLocation => generator.Normal() + shift,
                Example.GaussianScale => generator.Normal() * (1 + shift),
                Example.SpikedCovariance => generator.Normal() + shift * shared * Math.Sqrt(5.0 / row.Length),
                Example.SameMarginals => changed ? Math.Sqrt(0.7) * generator.Normal() + Math.Sqrt(0.3) * shared : generator.Normal(),
                Example.LaplaceLocation => generator.Laplace() + shift,
                Example.BernoulliGaussian => generator.Uniform() < (changed ? 0.9 : 0.1) ? generator.Normal() : 0,
                _ => generator.Normal() + (generator.Uniform() < 0.1 ? 10 * shift : 0),
            };
        }

        for (int k = 0; example == Example.Dirichlet && k < row.Length; k++)
        {
            row[k] /= total;
        }
    }
}
