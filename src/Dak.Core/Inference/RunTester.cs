namespace Dak.Core;

/// <summary>Tests runs of rows for a change.</summary>
internal struct RunTester
{
    // Draws grow as 1 / level, so they stop growing here.
    private const double LowestDrawnLevel = 1e-6;

    private ScanCurve curve;
    private SequentialTest test;
    private Runs runs;
    private Options options;
    private int margin;
    private bool allAlike;

    /// <param name="margin">The fewest rows on each side of a split.</param>
    public static bool TryCreate(ref Call call, in Options options, in Runs runs, long margin, out RunTester tester)
    {
        PairSums whole = runs.Whole;
        tester = new RunTester
        {
            runs = runs,
            options = options,
            margin = (int)Math.Max(2, margin),
            allAlike = whole.AreZero,
        };
        return ScanCurve.TryCreate(ref call, ref call.Scratch, whole.Rows, out tester.curve)
            && SequentialTest.TryCreate(ref call, ref call.Scratch, whole.Rows, whole.GapsAreUneven, out tester.test);
    }

    /// <summary>A test that the core runs for its own ends, whatever the caller's options.</summary>
    public static bool TryRejectWhole(ref Call call, in PairSums sums, double level, out bool reject)
    {
        reject = false;
        var options = new Options { Permutations = SequentialTest.DrawsFor(level), Alpha = level, Threads = 1 };
        return TryCreate(ref call, options, Runs.Within(sums), 2, out RunTester tester)
            && tester.TryReject(ref call, 0, sums.Rows, level, out reject);
    }

    /// <summary>Whether a run has too few blocks, max_lag apart, to reach the level.</summary>
    public readonly bool IsTooShortForLag(int rows, double level) =>
        options.MaxLag > 0 && rows < LagBlocks.RowsNeeded(options.MaxLag, level);

    /// <summary>A run too short to test is not rejected.</summary>
    public bool TryReject(ref Call call, int first, int rows, double level, out bool reject)
    {
        reject = false;
        if (allAlike || rows < 2 * margin || IsTooShortForLag(rows, level))
        {
            return true;
        }

        nint mark = call.Scratch.Mark;
        if (!runs.TryGet(ref call, first, rows, out Run run) || !TryScan(ref call, run, level)
            || !TryPValue(ref call, first, rows, level, out double pValue))
        {
            return false;
        }

        reject = pValue <= level;
        call.Scratch.Release(mark);
        return true;
    }

    private bool TryScan(ref Call call, in Run run, double level)
    {
        if (options.MaxLag == 0)
        {
            curve.Compute(run.Sums, run.First, run.Rows);
            return true;
        }

        if (!LagBlocks.TrySum(ref call, run.Sums, run.First, run.Rows, (int)options.MaxLag, level, out PairSums blocks))
        {
            return false;
        }

        curve.Compute(blocks, 0, blocks.Rows);
        return true;
    }

    private bool TryPValue(ref Call call, int first, int rows, double level, out double pValue)
    {
        int edge = Math.Max(2, (int)((long)margin * curve.Rows / rows));
        long wanted = SequentialTest.DrawsFor(Math.Max(level, LowestDrawnLevel));
        long draws = Math.Max(options.Permutations, wanted);
        long seed = (long)new Generator(options.Seed, (long)first * Limits.Rows + rows).Next();

        // The whole sample gets the orders that a test draws, so that the two agree on whether there is a change.
        if (rows == runs.Whole.Rows && PermutationLaw.Allowance(level, options.Permutations + 1) > 0)
        {
            draws = options.Permutations;
            seed = options.Seed;
            if (PermutationLaw.IsExhaustive(curve.Rows, draws))
            {
                bool ok = PermutationLaw.TryRun(ref call, options, curve, edge, curve.Rows - edge, out PermutationLaw law);
                pValue = law.PValue;
                return ok;
            }
        }

        // Each z has variance 1 under no change, so Cantelli's inequality bounds the p-value without a draw.
        double observed = curve.Z[curve.BestSplit(edge) - 2];
        pValue = (curve.Rows - 2 * edge + 1) / (1 + observed * observed);
        if (observed > 0 && pValue <= level / 2 && draws >= wanted)
        {
            return true;
        }

        return test.TryPValue(ref call, curve, edge, observed, level, draws, seed, out pValue);
    }
}
