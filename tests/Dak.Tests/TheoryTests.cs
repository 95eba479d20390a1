using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Dak.Tests;

/// <summary>The paper's results against simulation. Tolerances are four standard errors.</summary>
public class TheoryTests
{
    [Theory]
    [InlineData("gaussian_location", "gaussian_shift", 1, 1)]
    [InlineData("sparse_mean", "gaussian_shift", 1, 20)]
    [InlineData("cauchy_scale", "cauchy_scale", 2, 1)]
    public void TheMeanOfWIsLambdaTimesDelta(string example, string change, double size, int oneIn)
    {
        double delta = Planning.SignalFactor(change, [size, .. new double[oneIn - 1]], 12);
        ScanResult[] scans =
            [.. Enumerable.Range(0, 400)
                .Select(seed => ChangePoints.Scan(Planning.Simulate(example, 12, 2000, 5, seed)))];
        ExpectedScanResult expected = Planning.ExpectedScan(12, 5, delta);
        Assert.All(Enumerable.Range(0, 9), s => AssertMean(expected.Mean[s], scans.Select(scan => scan.Statistic[s])));
        Assert.Equal(1 - expected.Shape.OrderDescending().ElementAt(1), expected.Gap, 1e-15);
    }

    [Fact]
    public void AScanEstimatesDelta() => AssertMean(
        Planning.SignalFactor("cauchy_scale", [2], 40),
        Enumerable.Range(0, 100)
            .Select(seed => ChangePoints.Scan(Planning.Simulate("cauchy_scale", d: 5000, seed: seed)).Delta));

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.7)]
    [InlineData(3)]
    [InlineData(40)]
    public void SignalFactorsAreTheirIntegrals(double size)
    {
        double[] u = [.. Enumerable.Range(0, 400_000).Select(k => (k + 0.5) / 400_000)];
        Assert.Equal(2 * u.Average(p => Math.Pow(p - Normal.CDF(size, 1, Normal.InvCDF(0, 1, p)), 2)),
            Planning.SignalFactor("gaussian_shift", [-size]), 1e-8);
        Assert.Equal(2 * u.Average(p => Math.Pow(p - Cauchy.CDF(0, size, Cauchy.InvCDF(0, 1, p)), 2)),
            Planning.SignalFactor("cauchy_scale", [size]), 1e-8);
    }

    [Fact]
    public void TheDiscrepancyIsTwiceASquaredMmd()
    {
        // k(x, y) = (rho(x, b) + rho(y, b) - rho(x, y)) / 2 for any base point b, with anchors from the pair of groups.
        double[,] x = Planning.Simulate("cauchy_scale", 13, 30, 5), rho = Paper.MeanKernel(x, Ties.Strict);
        for (int b = 0; b < 13; b++)
        {
            double Mean(int start, int end, int otherStart, int otherEnd) =>
                (from i in Enumerable.Range(start, end - start)
                 from j in Enumerable.Range(otherStart, otherEnd - otherStart)
                 where i != j
                 select (rho[i, b] + rho[j, b] - rho[i, j]) / 2).Average();
            Assert.Equal(2 * (Mean(0, 5, 0, 5) + Mean(5, 13, 5, 13) - 2 * Mean(0, 5, 5, 13)),
                ChangePoints.TwoSample(x, 5).Discrepancy,
                1e-12);
        }
    }

    [Fact]
    public void TheNullVarianceIsSigmaSquaredKOverD()
    {
        double sigma = Planning.Power(10, 4, 0, 1).Sigma;
        Assert.Equal(ChangePoints.Scan(Make("continuous", 10, 1)).Sigma, sigma, 1e-14);
        IReadOnlyList<double>[] curves = [.. Enumerable.Range(0, 4000).Select(seed =>
            ChangePoints.Scan(Planning.Simulate("laplace_location", 10, 50, 10, seed)).Statistic)];
        Assert.All(Enumerable.Range(0, 7), s =>
            AssertMean(sigma * sigma * Planning.NullCovariance(10)[2, s] / 50, curves.Select(w => w[2] * w[s])));
    }

    [Theory]
    [InlineData(Method.Permutation, 0.5)]
    [InlineData(Method.Permutation, 0.8)]
    [InlineData(Method.Hac, 0.8)]
    public void TheDimensionNeededGivesThePowerWanted(Method method, double wanted)
    {
        var options = new DakOptions { Method = method, Permutations = 399 };
        double delta = Planning.SignalFactor("gaussian_shift", [0.15], 12);
        int d = (int)Planning.DimensionNeeded(12, 5, delta, wanted, options: options);
        Assert.InRange(wanted, Planning.Power(12, 5, delta, d - 1, options: options).Power,
            Planning.Power(12, 5, delta, d, options: options).Power);
        Assert.Equal(0.05, Planning.Power(12, 5, 0, d, options: options).Power, 1e-9);
        AssertMean(wanted, Enumerable.Range(0, 600).Select(seed =>
        {
            double[,] x = Planning.Simulate("gaussian_location", 12, d, 12, seed);
            return ChangePoints.Test(Build(12, d, (i, k) => x[i, k] + (i < 5 ? 0 : 0.15)), options with { Seed = seed })
                .Reject
                ? 1.0
                : 0;
        }));
    }

    [Fact]
    public void ThePowerAndLocalizationBoundsHold()
    {
        double delta = Planning.SignalFactor("gaussian_shift", [1], 8);
        TestResult[] tests = [.. Enumerable.Range(0, 300).Select(seed =>
            ChangePoints.Test(
                Planning.Simulate("gaussian_location", 8, 3000, 4, seed), new() { Method = Method.Hac }))];
        double variance = Enumerable.Range(0, 5)
            .Max(s => 3000 * tests.Select(test => test.Scan.Statistic[s]).Variance());
        PowerResult bounds = Planning.Power(8, 4, delta, 3000, tests.Average(test => test.Sigma), variance);
        Assert.InRange(variance, 0, 16);
        Assert.InRange(bounds.PowerBound, 0.5, tests.Average(test => test.Reject ? 1.0 : 0));
        Assert.InRange(bounds.LocalizationBound, 0.2, tests.Average(test => test.Location == 4 ? 1.0 : 0));
        Assert.Equal(1 - 4 * variance * 8 / (0.4 * 0.4 * 3000 * delta * delta), bounds.LocalizationBound, 1e-12);
    }

    [Fact]
    public void TheRunLengthAndDelayBoundsHold()
    {
        var options = new DakOptions { Method = Method.Whitened, Window = 8, Arl = 40 };
        using Calibration calibration =
            Calibration.FromReference(Planning.Simulate("cauchy_scale", 400, 300, 400, 9999), options);
        RunResult[] Runs(int change) => [.. Enumerable.Range(0, 200).Select(seed =>
            new StreamMonitor(calibration).Run(Planning.Simulate("cauchy_scale", 600, 300, change, seed)))];
        RunResult[] quiet = Runs(600);
        double[] delays = [.. Runs(10).Select(run => run.Events[0].Start - 10.0).Where(delay => delay > 0)];
        MonitorBoundsResult bounds = Planning.MonitorBounds(delays.Average(delay => delay < 8 ? 1.0 : 0), 1, options);
        Assert.InRange(quiet.Average(run => run.Events[0].Start), bounds.RunLengthLower, bounds.RunLengthUpper);
        Assert.InRange(delays.Average(), 0, bounds.DelayUpper);
        Assert.InRange(Runs(1).Average(run => run.Events[0].Start - 1), bounds.WorstDelayLower, bounds.WorstDelayUpper);
        Assert.Equal(1 / 40.0, bounds.Exceedance, 1e-9);
        Assert.Equal(
            bounds.Exceedance, quiet.Average(run => run.Alarm.Skip(7).Average(alarm => alarm ? 1.0 : 0)), 0.2 / 40);
    }

    [Fact]
    public void ExamplesHaveThePapersLaws()
    {
        static double Zero(double x, double p) => (x >= 0 ? 1 - p : 0) + p * Normal.CDF(0, 1, x);
        (string Name, Func<double, double> Before, Func<double, double> After)[] laws =
        [
            ("cauchy_location", x => Cauchy.CDF(0, 1, x), x => Cauchy.CDF(1, 1, x)),
            ("cauchy_scale", x => Cauchy.CDF(1, 1, x), x => Cauchy.CDF(1, 2, x)),
            ("dirichlet", x => Beta.CDF(1, 59, x), x => Beta.CDF(0.1, 5.9, x)),
            ("sparse_mean", x => Normal.CDF(0, 1, x), x => 0.95 * Normal.CDF(0, 1, x) + 0.05 * Normal.CDF(1, 1, x)),
            ("cauchy_gaussian_mix", x => (2 * Normal.CDF(0, 1, x) + Cauchy.CDF(0, 1, x)) / 3, x =>
                (2 * Normal.CDF(1, 1, x) + Cauchy.CDF(1, 1, x)) / 3),
            ("gaussian_location", x => Normal.CDF(0, 1, x), x => Normal.CDF(1, 1, x)),
            ("gaussian_scale", x => Normal.CDF(0, 1, x), x => Normal.CDF(0, 2, x)),
            ("spiked_covariance", x => Normal.CDF(0, 1, x), x => Normal.CDF(0, Math.Sqrt(1 + 5 / 60.0), x)),
            ("same_marginals", x => Normal.CDF(0, 1, x), x => Normal.CDF(0, 1, x)),
            ("laplace_location", x => Laplace.CDF(0, 1, x), x => Laplace.CDF(1, 1, x)),
            ("bernoulli_gaussian", x => Zero(x, 0.1), x => Zero(x, 0.9)),
            ("gaussian_mixture", x => Normal.CDF(0, 1, x), x => 0.9 * Normal.CDF(0, 1, x) + 0.1 * Normal.CDF(10, 1, x)),
        ];
        foreach ((string name, Func<double, double> before, Func<double, double> after) in laws)
        {
            double[][] rows = [.. Planning.Simulate(name, 4000, 60, 2000).Flat().Chunk(60)];
            foreach (double x in name == "dirichlet" ? [0.001, 0.01, 0.05] : (double[])[-1, 0.5, 2])
            {
                AssertMean(before(x), rows[..2000].Select(row => row.Average(value => value <= x ? 1.0 : 0)));
                AssertMean(after(x), rows[2000..].Select(row => row.Average(value => value <= x ? 1.0 : 0)));
            }

            if (name is "spiked_covariance" or "same_marginals")
            {
                AssertMean(name == "same_marginals" ? 1 + 59 * 0.3 : 6,
                    rows[2000..].Select(row => row.Sum() * row.Sum() / 60));
            }
        }
    }

    [Fact]
    public void ExamplesWithOneSeedAreIndependent() => AssertMean(
        0, Planning.Simulate("gaussian_location", location: 40).Flat().Zip(
            Planning.Simulate("gaussian_scale", location: 40).Flat(), (a, b) => a * b));

    private static void AssertMean(double expected, IEnumerable<double> draws)
    {
        double[] values = [.. draws];
        Assert.Equal(expected, values.Mean(), 4 * values.StandardDeviation() / Math.Sqrt(values.Length));
    }
}
