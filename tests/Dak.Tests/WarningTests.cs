namespace Dak.Tests;

public class WarningTests
{
    [Fact]
    public void WarningsNameTheirCause()
    {
        double[,] noise = Make("decimals", 1200, 40);
        double[,] drifting = Build(120, 40, (i, k) => Math.Sin(i / 9.0 + k) + 0.05 * noise[i, k]);
        Assert.Equal(Warnings.FewPermutations,
            WarningsOf(new() { Permutations = 9 }, options => ChangePoints.Test(noise.Rows(0, 12), options)));
        Assert.Equal(Warnings.Autocorrelation,
            WarningsOf(new() { Serial = Serial.Independent }, options => ChangePoints.Segment(drifting, options)));
        Assert.Equal(Warnings.Autocorrelation,
            WarningsOf(new() { MaxLag = 1 }, options => ChangePoints.Test(drifting, options)));
        Assert.Equal(Warnings.Autocorrelation,
            WarningsOf(new() { Arl = 50, Method = Method.Resample },
                options => Calibration.FromReference(drifting, options)));
        Assert.Equal(Warnings.None,
            WarningsOf(new() { Arl = 50, Method = Method.Empirical },
                options => Calibration.FromReference(drifting, options)));
        Assert.Equal(Warnings.ShortReference,
            WarningsOf(new() { Method = Method.Empirical }, options => Calibration.FromReference(drifting, options)));
        Assert.Equal(Warnings.ShortReference,
            WarningsOf(new() { Arl = 50 }, options => Calibration.FromReference(noise.Rows(0, 50), options)));
    }

    [Theory]
    [InlineData(200, 1, 0.02)]
    [InlineData(200, 1, 0.2)]
    [InlineData(60, 50, 0.02)]
    [InlineData(40, 1000, 0.02)]
    public void ATrendIsNotCutIntoStepsSilently(int rows, int columns, double slope)
    {
        double[,] Trend(int seed) => Noise(rows, columns, seed, (i, _, noise) => noise + slope * i);
        Assert.InRange(Tally(400, seed => IsDoubted(options => ChangePoints.Test(Trend(seed), options))), 360, 400);
        Assert.InRange(Tally(20, seed => IsDoubted(options => ChangePoints.Segment(Trend(seed), options))), 15, 20);
        Assert.InRange(
            Tally(20, seed => IsDoubted(options => ChangePoints.TwoSample(Trend(seed), rows / 2, options))), 15, 20);
    }

    [Fact]
    public void DriftingColumnsAmongNoisyOnesAreDoubted() => Assert.InRange(
        Tally(20, seed => IsDoubted(options =>
            ChangePoints.Segment(Noise(400, 8, seed, (i, k, noise) => noise + (k < 2 ? 0.01 * i : 0)), options))),
        18, 20);

    [Theory]
    [InlineData(200, 1, 0)]
    [InlineData(200, 1, 2)]
    [InlineData(60, 50, 0)]
    [InlineData(60, 50, 1)]
    public void IndependentRowsAreSeldomDoubted(int rows, int columns, double shift)
    {
        double[,] Step(int seed) => Noise(rows, columns, seed, (i, _, noise) => noise + (i < 0.4 * rows ? 0 : shift));
        Assert.InRange(
            Tally(500, seed => WarningsOf(new(), options => ChangePoints.Test(Step(seed), options)) != 0), 0, 10);
    }

    [Fact]
    public void AReferenceWithAChangeIsDoubted() =>
        Assert.Equal(Warnings.Autocorrelation, WarningsOf(new() { Arl = 30, Method = Method.Resample }, options =>
        Calibration.FromReference(Noise(120, 50, 0, (i, _, noise) => noise + i / 60), options)));

    [Fact]
    public void RowsThatHideAChangeAreNamed()
    {
        static double[,] Offset(int seed, params int[] rows) =>
            Noise(40, 1000, seed, (i, _, noise) => noise + (i < 25 ? 0 : 0.2) + (rows.Contains(i) ? 2 : 0));
        for (int seed = 0; seed < 10; seed++)
        {
            double[,] one = Offset(seed, 10), two = Offset(seed, 30, 10);
            Assert.StartsWith("row 11, counting from 1",
                Warned(Warnings.OutlyingRow, new(), options => ChangePoints.Test(one, options)),
                StringComparison.Ordinal);
            Assert.StartsWith("rows 11 and 31, counting from 1",
                Warned(Warnings.OutlyingRow, new(), options => ChangePoints.Segment(two, options)),
                StringComparison.Ordinal);
        }

        Assert.True(WarningsOf(new(), options => ChangePoints.ConfidenceSet(Offset(0, 10), options))
            .HasFlag(Warnings.OutlyingRow));
        Assert.True(WarningsOf(new(), options => ChangePoints.TwoSample(Offset(0, 10), 25, options))
            .HasFlag(Warnings.OutlyingRow));
        Assert.Equal(Warnings.None,
            WarningsOf(new(), options => Assert.Equal(2, ChangePoints.Test(Offset(0, 0, 1), options).Location)));
    }

