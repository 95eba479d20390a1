using Dak.Core.Data;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Inference;

/// <summary>
/// The permutation tests of the runs that begin or end a sample. A few more rows hardly move the null law of a long
/// run's largest z, unless they move V, so such runs share a critical value. It needs no lag and no uneven gaps.
/// </summary>
internal struct SideTests : IRunTest
{
    // Up to here a run has its own test.
    private const int OwnRows = 128;

    // A critical value serves until the rows or V have changed by this factor.
    private const double Reach = 1.25;

    private readonly Block<bool> rejectsFirst, rejectsLast;
    private PermutationRunTest own;

    /// <summary>In scratch memory. All later tests must be at this level.</summary>
    public SideTests(Call call, in RunSums runs, Draws draws, double level)
    {
        own = new PermutationRunTest(call.Scratch, runs, draws, Splits.LeastMargin, lag: 0);
        rejectsFirst = TestLongRuns(call, runs, level, isFromLast: false);
        rejectsLast = TestLongRuns(call, runs, level, isFromLast: true);
    }

    public bool Rejects(Call call, Run run, double level) => call.Failed || run.Rows <= OwnRows
        ? own.Rejects(call, run, level)
        : (run.First == 0 ? rejectsFirst : rejectsLast)[run.Rows];

    // By the number of rows.
    private Block<bool> TestLongRuns(Call call, in RunSums runs, double level, bool isFromLast)
    {
        Block<bool> rejects = call.Scratch.Take<bool>(runs.Rows);
        using ScratchScope scope = call.Scope();
        var scan = new GrowingScan(call.Scratch, runs.Whole, isFromLast);
        Shared shared = default;
        while (runs.Rows > OwnRows && scan.Rows < runs.Rows - Splits.LeastMargin
            && call.ContinuesOuter(((isFromLast ? 1 : 0) + (double)scan.Rows / runs.Rows) / 2))
        {
            scan.AddRow();
            double variance = scan.Rows > OwnRows ? scan.Variance : 0;
            if (variance == 0)
            {
                continue;
            }

            double z = scan.MaxZ();
            bool isClear = PermutationRunTest.Bound(z, Splits.Within(scan.Rows)) <= level / 2;
            if (!isClear && !shared.Serves(scan.Rows, variance))
            {
                shared = new Shared(scan.Rows, variance, own.CriticalValue(call, scan.Run, level));
            }

            rejects[scan.Rows] = isClear || z - PermutedScan.Tolerance(z) > shared.CriticalValue;
        }

        return rejects;
    }

    private readonly record struct Shared(int Rows, double Variance, double CriticalValue)
    {
        public bool Serves(int rows, double variance) =>
            rows <= Reach * Rows && variance <= Reach * Variance && Variance <= Reach * variance;
    }
}
