using Dak.Core.Adaptive;
using Dak.Core.Numerics;
using Dak.Core.Views;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dak.Tests;

/// <summary>The adaptive monitor: its algebra, its events and its state.</summary>
public class AdaptiveTests
{
    // False events are rare enough at this run length to stay out of the way.
    private static readonly DakOptions Quiet = new() { Method = Method.Adaptive, Arl = 20_000 };

    private static readonly DakOptions Omitting = Quiet with { NanPolicy = NanPolicy.Omit };

    public static IEnumerable<object[]> KindsAndWidths =>
        Kinds.SelectMany(kind => new object[][] { [kind, 1], [kind, 70] }).Append(["tied gaps", 4200]);

    [Fact]
    public void AStepsWeightsAreThoseOfGeneralizedLeastSquares() => InCall(new double[1, 1], (call, _) =>
    {
        const int rows = 30, reach = 7;
        LearntNoise noise = default;
        (noise.Mixture[1], noise.Mixture[4], noise.Mixture[7]) = (1, 0.5, 0.1);

        // White noise, AR(1) at 0.75 and a walk, about a mean that is not known.
        Matrix<double> covariance = CreateMatrix.Dense<double>(rows, rows, (i, j) =>
            (i == j ? 1 : 0) + 0.5 * Math.Pow(0.75, Math.Abs(i - j)) / (1 - 0.75 * 0.75) + 0.1 * Math.Min(i, j));
        Matrix<double> design = CreateMatrix.Dense<double>(rows, 2, (i, k) => k == 0 || i >= rows - reach ? 1 : 0);
        Matrix<double> weighted = design.TransposeThisAndMultiply(covariance.Inverse());
        Vector<double> expected = ((weighted * design).Inverse() * weighted).Row(1);
        expected /= Math.Sqrt(expected * covariance * expected);

        double[] moves = new double[rows - 1];
        new StepContrasts(call, noise, rows, reach).MoveWeights(reach, moves);
        Close(expected, moves.Prepend(0).Zip(moves.Append(0), (into, onward) => into - onward), 1e-9);
    });

    [Fact]
    public void TheRankSumTailIsCounted()
    {
        int[] shortfalls =
            [.. Combinations(Enumerable.Range(0, 20), 3).Select(ranks => 19 + 18 + 17 - ranks.Sum())];
        Assert.All(Enumerable.Range(0, 6), most => Assert.Equal(
            -Math.Log(shortfalls.Average(shortfall => shortfall <= most ? 1 : 0)),
            RankSumTail.SurpriseOfShortfall(20, 3, most), 1e-12));
    }

    [Fact]
    public void ANormalScoreInvertsItsSurprise()
    {
        double[] grid = Generate.LinearSpaced(200, -3, 30);
        Close(grid, grid.Select(z => PortableMath.NormalScore(PortableMath.NormalSurprise(z))), 5e-3);
    }

    [Fact]
    public void EachChangeIsOneEventOfItsKind()
    {
        double[,] shared = Noise(500, 1, 1);
        IReadOnlyList<MonitorEvent> events = Events(Noise(500, 200, 0, (i, k, noise) =>
            (i < 100 ? 0 : k % 2 * 2 - 1) + (i >= 300 && k == 5 ? 20 : 0)
            + (i < 200 ? noise : i < 400 ? 2 * noise : 1.6 * noise + 1.2 * Math.Sign(shared[i, 0]))));
        Assert.Equal([100, 200, 300, 400], events.Select(item => item.Location));
        Assert.Equal(
            [ChangeKind.Level, ChangeKind.Spread, ChangeKind.FewColumns, ChangeKind.Dependence],
            events.Select(item => item.Kind));
        Assert.Equal([5], events[2].Columns);
        Assert.Equal(1, events[2].Size, 1e-9);
    }

    [Fact]
    public void ChangesSevenRowsApartInAWalkAreTwoEvents() => Assert.Equal(
        [(42L, 40L), (49L, 47L)],
        Events(Walk(90, 300, (i, _, value) => value + (i >= 40 ? 4 : 0) + (i >= 47 ? 4 : 0)))
            .Select(item => (item.Start, item.Location)));

