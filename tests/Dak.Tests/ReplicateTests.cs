using Dak.Core.Data;
using Dak.Core.Platform;
using Dak.Core.Replicates;

namespace Dak.Tests;

/// <summary>Detect on rows that share a time.</summary>
public class ReplicateTests
{
    private static readonly DakOptions Omit = new() { NanPolicy = NanPolicy.Omit };

    private static readonly Dictionary<string, Func<int, int, int>> Counts = new()
    {
        ["equal"] = (_, _) => 3,
        ["random"] = (time, seed) => new Random(seed * 40 + time).Next(1, 5),
        ["stepping"] = (time, _) => time < 20 ? 1 : 4,
        ["growing"] = (time, _) => 1 + time / 8,
        ["dipping"] = (time, _) => time is >= 15 and < 23 ? 1 : 3,
    };

    public static TheoryData<string> Designs => [.. Counts.Keys];

    // At a rate of 0.05, more than 21 of 200 happen under once in a thousand times.
    [Theory]
    [MemberData(nameof(Designs))]
    public void ASharedEffectIsNoChangeWhateverTheCounts(string design) => Assert.InRange(Tally(200, seed =>
    {
        long[] times = TimesOf(design, seed);
        return ChangePoints.DetectReplicates(Days(times, 30, seed), times).Changes.Count > 0;
    }), 0, 21);

    [Fact]
    public void ReplicatesThatGoMissingAreNoChange() => Assert.InRange(Tally(200, seed =>
    {
        long[] times = TimesOf("equal", seed);
        double[,] x = Days(times, 30, seed), chance = Noise(120, 30, seed + 2000);
        x = Build(120, 30, (i, k) => i >= 60 && i % 3 > 0 && chance[i, k] < 1 ? double.NaN : x[i, k]);
        return ChangePoints.DetectReplicates(x, times, Omit).Changes.Count > 0;
    }), 0, 21);

    [Theory]
    [MemberData(nameof(Designs))]
    public void AChangeIsPlacedBetweenTimesAndCountedInRows(string design)
    {
        long[] times = TimesOf(design, 0);
        int before = times.Count(time => time < 25);
        double[,] x = Days(times, 50, 0, shift: 2);
        DetectResult found = ChangePoints.DetectReplicates(x, times, new() { Alpha = 0.01 });
        Change change = Assert.Single(found.Changes);
        Assert.Equal((before, before, before), (change.Location, change.Low, change.High));
        Assert.Equal((times.Length, 40), (found.Rows, found.Times));
        Assert.Equal(design is "equal" or "random" ? times.Length : 40, found.RowsUsed);
    }

    [Fact]
    public void OneLostReplicateCostsNoOther()
    {
        long[] times = TimesOf("equal", 0)[1..];
        Assert.Equal(119, ChangePoints.DetectReplicates(Days(times, 300, 0), times).RowsUsed);
    }

    [Fact]
    public void AWildTimeHasAllItsRowsListed()
    {
        long[] times = TimesOf("equal", 0);
        double[,] x = Noise(120, 50, 0, (i, _, noise) => noise + (i / 3 == 10 ? 50 : 0));
        Assert.Equal([30, 31, 32], ChangePoints.DetectReplicates(x, times).Outliers);
    }

    [Fact]
    public void MinSizeStillCountsRows()
    {
        long[] times = TimesOf("equal", 0);
        double[,] x = Noise(120, 50, 0, (i, _, noise) => noise + (i >= 12 ? 3 : 0));
        long Located(int rows) =>
            ChangePoints.DetectReplicates(x, times, new() { NChanges = 1, MinSize = rows }).Locations[0];
        Assert.Equal(12, Located(12));
        Assert.InRange(Located(13), 15, 105);
    }

    [Fact]
    public void DistinctTimesChangeNothing()
    {
        double[,] x = Noise(50, 9, 0, (i, _, noise) => noise + i / 30);
        long[] times = [.. Enumerable.Range(0, 50).Select(row => (long)-row)];
        SameBits([ChangePoints.Detect(x).PValue], [ChangePoints.DetectReplicates(x, times).PValue]);
    }

    [Fact]
    public void APooledRowIsTheValueAtTheMeanRank()
    {
        double nan = double.NaN, inf = double.PositiveInfinity;
        double[,] x =
        {
            { 1, 0, nan, -inf }, { 1000, 0, nan, 5 }, { 10, 0, 3, 7 }, { 20, 1, nan, inf }, { 15, 1, 4, 6 },
        };
        InCall(x, (Call call, MatrixView view) =>
        {
            MatrixView pooled = PooledRows.Of(call, view, Times.Of<long>(call, [7, 7, 2, 2, 7]), most: 2);
            double[] expected = [15, 0, nan, 5, 15, 0.5, 3, inf, 15, 1, 4, 6];
            Assert.Equal(expected, Build(3, 4, (i, k) => pooled.Value(i, k)).Flat());
        });
    }

    [Fact]
    public void RefusalsAndWarningsSpeakOfTimes()
    {
        double[,] x = Noise(12, 3, 0);
        long[] three = [.. Enumerable.Range(0, 12).Select(row => row / 4L)];
        long[] four = [.. Enumerable.Range(0, 12).Select(row => row / 3L)];
        Refused(Status.InvalidData, "4 distinct times", () => ChangePoints.DetectReplicates(x, three));
        Refused(Status.InvalidArgument, "one for each", () => ChangePoints.DetectReplicates(x, four.AsSpan(1)));
        Refused(Status.InvalidArgument, "6 distinct times",
            () => ChangePoints.DetectReplicates(x, four, new() { NChanges = 2 }));
        Assert.EndsWith("count as one)", Warned(Warnings.NoPower, new(), options =>
            ChangePoints.DetectReplicates(x, four, options)), StringComparison.Ordinal);
        x[7, 1] = double.NaN;
        Refused(Status.MissingValue, "row 8, column 2",
            () => ChangePoints.DetectReplicates(x, four, new() { NanPolicy = NanPolicy.Raise }));
    }

    private static long[] TimesOf(string design, int seed) =>
        [.. Enumerable.Range(0, 40).SelectMany(time => Enumerable.Repeat((long)time, Counts[design](time, seed)))];

    private static double[,] Days(long[] times, int columns, int seed, double shift = 0)
    {
        double[,] effect = Noise(40, columns, seed + 1000);
        return Noise(times.Length, columns, seed, (i, k, noise) =>
            noise + effect[times[i], k] + (times[i] >= 25 ? shift : 0));
    }
}
