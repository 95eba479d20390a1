namespace Dak.Tests;

/// <summary>The adaptive monitor: its events and its state.</summary>
public class AdaptiveTests
{
    // False events are rare enough at this run length to stay out of the way.
    private static readonly DakOptions Quiet = new() { Arl = 20_000 };

    public static IEnumerable<object[]> KindsAndWidths =>
        Kinds.SelectMany(kind => new object[][] { [kind, 1], [kind, 70] }).Append(["tied gaps", 4200]);

    [Fact]
    public void EachChangeIsOneEventOfItsKind()
    {
        double[,] shared = Noise(500, 1, 1);
        IReadOnlyList<MonitorEvent> events = Events(Noise(500, 200, 0, (i, k, noise) =>
            (i < 100 ? 0 : k % 2 * 2 - 1) + (i >= 300 && k == 5 ? 20 : 0)
            + (i < 200 ? noise : i < 400 ? 2 * noise : 1.6 * noise + 1.2 * Math.Sign(shared[i, 0]))));

        // The first few rows of a new factor can pass for a shift, and blur its place by one.
        Assert.Equal([100, 200, 300], events.SkipLast(1).Select(item => item.Location));
        Assert.InRange(events[^1].Location, 400, 401);
        Assert.Equal(
            [ChangeKind.Level, ChangeKind.Spread, ChangeKind.FewColumns], events.SkipLast(1).Select(item => item.Kind));
        Assert.Equal([5], events[2].Columns);
        Assert.Equal(1, events[2].Size, 1e-9);
    }

    // One stream in 12 would have a false event by chance.
    [Fact]
    public void NewNoiseIsOneEventAndHidesNoStep()
    {
        IEnumerable<int> counts = Enumerable.Range(0, 20).Select(seed =>
            Events(Noise(240, 10, seed, (i, _, noise) => i < 200 ? noise : 5 * noise), new())
                .Count(item => item.Start > 200));
        Assert.InRange(counts.Count(count => count == 1), 16, 20);
        Assert.Equal(
            215, Events(Noise(240, 5, 0, (i, _, noise) => (i < 200 ? 1 : 3) * noise + i / 215 * 9))[^1].Location);
    }

    [Fact]
    public void AnEventWaitsForItsLastReviewPastAWildRow() => Assert.Equal(
        [(100, 113)],
        Events(Noise(130, 20, 0, (i, _, noise) => (i == 111 ? 50 * noise : noise) + (i < 100 ? 0 : 3)))
            .Select(item => ((int)item.Location, (int)item.End)));

    [Fact]
    public void ChangesSevenRowsApartInAWalkAreTwoEvents() => Assert.Equal(
        [40, 47],
        Events(Walk(90, 300, (i, _, value) => value + (i >= 40 ? 4 : 0) + (i >= 47 ? 4 : 0)))
            .Select(item => item.Location));

    [Fact]
    public void AStepUnderASeasonIsFound() => Assert.Equal(
        [150],
        Events(Noise(200, 200, 0, (i, k, noise) => noise + 1.5 * Math.Sin(i / 1.8 + k) + (i < 150 ? 0 : k % 2 * 2 - 1)))
            .Select(item => item.Location));

    [Fact]
    public void ASmallPatchOnAMovingBackgroundIsFound() => Assert.Equal(
        [90],
        Events(Noise(110, 60_000, 0, (i, k, noise) =>
            noise + 2 * Math.Sin((k - i / 3.0) / 9) + (i >= 90 && k < 1500 ? 3 : 0))).Select(item => item.Location));

    [Fact]
    public void OnePixelOfManyIsNamed() => Assert.All([3, 4500, 8999], pixel => Assert.Equal(
        [pixel],
        Assert.Single(Events(Noise(80, 9000, 0, (i, k, noise) => noise + (i >= 60 && k == pixel ? 30 : 0)))).Columns));

    [Fact]
    public void ColumnsThatWereConstantDoNotOutrankLargeSteps() => Assert.All(
        Assert.Single(Events(Walk(80, 300, (i, k, value) => k < 100 ? i / 60 : value + i / 60 * 40))).Columns,
        column => Assert.InRange(column, 100, 299));

