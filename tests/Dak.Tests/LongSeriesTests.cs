using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Tests;

/// <summary>detect and two_sample without the pair matrix.</summary>
public class LongSeriesTests
{
    private const int Rows = 12_000;

    private static readonly DakOptions Omit = new() { NanPolicy = NanPolicy.Omit };

    public static TheoryData<string> AllKinds => [.. Kinds];

    [Theory]
    [MemberData(nameof(AllKinds))]
    public void AColumnIsSortedExactly(string kind) => Assert.All([5, 33, 2049, 70_000], rows =>
    {
        double[,] x = Make(kind, rows, 3);
        InCall(x, (call, view) =>
        {
            for (int k = 0; k < 3; k++)
            {
                SortedRows sorted = new ColumnSorter(call.Scratch, rows).Sort(view.SliceColumns(k, 1));
                int[] expected =
                    [.. Enumerable.Range(0, rows).Where(i => !double.IsNaN(x[i, k])).OrderBy(i => x[i, k])];
                Assert.Equal(
                    expected.Select((row, place) =>
                        place > 0 && x[row, k] == x[expected[place - 1], k] ? row | SortedRows.Tied : row),
                    sorted.Entries.ToArray());
            }
        });
    });

    [Theory]
    [InlineData(12)]
    [InlineData(40)]
    public void EachKindOfChangeIsFoundAndNamed(int columns)
    {
        double[,] shared = Noise(Rows, 1, 1);
        double[,] x = Noise(Rows, columns, 0, (i, k, noise) =>
            (i < 2400 ? 0 : k % 2 - 0.5) + (i >= 7200 && k == 5 ? 4 : 0)
            + (i < 4800 ? noise : i < 9600 ? 2 * noise : 1.6 * noise + 1.2 * shared[i, 0]));
        DetectResult found = ChangePoints.Detect(x);
        AreNear([2400, 4800, 7200, 9600], found, within: 20);
        Assert.Equal(
            [ChangeKind.Level, ChangeKind.Spread, ChangeKind.FewColumns, ChangeKind.Dependence],
            found.Changes.Select(change => change.Kind));
        Assert.Equal([5], found.Changes[2].Columns);
        Assert.Equal((Serial.Independent, false), (found.Serial, found.Exact));

        // A shift of half a standard deviation has P(after > before) - P(after < before) = 0.276.
        Assert.InRange(found.Changes[0].Size, 0.24, 0.32);
    }

    [Fact]
    public void AShiftThatCorrelatedColumnsHideIsFound()
    {
        double[,] shared = Noise(Rows, 1, 1);
        double[,] x = Noise(Rows, 4, 0, (i, k, noise) => 20 * shared[i, 0] + noise + (i >= 5000 ? k % 2 - 0.5 : 0));
        AreNear([5000], ChangePoints.Detect(x), within: 50);
    }

