using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Inference;

/// <summary>A run of rows, in the pair sums that serve it.</summary>
internal readonly record struct SummedRun(PairSums Sums, Run Run);

/// <summary>
/// The pair sums of any run of a sample's rows. Rows within an unchanged run are exchangeable under the whole sample's
/// ranks too, so its sums usually serve. They mislead when gaps depend on time: missing pairs were fitted to the whole
/// sample, changes and all, so a run would show a change where its gaps begin. Each run is then summed afresh.
/// </summary>
internal readonly struct RunSums
{
    // Fresh sums are slow, and an accumulator cannot give them, so uneven gaps must also pass a test.
    private const double GapLevel = 0.01, GapNeighbourBar = 6;

    public readonly PairSums Whole;
    public readonly bool WholeMisleads;

    private readonly Source source;
    private readonly RankRules rules;

    /// <summary>Runs that take the whole sample's sums as they are.</summary>
    public RunSums(in PairSums whole) => Whole = whole;

    public RunSums(Call call, in PairSums whole, in Source source, RankRules rules)
    {
        Whole = whole;
        WholeMisleads = whole.GapsAreUneven && GapsDependOnTime(call, whole.LostSums);
        this.source = source;
        this.rules = rules;
    }

    public int Rows => Whole.Rows;

    public bool AreSummedAfresh => WholeMisleads && !source.IsAccumulated;

    /// <summary>Fresh sums are in scratch memory.</summary>
    public SummedRun Of(Call call, Run run)
    {
        if (!AreSummedAfresh || run.Rows == Rows)
        {
            return new SummedRun(Whole, run);
        }

        var own = new Source(source.Matrix.SliceRows(run.First, run.Rows));
        return new SummedRun(own.Sum(call, rules), Run.All(run.Rows));
    }

    private static bool GapsDependOnTime(Call call, in PairSums lost)
    {
        using ScratchScope scope = call.Scope();
        var pairs = new CentredDistances(call.Scratch, lost.Rows);
        if (call.Failed)
        {
            return false;
        }

        pairs.Load(lost, Run.All(lost.Rows));
        return NeighbourLikeness.Of(pairs).Exceeds(GapNeighbourBar)
            || PermutationRunTest.RejectsWhole(call, lost, GapLevel);
    }
}