    [Fact]
    public void OnlyDataThatLooksTurnedIsCalledTransposed()
    {
        double[,] levels = Noise(1100, 1, 1);
        static Warnings Of(double[,] x) => WarningsOf(new(), options => ChangePoints.Scan(x, options));
        Assert.Equal(Warnings.Transposed,
            Of(Noise(1100, 8, 0, (i, _, noise) => Math.Round(Math.Exp(3 * levels[i, 0] + noise)))));
        Assert.Equal(Warnings.None, Of(Noise(1100, 8, 0)));
        Assert.Equal(Warnings.None, Of(Noise(1100, 8, 0, (i, _, noise) => noise + i / 50.0)));
        Assert.Equal(Warnings.None, Of(Noise(1100, 8, 0, (i, k, noise) => (k + 1) * (10 + 3 * levels[i, 0] + noise))));
    }

    [Fact]
    public void CallsThatCanFindNothingSaySo()
    {
        static double[,] Step(int rows) => Noise(rows, 100, 0, (i, _, noise) => noise + (i < rows / 2 ? 0 : 9));
        double[,] binary = Build(20, 5, (i, _) => i / 10), sparse = Build(20, 5, (i, _) => i < 3 ? i : double.NaN);
        (string Words, DakOptions Options, Action<DakOptions> Call)[] cases =
        [
            ("at least 8 rows", new(), options => ChangePoints.Test(Step(4), options)),
            ("at least 8 rows", new(), options => ChangePoints.Test(Step(7), options)),
            ("at least 8 rows", new(), options => ChangePoints.Segment(Step(6), options)),
            ("whitened statistic is at most", new() { Method = Method.Whitened },
                options => ChangePoints.Test(Step(4), options)),
            ("no p-value below 0.1", new(), options => ChangePoints.TwoSample(Step(6), 3, options)),
            ("no split can be excluded", new(), options => ChangePoints.ConfidenceSet(Step(8), options)),
            ("min_size=51 need 102 rows", new() { MinSize = 51 }, options => ChangePoints.Segment(Step(100), options)),
            ("2 of the 2 are too short", new() { MaxLag = 10 }, options => ChangePoints.Segment(Step(160), options)),
            ("ties='strict' sees no", new() { Ties = Ties.Strict }, options => ChangePoints.Test(binary, options)),
            ("no column has 4 observed", new() { NanPolicy = NanPolicy.Omit },
                options => ChangePoints.Segment(sparse, options)),
        ];
        Assert.All(cases, item =>
            Assert.Contains(item.Words, Warned(Warnings.NoPower, item.Options, item.Call), StringComparison.Ordinal));
        Assert.Equal(
            Warnings.None, WarningsOf(new(), options => Assert.True(ChangePoints.Test(Step(8), options).Reject)));
        Assert.Equal(Warnings.None,
            WarningsOf(new(), options => Assert.True(ChangePoints.TwoSample(Step(7), 3, options).Reject)));
        Assert.Equal(Warnings.None,
            WarningsOf(new() { MinSize = 50 },
                options => Assert.Equal([50], ChangePoints.Segment(Step(100), options).Locations)));
    }

    [Fact]
    public void ARuleIsOverruledAloudOnlyIfItWasNamed()
    {
        var made = new DakOptions { Ties = Ties.Strict, NanPolicy = NanPolicy.Omit };
        using var sums = new Accumulator(made);
        sums.Add(Noise(20, 5, 0));
        using Calibration calibration = Calibration.FromReference(
            Noise(100, 5, 0, (i, k, noise) => (i + k) % 9 == 0 ? double.NaN : noise), made with { Arl = 30 });
        Action<DakOptions>[] calls =
            [options => sums.Scan(options), options => new StreamMonitor(calibration, options).Dispose()];
        foreach (Action<DakOptions> call in calls)
        {
            Assert.Equal(Warnings.IgnoredOption, WarningsOf(new() { Ties = Ties.Midrank }, call));
            Assert.Equal(Warnings.IgnoredOption, WarningsOf(new() { NanPolicy = NanPolicy.Raise }, call));
            Assert.Equal(Warnings.None, WarningsOf(new(), call));
            Assert.Equal(Warnings.None, WarningsOf(made, call));
        }
    }

    private static bool IsDoubted(Action<DakOptions> action) =>
        WarningsOf(new() { Permutations = 199, Serial = Serial.Independent }, action)
            .HasFlag(Warnings.Autocorrelation);
}
