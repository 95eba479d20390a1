namespace Dak.Tests;

public class InferenceTests
{
    private static readonly double[,] Small = Make("continuous", 12, 6);

    [Theory]
    [InlineData(0, 4, 1)]
    [InlineData(0, 0.25, -1)]
    [InlineData(0.5, 4, 1)]
    [InlineData(3, 1, 0)]
    [InlineData(30, 1, 0)]
    [InlineData(0, 1, 0)]
    public void ContributionsTellWhenASpreadChanged(double shift, double scale, long expected)
    {
        double[,] x = Noise(200, 300, 0, (i, _, noise) => i < 70 ? noise : shift + scale * noise);
        Assert.InRange(ChangePoints.Contributions(x, 70).Spread.Count(spread => spread == expected), 270, 300);
    }

    [Fact]
    public void TwoChangesEmptyTheConfidenceSet()
    {
        double[,] noise = Make("continuous", 45, 500), x = Build(45, 500, (i, k) => noise[i, k] + 2 * (i / 15));
        Assert.Equal(Warnings.EmptyConfidenceSet,
            WarningsOf(new(), options => Assert.Empty(ChangePoints.ConfidenceSet(x, options).Locations)));
    }

    [Fact]
    public void TheRowsNamedForALagAreEnough()
    {
        double[,] x = Make("continuous", 43, 20);
        Refused(Status.InvalidData, "max_lag=5 needs at least 43 rows",
            () => ChangePoints.Test(x.Rows(0, 42), new() { MaxLag = 5 }));
        Assert.True(ChangePoints.Test(
            Build(43, 20, (i, k) => Math.Atan(x[i, k]) + (i < 21 ? 0 : 9)), new() { MaxLag = 5, Permutations = 50_000 })
                .Reject);
    }

    [Fact]
    public void BadDataIsRefusedByName()
    {
        Refused(Status.InvalidData, "at least 4 rows", () => ChangePoints.Scan(new double[3, 9]));
        Refused(Status.InvalidData, "no columns", () => ChangePoints.Scan(new double[9, 0]));
        Refused(Status.LimitExceeded, "transpose it, and for a long series use detect", () =>
            ChangePoints.Scan(new double[10_001, 1]));
        Refused(Status.Degenerate, "HAC scale is zero",
            () => ChangePoints.Test(Small.Columns(0, 1), new() { Method = Method.Hac }));
        Refused(Status.InvalidData, "each group needs", () => ChangePoints.TwoSample(Small, 1));
        foreach (int rows in new[] { 9, 200, 600 })
        {
            double[,] x = Build(rows, 3000, (i, k) => (i, k) is (6, 2100) or (2, 2900) ? double.NaN : i);
            Refused(Status.MissingValue, "row 7, column 2101", () => ChangePoints.Scan(x));
        }
    }

    [Fact]
    public void BadOptionsAreRefusedByName()
    {
        (string, DakOptions)[] cases =
        [
            ("alpha", new() { Alpha = 0 }), ("alpha", new() { Alpha = 1 }), ("alpha", new() { Alpha = double.NaN }),
            ("ties", new() { Ties = (Ties)7 }),
            ("nan_policy", new() { NanPolicy = (NanPolicy)2 }), ("method", new() { Method = Method.Resample }),
            ("threads", new() { Threads = 0 }),
            ("seed", new() { Seed = -1 }), ("permutations", new() { Permutations = 0 }),
            ("bandwidth applies", new() { Bandwidth = 2 }),
            ("bandwidth must", new() { Method = Method.Hac, Bandwidth = 6 }), ("max_lag", new() { MaxLag = -1 }),
            ("max_lag applies", new() { Method = Method.Whitened, MaxLag = 1 }), ("level", new() { Level = 95 }),
        ];
        Assert.All(
            cases, item => Refused(Status.InvalidArgument, item.Item1, () => ChangePoints.Test(Small, item.Item2)));
        Refused(Status.LimitExceeded, "permutations must be at most", () =>
            ChangePoints.Test(Small, new() { Permutations = long.MaxValue }));
        Refused(Status.InvalidArgument, "need 14 rows", () => ChangePoints.Segment(Small, new() { NChanges = 6 }));
        Refused(Status.InvalidArgument, "location must be from 2 to 10", () => ChangePoints.Contributions(Small, 11));
    }

    [Fact]
    public void AccumulatorsRefuseWhatDoesNotFitAndStayAsTheyWere()
    {
        using Accumulator sums = new(), strict = new(new() { Ties = Ties.Strict });
        Refused(Status.InvalidData, "no columns", () => sums.Scan());
        sums.Add(Small);
        byte[] before = sums.ToBytes();
        Refused(Status.InvalidData, "has 12 rows and the new columns have 11", () => sums.Add(Small.Rows(0, 11)));
        Refused(Status.MissingValue, "row 1, column 7", () => sums.Add(Build(12, 2, (_, _) => double.NaN)));
        Refused(Status.InvalidArgument, "itself", () => sums.Merge(sums));
        Refused(Status.InvalidArgument, "same ties", () => sums.Merge(strict));
        Refused(Status.InvalidArgument, "method='hac'", () => sums.Test(new() { Method = Method.Hac }));
        Assert.Equal(before, sums.ToBytes());
    }

    [Fact]
    public void LongWorkReportsProgressAndCanBeCancelled()
    {
        using var source = new CancellationTokenSource();
        var options = new DakOptions
        {
            Permutations = 10_000_000,
            CancellationToken = source.Token,
            Progress = new Canceller(source)
        };
        Assert.Throws<OperationCanceledException>(() => ChangePoints.Test(Make("continuous", 300, 5), options));
    }

    private sealed class Canceller(CancellationTokenSource source) : IProgress<double>
    {
        public void Report(double value)
        {
            Assert.InRange(value, 0, 1);
            source.Cancel();
        }
    }
}
