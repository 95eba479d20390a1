namespace Dak.Tests;

/// <summary>
/// What anyone can see is found, and what only looks like a change is not. A case may miss in 3 of 12 seeded runs, as a
/// false change has a chance of up to a tenth in each.
/// </summary>
public class ModelTests
{
    private const int Runs = 12, Misses = 3;

    private static readonly long[] Jittered = [.. Enumerable.Range(1, 24).Select(k => 60L * k + k * k * 7 % 37 - 18)];

    private static readonly Dictionary<string, (Func<int, double[,]> Draw, long[] Truth, int Margin)> Cases = new()
    {
        ["a burst in dependent rows"] =
            (s => Ar(500, 1, s, 0.3, (i, _) => i is >= 400 and < 411 ? 20 : 0), [400, 411], 0),
        ["a burst of two rows"] = (s => Ar(300, 1, s, 0, (i, _) => i is 100 or 101 ? 50 : 0), [100, 102], 0),
        ["a staircase"] = (s => Ar(100, 1, s, 0, (i, _) => 6 * (i * i / 2000)), [45, 64, 78, 90], 1),
        ["the last six rows"] = (s => Ar(180, 1, s, 0.5, (i, _) => i >= 174 ? 1000 : 0), [174], 0),
        ["a jump along a trend"] = (s => Ar(100, 1, s, 0, (i, _) => i + (i >= 40 ? 1e4 : 0)), [40], 0),
        ["a jump along many trends"] = (s => Ar(100, 30, s, 0, (i, _) => i + (i >= 40 ? 1e4 : 0)), [40], 0),
        ["a step beside a huge one"] =
            (s => Ar(300, 1, s, 0.3, (i, _) => i >= 200 ? 1e8 + 60 : i / 100 * 1e8), [100, 200], 0),
        ["a sensor stuck half the time"] = (s => Noise(100, 1, s, (i, _, v) => i < 50 ? v : 1e200), [50], 0),
        ["sensors that report in turn"] =
            (s => Ar(300, 5, s, 0, (i, k) => i % 5 != k ? double.NaN : i / 150 * 100), [150], 0),
        ["nine tenths missing"] = (s => Thinned(Ar(250, 20, s, 0, (i, _) => i >= 120 ? 10 : 0), s), [120], 2),
        ["a step with gaps beside it"] = (s => Ar(120, 10, s, 0.6, (i, k) =>
            (i + 2 * k) % 11 < 2 ? double.NaN : i >= 70 && k < 5 ? 30 : 0), [70], 0),
        ["a bend"] = (s => Ar(150, 1, s, 0, (i, _) => 0.3 * Math.Max(0, i - 90)), [90], 5),
        ["a bend in ten columns"] = (s => Ar(200, 10, s, 0, (i, _) => 0.1 * Math.Max(0, i - 120)), [120], 8),
        ["a ramp in ten columns"] = (s => Ar(300, 10, s, 0, (i, _) => 0.3 * Math.Clamp(i - 119, 0, 20)), [120], 4),
        ["a wider spread in dependent rows"] = (s => Scaled(Ar(300, 1, s, 0.6, (_, _) => 0), 150, 5), [150], 8),
        ["a step under a square wave"] = (s => Ar(672, 1, s, 0, (i, _) => Shift(i) + (i >= 300 ? 1000 : 0)), [300], 0),
        ["a cycle that fails to come"] = (s => Ar(672, 1, s, 0, (i, _) => i / 24 == 10 ? 0 : Shift(i)), [249, 258], 1),
        ["evenly spaced steps"] = (s => Ar(600, 1, s, 0, (i, _) => i / 100 % 2 * 5), [100, 200, 300, 400, 500], 1),
        ["nearly evenly spaced steps"] = (s => Ar(1500, 1, s, 0, (i, _) => 5 * (Passed(Jittered, i) % 2)), Jittered, 1),
        ["many steps in dependent rows"] =
            (s => Ar(1500, 1, s, 0.6, (i, _) => 6 * Math.Abs(Passed(Jittered, i) % 6 - 3)), Jittered, 1),
        ["three bends"] = (s => Ar(400, 1, s, 0, (i, _) => Zigzag(i)), [90, 200, 310], 6),
        ["a season that triples"] = (s => Ar(600, 1, s, 0, (i, _) => (i < 306 ? 3 : 9) * Daily(i)), [306], 8),
        ["a season that ends"] = (s => Ar(600, 1, s, 0, (i, _) => i < 402 ? 5 * Daily(i) : 0), [402], 12),
        ["a doubled spread in many columns"] = (s => Scaled(Ar(60, 1000, s, 0.3, (_, _) => 0), 25, 2), [25], 1),
        ["half of the trends go missing"] =
            (s => Ar(120, 40, s, 0.3, (i, k) => i >= 80 && k < 20 ? double.NaN : i / 15.0), [], 0),
        ["soft steps in ever new directions"] = (s => SoftSteps(s, rows: 4), [60, 120, 180, 240], 4),
        ["ramps in ever new directions"] = (s => SoftSteps(s, rows: 8), [60, 120, 180, 240], 8),
        ["ten long walks"] = (s => Summed(Noise(1500, 10, s)), [], 0),
        ["a step in held values"] = (s => Held(Ar(80, 1, s, 0, (i, _) => i / 40 * 6), 5), [200], 0),
        ["a step in whole degrees"] = (s => Degrees(s, step: 8), [1200], 2),
        ["a sine in whole degrees"] = (s => Degrees(s, step: 0), [], 0),
        ["held values"] = (s => Held(Noise(80, 3, s), 5), [], 0),
        ["rare counts in three columns"] = (s => Noise(1000, 3, s, (_, _, v) => v > 2.33 ? 1 : 0), [], 0),
        ["rare counts in twenty columns"] = (s => Noise(100, 20, s, (_, _, v) => v > 2 ? 1 : 0), [], 0),
        ["one or two rare events"] = (s => Noise(200, 1, s, (_, _, v) => v > 2.5 ? 1 : 0), [], 0),
        ["a square wave in one of twenty"] = (s => Ar(480, 20, s, 0, (i, k) => k == 7 ? Shift(i) : 0), [], 0),
        ["a pulse every day"] = (s => Ar(600, 1, s, 0, (i, _) => i % 24 == 5 ? 20 : 0), [], 0),
        ["skewed dependent noise"] = (s => Mapped(Ar(300, 1, s, 0.8, (_, _) => 0), v => Math.Exp(2 * v)), [], 0),
        ["levels that multiply"] =
            (s => Mapped(Ar(400, 8, s, 0.9, (i, k) => i < 150 ? 0 : 6 * (k % 2) - 3), Math.Exp), [150], 0),
        ["an outage in skewed noise"] = (s => Mapped(
            Ar(300, 1, s, 0.6, (i, _) => i is >= 120 and < 132 ? -99 : 0), v => Math.Exp(v / 2)), [120, 132], 1),
        ["wet and dry spells"] = (s => Mapped(Ar(300, 1, s, 0.8, (_, _) => -0.5), v => Math.Max(v, 0)), [], 0),
        ["skewed noise along a trend"] = (s => Noise(300, 1, s, (i, _, v) => Math.Exp(v) + i / 10.0), [], 0),
        ["a parabola"] = (s => Ar(300, 1, s, 0, (i, _) => i * i / 100.0), [], 0),
        ["exponential growth"] = (s => Ar(300, 1, s, 0, (i, _) => Math.Exp(i / 50.0)), [], 0),
        ["a sensor that sticks"] = (s => StuckFrom(Ar(300, 1, s, 0.6, (_, _) => 0), 120), [120], 4),
        ["five sensors that stick"] = (s => StuckFrom(Ar(300, 5, s, 0.6, (_, _) => 0), 120), [120], 4),
        ["a short run between standstills"] =
            (s => Noise(2000, 1, s, (i, _, v) => i is >= 200 and < 300 ? 10 + v : 0), [200, 300], 0),
        ["counts between standstills"] = (s => Noise(1000, 1, s, (i, _, v) =>
            i is >= 200 and < 250 ? Math.Max(0, Math.Round(3 + 1.7 * v)) : 0), [200, 250], 6),
        ["a ramp in whole numbers"] = (s => Build(600, 1, (i, _) => Math.Clamp(i - 199, 0, 20 + s)), [200], 1),
        ["a slow trend in whole numbers"] =
            (s => Noise(1000, 1, s, (i, _, v) => Math.Round(i / 100.0 + v / 20)), [], 0),
        ["many walks with momentum"] = (s => Summed(Ar(120, 100, s, 0.3, (_, _) => 0)), [], 0),
        ["a sawtooth"] = (s => Ar(600, 1, s, 0, (i, _) => i % 50 / 2.0), [], 0),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheChangesAreThoseThatWereMade(string name)
    {
        (Func<int, double[,]> draw, long[] truth, int margin) = Cases[name];
        Assert.InRange(Tally(Runs, seed => ChangePoints.Detect(draw(seed)).Locations is var found
            && (found.Count != truth.Length
            || found.Zip(truth).Any(pair => Math.Abs(pair.First - pair.Second) > margin))),
            0, Misses);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(2100)]
    public void ColumnsThatEachStepAloneAreNamedAmongDriftingOnes(int columns)
    {
        double[,] drifting = Ar(200, columns, 1, 0.9, (_, _) => 0);
        double[,] x = Noise(200, columns, 0, (i, k, v) =>
            k % 3 == 2 ? drifting[i, k] : v + (k < 18 && k % 3 == 0 && i >= 30 + 9 * k ? 20 : 0));
        Assert.Equal(
            Enumerable.Range(0, 6).Select(k => (30L + 27 * k, 3L * k)),
            ChangePoints.Detect(x, new() { Alpha = 0.01 }).Changes.Select(change =>
                (change.Location, change.Columns[0])));
    }

    // The pool by itself finds a change in 23 of these runs.
    [Fact]
    public void AFaintWalkThatTheColumnsShareIsSeldomAChange() => Assert.InRange(
        Tally(40, seed => Summed(Noise(150, 1, 100 + seed)) is var walk && ChangePoints.Detect(
            Noise(150, 30, seed, (i, k, v) => v + 0.14 * Math.Cos(k) * walk[i, 0])).Locations.Count > 0),
        0, 14);

    // In these draws the factor happens to swing regularly enough for the pool.
    [Theory]
    [InlineData(1066)]
    [InlineData(1150)]
    [InlineData(1398)]
    public void ASharedFactorIsNoSeason(long seed) => Assert.Empty(
        ChangePoints.Detect(Planning.Simulate("same_marginals", d: 200, seed: seed)).Periods);

    [Fact]
    public void ARampHasItsRowsAndABendItsColumn()
    {
        double[,] x =
            Ar(300, 3, 0, 0, (i, k) => k == 0 ? 3 * Math.Clamp(i - 79, 0, 12) : k == 2 ? Math.Max(0, i - 200) : 0);
        IReadOnlyList<Change> changes = ChangePoints.Detect(x, new() { Alpha = 0.01 }).Changes;
        Assert.Equal([(ChangeKind.Ramp, 80, 12, 0), (ChangeKind.Slope, 200, 1, 2)],
            changes.Select(change => (change.Kind, change.Location, change.Duration, change.Columns[0])));
    }

    [Theory]
    [InlineData(1, 0.0)]
    [InlineData(1, 0.5)]
    [InlineData(20, 0.0)]
    [InlineData(20, 0.5)]
    public void ABiggerStepHasASmallerPValue(int columns, double coefficient) => Assert.All(
        Enumerable.Range(0, 5), seed =>
    {
        double[] pValues = [.. ((double[])[10, 50, 1000]).Select(size =>
            ChangePoints.Detect(Ar(180, columns, seed, coefficient, (i, _) => i / 90 * size)).PValue)];
        Assert.True(pValues[0] > pValues[1] && pValues[1] > pValues[2] && pValues[2] > 0, string.Join(' ', pValues));
    });

    [Fact]
    public void SeasonsAreFoundOrGivenAndReported()
    {
        double[,] x = Ar(1500, 1, 0, 0, (i, _) => (i % 7 > 4 ? 5 : 0) + 9 * Math.Sin(2 * Math.PI * i / 91.3));
        Assert.Equal([7, 91.3], ChangePoints.Detect(x).Periods.Order(), (a, b) => Math.Abs(a - b) < 0.05);
        Assert.Equal([7, 91.3], ChangePoints.Detect(x, new() { Periods = [7, 91.3] }).Periods);
        Assert.Empty(ChangePoints.Detect(x, new() { Periods = [] }).Periods);
        DetectResult noiseless = ChangePoints.Detect(Build(480, 1, (i, _) => Shift(i)));
        Assert.Equal((24, 0), (Assert.Single(noiseless.Periods), noiseless.Changes.Count));
        Refused(Status.InvalidArgument, "come round twice", () => ChangePoints.Detect(x, new() { Periods = [800] }));
    }

    [Fact]
    public void AHoleInTheDatesIsAGap()
    {
        double[] days = [.. Enumerable.Range(0, 1461).Where(day => day is < 500 or >= 560).Select(day => (double)day)];
        double[,] x = Noise(days.Length, 1, 0, (i, _, v) => v + 10 * Math.Sin(2 * Math.PI * days[i] / 365.25));
        DetectResult found =
            ChangePoints.Detect(x, new() { Times = days, TimeUnit = TimeSpan.FromDays(1), Alpha = 0.01 });
        Assert.Empty(found.Changes);
        Assert.Equal(365.24, Assert.Single(found.Periods), 0.01);
        Assert.Contains(500, ChangePoints.Detect(x).Locations);
    }

    [Fact]
    public void WeekendsThatNeverHaveARowAreNotTime()
    {
        double[] days = [.. Enumerable.Range(0, 280).Where(day => day % 7 < 5).Select(day => (double)day)];
        double[,] x = Noise(days.Length, 1, 0, (i, _, v) => v + (i % 5 == 4 ? 3 : 0));
        Assert.Equal([5], ChangePoints.Detect(x, new() { Times = days, TimeUnit = TimeSpan.FromDays(1) }).Periods);
    }

    // Of 200 uniform p-values, more than 20 are at most 0.05 once in a thousand times.
    [Theory]
    [InlineData(1, 0.0)]
    [InlineData(1, 0.7)]
    [InlineData(5, 0.5)]
    public void AKnownDateIsTestedAgainstTheNoiseAndTheSeason(int columns, double coefficient)
    {
        Change Tested(int seed, double size) => Assert.Single(ChangePoints.Detect(
            Ar(120, columns, seed, coefficient, (i, _) => i % 12 / 3.0 + (i >= 70 ? size : 0)),
                new() { At = [70] }).Changes);
        Assert.InRange(Tally(200, seed => Tested(seed, 0).PValue <= 0.05), 1, 20);
        Assert.InRange(
            Tally(20, seed => Tested(seed, 4) is { PValue: <= 0.05, Location: 70, Low: 70, High: 70 }), 18, 20);
    }

    [Fact]
    public void OtherChangesNeitherHideAKnownOneNorAreReported()
    {
        static double[,] Draw(int seed) => Ar(200, 1, seed, 0, (i, _) => (i >= 50 ? 500 : 0) + (i >= 130 ? 1.5 : 0));
        Assert.InRange(Tally(20, seed => ChangePoints.Detect(Draw(seed), new() { At = [90, 130] }).Changes
            is [{ Location: 90, PValue: > 0.01 }, { Location: 130, PValue: < 0.01 }]), 18, 20);
    }

    [Fact]
    public void StepsAlongATrendHaveNarrowIntervals()
    {
        IReadOnlyList<Change> changes = ChangePoints.Detect(Ar(200, 1, 0, 0, (i, _) => i % 50 / 2.0)).Changes;
        Assert.Equal([(50, 50), (100, 100), (150, 150)], changes.Select(change => (change.Low, change.High)));
    }

    [Theory]
    [InlineData(12, 1000)]
    [InlineData(40, 1000)]
    [InlineData(40, 20_000)]
    [InlineData(80, 3000)]
    public void WideNoiseIsTakenAsIndependent(int rows, int columns) => Assert.InRange(
        Tally(20, seed => ChangePoints.Detect(Noise(rows, columns, seed)).Serial == Serial.Independent), 18, 20);

    [Fact]
    public void SkewedColumnsThatStepAreTakenAsIndependent() => Assert.InRange(
        Tally(20, seed => ChangePoints.Detect(Noise(40, 200, seed, (i, _, v) => Math.Exp(i < 15 ? v : 3 * v - 3)))
            .Serial == Serial.Independent), 17, 20);

    [Fact]
    public void AWeakStepIsGradualAndAClearOneIsNot()
    {
        int Gradual(double size) => Tally(20, seed =>
            ChangePoints.Detect(Ar(120, 1, seed, 0, (i, _) => i / 60 * size)).Changes is [{ Gradual: true }]);
        Assert.InRange(Gradual(0.9), 8, 20);
        Assert.Equal(0, Gradual(6));
    }

    [Fact]
    public void TheAlternativeIsWhatIndependentRowsGive()
    {
        double[,] x = Ar(300, 2, 0, 0.9, (_, _) => 0);
        DetectResult independent =
            ChangePoints.Detect(x, new() { Serial = Serial.Independent, OnWarning = (_, _) => { } });
        Assert.NotEmpty(independent.Locations);
        Assert.Equal(independent.Locations, ChangePoints.Detect(x).Alternative);
        Assert.Null(independent.Alternative);
    }

    [Fact]
    public void OnlyAShareOfPermutationsIsCalledExact()
    {
        DetectResult faint = ChangePoints.Detect(Ar(40, 500, 0, 0, (i, _) => i / 20 * 0.4));
        Assert.Equal((20, true), (Assert.Single(faint.Locations), faint.Exact));
        DetectResult bound = ChangePoints.Detect(Ar(100, 1, 0, 0, (i, _) => i / 50 * 3));
        Assert.Equal((Serial.Independent, false), (bound.Serial, bound.Exact));
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(0, 2)]
    public void AStrictLevelLosesNoOverwhelmingChange(double shift, double scale)
    {
        double[,] x = Scaled(Ar(200, 20, 0, 0, (i, _) => i / 100 * shift), 100, scale);
        Assert.InRange(Assert.Single(ChangePoints.Detect(x, new() { Alpha = 1e-9 }).Locations), 98, 102);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.6)]
    public void ALeastSizeLosesNoChangeThatSatisfiesIt(double coefficient)
    {
        double[,] x = Ar(150, 1, 0, coefficient, (i, _) => i is >= 30 and < 60 or >= 120 ? 15 : 0);
        Assert.Equal([30, 60, 120], ChangePoints.Detect(x, new() { MinSize = 30 }).Locations);
    }

