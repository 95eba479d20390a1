using System.Runtime.InteropServices;
using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Tests;

/// <summary>
/// A call keeps its first failure and runs on to its end. Wherever that comes, nothing may go wrong after.
/// </summary>
public unsafe class CancellationTests
{
    private static readonly Dictionary<string, double[,]> Data = new()
    {
        ["steps"] = Noise(70, 30, 0, (i, _, noise) => noise + i / 25 * 2),
        ["trend"] = Noise(150, 1, 0, (i, _, noise) => noise + i / 60.0),
        ["gaps"] = Noise(60, 40, 0, (i, k, noise) => i >= 40 && k < 20 ? double.NaN : noise + i / 30 * 2),
    };

    private static readonly Options Plain = new() { NanPolicy = NanPolicy.Omit, Threads = 1, Permutations = 99 };

    private static readonly Dictionary<string, Action<Call, MatrixView>> Calls = new()
    {
        ["detect"] = (call, x) => DetectMethod.Perform(call, Plain, new Source(x)),
        ["three detected"] = (call, x) =>
            DetectMethod.Perform(call, Plain with { Serial = Serial.Dependent, NChanges = 3 }, new Source(x)),
        ["known change"] = (call, x) => DetectKnown(call, x, location: 25),
        ["effects"] = (call, x) => EffectsMethod.Perform(call, Plain, (x, new DetectLayout
        {
            Rows = x.Rows,
            Columns = x.Columns,
            Count = 1,
            Changes = call.Scratch.Copy([new ChangeLayout { Location = 25, Duration = 3 }]),
        })),
        ["each"] = (call, x) =>
            DetectEachMethod.Perform(call, Plain, (x.SliceColumns(0, Math.Min(3, x.Columns)), default)),
        ["replicates"] = (call, x) =>
        {
            Block<long> times = call.Scratch.Take<long>(x.Rows);
            for (int row = 0; row < times.Length; row++)
            {
                times[row] = row < 20 ? -row : row / 3;
            }

            ReplicatesMethod.Perform(call, Plain, (x, times));
        },
        ["test"] = (call, x) => TestMethod.Perform(call, Plain, new Source(x)),
        ["lagged test"] = (call, x) => TestMethod.Perform(call, Plain with { MaxLag = 2 }, new Source(x)),
        ["whitened"] = (call, x) => TestMethod.Perform(call, Plain with { Method = Method.Whitened }, new Source(x)),
        ["segment"] = (call, x) => SegmentMethod.Perform(call, Plain, new Source(x)),
        ["lagged segment"] = (call, x) => SegmentMethod.Perform(call, Plain with { MaxLag = 1 }, new Source(x)),
        ["three changes"] = (call, x) =>
            SegmentMethod.Perform(call, Plain with { NChanges = 3, MaxLag = 1 }, new Source(x)),
        ["confidence set"] = (call, x) => ConfidenceSetMethod.Perform(call, Plain with { Level = 0.5 }, new Source(x)),
        ["contributions"] = (call, x) => ContributionsMethod.Perform(call, Plain, new Source(x)),
        ["two samples"] = (call, x) => TwoSampleMethod.Perform(call, Plain with { Location = 25 }, new Source(x)),
        ["resample"] = (call, x) => CalibrateMethod.Perform(call, Plain with { Window = 5, Arl = 6 }, x),
        ["empirical"] = (call, x) => CalibrateMethod.Perform(call, Plain with { Method = Method.Empirical }, x),
        ["gaussian"] = (call, x) =>
            CalibrateMethod.Perform(call, Plain with { Method = Method.Whitened, Window = 9 }, x),
        ["dimension"] = (call, _) => PowerMethods.DimensionNeeded(call, Plain, new StudyLayout { Delta = 0.01 }, 0.8),
    };

    public static TheoryData<string> Names => [.. Calls.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ACallStopsCleanlyAtEveryPoint(string name)
    {
        foreach (double[,] x in Data.Values)
        {
            CancelAtPointAfterPoint(x, Calls[name]);
        }
    }

    [Fact]
    public void DetectStopsCleanlyInEveryView() => Assert.All(
        [
            FourKinds(12), Noise(270, 2, 0, (i, _, noise) => noise + i / 200 * 3), Noise(20, 2050, 0),
            Remembering(60, 12, (i, k, x) => k == 3 && i >= 30 ? x + 30 : i >= 20 ? 5 * x : x),
            Noise(90, 3, 0, (i, k, v) => (i + k) % 11 == 0 ? double.NaN : v + 4 * (i % 6) + Math.Max(0, i - 50)),
            Noise(80, 1, 0, (i, _, noise) => noise + 9 * Math.Sin(i / 1.7) + 9 * (i / 50)),
        ],
        x => CancelAtPointAfterPoint(x, Calls["detect"]));

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("levels")]
    [InlineData("dependence")]
    [InlineData("walk")]
    [InlineData("count")]
    [InlineData("two samples")]
    public void ALongSeriesStopsCleanlyAtEveryPoint(string name)
    {
        double walk = 0;
        double[,] shared = Noise(2600, 1, 1), x = name switch
        {
            "dependence" => Noise(2600, 3, 0, (i, _, noise) => i < 600 ? noise : 0.6 * noise + 0.8 * shared[i, 0]),
            "walk" => Noise(2600, 1, 0, (i, _, noise) => walk += i == 300 ? 40 : i < 700 ? noise : 4 * noise),
            _ => Noise(2600, 2, 0, (i, _, noise) => i % 50 == 0 ? double.NaN : noise + i / 400),
        };
        Options options = name == "count" ? Plain with { NChanges = 4, MinSize = 9 } : Plain with { Location = 50 };
        CancelAtPointAfterPoint(x, name == "two samples"
            ? (call, view) => LongTwoSampleMethod.Perform(call, options, view)
            : (call, view) => DetectMethod.Perform(call, options, new Source(view)));
    }

    private static unsafe void DetectKnown(Call call, MatrixView x, long location) =>
        DetectMethod.Perform(call, Plain with { At = (nint)(&location), AtCount = 1 }, new Source(x));

    // Each of the first points, and then ever sparser ones, until the call gets to its end.
    private static void CancelAtPointAfterPoint(double[,] x, Action<Call, MatrixView> body)
    {
        int point = 1;
        while (IsCancelledAt(point, x, body))
        {
            point += 1 + point / 25;
        }

        Assert.True(point > 1, "the call never asked whether to go on");
    }

    private static bool IsCancelledAt(int point, double[,] x, Action<Call, MatrixView> body)
    {
        Report report = default;
        var state = new CallState(&report, Managed.Host);
        var call = new Call(&state);
        int left = point;
        call.Watch(new Progress((nint)(delegate* unmanaged<double, int*, int>)&CountDown, (nint)(&left), 0));
        fixed (double* values = x)
        {
            body(call,
                new MatrixView(values, ElementType.Float64, x.GetLength(0), x.GetLength(1), 8 * x.GetLength(1), 8));
        }

        // Once it has said stop, the callback is not asked again.
        Assert.True(left >= 0);
        Assert.Equal(left == 0 ? Status.Cancelled : Status.Ok, call.End());
        return left == 0;
    }

    [UnmanagedCallersOnly]
    private static int CountDown(double fraction, int* left)
    {
        *left = fraction is >= 0 and <= 1 ? *left - 1 : -1;
        return *left <= 0 ? 1 : 0;
    }
}
