namespace Dak.Tests;

/// <summary>What detect says of clear cases. Its rates are checked with the studies, in tests/python.</summary>
public class DetectTests
{
    private static readonly DakOptions Omit = new() { NanPolicy = NanPolicy.Omit, Alpha = 0.01 };

    public static TheoryData<Serial> Routes => [Serial.Independent, Serial.Dependent];

    [Fact]
    public void AStepInAWalkIsTheOnlyChange()
    {
        double[,] x = Walk(120, 200, (i, _) => i >= 43 ? 1 : 0);
        DetectResult found = ChangePoints.Detect(x);
        Assert.Equal([43], found.Locations);
        Assert.Equal((Serial.Dependent, true), (found.Serial, found.Drifts));
        Assert.InRange(found.PValue, double.Epsilon, 1e-6);
        Assert.Contains("use detect", Warned(Warnings.Autocorrelation,
            new() { Serial = Serial.Independent }, options => ChangePoints.Test(x, options)), StringComparison.Ordinal);
        Assert.Contains("leave serial at 'auto'", Warned(Warnings.Autocorrelation,
            new() { Serial = Serial.Independent }, options => ChangePoints.Detect(x, options)),
            StringComparison.Ordinal);
    }

    [Fact]
    public void TheTopColumnsAreSharedAmongTheChanges()
    {
        double[,] x = Noise(90, 3000, 0, (i, k, noise) => noise + (k < 40 && i >= 30 || k >= 2960 && i >= 60 ? 4 : 0));
        DetectResult found = ChangePoints.Detect(x, new() { NChanges = 2 });
        Assert.Equal(30, found.TopColumns.Distinct().Count());
        Assert.All(found.TopColumns.Take(15), column => Assert.InRange(column, 0, 39));
        Assert.All(found.TopColumns.Skip(15), column => Assert.InRange(column, 2960, 2999));
    }

    [Fact]
    public void IndependentRowsGetPValuesBetweenTheNeighbours()
    {
        double[,] x = Noise(90, 300, 0, (i, _, noise) => noise + (i >= 30 ? 1 : 0) + (i >= 60 ? 0.25 : 0));
        DetectResult found = ChangePoints.Detect(x);
        Assert.Equal((Serial.Independent, false), (found.Serial, found.Drifts));
        Assert.Equal([30, 60], found.Locations);
        Assert.All(found.Changes, change => Assert.InRange(change.PValue, double.Epsilon, 0.002));
    }

    // Of 1000 uniform p-values, more than 73 are at most 0.05, or more than 550 at most 0.5, once in a thousand times.
    [Theory]
    [InlineData(12, 1)]
    [InlineData(20, 30)]
    public void PValuesOfIndependentRowsAreValidAndNotWasteful(int rows, int columns)
    {
        double[] pValues = [.. Enumerable.Range(0, 1000).Select(seed => ChangePoints.Detect(
            Noise(rows, columns, seed), new() { Serial = Serial.Independent, Seed = seed }).PValue)];
        Assert.InRange(pValues.Count(p => p <= 0.05), 20, 73);
        Assert.InRange(pValues.Count(p => p <= 0.5), 350, 550);
    }

    [Theory]
    [MemberData(nameof(Routes))]
    public void AChangeNamesItsOwnColumnsAndItsKind(Serial serial)
    {
        double[,] x = Noise(150, 8, 0, (i, k, noise) => k switch
        {
            1 or 4 or 6 => noise + (i >= 50 ? 20 : 0),
            2 or 3 or 7 => noise + (i >= 100 ? -2 : 0),
            _ => noise,
        });
        IReadOnlyList<Change> changes = ChangePoints.Detect(x, Omit with { Serial = serial }).Changes;
        Assert.Equal([[1, 4, 6], [2, 3, 7]], changes.Select(change => change.Columns.Order().ToArray()));
        Assert.All(changes, change => Assert.Equal(ChangeKind.Level, change.Kind));
        Assert.Equal(1, changes[0].Size, 1e-9);

        // P(after < before) - P(after > before) for a shift of two standard deviations.
        Assert.Equal(0.84, changes[1].Size, 0.08);
    }

    [Fact]
    public void AWiderSpreadIsNotAShift()
    {
        double[,] x = Noise(80, 50, 0, (i, _, noise) => i < 30 ? noise : 10 * noise);
        Change change = Assert.Single(ChangePoints.Detect(x).Changes);
        Assert.Equal((30, ChangeKind.Spread), (change.Location, change.Kind));
    }

    [Theory]
    [InlineData(Serial.Auto, 0)]
    [InlineData(Serial.Auto, 7)]
    [InlineData(Serial.Dependent, 7)]
    [InlineData(Serial.Dependent, 59)]
    public void AWildRowIsListedAndHidesNothing(Serial serial, int wild)
    {
        double[,] x = Noise(60, 1000, 0, (i, _, noise) => noise + (i >= 25 ? 0.3 : 0) + (i == wild ? 4 : 0));
        DetectResult found = ChangePoints.Detect(x, new() { Serial = serial });
        Assert.Equal([25], found.Locations);
        Assert.Equal([wild], found.Outliers);
    }

