using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Search;

/// <summary>Cuts a run at its largest z, once the pull of autocorrelation up to a lag is levelled away.</summary>
/// <param name="margin">The fewest rows on each side of a cut.</param>
internal struct LargestZ(Call setup, in RunSums runs, int margin, int lag) : ISplitFinder
{
    private readonly RunSums runs = runs;
    private readonly PairSums levelled = runs.AreSummedAfresh ? default : LagLevelling.Level(setup, runs.Whole, lag);
    private ScanCurve curve = new(setup.Scratch, runs.Rows);

    public Cut? Best(Call call, Run run)
    {
        if (run.Rows < 2 * margin)
        {
            return null;
        }

        using ScratchScope scope = call.Scope();
        SummedRun scanned = Levelled(call, run);
        if (!call.Continues(0))
        {
            return null;
        }

        curve.Compute(scanned.Sums, scanned.Run);
        if (curve.IsFlat)
        {
            return null;
        }

        int split = curve.Best(Splits.Within(run.Rows, margin));
        return new Cut(run.First + split, curve.ZAt(split));
    }

    private readonly SummedRun Levelled(Call call, Run run)
    {
        if (!runs.AreSummedAfresh)
        {
            return new SummedRun(levelled, run);
        }

        SummedRun own = runs.Of(call, run);
        return own with { Sums = LagLevelling.Level(call, own.Sums, Math.Min(lag, run.Rows - 2)) };
    }
}
