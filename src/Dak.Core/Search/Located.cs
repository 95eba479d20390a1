using Dak.Core.Numerics;

namespace Dak.Core.Search;

/// <summary>A location, and the first and last of its 95% interval.</summary>
internal readonly record struct Located(int Location, int Low, int High)
{
    public const double UsualCoverage = 0.95;

    public int Width => High - Low;

    /// <summary>The interval widens to hold it.</summary>
    public Located MovedTo(int location) => new(location, Math.Min(location, Low), Math.Max(location, High));

    /// <summary>The part of it that lies in another interval, if any does.</summary>
    public Located Within(Located other)
    {
        int low = Math.Max(Low, other.Low), high = Math.Min(High, other.High);
        return low > high ? this : new Located(Math.Clamp(Location, low, high), low, high);
    }

    /// <summary>With so many more rows before it.</summary>
    public Located After(int rows) => new(Location + rows, Low + rows, High + rows);

    /// <param name="first">The location of the first log likelihood.</param>
    public static Located AtPeak(int first, ReadOnlySpan<double> logLikelihoods) =>
        At(first + Order.FirstMaximum(logLikelihoods), first, logLikelihoods);

    /// <param name="first">The location of the first log likelihood.</param>
    public static Located At(
        int location, int first, ReadOnlySpan<double> logLikelihoods, double coverage = UsualCoverage)
    {
        // Around a change the log likelihood is a two-sided Brownian motion with drift. Its peak exceeds its value at
        // the change by less than c with probability (1 - exp(-c))^2.
        double least = logLikelihoods[location - first] + PortableMath.Log(1 - Math.Sqrt(coverage));
        int low = location, high = location;
        for (int k = 0; k < logLikelihoods.Length; k++)
        {
            if (logLikelihoods[k] >= least)
            {
                low = Math.Min(low, first + k);
                high = Math.Max(high, first + k);
            }
        }

        return new Located(location, low, high);
    }
}
