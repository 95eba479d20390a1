using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Theory;

/// <summary>
/// The power of a test as a function of the signal sqrt(d) delta / sigma: the chance that the Gaussian limit, with the
/// mean signal times Lambda(t), passes its critical value (section 4.5).
/// </summary>
internal readonly struct LocalPower
{
    private readonly GaussianLimit law;
    private readonly Study study;
    private readonly Block<double> mean;
    private readonly double criticalValue;

    /// <param name="standardized">Whether the test takes the largest z, as the permutation test does.</param>
    public LocalPower(Call call, in Study study, double alpha, bool standardized)
    {
        this.study = study;
        law = new GaussianLimit(study.N, standardized);
        criticalValue = law.Quantile(call, alpha);
        mean = call.Scratch.Take<double>(study.N - 3);
    }

    public double At(Call call, double signal)
    {
        for (int k = 0; k < mean.Length; k++)
        {
            mean[k] = signal * ExpectedScan.Lambda(study.N, study.Location, t: k + 2);
        }

        return law.Tail(call, criticalValue, mean.Span);
    }

    /// <summary>The signal that gives a power, which must be above alpha.</summary>
    public double SignalFor(Call call, double power)
    {
        double deviation = Math.Sqrt(NullCovariance.At(study.N, study.Location, study.Location));
        return Roots.Solve(call, new Excess(this, power), guess: 3 * deviation, step: deviation);
    }

    private readonly record struct Excess(LocalPower Power, double Target) : IIncreasing
    {
        public double At(Call call, double x) => Power.At(call, x) - Target;
    }
}
