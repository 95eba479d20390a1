namespace Dak.Tests;

/// <summary>Every monitor takes each row once, in the order of the times, and matches columns by name.</summary>
public class ArrivalTests
{
    private static readonly double[,] Stream = Noise(120, 3, 0, (i, k, noise) => noise + (i >= 90 && k > 0 ? 9 : 0));

    private static readonly DakOptions Named = new() { Names = ["a", "b", "c"] };

    public static TheoryData<int?> Windows => [null, 14];

    [Theory]
    [MemberData(nameof(Windows))]
    public void RowsInAnyOrderAndOverlapAreTakenOnce(int? window)
    {
        using StreamMonitor clean = Monitor(window), first = Monitor(window);
        RunResult whole = Feed(clean, Rows(0, 120));
        Feed(first, [.. Rows(0, 50).Reverse()]);
        using var resumed = StreamMonitor.FromBytes(first.ToBytes());
        Assert.Equal(49, resumed.LastTime);
        Assert.Equal(20, Feed(resumed, Rows(10, 30)).Skipped);
        RunResult rest = Feed(resumed, [.. Rows(40, 100), .. Rows(80, 120)]);
        Assert.Equal((30, 50, 120), (rest.Skipped, resumed.Skipped, resumed.Time));
        SameBits(whole.Statistic.Skip(50), rest.Statistic);
        Assert.True(resumed.Step<double>([1, 2, 3], Named with { Times = [7] }).Skipped);
    }

    [Theory]
    [MemberData(nameof(Windows))]
    public void RowsThatShareATimeAreNeitherLostNorRepeated(int? window)
    {
        using StreamMonitor batches = Monitor(window), steps = Monitor(window);
        foreach ((int first, int end) in new[] { (0, 10), (10, 22), (3, 30), (29, 40) })
        {
            Feed(batches, Rows(first, end), share: 4);
        }

        Assert.All(Rows(0, 40), row => Assert.Equal(0, Feed(steps, [row], share: 4).Skipped));
        Assert.Equal(40, batches.Time);
        SameBits(steps.Scan().Z, batches.Scan().Z);
    }

    [Fact]
    public void APauseIsAGap()
    {
        double level = 0;
        double[,] walk = Noise(2200, 1, 0, (_, _, noise) => level += noise + 0.5);
        int[] rows = [.. Rows(0, 100), .. Rows(2100, 2200)];
        double[,] x = Build(200, 1, (i, _) => walk[rows[i], 0]);
        using StreamMonitor timed = Monitor(null), untimed = Monitor(null);
        Assert.Empty(timed.Run(x, new() { Times = [.. rows.Select(row => (double)row)] }).Events);
        Assert.Equal(100, Assert.Single(untimed.Run(x).Events).Location);
    }

    [Theory]
    [MemberData(nameof(Windows))]
    public void ColumnsAreMatchedByName(int? window)
    {
        using StreamMonitor clean = Monitor(window), first = Monitor(window);
        clean.Run(Build(120, 3, (i, k) => i >= 100 && k == 1 ? double.NaN : Stream[i, k]), Named);
        first.Run(Stream.Rows(0, 50), Named);
        using var resumed = StreamMonitor.FromBytes(first.ToBytes());
        resumed.Run(Build(50, 3, (i, k) => Stream[50 + i, 2 - k]), new() { Names = ["c", "b", "a"] });
        resumed.Run(Build(20, 2, (i, k) => Stream[100 + i, 2 - 2 * k]), new() { Names = ["c", "a"] });
        Refused(Status.InvalidData, "no column 'é'", () => resumed.Step<double>([1], new() { Names = ["é"] }));
        Refused(Status.InvalidData, "named 'a'", () => resumed.Step<double>([1, 2], new() { Names = ["a", "a"] }));
        Refused(
            Status.InvalidData, "row 1 is missing",
            () => resumed.Step<double>([1, 2, 3], new() { Times = [double.NaN] }));
        Assert.Equal(clean.ToBytes(), resumed.ToBytes());
    }

    [Fact]
    public void ACalibrationKeepsItsNames()
    {
        using var calibration = Calibration.FromReference(Stream.Rows(0, 80), Named with { Window = 10, Arl = 50 });
        using var loaded = Calibration.FromBytes(calibration.ToBytes());
        using var monitor = new StreamMonitor(loaded);
        monitor.Reset();
        Refused(Status.InvalidData, "no column 'd'", () => monitor.Step<double>([1], new() { Names = ["d"] }));
    }

    [Fact]
    public void AnAutocorrelatedReferenceIsReplayedInItsOwnOrderOrRefused()
    {
        double[] last = new double[10];
        double[,] x = Noise(12_000, 10, 0, (_, k, noise) => last[k] = 0.7 * last[k] + noise);
        Refused(Status.InvalidData, "without a calibration", () => Calibration.FromReference(x.Rows(0, 200)));
        using var calibration = Calibration.FromReference(x.Rows(0, 2000));
        using var monitor = new StreamMonitor(calibration);
        Assert.InRange(monitor.Run(x.Rows(2000, 10_000)).Events.Count, 5, 60);
    }

    private static int[] Rows(int first, int end) => [.. Enumerable.Range(first, end - first)];

    private static StreamMonitor Monitor(int? window) =>
        new(options: new() { Window = window, Arl = window == null ? 20_000 : 500 });

    private static RunResult Feed(StreamMonitor monitor, int[] rows, int share = 1) => monitor.Run(
        Build(rows.Length, 3, (i, k) => Stream[rows[i], k]),
        Named with { Times = [.. rows.Select(row => (double)(row / share))] });
}
