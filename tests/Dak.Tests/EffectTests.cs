using Dak.Core.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Dak.Tests;

/// <summary>Sizes in the data's units, and their intervals.</summary>
public class EffectTests
{
    private const int Rows = 150, At = 90;

    private static readonly DakOptions Known = new() { At = [At] };

    // Each noise, and the standard error of the step under the true model.
    private static readonly Dictionary<string, (Func<int, double[,]> Draw, double Error)> Noises = new()
    {
        ["independent"] = (seed => Noise(Rows, 1, seed), 1.0 / 6),
        ["autoregressive"] = (Autoregression, 0.324),
        ["heavy-tailed"] = (StudentWithThree, Math.Sqrt(1.5) / 6),
        ["seasonal"] = (seed => Noise(Rows, 1, seed, (i, _, v) => v + 3 * Math.Sin(i * Math.PI / 6)), 1.0 / 6),
        ["jagged season"] = (seed => Noise(Rows, 1, seed, (i, _, v) => v + i % 15 * (i % 15) * 7 % 11), 1.0 / 6),
        ["trend"] = (seed => Noise(Rows, 1, seed, (i, _, v) => v + i / 10.0), 0.315),
    };

    public static TheoryData<string, bool> Designs()
    {
        var designs = new TheoryData<string, bool>();
        foreach (string noise in Noises.Keys)
        {
            designs.Add(noise, true);
            designs.Add(noise, false);
        }

        return designs;
    }

