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

    /// <summary>Takes in the incoming row, and scans if asked.</summary>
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
