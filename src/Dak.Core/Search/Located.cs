using Dak.Core.Numerics;

namespace Dak.Core.Search;

/// <summary>A location, and the first and last of its 95% interval.</summary>
internal readonly record struct Located(int Location, int Low, int High)
{
    // Around a change the log likelihood is a two-sided Brownian motion with drift. Its peak exceeds its value at the
    // change by less than c with probability (1 - exp(-c))^2, which is 0.95 here.
    private const double LogLikelihoodDrop = 3.676;

    /// <summary>With so many more rows before it.</summary>
    public Located After(int rows) => new(Location + rows, Low + rows, High + rows);

    /// <param name="first">The location of the first log likelihood.</param>
    public static Located AtPeak(int first, ReadOnlySpan<double> logLikelihoods)
    {
        int peak = Order.FirstMaximum(logLikelihoods);
        return Reaching(first + peak, first, logLikelihoods, logLikelihoods[peak] - LogLikelihoodDrop);
    }

    /// <summary>The locations whose step explains nearly as much energy as the one at this location.</summary>
    /// <param name="first">The location of the first energy.</param>
    /// <param name="energies">What a step at each location explains beyond noise, or NaN where none can lie.</param>
    /// <param name="noise">The variance of the residuals' products with the step, per unit of contrast.</param>
    public static Located Around(int location, int first, ReadOnlySpan<double> energies, double noise)
    {
        // A unit of energy is worth peak / (2 noise) in log likelihood.
        double peak = energies[location - first];
        double least = peak > 0 ? peak - LogLikelihoodDrop * 2 * noise / peak : double.NegativeInfinity;
        return Reaching(location, first, energies, least);
    }

    private static Located Reaching(int location, int first, ReadOnlySpan<double> values, double least)
    {
        int low = location, high = location;
        for (int k = 0; k < values.Length; k++)
        {
            if (values[k] >= least)
            {
                low = Math.Min(low, first + k);
                high = Math.Max(high, first + k);
            }
        }

        return new Located(location, low, high);
    }
}
