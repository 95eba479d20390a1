using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.NullLaws;
using Dak.Core.Scan;

namespace Dak.Tests;

/// <summary>What saves draws in segment and confidence_set, against the tests that make them all.</summary>
public class SharedDrawsTests
{
    private static readonly RankRules Rules = new(Ties.Midrank, NanPolicy.Raise, Threads: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AGrowingScanIsTheScanOfEachRun(bool isFromLast) =>
        InCall(Noise(90, 4, 0, (i, _, noise) => i is < 9 or > 80 ? 0 : noise + i / 50), (call, x) =>
        {
            PairSums sums = ColumnPass.Sum(call, x, Rules);
            var growing = new GrowingScan(call.Scratch, sums, isFromLast);
            var curve = new ScanCurve(call.Scratch, sums.Rows);
            while (growing.Rows < sums.Rows)
            {
                growing.AddRow();
                if (growing.Rows >= 4)
                {
                    curve.Compute(sums, growing.Run);
                    Assert.Equal(curve.Variance, growing.Variance / sums.Divisor / sums.Divisor, 1e-12);
                    Assert.Equal(curve.MaxZ, growing.Variance == 0 ? 0 : growing.MaxZ(), 1e-9);
                }
            }
        });

    [Theory]
    [InlineData(3, 0.7)]
    [InlineData(200, 0.15)]
    public void SharedCriticalValuesMoveASetByMonteCarloErrorAlone(int columns, double shift) =>
        InCall(Noise(360, columns, 0, (i, _, noise) => noise + i / 200 * shift), (call, x) =>
        {
            var runs = new RunSums(ColumnPass.Sum(call, x, Rules));
            var draws = new Draws(9999, Seed: 0);
            var own = new PermutationRunTest(call.Scratch, runs, draws with { Count = 1999 }, margin: 2, lag: 0);
            var shared = new SideTests(call, runs, draws, 0.025);
            long[] expected = ConfidenceSet.Find(call, ref own, 360, 0.95).ToArray();
            long[] actual = ConfidenceSet.Find(call, ref shared, 360, 0.95).ToArray();
            Assert.Contains(200, actual);
            Assert.True(expected.Except(actual).Concat(actual.Except(expected)).Count() <= 2 + expected.Length / 5);
        });

    [Fact]
    public void ALongSetCoversAtItsLevel() => Assert.InRange(
        Tally(200, seed => !ChangePoints.ConfidenceSet(Noise(400, 2, seed, (i, _, noise) => noise + i / 200))
            .Locations.Contains(200)),
        0, 19);

    [Fact]
    public void StoppingEarlyKeepsTheDecisionOnAnyThreads() => Assert.All(Enumerable.Range(0, 60), seed =>
        InCall(Noise(150, 3, seed, (i, _, noise) => noise + i / 75 * 0.35), (call, x) =>
        {
            ScanCurve curve = ScanCurve.Of(call, ColumnPass.Sum(call, x, Rules));
            var orders = new RowOrders(150, 999, seed);
            var splits = Splits.Within(150);
            Assert.Equal(
                PermutationTest.Run(call, curve, splits, orders, 0.05, threads: 1).Rejects,
                new SequentialTest(call.Scratch, 150, gaps: false).Rejects(call, curve, splits, orders, 0.05, 2));
        }));
}