    [Fact]
    public void OnlyAnOptionOfWindowMonitorsMakesOne() => Assert.Equal(
        [Method.Adaptive, Method.Adaptive, Method.Permutation, Method.Permutation, Method.Permutation],
        new DakOptions[] { new(), Quiet, new() { Window = 30 }, new() { Seed = 0 }, new() { Ties = Ties.Midrank } }
            .Select(options =>
            {
                using var monitor = new StreamMonitor(options: options);
                return monitor.Settings.Method;
            }));

    [Fact]
    public void StepsOfAnySizeAndSpacingAreEachAnEvent()
    {
        int[] changes = [30, 65, 77, 97];
        double[] levels = [0, 25, 19, -12, -4];
        Assert.Equal(
            changes.Select(change => (long)change),
            Events(Noise(137, 1, 0, (i, _, noise) => noise + levels[changes.Count(change => change <= i)]))
                .Select(item => item.Location));
        Assert.Equal(
            [100],
            Events(Noise(130, 300, 0, (i, _, noise) => noise + 2 * i + (i >= 100 ? 500 : 0)))
                .Select(item => item.Location));
    }

    [Fact]
    public void AnEventTellsWhatMovedMostAndHowFar()
    {
        MonitorEvent only = Assert.Single(
            Events(Noise(150, 20, 0, (i, k, noise) => 100 + noise + (i < 120 ? 0 : k == 4 ? -20 : k == 9 ? 10 : 0))));
        Assert.Equal([4, 9], only.Columns.Take(2));
        Assert.Equal(-20, only.Effects[0].Difference, 1.0);
        Assert.Equal(10, only.Effects[1].Percent, 1.0);
        Assert.StartsWith("fell from 100", only.Effects[0].Summary, StringComparison.Ordinal);
    }

    // The plant runs by day, when it is noisier too. On the seventh day it never starts.
    [Theory]
    [InlineData(0.0, false)]
    [InlineData(0.01, false)]
    [InlineData(1.0, false)]
    [InlineData(1.0, true)]
    public void ADailyCycleIsLearntInTwoDaysAndAMissedDayIsAnEvent(double spread, bool isTold)
    {
        double[,] x = Noise(7 * 96, 1, 0, (i, _, noise) =>
            i % 96 is >= 36 and < 72 && i < 6 * 96 ? 80 + 3 * spread * noise : 20 + spread * noise);
        using var monitor = new StreamMonitor(options: Quiet with { Periods = isTold ? [96] : null });
        IEnumerable<MonitorEvent> later = monitor.Run(x.Rows(0, 6 * 96 + 60)).Events.Where(item => item.Start > 2 * 96);
        MonitorEvent only = Assert.Single(later);
        Assert.InRange(only.Start, 6 * 96 + 37, 6 * 96 + 48);
        Assert.Equal((6 * 96 + 36, ChangeKind.Level), (only.Location, only.Kind));
        Assert.Equal([96], monitor.Periods);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(15)]
    public void HeldReadingsAreNoEvents(int hold)
    {
        double[,] readings = Noise(900 / hold, 3, 0);
        Assert.DoesNotContain(Events(Build(900, 3, (i, k) => readings[i / hold, k])), item => item.Start > 3 * hold);
    }

    // The first eight moves cannot be told from steps.
    [Fact]
    public void ASmoothReadingInWholeDegreesHasNoEventUntilItJumps() => Assert.Equal(
        [1500],
        Events(Noise(1560, 1, 0, (i, _, noise) =>
                Math.Round(20 + 2 * Math.Sin(2 * Math.PI * i / 288) + noise / 50 + (i >= 1500 ? 5 : 0))))
            .Where(item => item.Start > 300).Select(item => item.Location));

    [Theory]
    [InlineData(1, 0.25, ChangeKind.Frozen)]
    [InlineData(6, 0.25, ChangeKind.Frozen)]
    [InlineData(6, -999, ChangeKind.Frozen)]
    [InlineData(1, double.NaN, ChangeKind.Missing)]
    [InlineData(6, double.NaN, ChangeKind.Missing)]
    public void ASensorThatStopsIsOneEventOfItsKind(int columns, double value, ChangeKind kind)
    {
        MonitorEvent only =
            Assert.Single(Events(Noise(600, columns, 0, (i, k, noise) => i < 200 || k > 0 ? noise : value)));
        Assert.Equal((kind, 200, 0), (only.Kind, only.Location, Assert.Single(only.Columns)));
    }