    [Fact]
    public void AWildValueInOneSeriesIsListed() =>
        Assert.Equal([70], ChangePoints.Detect(Noise(100, 1, 0, (i, _, noise) => i == 70 ? 40 : noise)).Outliers);

    [Fact]
    public void AShortSegmentIsTwoChanges()
    {
        DetectResult found = ChangePoints.Detect(Walk(100, 200, (i, _) => i is >= 50 and < 54 ? 3 : 0));
        Assert.Equal([50, 54], found.Locations);
        Assert.Empty(found.Outliers);
    }

    [Fact]
    public void ABusyStretchIsNoStringOfChanges()
    {
        double[,] x = Noise(120, 200, 0, (i, _, noise) => noise * (1 + 5 * Math.Exp(-Math.Pow((i - 60) / 12.0, 2))));
        Assert.Empty(ChangePoints.Detect(Summed(x)).Changes);
    }

    [Fact]
    public void ChangesAreFoundAcrossWindowsAndScales()
    {
        DetectResult found = ChangePoints.Detect(Walk(700, 100, (i, _) => (i + 64) / 192 * 2), Omit);
        Assert.Equal([128, 320, 512], found.Locations);
        Assert.All(found.Changes, change => Assert.InRange(change.Location, change.Low, change.High));
    }

    [Fact]
    public void AnIntervalTakesInTheEmptyRowsAtAChange()
    {
        double[,] x = Walk(100, 100, (i, _) => i is >= 40 and < 45 ? double.NaN : i >= 42 ? 3 : 0);
        Change change = Assert.Single(ChangePoints.Detect(x, Omit).Changes);
        Assert.Equal((40, 45), (change.Low, change.High));
    }

    [Fact]
    public void SensorsThatGoOfflineAreNoChange()
    {
        double[,] x = Walk(120, 100, (i, k) => i >= 80 && k < 50 ? double.NaN : i / 30.0 + (i >= 30 ? 2 : 0));
        Assert.Equal([30], ChangePoints.Detect(x, Omit).Locations);
        using var sums = new Accumulator(Omit);
        sums.Add(x);
        Assert.Contains("after row 80", Warned(Warnings.UnevenGaps, Omit,
            options => Assert.Equal([30], sums.Detect(options).Locations)), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Routes))]
    public void AGivenCountIsMetWithTheStrongestFirst(Serial serial)
    {
        double[,] x = Noise(90, 100, 0, (i, _, noise) => noise + (i >= 30 ? 0.8 : 0) + (i >= 60 ? 3 : 0));
        DetectResult Given(int count) =>
            ChangePoints.Detect(x, new() { Serial = serial, NChanges = count, MinSize = 6 });
        Assert.Equal([60], Given(1).Locations);
        DetectResult five = Given(5);
        long[] ends = [0, .. five.Locations, 90];
        Assert.Equal(7, ends.Length);
        Assert.All(ends.Zip(ends[1..]), pair => Assert.True(pair.Second - pair.First >= 6));
        Assert.Equal([30, 60], five.Changes.Where(change => change.PValue < 0.003).Select(change => change.Location));
    }

    [Fact]
    public void AnAccumulatorGivesAllButTheColumns()
    {
        double[,] x = Walk(60, 600, (i, _) => i >= 25 ? 1 : 0);
        using var sums = new Accumulator();
        sums.Add(x);
        Change whole = Assert.Single(ChangePoints.Detect(x).Changes), summed = Assert.Single(sums.Detect().Changes);
        Assert.Equal((25, whole.Low, whole.High), (summed.Location, summed.Low, summed.High));
        Assert.InRange(summed.PValue, double.Epsilon, 1e-6);
        Assert.Equal((5, 0, double.NaN), (whole.Columns.Count, summed.Columns.Count, summed.Size));
    }

    [Theory]
    [MemberData(nameof(Routes))]
    public void DataWithoutNoiseGetsTheObviousAnswer(Serial serial)
    {
        DetectResult flat = ChangePoints.Detect(new double[40, 3], new() { Serial = serial });
        Assert.Equal((0, 1), (flat.Changes.Count, flat.PValue));
        double[,] step = Build(40, 1, (i, _) => i < 17 ? 0 : 1);
        Assert.Equal([17], ChangePoints.Detect(step, new() { Serial = serial }).Locations);
    }

    [Fact]
    public void AStraightLineOnlyDrifts()
    {
        DetectResult line = ChangePoints.Detect(Build(100, 1, (i, _) => i));
        Assert.Equal((0, true), (line.Changes.Count, line.Drifts));
    }

    [Fact]
    public void AWeakStepIsAChangeOrADriftAndHardlyEverNeither() => Assert.InRange(Tally(100, seed =>
    {
        DetectResult found = ChangePoints.Detect(Noise(60, 12, seed, (i, _, noise) => noise + (i >= 30 ? 0.6 : 0)));
        return found.Changes.Count > 0 || found.Drifts;
    }), 95, 100);

    private static double[,] Walk(int rows, int columns, Func<int, int, double> level)
    {
        double[,] walk = Summed(Noise(rows, columns, 1));
        return Noise(rows, columns, 2, (i, k, noise) => 0.15 * walk[i, k] + 0.5 * noise + level(i, k));
    }
}
