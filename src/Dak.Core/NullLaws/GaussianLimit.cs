using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>The law of the maximum of Z ~ N(0, K(N)) (section 4.4), or of its standardized version.</summary>
internal readonly struct GaussianLimit(int rows, bool standardized)
{
    /// <summary>The tail probabilities between which <see cref="Quantile"/> is accurate.</summary>
    public const double SmallestAlpha = 1e-300, LargestAlpha = 1 - 1e-9;

    /// <summary>P(the maximum exceeds <paramref name="level"/>), where Z has the given mean, or none.</summary>
    public double Tail(Call call, double level, ReadOnlySpan<double> mean = default)
    {
        using ScratchScope scope = call.Scope();
        Block<double> bounds = call.Scratch.Take<double>(rows - 3);
        if (call.Failed)
        {
            return 0;
        }

        for (int t = 2; t <= rows - 2; t++)
        {
            double deviation = Math.Sqrt(NullCovariance.At(rows, t, t));
            bounds[t - 2] = (standardized ? level : level / deviation) - (mean.IsEmpty ? 0 : mean[t - 2] / deviation);
        }

        return GaussianChain.Crossing(call, bounds.Span);
    }

    /// <summary>The level that the maximum exceeds with probability alpha: the paper's c(alpha).</summary>
    public double Quantile(Call call, double alpha)
    {
        long key = standardized ? -rows : rows;
        if (LastQuantile.Recall(key, alpha) is double known)
        {
            return known;
        }

        // The tail's root-log is nearly linear in the level, and is the first guess. The Gaussian tail's
        // factor 1 / c lowers the unstandardized one.
        double target = RootLog(alpha);
        double guess = standardized ? target : Math.Sqrt(NullCovariance.At(rows, 2, 2)) * target - 0.5;
        double level = Roots.Solve(call, new TailEquation(this, target), guess, 0.125);
        if (!call.Failed)
        {
            LastQuantile.Remember(key, alpha, level);
        }

        return level;
    }

    private static double RootLog(double probability) =>
        Math.Sqrt(-2 * PortableMath.Log(Math.Max(probability, 1e-305)));

    private readonly record struct TailEquation(GaussianLimit Law, double Target) : IIncreasing
    {
        public double At(Call call, double x) => RootLog(Law.Tail(call, x)) - Target;
    }
}