    [Fact]
    public void ACameraThatFreezesIsOneEvent()
    {
        double[,] frames = Noise(61, 3000, 0);
        Assert.Equal(
            ChangeKind.Frozen, Assert.Single(Events(Build(160, 3000, (i, k) => frames[Math.Min(i, 60), k]))).Kind);
    }

    [Fact]
    public void ItsSavedSizeNeverChanges()
    {
        using var monitor = new StreamMonitor(options: Quiet);
        monitor.Run(Noise(1, 400, 0));
        int size = monitor.ToBytes().Length;
        monitor.Run(Noise(400, 400, 1));
        Assert.Equal(size, monitor.ToBytes().Length);
    }

    [Fact]
    public void AWildRowIsNoEvent()
    {
        Assert.Empty(Events(Walk(120, 300, (i, _, value) => value + (i == 70 ? 30 : 0))));
        Assert.Empty(Events(Noise(120, 300, 0, (i, _, noise) => noise + (i == 70 ? 30 : 0))));
    }

    [Fact]
    public void ATrendIsNoEventAtAnySlope() => Assert.All([0.004, 0.01, 0.03, 0.1], slope =>
        Assert.Empty(Events(Noise(300, 200, 0, (i, k, noise) => noise + slope * i * (k % 2 * 2 - 1)))));

    [Fact]
    public void GapsInAWalkAreNoEventAndHideNone()
    {
        double[,] x = Walk(400, 100, (i, k, value) =>
            i is >= 100 and < 130 || (i is >= 200 and < 240 && k < 50) ? double.NaN : value + (i >= 350 ? 4 : 0));
        Assert.Equal([350], Events(x).Where(item => item.Kind != ChangeKind.Missing).Select(item => item.Location));
    }

    [Fact]
    public void AConstantStreamHasNoEventUntilItMoves() => Assert.Equal(
        [150], Events(Build(200, 3, (i, _) => i < 150 ? 1 : 2)).Select(item => item.Location));

    [Theory]
    [MemberData(nameof(KindsAndWidths))]
    public void SteppingThroughSavesEqualsRunning(string kind, int columns)
    {
        double[,] raw = Make(kind, 130, columns);
        DakOptions options = For(kind, TieRules[columns % 2]) with { Method = Method.Adaptive, Arl = 100 };
        double[,] x = Build(130, columns, (i, k) =>
            options.NanPolicy == NanPolicy.Omit && i % 41 == 0 ? double.NaN
            : i < 60 ? raw[i, k] : 9 + Math.Abs(raw[i, k]));
        using var running = new StreamMonitor(options: options);
        RunResult run = running.Run(x);

        var stepping = new StreamMonitor(options: options);
        List<StepResult> steps = [];
        for (int i = 0; i < 130; i++)
        {
            using StreamMonitor saved = stepping;
            stepping = StreamMonitor.FromBytes(saved.ToBytes());
            steps.Add(stepping.Step<double>(x.Rows(i, 1).Flat()));
        }

        SameBits(run.Statistic, steps.Select(step => step.Statistic));
        Assert.Equal(run.Statistic.Select(statistic => statistic > run.Threshold), run.Alarm);
        Assert.NotEmpty(run.Events);
        Assert.Equivalent(
            run.Events,
            steps.Select(step => step.Event).OfType<MonitorEvent>().GroupBy(item => item.Start).Select(Enumerable.Last),
            strict: true);
        Assert.Equal(running.ToBytes(), stepping.ToBytes());
        stepping.Dispose();
    }

    // A short run length gives events of every history: fleeting, moved, confirmed and overtaken.
    [Fact]
    public void EveryStateThatItReachesOpens()
    {
        double[,] x = Noise(1000, 4, 0, (i, k, noise) => i % 300 > 270 && k == 0 ? 0 : noise + i / 37 % 2);
        using var monitor = new StreamMonitor(options: Quiet with { Arl = 100 });
        for (int i = 0; i < 1000; i++)
        {
            monitor.Step<double>(x.Rows(i, 1).Flat());
            using var copy = StreamMonitor.FromBytes(monitor.ToBytes());
            Assert.Equal(i + 1, copy.Time);
        }
    }

