using System.Runtime;
using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Tests;

public class MonitorTests
{
    private static readonly double[,] Stream = Planning.Simulate("cauchy_location", 130, 90, 70),
        Reference = Planning.Simulate("cauchy_location", 120, 90, 120, 1);

    public static TheoryData<Method> Methods =>
        [Method.Permutation, Method.Hac, Method.Whitened, Method.Resample, Method.Empirical];

    [Theory]
    [Trait("Category", "Kernel")]
    [MemberData(nameof(ScanTests.KindsAndTies), MemberType = typeof(ScanTests))]
    public void EachWindowHasTheBitsOfItsScan(string kind, Ties ties)
    {
        foreach ((int window, int columns) in new[] { (5, 1), (6, 63), (9, 65), (7, 2049), (26, 1030), (128, 20),
            (129, 70) })
        {
            double[,] x = Make(kind, window + 30, columns);
            using var monitor = new StreamMonitor(options: For(kind, ties) with { Window = window, Arl = 2 });
            for (int time = 1; time <= window + 30; time++)
            {
                StepResult step = monitor.Step<double>(x.Rows(time - 1, 1).Flat());
                Assert.Equal((time, time >= window), (step.Time, step.Ready));
                if (step.Ready)
                {
                    ScanResult scan = ChangePoints.Scan(x.Rows(time - window, window), For(kind, ties));
                    SameBits([scan.Z.Max() + 0.0, .. scan.Statistic],
                        [monitor.Scan().Z.Max() + 0.0, .. monitor.Scan().Statistic]);
                    Assert.Equal(time - window + scan.Location, step.Location);
                    Assert.Equal(scan.Z.Max(), step.Statistic, 1e-12);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void SteppingChunkingAndResumingAgree(Method method)
    {
        using StreamMonitor whole = Create(method);
        RunResult expected = whole.Run(Stream);
        MonitorEvent change = Assert.Single(expected.Events, item => item.Start <= 80 && item.End > 70);
        Assert.InRange(change.Location, 69, 71);
        Assert.Equal(expected.Statistic.Take((int)change.End).Skip((int)change.Start - 1).Max(),
            expected.Statistic[(int)change.Peak - 1]);

        foreach (int chunk in new[] { 1, 7, 73 })
        {
            byte[] saved = Create(method).ToBytes();
            var (statistics, events) = (new List<double>(), new Dictionary<long, (long, long, long)>());
            for (int first = 0; first < 130; first += chunk)
            {
                using StreamMonitor resumed = StreamMonitor.FromBytes(saved);
                StepResult? step = chunk == 1 ? resumed.Step<double>(Stream.Rows(first, 1).Flat()) : null;
                RunResult? run = chunk == 1 ? null : resumed.Run(Stream.Rows(first, Math.Min(chunk, 130 - first)));
                statistics.AddRange(run?.Statistic ?? [step!.Statistic]);
                foreach (MonitorEvent item in run?.Events ?? (step!.Alarm ? [step.Event!] : []))
                {
                    events[item.Start] = (item.End, item.Peak, item.Location);
                }

                saved = resumed.ToBytes();
            }

            SameBits(expected.Statistic, statistics);
            Assert.Equal(
                expected.Events.ToDictionary(item => item.Start, item => (item.End, item.Peak, item.Location)), events);
            Assert.Equal(whole.ToBytes(), saved);
        }

        whole.Reset();
        Assert.Equal(Create(method).ToBytes(), whole.ToBytes());
        SameBits(expected.Statistic, whole.Run(Stream).Statistic);
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [MemberData(nameof(Methods))]
    public void RefusedRowsChangeNothing(Method method)
    {
        using StreamMonitor monitor = Create(method), untouched = Create(method);
        foreach (int seen in new[] { 0, 5, 40 })
        {
            monitor.Run(Stream.Rows(0, seen));
            untouched.Run(Stream.Rows(0, seen));
            Refused(
                Status.MissingValue, "row 1, column 90", () => monitor.Step<double>([.. new double[89], double.NaN]));
            Refused(Status.MissingValue, "row 4, column 2", () =>
                monitor.Run(Build(6, 90, (i, k) => (i, k) == (3, 1) ? double.NaN : 1)));
            Refused(Status.InvalidData, "beyond 2^53", () => monitor.Step<long>([.. new long[89], (1L << 53) + 1]));
            Assert.Equal(untouched.ToBytes(), monitor.ToBytes());
        }

        Refused(Status.InvalidData, "length 89", () => monitor.Step<double>(new double[89]));
        SameBits(untouched.Run(Stream).Statistic, monitor.Run(Stream).Statistic);
    }

    [Theory]
    [InlineData(Method.Hac)]
    [InlineData(Method.Whitened)]
    public void ThePapersMonitorUsesEveryWindowOfItsReference(Method method)
    {
        var options = new DakOptions { Method = method };
        double Sigma(int first) => ChangePoints.Test(Reference.Rows(first, 10), options).Sigma;
        Settings exact = Calibration.FromReference(Reference.Rows(0, 10), options with { Alpha = 0.002 }).Settings;
        Assert.Equal(
            (10, ChangePoints.CriticalValue(10, 0.002), Sigma(0)), (exact.Window, exact.Threshold, exact.Sigma));

        using Calibration longer = Calibration.FromReference(Reference, options with { Window = 10 });
        Assert.Equal(Math.Sqrt(Enumerable.Range(0, 111).Average(first => Math.Pow(Sigma(first), 2))),
            longer.Settings.Sigma, 1e-12);
        Assert.Equal(
            Math.Sqrt(90) * ChangePoints.Scan(Stream.Rows(0, 10)).Statistic.Max() / longer.Settings.Sigma,
            new StreamMonitor(longer).Run(Stream).Statistic[9], 1e-12);
    }

    [Theory]
    [InlineData(101, 1)]
    [InlineData(50.5, 2)]
    [InlineData(500, 0)]
    public void TheEmpiricalThresholdGivesTheReferenceItsShareOfAlarms(double arl, int expected)
    {
        using Calibration calibration =
            Calibration.FromReference(Reference, new() { Method = Method.Empirical, Arl = arl });
        RunResult run = new StreamMonitor(calibration).Run(Reference);
        int Alarms(double threshold)
        {
            int count = 0;
            for (int row = 19; row < 120; row++)
            {
                if (run.Statistic[row] > threshold)
                {
                    count++;
                    row += 19;
                }
            }

            return count;
        }

        Assert.Equal(expected, Alarms(run.Threshold));
        Assert.True(Alarms(run.Threshold * (1 - 1e-8)) > expected);
        Assert.Equal(ChangePoints.Scan(Reference.Rows(0, 20)).Statistic.Select((w, s) =>
            w / Math.Sqrt(Paper.K(20, s + 2, s + 2))).Max(), run.Statistic[19], 1e-12);
    }

    [Theory]
    [InlineData(Method.Resample, true)]
    [InlineData(Method.Empirical, true)]
    [InlineData(Method.Resample, false)]
    public void APerfectStepAlarmsEvenWhereChanceGivesOneOften(Method method, bool binary)
    {
        double[,] reference = Noise(5000, 1, 0, (_, _, noise) => binary ? Math.Sign(noise) : noise);
        Calibration? calibration = null;
        string warning = Warned(
            Warnings.NoPower, new() { Method = method, Window = 8 },
            options => calibration = Calibration.FromReference(reference, options));
        Assert.Contains("expect a false alarm about every", warning, StringComparison.Ordinal);
        double[,] step = Build(40, 1, (i, _) => binary ? i / 20 : i / 20 * 100 + i % 4);
        Assert.Contains(new StreamMonitor(calibration).Run(step).Events, item => item.Location == 20);
    }

    [Fact]
    public void AGaussianThresholdOutOfReachIsReported() => Assert.StartsWith("no alarm is possible", Warned(
        Warnings.NoPower, new() { Method = Method.Whitened, Window = 6, Arl = 1e6 },
        options => Calibration.FromReference(Noise(60, 1, 0), options)), StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(Methods))]
    public void ChangesLessThanAWindowApartHaveTheirOwnEvents(Method method)
    {
        using StreamMonitor monitor = method == Method.Permutation
            ? new StreamMonitor(options: new() { Window = 30, Arl = 5000 })
            : new StreamMonitor(
                Calibration.FromReference(Noise(200, 100, 0), new() { Method = method, Window = 30, Arl = 200 }));
        double[,] x = Noise(345, 100, 1, (i, _, noise) => noise + 3 * Math.Clamp(i / 25 - 1, 0, 12));
        Assert.Equal(
            Enumerable.Range(2, 12).Select(k => 25L * k),
            monitor.Run(x).Events.Where(item => item.End > 50).Select(item => item.Location));
    }

    [Fact]
    public void BadSettingsAreRefusedByName()
    {
        Refused(Status.InvalidArgument, "use window=13 or more",
            () => new StreamMonitor(options: new() { Window = 12 }).Dispose());
        Assert.Contains(
            true,
            new StreamMonitor(options: new() { Window = 13 }).Run(Planning.Simulate("dirichlet", 300, 200, 150)).Alarm);
        Refused(Status.InvalidArgument, "not both",
            () => Calibration.FromReference(Reference, new() { Arl = 100, Alpha = 0.01 }));
        Refused(Status.InvalidArgument, "greater than the window",
            () => Calibration.FromReference(Reference, new() { Arl = 20 }));
        Refused(Status.InvalidData, "needs at least 40, and 100 are wanted",
            () => Calibration.FromReference(Reference.Rows(0, 39)));
        Refused(Status.LimitExceeded, "arl must be at most",
            () => Calibration.FromReference(Reference, new() { Arl = 1e7 }));
        Refused(Status.LimitExceeded, "window must be at most",
            () => new StreamMonitor(options: new() { Window = 2001 }).Dispose());
        Refused(Status.LimitExceeded, "at most 2500 for window=2000", () =>
            new StreamMonitor(options: new() { Window = 2000, Arl = 2501 }).Dispose());
        using var atTheLimit = new StreamMonitor(options: new() { Window = 300, Arl = 111_111.1 });
        Assert.Equal(111_111.1, StreamMonitor.FromBytes(atTheLimit.ToBytes()).Settings.Arl);
        Refused(Status.InvalidArgument, "a calibration fixes", () =>
            new StreamMonitor(Calibration.FromReference(Reference, new() { Arl = 50 }), new() { Window = 9 })
                .Dispose());
        foreach (Method method in new[] { Method.Hac, Method.Whitened, Method.Resample, Method.Empirical })
        {
            var options = new DakOptions { Method = method, Window = 10, Arl = 50, NanPolicy = NanPolicy.Raise };
            Refused(Status.Degenerate, "no variation", () => Calibration.FromReference(new double[60, 3], options));
            Refused(Status.MissingValue, "row 51, column 3", () =>
                Calibration.FromReference(
                    Build(60, 3, (i, k) => (i, k) == (50, 2) ? double.NaN : Reference[i, k]), options));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public unsafe void AStepAllocatesNothing(Method method)
    {
        Assert.True(GCSettings.LatencyMode == GCLatencyMode.Batch,
            "the count of bytes is exact only without background collection");
        using StreamMonitor monitor = Create(method);
        monitor.Run(Stream);
        using StoredObject.Hold held = monitor.Keep();
        var native = (MonitorState*)held.Address;
        nint before = native->Header.Memory.Mark;
        Report report = default;
        var state = new CallState(&report, default);
        fixed (double* rows = Stream)
        {
            long allocated = 0;
            for (int i = 0; i < 130; i++)
            {
                // The first step compiles code.
                allocated = i == 1 ? GC.GetAllocatedBytesForCurrentThread() : allocated;
                var row = new MatrixView(rows + 90 * i, ElementType.Float64, 1, 90, 0, 8);
                MonitorMethods.TakeRow(new Call(&state), new Options(), (new(held.Address), row));
            }

            Assert.Equal(allocated, GC.GetAllocatedBytesForCurrentThread());
        }

        Assert.Equal((260, 0, 0, before),
            (monitor.Time, state.Scratch.Mark, state.Output.Mark, native->Header.Memory.Mark));
    }

    internal static StreamMonitor Create(Method method) => method == Method.Permutation
        ? new StreamMonitor(options: new() { Window = 16, NanPolicy = NanPolicy.Raise })
        : new StreamMonitor(Calibration.FromReference(
            Reference, new() { Method = method, Window = 16, Arl = 100, NanPolicy = NanPolicy.Raise }));
}
