namespace Dak.Core;

/// <summary>
/// Tests runs of rows for a change. Rows within an unchanged run are exchangeable under the whole sample's ranks too.
/// </summary>
internal struct RunTester
{
    private ScanCurve curve;
    private SequentialTest test;
    private PairSums sums;
    private long seed, permutations;
    private int lag, margin;
    private bool allAlike;

    public static bool TryCreate(ref Call call, in Options options, in PairSums sums, long margin, out RunTester tester)
    {
        tester = new RunTester
        {
            sums = sums,
            seed = options.Seed,
            permutations = options.Permutations,
            lag = (int)options.MaxLag,
            margin = (int)Math.Max(2, margin),
            allAlike = sums.AreZero,
        };
        return ScanCurve.TryCreate(ref call, ref call.Scratch, sums.Rows, out tester.curve)
            && SequentialTest.TryCreate(ref call, ref call.Scratch, sums.Rows, out tester.test);
    }

    /// <summary>A run too short to test is not rejected.</summary>
    public bool TryReject(ref Call call, int first, int rows, double level, out bool reject)
    {
        reject = false;
        if (allAlike || rows < 2 * margin || (lag > 0 && rows < LagBlocks.RowsNeeded(lag, level)))
        {
            return true;
        }

        nint mark = call.Scratch.Mark;
        PairSums tested = sums;
        if (lag > 0 && !LagBlocks.TrySum(ref call, sums, first, rows, lag, level, out tested))
        {
            return false;
        }

        curve.Compute(tested, lag > 0 ? 0 : first, lag > 0 ? tested.Rows : rows);
        int edge = lag > 0 ? Math.Max(2, (int)((long)margin * tested.Rows / rows)) : margin;
        ReadOnlySpan<double> z = curve.Z[(edge - 2)..(curve.Rows - edge - 1)];
        double observed = z[ScanCurve.FirstMaximum(z)];

        // Each z has variance 1 over the orders, so Cantelli's inequality bounds the exact p-value without a draw.
        double pValue = z.Length / (1 + observed * observed);
        long draws = Math.Max(permutations, SequentialTest.DrawsFor(Math.Max(level, 1e-6))),
            runSeed = (long)new Generator(seed, (long)first * Limits.Rows + rows).Next();
        bool ok = (observed > 0 && pValue <= level / 2)
            || test.TryPValue(ref call, curve, edge, observed, level, draws, runSeed, out pValue);
        reject = pValue <= level;
        call.Scratch.Release(mark);
        return ok;
    }
}