    [Theory]
    [InlineData(0.3, 1)]
    [InlineData(2.1, 3.5)]
    [InlineData(9, 12)]
    [InlineData(1.9, 1e6)]
    public void StudentsLawIsMathNets(double t, double freedom)
    {
        double chance = 2 * StudentT.CDF(0, 1, freedom, -t);
        Assert.Equal(1, Student.TwoSided(t, freedom) / chance, 1e-6);
        Assert.Equal(t, Student.Critical(chance, freedom), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void IntervalsCoverAndAreNarrow(string noise, bool isKnown)
    {
        double size = isKnown ? 1 : 8;
        Effect[] effects = [.. Enumerable.Range(0, 250).AsParallel().SelectMany(seed =>
        {
            double[,] drawn = Noises[noise].Draw(seed);
            double[,] x = Build(Rows, 1, (i, _) => drawn[i, 0] + (i < At ? 0 : size));
            return Fit(x, isKnown ? Known : null).Effects.Where(effect => Math.Abs(effect.Location - At) <= 2).Take(1);
        })];
        Assert.InRange(effects.Length, 240, 250);
        Assert.InRange(effects.Average(e => e.DifferenceLow <= size && size <= e.DifferenceHigh ? 1.0 : 0), 0.9, 1);
        Assert.InRange(
            effects.Average(e => e.DifferenceHigh - e.DifferenceLow) / (3.92 * Noises[noise].Error), 0.8, 1.5);
    }

    [Fact]
    public void LightTailsGiveTheMeansAndTheirStandardDeviations()
    {
        double[,] x = Noise(Rows, 1, 0, (i, _, v) => i < At ? 41 + v : 45 + 2 * v);
        EffectsResult fit = Fit(x, Known with { Serial = Serial.Independent });
        double[][] sides = [x.Flat()[..At], x.Flat()[At..]];
        Assert.All(sides.Zip(fit.Segments), pair =>
        {
            Assert.Equal(pair.First.Mean(), pair.Second.Level, 1e-6);
            Assert.Equal(pair.First.StandardDeviation(), pair.Second.Spread, 1e-6);
        });
        Assert.Equal(100 * (sides[1].Average() / sides[0].Average() - 1), fit.Effects[0].Percent, 1e-5);
    }

    [Theory]
    [InlineData(41.2, 45, "rose from 41.2 to 45.0 (+9%)")]
    [InlineData(1000, 1014, "rose from 1000 to 1014 (+1.4%)")]
    [InlineData(-50, -55, "fell from -50.0 to -55.0 (-10%)")]
    [InlineData(0, 4, "rose from 0.00 to 4.00")]
    [InlineData(2e-9, 1e-9, "fell from 2e-09 to 1e-09 (-50%)")]
    [InlineData(7, 7, "went from 7.00 to 7.00 (+0%), within the noise")]
    public void ASummaryHasTheDirectionAndTheSize(double before, double after, string words) =>
        Assert.Equal(words, Fit(Build(Rows, 1, (i, _) => i < At ? before : after), Known).Effects[0].Summary);

    [Fact]
    public void PercentNeedsALevelAwayFromZero()
    {
        double[,] x =
            Noise(Rows, 3, 0, (i, k, v) => (k == 2 ? (v > 0.5 ? 1 : 0) : v + k * 20 + 0.5) + (i < At ? 0 : 3));
        Assert.Equal(
            [true, false, false],
            Fit(x, Known).Effects.OrderBy(effect => effect.Column).Select(effect => double.IsNaN(effect.Percent)));
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(double.NegativeInfinity)]
    [InlineData(double.NaN)]
    public void AWildValueHardlyMovesAnEffect(double wild)
    {
        Effect effect = Fit(Noise(Rows, 1, 0, (i, _, v) => i == 30 ? wild : v + (i < At ? 10 : 14)), Known).Effects[0];
        Assert.InRange(effect.DifferenceLow, 3.2, 4);
        Assert.InRange(effect.DifferenceHigh, 4, 4.8);
    }

    [Fact]
    public void TheFitIsLevelAndTrendWithoutTheSeasonAndGoesOnThroughGaps()
    {
        static double Level(int i) =>
            20 + i / 10.0 + 9 * Math.Clamp((i - 39) / 10.0, 0, 1) - Math.Max(0, i - 100) / 2.0;
        double[,] x = Noise(Rows, 1, 0, (i, _, v) => i % 13 == 5 ? double.NaN : Level(i) + i % 7 - 3 + v / 20);
        EffectsResult fit = Fit(x, null);
        Assert.All(Enumerable.Range(0, Rows), i => Assert.Equal(Level(i), fit.Fitted[i], 0.2));
        Assert.Equal(9, fit.Effects[0].Difference, 0.2);
        Assert.Equal(0.1, fit.Effects[1].SlopeBefore, 0.01);
        Assert.Equal(-0.4, fit.Effects[1].SlopeAfter, 0.01);
        Assert.StartsWith("slope fell from 0.", fit.Effects[1].Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void EveryRowOfRareCountsWeighsInTheirLevel()
    {
        double[,] x = Noise(Rows, 1, 0, (i, _, v) => (v > 1 ? 1 : 0) + (i < At ? 0 : 100));
        EffectsResult fit = Fit(x, new() { At = [40, At], Serial = Serial.Independent });
        Assert.Equal(x.Flat()[40..At].Mean(), fit.Segments[1].Level, 1e-6);
    }

    [Fact]
    public void AChangeOfSpreadIsToldAsOne()
    {
        double[,] x = Noise(400, 1, 0, (i, _, v) => 9 + v * (i < 200 ? 1 : 3));
        Effect effect = Assert.Single(Fit(x, null).Effects);
        int at = (int)effect.Location;
        Assert.Equal(x.Flat()[at..].StandardDeviation() / x.Flat()[..at].StandardDeviation(), effect.SpreadRatio, 0.01);
        Assert.StartsWith("spread rose from", effect.Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void OnlyTheColumnsThatMovedHaveSmallQValues()
    {
        double[,] x =
            Noise(Rows, 30, 0, (i, k, v) => k == 9 && i >= At ? double.NaN : v + (i >= At && k < 3 ? 2 + k : 0));
        IReadOnlyList<Effect> effects = Fit(x, null).Effects;
        Assert.Equal([2L, 1, 0], effects.Where(effect => effect.QValue < 0.005).Select(effect => effect.Column));
        Assert.Equal((9, "has no values on one side"), (effects[^1].Column, effects[^1].Summary));
    }

    [Theory]
    [InlineData(Serial.Independent)]
    [InlineData(Serial.Dependent)]
    public void TheColumnsThatMovedMostAreNamedFirst(Serial serial)
    {
        double[] shifts = [10, 80, 20, 160, 40];
        double[,] x = Noise(Rows, 40, 0, (i, k, v) => (v + (i >= At && k < 5 ? shifts[k] : 0)) * (k == 0 ? 1000 : 1));
        Assert.Equal([3L, 1, 4, 2, 0], ChangePoints.Detect(x, Known with { Serial = serial }).Changes[0].Columns);
    }

    [Fact]
    public void BetweenShortSegmentsAColumnsNoiseComesFromTheRowsAround()
    {
        double[] peak = [1, 3, 6, 5, 3, 2, 1, 0.5];
        double[,] x =
            Noise(Rows, 40, 0, (i, k, v) => v + (i is >= At and < At + 8 ? peak[i - At] * (k == 7 ? 50 : 2) : 0));
        DetectResult found = ChangePoints.Detect(x, new() { At = [At, At + 4, At + 8] });
        Assert.All(found.Changes, change => Assert.Equal(7, change.Columns[0]));
    }

    private static EffectsResult Fit(double[,] x, DakOptions? options) =>
        ChangePoints.Effects(x, ChangePoints.Detect(x, options), options);

    private static double[,] Autoregression(int seed)
    {
        double last = 0;
        return Noise(Rows, 1, seed, (i, _, v) => last = i == 0 ? v / Math.Sqrt(0.75) : 0.5 * last + v);
    }

    private static double[,] StudentWithThree(int seed)
    {
        double[,] z = Noise(Rows, 4, seed);
        return Build(Rows, 1, (i, _) => z[i, 0] / Math.Sqrt(Enumerable.Range(1, 3).Average(k => z[i, k] * z[i, k])));
    }
}
