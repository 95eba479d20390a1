using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Monitoring;

/// <summary>The last rows of a stream and their scan.</summary>
internal struct Window(Allocator memory, in MonitorSettings settings)
{
    public SlidingRanks Rows =
        new(memory, (int)settings.Window, settings.Columns, new RankRules(settings.Ties, settings.NanPolicy));

    /// <summary>Valid once the window is full.</summary>
    public ScanCurve Curve = new(memory, (int)settings.Window);

    private readonly SplitVariance coverages = new(memory, (int)settings.Window);
    private PairSums sums = new(memory, (int)settings.Window, settings.Columns, settings.NanPolicy);

    public bool HasGaps { get; private set; }

    public readonly double SquaredCoverage => HasGaps ? sums.SquaredCoverage() : 1;

    /// <summary>Copies a row in as the next one, or refuses it. The window itself does not change.</summary>
    public readonly unsafe void Stage(Call call, in MatrixView x, long row, NanPolicy policy)
    {
        double* incoming = Rows.Incoming.Data;
        if (x.Type == ElementType.Float64 && x.ColumnStride == sizeof(double))
        {
            NativeMemory.Copy(x.At(row, 0), incoming, (nuint)(x.Columns * sizeof(double)));
        }
        else if (!x.SliceRows(row, 1).CopyTo(incoming, 0))
        {
            CellErrors.RefuseInexact(call, row);
        }

        long gap = policy == NanPolicy.Raise ? Rows.FirstIncomingGap() : x.Columns;
        if (gap < x.Columns)
        {
            CellErrors.RefuseMissing(call, row, gap);
        }
    }

    /// <summary>Takes in the staged row, and scans if asked.</summary>
    public void Push(bool scan)
    {
        Rows.Push(scan ? sums : null);
        if (scan)
        {
            HasGaps = sums.HasGaps;
            sums.GapsAreUneven = HasGaps && GapPattern.IsUneven(sums, ref Curve, coverages);
            Curve.Compute(sums, Run.All(sums.Rows));
        }
    }

    /// <summary>The squared coverage of each split of the scanned window.</summary>
    public readonly SplitVariance SplitCoverages()
    {
        coverages.Compute(sums, Run.All(sums.Rows), PairVariance.OfDependentColumns);
        return coverages;
    }
}
