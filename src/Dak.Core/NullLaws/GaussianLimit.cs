namespace Dak.Core;

/// <summary>The law of the maximum of Z ~ N(0, K(N)) (section 4.4), or of its standardized version.</summary>
internal readonly struct GaussianLimit(int rows, bool standardized)
{
    /// <summary>The paper's c(alpha).</summary>
    public static bool CriticalValue(ref Call call, in Options options, (long Rows, double Alpha) input, out double value)
    {
        value = 0;
        return Require.Count(ref call, "n", input.Rows, Limits.MinRows, Limits.Rows)
            && Require.Probability(ref call, "alpha", input.Alpha)
            && new GaussianLimit((int)input.Rows, standardized: false).TryQuantile(ref call, input.Alpha, out value);
    }

    /// <summary>P(the maximum exceeds <paramref name="level"/>), where Z has the given mean, or none.</summary>
    public bool TryTail(ref Call call, double level, ReadOnlySpan<double> mean, out double probability)
    {
        probability = 0;
        nint mark = call.Scratch.Mark;
        if (!call.Rent(rows - 3, out Block<double> bounds))
        {
            return false;
        }

        for (int t = 2; t <= rows - 2; t++)
        {
            double deviation = Math.Sqrt(NullCovariance.At(rows, t, t));
            bounds[t - 2] = (standardized ? level : level / deviation) - (mean.IsEmpty ? 0 : mean[t - 2] / deviation);
        }

        bool ok = GaussianChain.TryCrossing(ref call, bounds.Span, out probability);
        call.Scratch.Release(mark);
        return ok;
    }

    /// <summary>The level that the maximum exceeds with probability <paramref name="alpha"/>.</summary>
    public bool TryQuantile(ref Call call, double alpha, out double level)
    {
        level = 0;
        if (alpha is < 1e-300 or > 1 - 1e-9)
        {
            return call.Refuse($"alpha must be from 1e-300 to 1 - 1e-9 for the Gaussian limit, not {alpha}");
        }

        long key = standardized ? -rows : rows;
        if (LastQuantile.TryRecall(key, alpha, out level))
        {
            return true;
        }

        // The tail's root-log is nearly linear in the level, and is the first guess. The Gaussian tail's
        // factor 1 / c lowers the unstandardized one.
        var equation = new TailEquation(this, RootLog(alpha));
        double guess = standardized ? equation.Target : Math.Sqrt(NullCovariance.At(rows, 2, 2)) * equation.Target - 0.5;
        bool ok = Roots.TrySolve(ref call, equation, guess, 0.125, out level);
        if (ok)
        {
            LastQuantile.Remember(key, alpha, level);
        }

        return ok;
    }

    private static double RootLog(double probability) => Math.Sqrt(-2 * PortableMath.Log(Math.Max(probability, 1e-305)));

    private readonly record struct TailEquation(GaussianLimit Law, double Target) : IIncreasing
    {
        public bool TryEvaluate(ref Call call, double x, out double value)
        {
            bool ok = Law.TryTail(ref call, x, default, out double tail);
            value = RootLog(tail) - Target;
            return ok;
        }
    }
}
