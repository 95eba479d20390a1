using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Inference;

/// <summary>The permutation test of a run's largest z, on its rows or, with a lag, on its blocks.</summary>
/// <param name="margin">The fewest rows on each side of a split.</param>
internal struct PermutationRunTest(Allocator memory, in RunSums runs, Draws draws, int margin, int lag) : IRunTest
{
    // Draws grow as 1 / level, so they stop growing here.
    private const double LowestDrawnLevel = 1e-6;

    private readonly RunSums runs = runs;
    private readonly bool allAlike = runs.Whole.AreZero;
    private ScanCurve curve = new(memory, runs.Rows);
    private SequentialTest sequential = new(memory, runs.Rows, runs.Whole.GapsAreUneven);

    /// <summary>A test that the core runs for its own ends, whatever the caller's options.</summary>
    public static bool RejectsWhole(Call call, in PairSums sums, double level)
    {
        using ScratchScope scope = call.Scope();
        var draws = new Draws(SequentialTest.DrawsFor(level), Seed: 0, Threads: 1);
        var test = new PermutationRunTest(call.Scratch, new RunSums(sums), draws, Splits.LeastMargin, lag: 0);
        return test.Rejects(call, Run.All(sums.Rows), level);
    }

    /// <summary>Each z has variance 1 under no change, so Cantelli's inequality bounds the p-value.</summary>
    public static double Bound(double largestZ, Splits splits) =>
        largestZ > 0 ? splits.Count / (1 + largestZ * largestZ) : 1;

    public bool Rejects(Call call, Run run, double level)
    {
        if (call.Failed || allAlike || run.Rows < 2 * margin || LagBlocks.AreTooFew(run.Rows, lag, level))
        {
            return false;
        }

        using ScratchScope scope = call.Scope();
        SummedRun tested = LagBlocks.Exchangeable(call, runs.Of(call, run), lag, level);
        if (call.Failed)
        {
            return false;
        }

        curve.Compute(tested.Sums, tested.Run);
        return CurveRejects(call, run, level);
    }

    /// <summary>From all the orders that <see cref="Rejects"/> may draw at this level. There must be no lag.</summary>
    public double FullPValue(Call call, Run run, double level)
    {
        if (call.Failed || allAlike || run.Rows < 2 * margin)
        {
            return 1;
        }

        using ScratchScope scope = call.Scope();
        SummedRun tested = runs.Of(call, run);
        if (call.Failed)
        {
            return 1;
        }

        curve.Compute(tested.Sums, tested.Run);
        var splits = Splits.Within(curve.Rows, margin);
        RowOrders orders = OrdersFor(run, level, SequentialTest.DrawsFor(Math.Max(level, LowestDrawnLevel)));
        double least = 1.0 / (1 + orders.Count);
        return !orders.AreExhaustive && Bound(splits) <= least
            ? least
            : PermutationTest.Run(call, curve, splits, orders, level, draws.Threads).PValue;
    }

    /// <summary>From those orders too. There must be no lag, and the run must not be summed afresh.</summary>
    public double CriticalValue(Call call, Run run, double level)
    {
        curve.Compute(runs.Whole, run);
        RowOrders orders = OrdersFor(run, level, SequentialTest.DrawsFor(Math.Max(level, LowestDrawnLevel)));
        return PermutationTest.Run(call, curve, Splits.Within(run.Rows, margin), orders, level, draws.Threads)
            .CriticalValue;
    }

    private readonly double Bound(Splits splits) => Bound(curve.ZAt(curve.Best(splits)), splits);

    private bool CurveRejects(Call call, Run run, double level)
    {
        // The curve may be of blocks, which are fewer than the rows.
        int edge = Math.Max(Splits.LeastMargin, (int)((long)margin * curve.Rows / run.Rows));
        var splits = Splits.Within(curve.Rows, edge);
        long wanted = SequentialTest.DrawsFor(Math.Max(level, LowestDrawnLevel));
        RowOrders orders = OrdersFor(run, level, wanted);
        if (orders.AreExhaustive)
        {
            return PermutationTest.Run(call, curve, splits, orders, level, draws.Threads).Rejects;
        }

        return (Bound(splits) <= level / 2 && orders.Count >= wanted)
            || sequential.Rejects(call, curve, splits, orders, level, draws.Threads);
    }

    private readonly RowOrders OrdersFor(Run run, double level, long wanted)
    {
        // The whole sample gets the orders that a test draws, so that the two agree on whether there is a change.
        if (run.Rows == runs.Rows && PermutationCounts.Allowance(level, draws.Count + 1) > 0)
        {
            return RowOrders.AtMost(curve.Rows, draws);
        }

        return new RowOrders(curve.Rows, Math.Max(draws.Count, wanted), Seeds.OfRun(draws.Seed, run.First, run.Rows));
    }
}
