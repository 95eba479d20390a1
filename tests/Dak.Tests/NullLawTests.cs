using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dak.Tests;

public class NullLawTests
{
    [Fact]
    [Trait("Category", "Kernel")]
    public void PortableFunctionsAgreeWithTheSystems()
    {
        for (double x = -700; x < 700; x += 0.37)
        {
            Assert.Equal(1, PortableMath.Exp(x) / Math.Exp(x), 1e-15);
            Assert.Equal(1, PortableMath.Log(Math.Exp(x)) / Math.Log(Math.Exp(x)), 1e-15);
        }
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(0.999)]
    [InlineData(0.5)]
    [InlineData(1e-3)]
    [InlineData(1e-40)]
    [InlineData(1e-250)]
    public void FourRowsGiveANormalQuantile(double alpha) =>
        Assert.Equal(1, SpecialFunctions.Erfc(ChangePoints.CriticalValue(4, alpha) / Math.Sqrt(6)) / 2 / alpha, 1e-8);

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(6, 0.9)]
    [InlineData(12, 0.5)]
    [InlineData(30, 0.97)]
    [InlineData(30, 0.01)]
    public void CriticalValuesAgreeWithGaussianDraws(int n, double alpha)
    {
        const int Draws = 100_000;
        Matrix<double> root = Matrix<double>.Build.DenseOfArray(
            Build(n - 3, n - 3, (s, t) => Paper.K(n, Math.Min(s, t) + 2, Math.Max(s, t) + 2))).Cholesky().Factor;
        double critical = ChangePoints.CriticalValue(n, alpha);
        int above = (root * Matrix<double>.Build.Random(n - 3, Draws, new Normal(new Random(n)))).EnumerateColumns()
            .Count(z =>
            z.Maximum() > critical);
        Assert.Equal(alpha, (double)above / Draws, 4 * Math.Sqrt(alpha * (1 - alpha) / Draws));
    }

    [Fact]
    public void CriticalValuesFallWithRowsUpToTheLimitAndRiseAsAlphaFalls()
    {
        double[] values = [.. Enumerable.Range(4, Limits.Rows - 3).Select(n => ChangePoints.CriticalValue(n, 0.05))];
        Assert.Equal(values.OrderDescending(), values);
        double[] levels = [1 - 1e-6, 0.999, 0.9, 0.5, 1e-3, 1e-100];
        values = [.. levels.Select(alpha => ChangePoints.CriticalValue(Limits.Rows, alpha))];
        Assert.Equal(values.Order(), values);
    }

    [Theory]
    [InlineData(Method.Hac)]
    [InlineData(Method.Whitened)]
    public void GaussianPValuesInvertCriticalValues(Method method)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            TestResult test = ChangePoints.Test(
                Planning.Simulate("cauchy_location", 20, 60, 20 - seed % 2 * 12, seed), new() { Method = method });
            Assert.Equal(test.Statistic, ChangePoints.CriticalValue(20, test.PValue), 1e-7);
            Assert.Equal(Math.Sqrt(60) * test.Scan.Statistic.Max() / test.Sigma, test.Statistic, 1e-12);
            Assert.Equal((test.PValue < 0.05, test.Scan.RawLocation), (test.Reject, test.Location));
        }
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData("continuous", 5)]
    [InlineData("counts", 6)]
    [InlineData("decimals", 7)]
    public void FewOrdersAreAllCountedAndManyAreSampled(string kind, int n)
    {
        double[,] x = Make(kind, n, 9);
        IReadOnlyList<double>[] curves = [.. Orders(n).Select(order => ChangePoints.Scan(x.Reorder(order)).Z)];
        TestResult exact = ChangePoints.Test(x, new() { Permutations = 6000 });
        Assert.Equal(curves.Average(z => z.Max() >= exact.Statistic - 1e-9 ? 1.0 : 0), exact.PValue, 1e-15);
        TwoSampleResult groups = ChangePoints.TwoSample(x, 3, new() { Permutations = 6000 });
        Assert.Equal(curves.Average(z => z[1] >= groups.Statistic - 1e-9 ? 1.0 : 0), groups.PValue, 1e-15);
        Assert.Equal(exact.Scan.Statistic[1], groups.Discrepancy);

        double sampled = Enumerable.Range(0, 400).Average(seed =>
            ChangePoints.Test(x, new() { Permutations = 100, Seed = seed }).PValue);
        Assert.Equal((1 + 100 * exact.PValue) / 101, sampled, 4 * 0.5 / 200);
    }

    [Fact]
    public void RejectionPValueAndCriticalValueAgree()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var options = new DakOptions { Alpha = 0.3, Permutations = 9 + seed, Seed = seed };
            TestResult test = ChangePoints.Test(Make("counts", 5 + seed % 8, 3, seed), options);
            Assert.Equal(test.PValue <= 0.3, test.Reject);
            Assert.Equal(test.Statistic > test.CriticalValue, test.Reject);
        }
    }

    [Fact]
    public void PermutationsDoNotDependOnThreads()
    {
        double[,] x = Make("continuous", 200, 10);
        TestResult one = ChangePoints.Test(x, new() { Threads = 1 });
        TestResult many = ChangePoints.Test(x, new() { Threads = 4 });
        SameBits([one.PValue, one.CriticalValue], [many.PValue, many.CriticalValue]);
        Assert.NotEqual(one.CriticalValue, ChangePoints.Test(x, new() { Seed = 1 }).CriticalValue);
    }

    [Fact]
    public void ShufflesAreUniform()
    {
        var counts = new Dictionary<string, int>();
        int[] order = new int[5];
        for (int draw = 0; draw < 120_000; draw++)
        {
            new Generator(0, draw).Permute(order);
            counts[string.Concat(order)] = counts.GetValueOrDefault(string.Concat(order)) + 1;
        }

        Assert.Equal(120, counts.Count);
        Assert.InRange(counts.Values.Sum(count => Math.Pow(count - 1000, 2) / 1000), ChiSquared.InvCDF(119, 1e-4),
            ChiSquared.InvCDF(119, 1 - 1e-4));
    }
}
