using Dak.Core.Kernels;
using Dak.Core.Monitoring;

namespace Dak.Tests;

/// <summary>Missing values that depend on time. The studies measure the tests' levels under them.</summary>
public class GapTests
{
    private static readonly DakOptions Omit = new() { NanPolicy = NanPolicy.Omit };

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData("gaps", 9, 70)]
    [InlineData("tied gaps", 128, 1100)]
    [InlineData("gaps", 131, 40)]
    [InlineData("tied gaps", 129, 600)]
    public void LostSumsFollowTheirDefinition(string kind, int rows, int columns)
    {
        double[,] x = Make(kind, rows, columns);
        int[] counts =
            [.. Enumerable.Range(0, columns).Select(k => x.Columns(k, 1).Flat().Count(value => !double.IsNaN(value)))];
        long Lost(int i, int j) => PairSums.PerRank * Enumerable.Range(0, columns).Sum(k =>
            counts[k] < 4 || double.IsNaN(x[i, k] + x[j, k]) ? rows : rows - counts[k]);

        using var sums = new Accumulator(Omit);
        sums.Add(x);
        int pairs = rows * (rows - 1) / 2;
        Assert.Equal(
            Enumerable.Range(0, rows).SelectMany(i => Enumerable.Range(0, i).Select(j => Lost(i, j))),
            sums.ToBytes()[^(4 + 8 * pairs)..^4].Chunk(8).Select(word => BitConverter.ToInt64(word)));
    }

    [Fact]
    public void SensorsGoingOfflineAreNoChange()
    {
        Assert.InRange(Tally(40, seed => ChangePoints.Segment(Offline(seed), Omit).Locations is [50]), 34, 40);
        Assert.InRange(
            Tally(10, seed => ChangePoints.ConfidenceSet(Offline(seed), Omit).Locations.Contains(50)), 8, 10);
        double[,] x = Offline(0), two = Build(100, 400, (i, k) => x[i, k] + (i < 20 ? 0.3 : 0));
        Assert.Equal([20, 50], ChangePoints.Segment(two, Omit with { NChanges = 2 }).Locations);
    }

    [Fact]
    public void AGivenNumberOfChangesIsFoundEvenWhereCutsRunOut() => Warned(
        Warnings.UnevenGaps, Omit with { NChanges = 4, MinSize = 20, MaxLag = 1 },
        options => Assert.Equal([20, 40, 60, 80], ChangePoints.Segment(Offline(0), options).Locations));

    [Fact]
    public void AccumulatorsTestAsTheMatrixDoesAndWarnWhereTheyCannot()
    {
        double[,] x = Offline(0);
        using var sums = new Accumulator(Omit);
        sums.Add(x.Columns(0, 33));
        sums.Add(x.Columns(33, 367));
        SameBits(ChangePoints.Scan(x, Omit).Z, sums.Scan().Z);
        Assert.Equal(ChangePoints.Test(x, Omit).CriticalValue, sums.Test().CriticalValue);
        Assert.False(WarningsOf(new(), options => sums.Test(options)).HasFlag(Warnings.UnevenGaps));
        Assert.True(WarningsOf(new(), options => sums.Segment(options)).HasFlag(Warnings.UnevenGaps));
        Assert.True(WarningsOf(new(), options => sums.ConfidenceSet(options)).HasFlag(Warnings.UnevenGaps));
    }

    [Theory]
    [InlineData(12, 3)]
    [InlineData(40, 8)]
    public void ZKeepsItsVarianceWhereGapsBegin(int rows, int complete)
    {
        var random = new Random(0);
        IReadOnlyList<double>[] scans = [.. Enumerable.Range(0, 600).Select(seed => ChangePoints.Scan(
            Noise(rows, 300, seed, (i, _, noise) => i >= complete && random.NextDouble() < 0.7 ? double.NaN : noise),
            Omit).Z)];
        Assert.All(Enumerable.Range(0, rows - 3), s => Assert.InRange(scans.Average(z => z[s] * z[s]), 0.6, 1.4));
    }

    [Theory]
    [InlineData(Method.Resample)]
    [InlineData(Method.Empirical)]
    [InlineData(Method.Whitened)]
    public void AStreamWithFewerGapsThanItsReferenceRaisesNoFlood(Method method)
    {
        var random = new Random(0);
        double[,] reference = Noise(600, 100, 0, (_, _, noise) => random.NextDouble() < 0.3 ? double.NaN : noise);
        using Calibration calibration =
            Calibration.FromReference(reference, Omit with { Method = method, Window = 20, Arl = 200 });
        RunResult run = new StreamMonitor(calibration).Run(Noise(2040, 100, 1, (i, _, noise) => noise + i / 2000));
        Assert.InRange(run.Events.Count, 1, 20);
        Assert.Contains(run.Events, item => item.Start <= 2005 && item.End > 2005);
    }

    [Fact]
    public void ManyGapsInLongColumnsOverflowNothing()
    {
        // The highest row has the largest corrections, and the first row lacks every column of a tile.
        double[,] x = Noise(3000, 512, 0, (i, _, noise) => i == 0 ? double.NaN : i == 1 ? 9 : noise);
        using Accumulator whole = new(Omit), inParts = new(Omit);
        whole.Add(x);
        for (int first = 0; first < 512; first += 64)
        {
            inParts.Add(x.Columns(first, 64));
        }

        Assert.True(whole.ToBytes().AsSpan().SequenceEqual(inParts.ToBytes()));
    }

    private static double[,] Offline(int seed) =>
        Noise(100, 400, seed, (i, k, noise) => i >= 75 && k < 40 ? double.NaN : noise + i / 50);
}
