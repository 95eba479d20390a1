using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;

namespace Dak.Tests;

/// <summary>Each search and null law, with a part that the core does not have.</summary>
public class SeamTests
{
    [Fact]
    public void AConfidenceSetTakesAnyTest() => Managed.Perform(null, (call, _) =>
    {
        var test = new SpansAChange([10], Slack: 2);
        Assert.Equal([9, 10, 11], ConfidenceSet.Find(call, ref test, 30, 0.95).ToArray());
    });

    [Fact]
    public void TheBestPartitionTakesAnyCost() => Managed.Perform(null, (call, _) =>
    {
        // Squared lengths are least when the segments are equal.
        Assert.Equal([5, 10, 15], BestPartition.Find(call, new SquaredLength(20), 3, minSize: 2).Span.ToArray());
    });

    [Fact]
    public void APartitionGrowsByAnyFinderUnderAnyRule() => Managed.Perform(null, (call, _) =>
    {
        long[] Grown<TRule>(TRule rule) where TRule : struct, IStoppingRule
        {
            var partition = new GrowingPartition<KnownCuts>(call.Scratch, new KnownCuts([40, 12, 25]), 60);
            partition.Grow(call, ref rule, 29);
            return partition.Locations(call.Scratch).Span.ToArray();
        }

        Assert.Equal([12, 40], Grown(new UpToCount(2)));
        Assert.Equal([12, 25, 40], Grown(new UpToCount(9)));
        Assert.Equal([40], Grown(new WhileTestsReject<SpansAChange>(new SpansAChange([40], Slack: 1), 0.05)));
    });

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(6, 999, 1)]
    [InlineData(41, 3000, 2)]
    [InlineData(130, 21, 1)]
    [InlineData(259, 3, 1)]
    public void PermutationsTakeAnyView(int rows, int draws, int threads) => Managed.Perform(null, (call, _) =>
    {
        var view = RealView.Random(rows, 1);
        var scan = new PermutedScan(call.Scratch, rows, gaps: false);
        scan.LoadView(call, view, Splits.Within(rows));
        var orders = RowOrders.AtMost(rows, new Draws(draws, Seed: 7));
        Block<double> maxima = call.Scratch.Take<double>(orders.Count);
        PermutedMaxima.Fill(call, scan, orders, first: 0, maxima, threads);
        Assert.Equal(rows == 6 ? 719 : draws, orders.Count);
        int[] order = new int[rows];
        for (int number = 0; number < orders.Count; number++)
        {
            orders.Fill(number, order);
            Assert.Equal(view.MaxZ(order), maxima[number], 1e-9);
        }
    });

    [Fact]
    public void RunsKeepTheirReleasedSeedsAndLongerRunsHaveTheirOwn()
    {
        Assert.Equal((long)new Generator(3, 70_025).Next(), Seeds.OfRun(3, first: 7, rows: 25));
        Assert.Equal((long)new Generator(3, 10_000).Next(), Seeds.OfRun(3, first: 0, rows: 10_000));
        int[] firsts = [0, 1, 2, 9_999, 10_000_000], lengths = [4, 9_999, 10_000, 10_004, 20_004, 10_000_000];
        long[] seeds = [.. firsts.SelectMany(first => lengths.Select(rows => Seeds.OfRun(3, first, rows)))];
        Assert.Distinct(seeds);
    }

    // Rejects a run with at least so many rows on each side of a change.
    private readonly record struct SpansAChange(int[] Changes, int Slack) : IRunTest
    {
        public bool Rejects(Call call, Run run, double level) =>
            Changes.AsSpan().ContainsAnyInRange(run.First + Slack, Math.Max(run.First + Slack, run.End - Slack));
    }

    private readonly record struct SquaredLength(int Rows) : ISegmentCost
    {
        public ReadOnlySpan<double> Ending(int end) =>
            Enumerable.Range(0, end).Select(start => Math.Pow(end - start, 2)).ToArray();
    }

    // The strongest comes first.
    private readonly record struct KnownCuts(int[] Locations) : ISplitFinder
    {
        public Cut? Best(Call call, Run run)
        {
            int rank = Array.FindIndex(Locations, location => run.First < location && location < run.End);
            return rank < 0 ? null : new Cut(Locations[rank], -rank);
        }
    }

    private readonly record struct RealView(double[,] A) : IPairView
    {
        public int Rows => A.GetLength(0);

        public double Unit => 1;

        public double Variance { get; } = A.Flat().Sum(a => a * a) / (A.GetLength(0) * (A.GetLength(0) - 3));

        public static RealView Random(int rows, int seed)
        {
            double[,] noise = Noise(rows, rows, seed);
            double[,] symmetric = Build(rows, rows, (i, j) => i == j ? 0 : noise[i, j] + noise[j, i]);
            return new RealView(Paper.Centre(symmetric, [.. Enumerable.Range(0, rows)]));
        }

        public double Centred(int i, int j) => A[i, j];

        public void FillRow(int row, Span<double> earlier)
        {
            for (int j = 0; j < row; j++)
            {
                earlier[j] = A[row, j];
            }
        }

        // By the definition: W over its standard deviation.
        public double MaxZ(int[] order)
        {
            double[,] a = A;
            double[] w = Paper.Curve(Build(Rows, Rows, (i, j) => a[order[i], order[j]]));
            double variance = Variance;
            return w.Select((value, k) => value / Math.Sqrt(variance * Paper.K(order.Length, k + 2, k + 2))).Max();
        }
    }
}
