using Dak.Core.Checks;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Theory;

namespace Dak.Core.Methods;

/// <summary>What a planned test or monitor can expect.</summary>
internal static class PowerMethods
{
    private const double MostColumns = 1e15;

    public static PowerLayout Power(Call call, in Options options, in StudyLayout given, long d)
    {
        Study study = Check(call, options, given);
        Require.Count(call, "d", d, 1);
        Require.GaussianAlpha(call, options.TestAlpha());
        if (call.Failed)
        {
            return default;
        }

        double power = PowerOfTest(call, options, study).At(call, study.Signal(d));
        var papersLaw = new GaussianLimit(study.N, standardized: false);
        return new PowerLayout
        {
            Power = power,
            PowerBound = study.PowerBound(d, papersLaw.Quantile(call, options.TestAlpha())),
            LocalizationBound = study.LocalizationBound(d),
            Sigma = study.Sigma,
        };
    }

    /// <summary>The fewest coordinates at which the local power reaches the one wanted.</summary>
    public static long DimensionNeeded(Call call, in Options options, in StudyLayout given, double power)
    {
        Study study = Check(call, options, given);
        Require.Positive(call, "delta", study.Delta);
        Require.Probability(call, "power", power);

        // A test has the power alpha with no signal at all.
        if (power <= options.TestAlpha())
        {
            return 1;
        }

        Require.GaussianAlpha(call, options.TestAlpha());
        double needed = call.Failed ? 0 : study.ColumnsFor(PowerOfTest(call, options, study).SignalFor(call, power));
        if (needed > MostColumns)
        {
            call.Fail(Status.LimitExceeded, $"delta={study.Delta} would need more than 1e15 coordinates");
        }

        return (long)needed;
    }

    public static MonitorBoundsLayout Bounds(Call call, in Options options, double detection, double sigmaRatio)
    {
        double arl = OptionChecks.RunLength(call, options, Limits.RunLength);
        Require.Share(call, "detection", detection);
        Require.Positive(call, "sigma_ratio", sigmaRatio);
        Require.GaussianAlpha(call, 1 / arl);
        var bounds = MonitorBounds.Of(call, options.MonitorWindow(), arl, sigmaRatio);
        return new MonitorBoundsLayout
        {
            RunLengthLower = bounds.RunLengthLower,
            RunLengthUpper = bounds.RunLengthUpper,
            DelayUpper = bounds.DelayUpper(detection),
            WorstDelayLower = bounds.WorstDelayLower,
            WorstDelayUpper = bounds.WorstDelayUpper,
            Exceedance = bounds.Exceedance,
        };
    }

    private static Study Check(Call call, in Options options, in StudyLayout given)
    {
        PlanningMethods.CheckChange(call, given.N, given.Location, given.Delta);
        double sigma = given.Sigma == Options.Unset ? Study.IndependentSigma(given.N) : given.Sigma;
        Require.Positive(call, "sigma", sigma);
        Require.Positive(call, "variance_bound", given.VarianceBound);
        OptionChecks.TestMethod(call, options);
        return new Study((int)given.N, (int)given.Location, given.Delta, sigma, given.VarianceBound);
    }

    private static LocalPower PowerOfTest(Call call, in Options options, in Study study) =>
        new(call, study, options.TestAlpha(), standardized: options.Method is Method.Default or Method.Permutation);
}
