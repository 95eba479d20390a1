namespace Dak.Tests;

/// <summary>The paper's methods on rows that are not independent.</summary>
public class SerialTests
{
    private static readonly DakOptions Independent = new() { Serial = Serial.Independent, OnWarning = (_, _) => { } };

    private static readonly DakOptions Quiet = new() { OnWarning = (_, text) => Assert.Fail(text) };

    [Fact]
    public void ATestSeldomRejectsWalks() =>
        Assert.InRange(Tally(300, seed => ChangePoints.Test(Walks(200, 20, seed, step: 0), Quiet).Reject), 0, 30);

    [Fact]
    public void EachMethodFindsTheOneStepInWalksAndSaysHow()
    {
        double[,] x = Walks(200, 5, 0, step: 12);
        TestResult test = ChangePoints.Test(x, Quiet);
        Assert.Equal(
            (true, 80, Serial.Dependent, double.NaN), (test.Reject, test.Location, test.Serial, test.CriticalValue));
        SegmentResult segments = ChangePoints.Segment(x, Quiet);
        Assert.Equal((80, Serial.Dependent), (Assert.Single(segments.Locations), segments.Serial));
        ConfidenceSetResult set = ChangePoints.ConfidenceSet(x, Quiet);
        Assert.Equal((80, Serial.Dependent), (Assert.Single(set.Locations), set.Serial));
        Assert.InRange(ChangePoints.Segment(x, Independent).Locations.Count, 5, 99);
    }

    [Fact]
    public void TwoDependentSamplesDifferOnlyIfTheirLevelsDo()
    {
        static TwoSampleResult Compared(int seed, double shift)
        {
            double[] latest = new double[2];
            return ChangePoints.TwoSample(Noise(300, 2, seed, (i, k, v) =>
                (latest[k] = i % 150 == 0 ? v : 0.8 * latest[k] + 0.6 * v) + i / 150 * shift), 150, Quiet);
        }

        Assert.InRange(Tally(100, seed => Compared(seed, 0).Reject), 0, 11);
        Assert.InRange(Tally(20, seed => Compared(seed, 3) is { Reject: true, Serial: Serial.Dependent }), 17, 20);
    }

    [Fact]
    public void SortedSamplesAreNoSeries()
    {
        double[] values = [.. Noise(60, 1, 0).Flat().Order(), .. Noise(60, 1, 1).Flat().Order().Select(v => v + 1)];
        double[,] x = Build(120, 1, (i, _) => values[i]);
        Warned(Warnings.Autocorrelation, new(), options =>
            Assert.Equal(0.001, ChangePoints.TwoSample(x, 60, options).PValue));
    }

    [Fact]
    public void IndependentRowsALagAndTheGaussianTestsKeepTheirAnswers()
    {
        double[,] x = Planning.Simulate("cauchy_scale", 40, 200, 15), walks = Walks(200, 20, 0, step: 0);
        TestResult auto = ChangePoints.Test(x), named = ChangePoints.Test(x, Independent);
        Assert.Equal(
            (named.PValue, named.CriticalValue, Serial.Independent), (auto.PValue, auto.CriticalValue, auto.Serial));
        Assert.All(
            [Independent with { Serial = Serial.Auto, MaxLag = 2 },
                Independent with { Serial = Serial.Auto, Method = Method.Whitened }],
            options => Assert.Equal(Serial.Independent, ChangePoints.Test(walks, options).Serial));
        Refused(Status.InvalidArgument, "do not apply", () =>
            ChangePoints.Test(x, new() { Serial = Serial.Dependent, MaxLag = 2 }));
    }

    private static double[,] Walks(int rows, int columns, int seed, double step)
    {
        double[] latest = new double[columns];
        return Noise(rows, columns, seed, (i, k, v) => latest[k] += v + (i == 80 ? step : 0));
    }
}
