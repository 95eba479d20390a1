namespace Dak.Core;

/// <summary>A run of consecutive rows within some pair sums.</summary>
internal readonly record struct Run(PairSums Sums, int First, int Rows);

/// <summary>
/// The pair sums of any run of a sample's rows. Rows within an unchanged run are exchangeable under the whole sample's
/// ranks too, so its sums usually serve. They mislead when gaps depend on time: missing pairs were fitted to the whole
/// sample, changes and all, so a run would show a change where its gaps begin. Each run is then summed afresh.
/// </summary>
internal struct Runs
{
    // Fresh sums are slow, and an accumulator cannot give them, so uneven gaps must also pass a test.
    private const double GapLevel = 0.01, GapNeighbourBar = 6;

    public PairSums Whole;

    private Source source;
    private Options options;
    private bool wholeMisleads;

    public readonly bool AreSummedAfresh => wholeMisleads && !source.IsAccumulated;

    /// <summary>Runs that take the whole sample's sums as they are.</summary>
    public static Runs Within(in PairSums whole) => new() { Whole = whole };

    public static bool TryCreate(ref Call call, in Options options, in Source source, in PairSums whole, out Runs runs)
    {
        runs = new Runs { Whole = whole, source = source, options = options };
        return !whole.GapsAreUneven || TryConfirmUneven(ref call, whole.LostSums, out runs.wholeMisleads);
    }

    /// <summary>Fresh sums are in scratch memory.</summary>
    public readonly bool TryGet(ref Call call, int first, int rows, out Run run)
    {
        run = new Run(Whole, first, rows);
        if (!AreSummedAfresh || rows == Whole.Rows)
        {
            return true;
        }

        if (!new Source(source.Matrix.SliceRows(first, rows)).TrySum(ref call, options, out PairSums own))
        {
            return false;
        }

        run = new Run(own, 0, rows);
        return true;
    }

    public readonly void WarnIfGapsMislead(ref Call call)
    {
        if (wholeMisleads && source.IsAccumulated)
        {
            call.Warn(Warnings.UnevenGaps,
                "the missing values depend on time, and sums over blocks of columns cannot allow for that within "
                + "a segment, so a change may be found where gaps begin or end; pass a dense array, or use test");
        }
    }

    private static bool TryConfirmUneven(ref Call call, in PairSums lost, out bool uneven)
    {
        uneven = false;
        nint mark = call.Scratch.Mark;
        if (!ScanCurve.TryCompute(ref call, lost, out ScanCurve curve))
        {
            return false;
        }

        uneven = curve.NeighbourLikeness() > GapNeighbourBar * Math.Sqrt(curve.NeighbourVariance);
        bool ok = uneven || RunTester.TryRejectWhole(ref call, lost, GapLevel, out uneven);
        call.Scratch.Release(mark);
        return ok;
    }
}