    [Fact]
    public void AJaggedSeasonIsFoundWholeInFewCycles() => Assert.All(Enumerable.Range(0, 10), seed =>
    {
        double[,] profile = Noise(20, 1, 100 + seed), x = Noise(120, 1, seed, (i, _, v) => v + 3 * profile[i % 20, 0]);
        Assert.Equal(20, ChangePoints.Detect(x).Periods.Max());
    });

    // The fourth day never starts, and the series ends so many rows into it.
    [Theory]
    [InlineData(0.0, 2)]
    [InlineData(0.0, 20)]
    [InlineData(0.01, 2)]
    [InlineData(0.01, 20)]
    public void ACycleThatFailsLeavesNoEchoInTheOthers(double spread, int rows)
    {
        double[,] x = Noise(384, 1, 0, (i, _, v) => spread * v + (i < 384 - rows && (i + rows) % 96 < 36 ? 80 : 20));
        Assert.Equal([384 - rows], ChangePoints.Detect(x, new() { Periods = [96] }).Locations);
    }

    [Fact]
    public void ASpikeOnAConstantIsAnOutlier()
    {
        DetectResult found = ChangePoints.Detect(Build(60, 1, (i, _) => i == 17 ? 9 : 2));
        Assert.Equal((17, 0), (Assert.Single(found.Outliers), found.Changes.Count));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void UnitsSignsAndTheOrderOfColumnsChangeNothing(bool areSkewed)
    {
        double[,] x = areSkewed
            ? Mapped(Ar(150, 6, 0, 0.6, (i, k) => i >= 60 ? k : 0), Math.Exp)
            : Ar(150, 6, 0, 0.6, (i, k) => Math.Sin(i / 2.0 + k) + (i >= 60 ? k : 0));
        double[,] other = Build(150, 6, (i, k) => x[i, 5 - k] * (k - 2.5) * Math.Pow(10, 3 * k - 6) + k);
        Change given = Assert.Single(ChangePoints.Detect(x).Changes);
        Change turned = Assert.Single(ChangePoints.Detect(other).Changes);
        Assert.Equal((60, given.Low, given.High, given.Kind), (turned.Location, turned.Low, turned.High, turned.Kind));
        Assert.Equal(Math.Log(given.PValue), Math.Log(turned.PValue), 1e-3);
    }

    private static int Passed(long[] changes, int row) => changes.Count(change => change <= row);

    private static double Zigzag(int i) =>
        0.3 * i - 0.5 * Math.Max(0, i - 90) + 0.4 * Math.Max(0, i - 200) - 0.5 * Math.Max(0, i - 310);

    private static double Daily(int hour) => Math.Sin(hour * Math.PI / 12);

    private static double Shift(int hour) => hour % 24 is >= 9 and < 18 ? 20 : 0;

    private static double[,] Ar(int rows, int columns, int seed, double coefficient, Func<int, int, double> level)
    {
        double[] latest = new double[columns];
        return Noise(rows, columns, seed, (i, k, v) =>
            level(i, k)
                + (latest[k] = i == 0 ? v : coefficient * latest[k] + Math.Sqrt(1 - coefficient * coefficient) * v));
    }

    private static double[,] SoftSteps(int seed, double rows) => Ar(300, 40, seed, 0.3, (i, k) =>
        Enumerable.Range(1, 4).Sum(j => 1.5 * Math.Cos(j * k) * Math.Clamp((i + 1 - 60 * j) / rows, 0, 1)));

    private static double[,] Scaled(double[,] x, int from, double factor) =>
        Build(x.GetLength(0), x.GetLength(1), (i, k) => x[i, k] * (i < from ? 1 : factor));

    private static double[,] Mapped(double[,] x, Func<double, double> map) =>
        Build(x.GetLength(0), x.GetLength(1), (i, k) => map(x[i, k]));

    private static double[,] StuckFrom(double[,] x, int row) =>
        Build(x.GetLength(0), x.GetLength(1), (i, k) => x[Math.Min(i, row), k]);

    private static double[,] Held(double[,] x, int times) =>
        Build(times * x.GetLength(0), x.GetLength(1), (i, k) => x[i / times, k]);

    private static double[,] Thinned(double[,] x, int seed) =>
        Noise(x.GetLength(0), x.GetLength(1), seed + 100, (i, k, v) => v > 1.28 ? x[i, k] : double.NaN);

    private static double[,] Degrees(int seed, double step) => Noise(2000, 1, seed, (i, _, v) =>
        Math.Round(20 + 2 * Math.Sin(2 * Math.PI * i / 288) + v / 10 + (i >= 1200 ? step : 0)));
}
