using Dak.Core.Inference;

namespace Dak.Tests;

/// <summary>Lists that hold a false discovery rate: of series, and of columns.</summary>
public class DiscoveryTests
{
    [Fact]
    public void QValuesAreBenjaminiAndHochbergs()
    {
        double[] values = [0.04, double.NaN, 0.01, 0.9, 0.03];
        Managed.Perform(null, (call, _) => FalseDiscovery.Adjust(call, values));
        Assert.Equal([0.16 / 3, double.NaN, 0.04, 0.9, 0.16 / 3], values);
    }

    // Every choice of rows is counted.
    [Theory]
    [InlineData(new[] { 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1 }, 7)]
    [InlineData(new[] { 13, 3 }, 4)]
    [InlineData(new[] { 8, 4, 3, 1 }, 5)]
    public void TheSaddlepointIsCloseToTheExactTail(int[] counts, int drawn)
    {
        int[] scores = [.. counts.SelectMany((count, score) => Enumerable.Repeat(score, count))];
        int[] sums = [.. Enumerable.Range(0, 1 << scores.Length).Where(set => int.PopCount(set) == drawn)
            .Select(set => scores.Where((_, row) => (set >> row & 1) == 1).Sum())];
        TiedScore[] tied = [.. counts.Select((count, score) => new TiedScore(score, count))];
        foreach (int sum in sums.Distinct().Where(sum => sum > sums.Average() + 1))
        {
            double exact = 2.0 * sums.Count(other => other >= sum) / sums.Length;
            Assert.InRange(new PermutedSum(tied, drawn).PValue(sum) / exact, 0.7, 1.4);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void ShiftedColumnsAreListedAndFewOthers(double shared)
    {
        double power = 0, falseShare = 0, anyWithoutChange = 0;
        const int runs = 50;
        for (int seed = 0; seed < runs; seed++)
        {
            double[,] factor = Noise(40, 1, 1000 + seed);
            double[,] none =
                Noise(40, 2000, seed, (i, _, v) => Math.Sqrt(1 - shared) * v + Math.Sqrt(shared) * factor[i, 0]);
            int[] listed = Listed(Build(40, 2000, (i, k) => none[i, k] + (i >= 15 && k < 100 ? 2 : 0)));
            power += listed.Count(k => k < 100) / 100.0 / runs;
            falseShare += (double)listed.Count(k => k >= 100) / Math.Max(1, listed.Length) / runs;
            anyWithoutChange += Listed(none).Length > 0 ? 1.0 / runs : 0;
        }

        Assert.InRange(power, 0.85, 1.01);
        Assert.InRange(falseShare, 0, 0.08);
        Assert.InRange(anyWithoutChange, 0, 0.08);
    }

    [Theory]
    [InlineData("skewed and sparse")]
    [InlineData("heavy-tailed")]
    [InlineData("autocorrelated")]
    public void AwkwardColumnsWithoutAChangeHaveFewSmallPValues(string noise)
    {
        double[,] x = noise switch
        {
            "autocorrelated" => Remembering(40, 20_000, (_, _, value) => value),
            "heavy-tailed" => Make("continuous", 40, 20_000),
            _ => Noise(40, 20_000, 0, (_, _, v) => v > 1.4 ? Math.Exp(3 * v) : 0),
        };
        foreach (int location in new[] { 2, 5, 20 })
        {
            Assert.InRange(ChangePoints.Contributions(x, location).PValues.Count(p => p <= 0.001), 0, 35);
        }
    }

    [Fact]
    public void ThreeAgainstThreeCanListAColumn() =>
        Assert.Equal([4], Listed(Noise(6, 200, 0, (i, k, v) => v + (i >= 3 && k == 4 ? 100 : 0)), location: 3));

    [Fact]
    public void AColumnWhoseSpreadGrewIsListed() =>
        Assert.Contains(4, Listed(Noise(80, 200, 0, (i, k, v) => v * (i >= 40 && k == 4 ? 20 : 1)), location: 40));

    [Fact]
    public void SeriesWithStepsAreListedStrongestFirstWithAnyNumberOfThreads()
    {
        double[,] x =
            Noise(120, 60, 0, (i, k, v) => k == 7 ? double.NaN : 50 + v + (k % 10 == 0 && i >= 30 + k ? 5 : 0));
        DetectEachResult found = ChangePoints.DetectEach(x);
        DetectEachResult alone = ChangePoints.DetectEach(x, [], new() { Threads = 1 });
        Assert.Equal(
            Enumerable.Range(0, 6).Select(k => (10L * k, 30L + 10 * k)),
            found.Discoveries.Take(6).Select(change => (change.Series, change.Location)).Order());
        Assert.All(found.Discoveries.Take(6), change => Assert.Equal(10, change.Percent, 1.5));
        Assert.Equal(
            found.Discoveries.Select(change => change.QValue).Order(), alone.Discoveries.Select(c => c.QValue));
        Assert.Equal(7, Assert.Single(found.Unusable).Series);
    }

    [Fact]
    public void StackedSeriesHaveTheirOwnKnownChanges()
    {
        double[,] x = Noise(200, 1, 0, (i, _, v) => v + (i is >= 20 and < 50 or >= 170 ? 4 : 0));
        DetectEachResult found = ChangePoints.DetectEach(x, [50, 50, 120, 200], new() { At = [20, 170] });
        Assert.Equal(
            [(0L, 20L), (3, 50)], found.Discoveries.Select(change => (change.Series, change.Location)).Order());
        Assert.Equal([1L, 2], found.Unusable.Select(series => series.Series));
    }

    [Fact]
    [Trait("Category", "Long")]
    public void ManySeriesHoldTheFalseDiscoveryRate()
    {
        const int runs = 40;
        double found = 0, falseShare = 0, anyWithoutSteps = 0;
        for (int seed = 0; seed < runs; seed++)
        {
            double[] last = new double[300];
            double[,] z = Noise(400, 900, 1000 + seed);
            double[,] none = Noise(400, 300, seed, (i, k, v) => k % 2 == 0
                ? last[k] = 0.4 * last[k] + v
                : v / Math.Sqrt(Enumerable.Range(3 * k, 3).Average(j => z[i, j] * z[i, j])));
            IReadOnlyList<Discovery> listed = ChangePoints
                .DetectEach(Build(400, 300, (i, k) => none[i, k] + (k < 45 && i >= 20 + 8 * k ? 5 : 0))).Discoveries;
            int right = listed.Where(c => c.Series < 45 && Math.Abs(c.Location - 20 - 8 * c.Series) <= 5)
                .DistinctBy(c => c.Series).Count();
            found += right / 45.0 / runs;
            falseShare += (1 - (double)right / listed.Count) / runs;
            anyWithoutSteps += ChangePoints.DetectEach(none).Discoveries.Count > 0 ? 1.0 / runs : 0;
        }

        Assert.InRange(found, 0.95, 1.01);
        Assert.InRange(falseShare, 0, 0.08);
        Assert.InRange(anyWithoutSteps, 0, 0.1);
    }

    private static int[] Listed(double[,] x, int? location = null) =>
        [.. ChangePoints.Contributions(x, location).QValues.Index().Where(q => q.Item <= 0.05).Select(q => q.Index)];
}