    [Fact]
    public void AStepUnderASeasonIsFound() => Assert.Equal(
        [150],
        Events(Noise(200, 200, 0, (i, k, noise) => noise + 1.5 * Math.Sin(i / 1.8 + k) + (i < 150 ? 0 : k % 2 * 2 - 1)))
            .Select(item => item.Location));

    // The fitted noise expects more energy than such rows have, by about as much as the patch adds.
    [Fact]
    public void ASmallPatchOnAMovingBackgroundIsFound() => Assert.Equal(
        [90],
        Events(Noise(110, 60_000, 0, (i, k, noise) =>
            noise + 2 * Math.Sin((k - i / 3.0) / 9) + (i >= 90 && k < 1500 ? 3 : 0))).Select(item => item.Location));

    [Fact]
    public void AFewPixelsOfManyAreNamedWhicheverTurnIsTheirs() => Assert.All([3, 4500, 8999], pixel => Assert.Equal(
        [pixel],
        Assert.Single(Events(Noise(80, 9000, 0, (i, k, noise) => noise + (i >= 60 && k == pixel ? 30 : 0)))).Columns));

    [Fact]
    public void ColumnsThatWereConstantDoNotOutrankLargeSteps() => Assert.All(
        Assert.Single(Events(Walk(80, 300, (i, k, value) => k < 100 ? i / 60 : value + i / 60 * 40))).Columns,
        column => Assert.InRange(column, 100, 299));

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
        Assert.Equal([350], Events(x, Omitting).Select(item => item.Location));
    }

    [Fact]
    public void AConstantStreamHasNoEventUntilItMoves() => Assert.Equal(
        [150], Events(Build(200, 3, (i, _) => i < 150 ? 1 : 2)).Select(item => item.Location));

    [Theory]
    [MemberData(nameof(KindsAndWidths))]
    [Trait("Category", "Kernel")]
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
        double[,] x = Noise(3000, 4, 0, (i, _, noise) => noise + i / 37 % 2);
        using var monitor = new StreamMonitor(options: Quiet with { Arl = 100 });
        for (int i = 0; i < 3000; i++)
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
        using var monitor = new StreamMonitor(options: Omitting);
        monitor.Run(x);
        int held = Math.Min(rows, (int)monitor.Settings.Window);
        SameBits(ChangePoints.Scan(x.Rows(rows - held, held), For("gaps")).Z, monitor.Scan().Z);
    }

    [Fact]
    public void ARefusedRowChangesNothingAndAResetEverything()
    {
        using var monitor = new StreamMonitor(options: Quiet);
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
        Refused(Status.InvalidArgument, "no window", () => _ = new StreamMonitor(options: Quiet with { Window = 30 }));
        Refused(Status.InvalidArgument, "at least 100", () => _ = new StreamMonitor(options: Quiet with { Arl = 9 }));
        Refused(Status.InvalidArgument, "no calibration", () => _ = new StreamMonitor(calibration, Quiet));
        Refused(Status.InvalidArgument, "need none", () => Calibration.FromReference(Noise(200, 9, 0), Quiet));
        Refused(Status.InvalidArgument, "for a test", () => ChangePoints.Test(Noise(20, 9, 0), Quiet));
    }

    // The file was saved at the first alarm of the stream below.
    [Fact]
    public void ASavedMonitorOfFormatTwoOpensWhole()
    {
        byte[] saved = File.ReadAllBytes(Path.Combine(Root, "tests/fixtures/format_2/adaptive.dak"));
        using var monitor = StreamMonitor.FromBytes(saved);
        Assert.Equal(saved, monitor.ToBytes());
        Assert.Equal((Method.Adaptive, 500, 62), (monitor.Settings.Method, monitor.Settings.Arl, monitor.Time));

        double[,] x = Build(82, 6, (i, k) => (i < 60 ? 0 : 200) + i * i * (i + k + 7) % 101);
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

    private static IEnumerable<IEnumerable<int>> Combinations(IEnumerable<int> items, int count) => count == 0
        ? [[]]
        : items.SelectMany(item =>
            Combinations(items.Where(later => later > item), count - 1).Select(rest => rest.Append(item)));
}
