namespace Dak.Core;

/// <summary>A planned study, laid out as <c>dak_study</c>. New fields go at the end.</summary>
internal struct Study()
{
    public long Size = Unsafe.SizeOf<Study>();
    public long N = 40;
    public long Location = 15;
    public double Delta = 0;

    /// <summary>The null scale; unset, that of independent continuous coordinates.</summary>
    public double Sigma = Options.Unset;

    /// <summary>The paper's C_alt, a bound on d Var W(t). 16 holds for any independent coordinates.</summary>
    public double VarianceBound = 16;

    public readonly double Scale => Sigma == Options.Unset ? IndependentSigma(N) : Sigma;

    public readonly bool Check(ref Call call, in Options options) =>
        ExpectedScanData.Check(ref call, N, Location, Delta) && (Sigma == Options.Unset || Require.Positive(ref call, "sigma", Sigma))
        && Require.Positive(ref call, "variance_bound", VarianceBound)
        && (options.Method <= Method.Whitened || call.Refuse("method must be 'permutation', 'hac' or 'whitened' for a test"));

    // sqrt(V) of one column with ranks 1 to N.
    private static double IndependentSigma(double n) => Math.Sqrt(2 * (n * n - 1) / 45) / n;
}

/// <summary>What a study can expect (section 4.5), laid out as <c>dak_power_result</c>.</summary>
/// <param name="Power">The local power curve, with the Gaussian null law standing in for the noise.</param>
internal readonly record struct PowerData(double Power, double PowerBound, double LocalizationBound, double Sigma)
{
    public static bool Run(ref Call call, in Options options, (Study Study, long Columns) input, out PowerData result)
    {
        result = default;
        (Study study, long d) = input;
        if (!(study.Check(ref call, options) && Require.Count(ref call, "d", d, 1)
            && Curve.TryCreate(ref call, options, study, 0, out Curve curve)
            && curve.TryEvaluate(ref call, Math.Sqrt(d) * study.Delta / study.Scale, out double power)
            && new GaussianLimit((int)study.N, standardized: false).TryQuantile(ref call, options.TestAlpha, out double critical)))
        {
            return false;
        }

        // The two bounds of the power theorem, with the scale taken as known.
        double margin = Math.Sqrt(d) * study.Delta - study.Scale * critical, gap = ExpectedScanData.Separation(study.N, study.Location);
        double powerBound = margin > 0 && critical > 0 ? 1 - study.VarianceBound / (margin * margin) : 0;
        double localizationBound = 1 - 4 * study.VarianceBound * study.N / (gap * gap * d * study.Delta * study.Delta);
        result = new PowerData(power, Math.Max(0, powerBound), Math.Max(0, localizationBound), study.Scale);
        return true;
    }

    /// <summary>The fewest coordinates at which the local power reaches the one wanted.</summary>
    public static bool DimensionNeeded(ref Call call, in Options options, (Study Study, double Power) input, out long columns)
    {
        columns = 1;
        (Study study, double power) = input;
        if (!(study.Check(ref call, options) && Require.Positive(ref call, "delta", study.Delta)
            && Require.Probability(ref call, "power", power)))
        {
            return false;
        }

        double unit = Math.Sqrt(NullCovariance.At(study.N, study.Location, study.Location)), signal = 0;
        if (power > options.TestAlpha && !(Curve.TryCreate(ref call, options, study, power, out Curve curve)
            && Roots.TrySolve(ref call, curve, 3 * unit, unit, out signal)))
        {
            return false;
        }

        double root = Math.Max(0, signal) * study.Scale / study.Delta, needed = Math.Max(1, Math.Ceiling(root * root));
        columns = (long)needed;
        return needed <= 1e15 || call.Fail(Status.LimitExceeded, $"delta={study.Delta} would need more than 1e15 coordinates");
    }

    // Power less a target, as a function of sqrt(d) delta / sigma.
    private readonly record struct Curve(GaussianLimit Law, double Critical, long N, long Location, Block<double> Mean, double Target)
        : IIncreasing
    {
        public static bool TryCreate(ref Call call, in Options options, in Study study, double target, out Curve curve)
        {
            Block<double> mean = default;
            var law = new GaussianLimit((int)study.N, standardized: options.Method <= Method.Permutation);
            bool ok = law.TryQuantile(ref call, options.TestAlpha, out double critical) && call.Rent(study.N - 3, out mean);
            curve = new Curve(law, critical, study.N, study.Location, mean, target);
            return ok;
        }

        public bool TryEvaluate(ref Call call, double x, out double value)
        {
            for (int t = 2; t <= N - 2; t++)
            {
                Mean[t - 2] = x * ExpectedScanData.Lambda(N, Location, t);
            }

            bool ok = Law.TryTail(ref call, Critical, Mean.Span, out double power);
            value = power - Target;
            return ok;
        }
    }
}