    [Theory]
    [InlineData(1, 12)]
    [InlineData(30, 12)]
    public void AShortBurstIsFound(int columns, int length) => Assert.Equal(
        [7000, 7000 + length],
        ChangePoints.Detect(Noise(Rows, columns, 0, (i, _, noise) => noise + (i >= 7000 && i < 7000 + length ? 9 : 0)))
            .Locations);

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("lone spikes", 16)]
    [InlineData("wild rows", 100)]
    [InlineData("a missing end", 16)]
    [InlineData("levels that multiply", 16)]
    public void AwkwardDependentRowsShowTheirOneChange(string kind, int columns) => Assert.InRange(Tally(10, seed =>
    {
        double[] latest = new double[columns];
        double[,] x = Noise(3000, columns, seed, (i, k, noise) =>
        {
            latest[k] = 0.9 * latest[k] + 0.436 * noise;
            double value = latest[k] + (i < 1400 ? 0 : 6 * (k % 2) - 3);
            return kind switch
            {
                "lone spikes" => i % 300 == 150 && k == 0 ? 1e6 : value,
                "wild rows" => i % 1000 == 150 ? 50 : value,
                "a missing end" => i >= 2950 ? double.NaN : value,
                _ => Math.Exp(value),
            };
        });
        return ChangePoints.Detect(x, Omit).Locations is not [1400];
    }), 0, 1);

    [Fact]
    public void HundredsOfChangesAreFound()
    {
        // Evenly spaced, they would be a season.
        var random = new Random(0);
        long last = 0;
        long[] changes = [.. Enumerable.Range(0, 220).Select(_ => last += random.Next(20, 101))];
        int Segment(int row) => changes.Count(change => change <= row);
        double[,] x = Noise((int)last + 60, 3, 0, (i, k, noise) => noise + 3 * (Segment(i) % (2 + k % 2)));
        AreNear(changes, ChangePoints.Detect(x), within: 3);
    }

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("continuous")]
    [InlineData("counts")]
    [InlineData("gaps")]
    [InlineData("extremes")]
    public void IndependentRowsRarelyShowAChange(string kind) => Assert.InRange(
        Tally(100, seed => ChangePoints.Detect(Make(kind, 3000, 4, seed), Omit).Changes.Count > 0), 0, 8);

    [Theory]
    [InlineData("walk")]
    [InlineData("heavy walk")]
    [InlineData("heavy memory")]
    [InlineData("steep trend")]
    [InlineData("season")]
    public void OwnMovementIsNoChangeAndAJumpBesideItIsOne(string movement)
    {
        double[,] Series(int seed, double jump)
        {
            double[,] scales = Noise(Rows, 2, seed + 100);
            double[] latest = new double[2];
            return Noise(Rows, 2, seed, (i, k, noise) => (i >= 7000 ? jump : 0) + movement switch
            {
                "walk" => latest[k] += noise,
                "heavy walk" => latest[k] += noise * Math.Exp(scales[i, k] / 2) / 10,
                "heavy memory" => latest[k] = 0.9 * latest[k] + noise * Math.Exp(scales[i, k] / 2),
                "steep trend" => noise + i / 10.0,
                _ => noise + 3 * Math.Sin(i / 20.0 + k),
            });
        }

        Assert.InRange(Tally(6, seed => ChangePoints.Detect(Series(seed, 0)).Changes.Count > 0), 0, 1);
        DetectResult found = ChangePoints.Detect(Series(0, 25));
        AreNear([7000], found, within: 3);
        Assert.Equal((Serial.Dependent, ChangeKind.Level), (found.Serial, found.Changes[0].Kind));
    }

    [Fact]
    public void AWalkThatSpeedsUpChangesItsSpread()
    {
        double latest = 0;
        DetectResult found = ChangePoints.Detect(Noise(Rows, 1, 0, (i, _, noise) => latest += noise * (1 + i / 8000)));
        AreNear([8000], found, within: 40);
        Assert.Equal((ChangeKind.Spread, true), (found.Changes[0].Kind, found.Drifts));
    }

    [Theory]
    [InlineData(Serial.Auto)]
    [InlineData(Serial.Dependent)]
    public void WhatOnlyLooksLikeAChangeIsNone(Serial serial)
    {
        var random = new Random(0);
        double[][,] series =
        [
            new double[Rows, 2], Build(Rows, 1, (i, _) => i * 0.1), Build(Rows, 1, (i, _) => i % 2),
            Build(Rows, 1, (_, _) => random.Next(50) == 0 ? 1 : 0),
            Noise(Rows, 3, 0, (i, k, noise) => i > 3000 * (k + 1) && k < 2 ? double.NaN : noise),
        ];
        Assert.All(series, x => Assert.Empty(ChangePoints.Detect(x, Omit with { Serial = serial }).Changes));
        DetectResult wild =
            ChangePoints.Detect(Noise(Rows, 20, 0, (i, _, noise) => i == 500 ? 50 : noise), new() { Serial = serial });
        Assert.Empty(wild.Changes);
        Assert.Equal([500], wild.Outliers);
    }

    [Theory]
    [InlineData(Serial.Auto)]
    [InlineData(Serial.Dependent)]
    public void ACountAndALeastSizeAreKept(Serial serial)
    {
        double[,] x = Noise(Rows, 2, 0, (i, _, noise) => noise + (i >= 3000 ? 5 : 0) + (i >= 7000 ? 1 : 0));
        DetectResult With(int? changes, int minSize) =>
            ChangePoints.Detect(x, new() { Serial = serial, NChanges = changes, MinSize = minSize });
        Assert.Empty(With(0, 2).Changes);
        AreNear([3000], With(1, 2), within: 1);
        Assert.Equal([3000, 6000, 9000], With(3, 3000).Locations);
        Assert.Equal(500, With(500, 1).Locations.Distinct().Count());
        long[] ends = [0, .. With(null, 3500).Locations, Rows];
        Assert.Contains(ends, end => Math.Abs(end - 7000) <= 20);
        Assert.All(ends.Zip(ends.Skip(1)), pair => Assert.True(pair.Second - pair.First >= 3500));
    }

    [Fact]
    public void AGapAtAChangeLiesInItsInterval()
    {
        double[,] x = Noise(Rows, 3, 0, (i, _, noise) => i is >= 6900 and < 7100 ? double.NaN : noise + i / 7000);
        DetectResult found = ChangePoints.Detect(x, Omit);
        Change change = Assert.Single(found.Changes);
        Assert.True(found.Serial == Serial.Independent && change.Low <= 6900 && change.High >= 7100);
        Refused(
            Status.MissingValue, "row 6901, column 1",
            () => ChangePoints.Detect(x, new() { NanPolicy = NanPolicy.Raise }));
    }

    [Fact]
    public void DependentRowsThatAreCalledIndependentAreDoubted() => Warned(
        Warnings.Autocorrelation,
        new() { Serial = Serial.Independent },
        options => ChangePoints.Detect(Remembering(Rows, 1, (_, _, value) => value), options));

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void OneRowMoreThanPairSumsTakeChangesNothing(int columns)
    {
        double[,] x = Noise(Limits.PairedRows + 1, columns, 0, (i, _, noise) => noise + 2 * (i / 640 % 2));
        AreNear([640, 1280, 1920], ChangePoints.Detect(x), within: 3);
        AreNear([640, 1280, 1920], ChangePoints.Detect(x.Rows(0, Limits.PairedRows)), within: 3);
    }

    [Fact]
    public void FiveRowsStandOutOfAHundredThousand() => Assert.Equal(
        [61_000, 61_005],
        ChangePoints.Detect(Noise(100_000, 1, 0, (i, _, noise) => noise + (i is >= 61_000 and < 61_005 ? 50 : 0)))
            .Locations);

    [Theory]
    [InlineData("continuous", Ties.Midrank, 40)]
    [InlineData("counts", Ties.Strict, 560)]
    [InlineData("decimals", Ties.Midrank, 300)]
    [InlineData("tied gaps", Ties.Strict, 100)]
    public void TwoSamplesGetTheSameTestWithoutPairs(string kind, Ties ties, int split) =>
        InCall(Make(kind, 600, 6), (call, x) =>
        {
            Options options = new() { Ties = ties, NanPolicy = NanPolicy.Omit, Location = split, Permutations = 9999 };
            TwoSampleLayout byPairs = TwoSampleMethod.Perform(call, options, new Source(x));
            TwoSampleLayout without = LongTwoSampleMethod.Perform(call, options, x);
            bool hasGaps = kind == "tied gaps";
            Assert.Equal(byPairs.Discrepancy, without.Discrepancy, hasGaps ? 1e-7 : 1e-12);
            Assert.Equal(byPairs.Statistic, without.Statistic, hasGaps ? 0.2 : 0.03);
            Assert.Equal(byPairs.PValue, without.PValue, hasGaps ? 0.1 : 0.03);
        });

    [Fact]
    public void ALargeReferenceTakesASmallBatch()
    {
        TwoSampleResult shifted =
            ChangePoints.TwoSample(Noise(100_200, 4, 0, (i, _, noise) => noise + i / 100_000 * 0.3), 100_000);
        Assert.Equal(0.001, shifted.PValue);
        Assert.InRange(
            Tally(100, seed => ChangePoints.TwoSample(Make("counts", 10_020, 1, seed), 20, new() { Permutations = 99 })
                .Reject),
            0, 11);
        Warned(Warnings.Autocorrelation, new() { Serial = Serial.Independent }, options =>
            ChangePoints.TwoSample(Remembering(Rows, 2, (_, _, value) => value), 200, options));
        Warned(Warnings.UnevenGaps, Omit, options => ChangePoints.TwoSample(
            Noise(Rows, 5, 0, (i, k, noise) => i >= 200 && (i + k) % 3 > 0 ? double.NaN : noise), 200, options));
    }

    private static void AreNear(long[] expected, DetectResult found, int within) =>
        Assert.Equal(expected, found.Locations, (a, b) => Math.Abs(a - b) <= within);
}