    [Theory]
    [InlineData(20)]
    [InlineData(131)]
    public void ItsScanIsThatOfItsRows(int rows)
    {
        double[,] x = Make("gaps", rows, 70);
        using var monitor = new StreamMonitor(options: Quiet);
        monitor.Run(x);
        int held = Math.Min(rows, (int)monitor.Settings.Window);
        SameBits(ChangePoints.Scan(x.Rows(rows - held, held), For("gaps")).Z, monitor.Scan().Z);
    }

    [Fact]
    public void ARefusedRowChangesNothingAndAResetEverything()
    {
        using var monitor = new StreamMonitor(options: Quiet with { NanPolicy = NanPolicy.Raise });
        byte[] fresh = monitor.ToBytes();
        Refused(Status.MissingValue, "missing", () => monitor.Step<double>([1, double.NaN]));
        Assert.Equal(fresh, monitor.ToBytes());

        monitor.Run(Noise(50, 3, 0));
        byte[] before = monitor.ToBytes();
        Refused(Status.MissingValue, "missing", () => monitor.Run(Build(9, 3, (i, _) => i < 8 ? 0 : double.NaN)));
        Refused(Status.InvalidData, "length 2", () => monitor.Step<double>([1, 2]));
        Assert.Equal(before, monitor.ToBytes());
        monitor.Reset();
        Assert.Equal(fresh, monitor.ToBytes());
    }

    [Fact]
    public void WhatItDoesNotTakeIsRefused()
    {
        using var calibration = Calibration.FromReference(Noise(20, 9, 0), new() { Method = Method.Whitened });
        DakOptions named = Quiet with { Method = Method.Adaptive };
        Refused(Status.InvalidArgument, "no window", () => _ = new StreamMonitor(options: named with { Window = 30 }));
        Refused(
            Status.InvalidArgument, "at least 2", () => _ = new StreamMonitor(options: named with { Periods = [1] }));
        Refused(
            Status.InvalidArgument, "takes period",
            () => _ = new StreamMonitor(options: new() { Seed = 0, Periods = [7] }));
        Refused(Status.InvalidArgument, "at least 100", () => _ = new StreamMonitor(options: Quiet with { Arl = 9 }));
        Refused(Status.InvalidArgument, "no calibration", () => _ = new StreamMonitor(calibration, named));
        Refused(Status.InvalidArgument, "need none", () => Calibration.FromReference(Noise(200, 9, 0), named));
        Refused(Status.InvalidArgument, "for a test", () => ChangePoints.Test(Noise(20, 9, 0), named));
    }

    // The file was saved at the first alarm of the stream below.
    [Fact]
    public void ASavedMonitorOfFormatTwoOpensWhole()
    {
        byte[] saved = File.ReadAllBytes(Path.Combine(Root, "tests/fixtures/format_2/adaptive.dak"));
        using var monitor = StreamMonitor.FromBytes(saved);
        Assert.Equal((Method.Adaptive, 500, 62), (monitor.Settings.Method, monitor.Settings.Arl, monitor.Time));

        double[,] x = Build(82, 6, (i, k) => (i < 60 ? 0 : 200) + i * i * (i + k + 7) % 101);
        SameBits(ChangePoints.Scan(x.Rows(0, 62)).Z, monitor.Scan().Z);
        using var again = StreamMonitor.FromBytes(monitor.ToBytes());
        Assert.Equal(monitor.ToBytes(), again.ToBytes());
        MonitorEvent only = Assert.Single(monitor.Run(x.Rows(62, 20)).Events);
        Assert.Equal((62, 60, ChangeKind.Level), (only.Start, only.Location, only.Kind));
    }

    private static IReadOnlyList<MonitorEvent> Events(double[,] x, DakOptions? options = null)
    {
        using var monitor = new StreamMonitor(options: options ?? Quiet);
        return monitor.Run(x).Events;
    }

    private static double[,] Walk(int rows, int columns, Func<int, int, double, double> shape)
    {
        double[] latest = new double[columns];
        return Noise(rows, columns, 0, (i, k, noise) => shape(i, k, latest[k] += noise));
    }
}
