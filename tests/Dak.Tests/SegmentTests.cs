namespace Dak.Tests;

public class SegmentTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(4, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 2)]
    [InlineData(2, 4)]
    public void PartitionsAreTheBestOfAll(int changes, int minSize)
    {
        IEnumerable<int[]> Edges(int from, int left) => left == 0
            ? [[from, 14]]
            : Enumerable.Range(from + minSize, Math.Max(0, 15 - from - (left + 1) * minSize)).SelectMany(next =>
                Edges(next, left - 1)).Select(rest => (int[])[from, .. rest]);

        for (int seed = 0; seed < 20; seed++)
        {
            double[,] x = Make("continuous", 14, 41, seed), d = Paper.MeanKernel(x, Ties.Midrank);
            double Around(int row)
            {
                double[] near = [.. new[] { (row - 2, row - 1), (row - 1, row + 1), (row + 1, row + 2) }
                    .Where(pair => pair.Item1 >= 0 && pair.Item2 < 14).Select(pair => d[pair.Item1, pair.Item2])
                        .Order()];
                return (near[near.Length / 2] + near[(near.Length - 1) / 2]) / 2;
            }

            double Cost(int[] edges) => edges.Zip(edges[1..], (a, b) =>
                b - a == 1 ? Around(a) : Build(b - a, b - a, (i, j) => d[a + i, a + j]).Flat().Sum() / (b - a - 1))
                    .Sum();
            SegmentResult result = ChangePoints.Segment(x, new() { NChanges = changes, MinSize = minSize });
            Assert.Equal(Edges(0, changes).Min(Cost),
                Cost([0, .. result.Locations.Select(location => (int)location), 14]), 1e-12);
            Close(d.Flat(), result.Distances);
        }
    }

    [Fact]
    public void ManyChangesAreFoundAndAreNotAutocorrelation()
    {
        double[,] noise = Make("continuous", 600, 200), levels = Make("decimals", 60, 200),
        x = Build(600, 200, (i, k) => noise[i, k] + 5 * levels[i / 10, k]);
        SegmentResult? result = null;
        Assert.Equal(
            Warnings.None, WarningsOf(new() { Alpha = 0.001 }, options => result = ChangePoints.Segment(x, options)));
        Assert.Equal(Enumerable.Range(1, 59).Select(k => 10L * k), result!.Locations);
        Assert.Equal(512 * 512, result.Distances.Count);
    }

    [Fact]
    public void ChangesThatCancelInEveryScanAreNotMissedSilently()
    {
        double[,] noise = Make("decimals", 120, 300), x = Build(120, 300, (i, k) => 2 * noise[i, k] + i / 10 % 3);
        Assert.Equal(Warnings.Autocorrelation,
            WarningsOf(new() { Serial = Serial.Independent }, options => ChangePoints.Segment(x, options)));
        Assert.Equal(
            Enumerable.Range(1, 11).Select(k => 10L * k), ChangePoints.Segment(x, new() { NChanges = 11 }).Locations);
    }

    [Fact]
    public void TheMostDispersedSegmentIsNotShredded()
    {
        static bool Finds(int seed, DakOptions options)
        {
            double[,] x = Noise(120, 2000, seed, (i, _, noise) => i < 30 ? noise : i < 60 ? noise + 0.2 : 3 * noise);
            return ChangePoints.Segment(x, options).Locations is [>= 29 and <= 31, >= 59 and <= 61];
        }

        Assert.Equal(10, Tally(10, seed => Finds(seed, new() { NChanges = 2 })));
        Assert.Equal(10, Tally(10, seed => Finds(seed, new() { NChanges = 2, MinSize = 1 })));
        Assert.InRange(Tally(60, seed => Finds(seed, new())), 51, 60);
    }

    [Fact]
    public void AFaintChangeAmongNoisyRowsDoesNotShredTheRest()
    {
        // The faint change is in rows that are all alike, so cutting it gains less than cutting the noisy rows.
        static double Shape(int i, int k, double noise) => i >= 100 ? noise : noise / 100 + (i < 50 ? 0 : 0.02);
        Assert.InRange(
            Tally(40, seed => ChangePoints.Segment(Noise(400, 4, seed, Shape)).Locations.Count is 2 or 3), 36, 40);
    }

    [Theory]
    [InlineData(60, 0.05, 999, 0)]
    [InlineData(60, 0.2, 19, 0)]
    [InlineData(60, 0.05, 199, 2)]
    [InlineData(6, 0.3, 999, 0)]
    [InlineData(6, 0.3, 99, 0)]
    public void SegmentAndTestAgreeOnWhetherThereIsAChange(int rows, double alpha, int permutations, int lag)
    {
        int rejections = 0;
        for (int seed = 0; seed < 1000; seed++)
        {
            double[,] x = Noise(rows, 1 + seed % 3, seed);
            var options = new DakOptions { Alpha = alpha, Permutations = permutations, MaxLag = lag, Seed = seed };
            bool reject = ChangePoints.Test(x, options).Reject;
            Assert.Equal(reject, ChangePoints.Segment(x, options).Locations.Count > 0);
            rejections += reject ? 1 : 0;
        }

        Assert.InRange(rejections, 10, 990);
    }

    [Fact]
    public void SegmentsKeepTheirLeastSize()
    {
        double[,] x = Noise(60, 200, 0, (i, _, noise) => noise + (i is < 6 or >= 40 ? 1 : 0));
        var options = new DakOptions { Alpha = 0.001, Permutations = 9999 };
        Assert.Equal([6, 40], ChangePoints.Segment(x, options).Locations);
        Assert.Equal([10, 40], ChangePoints.Segment(x, options with { MinSize = 10 }).Locations);
    }
}
