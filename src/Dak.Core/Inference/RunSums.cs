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
    private readonly PresentRows? present;

    /// <summary>Runs that take the whole sample's sums as they are.</summary>
    public RunSums(in PairSums whole) => Whole = whole;

    /// <param name="present">The source's rows that the sums hold, if not all.</param>
    public RunSums(Call call, in PairSums whole, in Source source, RankRules rules, PresentRows? present = null)
    {
        Whole = whole;
        WholeMisleads = whole.GapsAreUneven && GapsDependOnTime(call, whole.LostSums);
        this.source = source;
        this.rules = rules;
        this.present = present;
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

        Run rows = present is PresentRows some ? new Run(some[run.First], some[run.End - 1] + 1) : run;
        PairSums sums = new Source(source.Matrix.SliceRows(rows.First, rows.Rows)).Sum(call, rules);
        if (rows.Rows > run.Rows)
        {
            PresentRows own = present.GetValueOrDefault().Within(call, rows);
            sums = call.Failed ? default : GapPattern.Assess(call, sums.Of(call.Scratch, own));
        }

        return new SummedRun(sums, Run.All(run.Rows));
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
