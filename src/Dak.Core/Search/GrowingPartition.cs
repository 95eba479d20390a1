using Dak.Core.Data;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Search;

/// <summary>
/// A partition that grows by one change at a time. The strongest segment is cut, and each change whose neighbour is new
/// then moves to the best cut between its two neighbours. That mends a cut made while several changes were in view.
/// Every cut is in the segment that called for it, so a change that resists being found cannot shred the others.
/// </summary>
internal struct GrowingPartition<TFinder>(Allocator memory, TFinder finder, int rows)
    where TFinder : struct, ISplitFinder
{
    /// <summary>Moves nearly always settle in two sweeps, but they can cycle.</summary>
    public const int MostSweeps = 5;

    private readonly Block<Segment> segments = memory.Take<Segment>(rows / Splits.LeastMargin);
    private TFinder finder = finder;

    /// <summary>The number of segments.</summary>
    public int Count { get; private set; }

    public readonly Run RunOf(int segment) => segments[segment].Run;

    public readonly bool CanCut(int segment) => segments[segment].Best.HasValue;

    /// <summary>
    /// Starts from some cuts or none, and cuts until the rule has spared every segment that can be cut.
    /// </summary>
    /// <param name="mostChanges">The number of changes at which progress is complete.</param>
    /// <param name="isFixed">Whether a cut at each row must stay there. It may be empty.</param>
    public void Grow<TRule>(
        Call call, ref TRule rule, int mostChanges, ReadOnlySpan<long> cuts = default,
        ReadOnlySpan<bool> isFixed = default) where TRule : struct, IStoppingRule
    {
        if (call.Failed)
        {
            return;
        }

        for (Count = 0; Count <= cuts.Length; Count++)
        {
            segments[Count] = new Segment(Run.Between(cuts, Count, rows));
        }

        Settle(call, isFixed);
        ScanNewSegments(call);
        while (Strongest() is int strongest && call.ContinuesOuter(Count / (mostChanges + 1.0)))
        {
            if (rule.Cuts(call, segments[strongest].Run, Count))
            {
                Divide(strongest);
                Settle(call, isFixed);
                ScanNewSegments(call);
            }
            else
            {
                segments[strongest].IsSpared = true;
            }
        }
    }

    /// <summary>The changes, in order.</summary>
    public readonly Block<long> Locations(Allocator target)
    {
        Block<long> locations = target.Take<long>(Count - 1);
        for (int change = 0; change < locations.Length; change++)
        {
            locations[change] = segments[change].Run.End;
        }

        return locations;
    }

    private readonly int? Strongest()
    {
        int? strongest = null;
        double strength = double.NegativeInfinity;
        for (int k = 0; k < Count; k++)
        {
            if (segments[k] is { IsSpared: false, Best: Cut cut } && cut.Strength > strength)
            {
                strongest = k;
                strength = cut.Strength;
            }
        }

        return strongest;
    }

    private void Divide(int segment)
    {
        segments.Span[segment..Count].CopyTo(segments.Span[(segment + 1)..]);
        Count++;
        MoveStart(segment + 1, segments[segment].Best.GetValueOrDefault().Location);
    }

    // The changes on either side then have a new neighbour.
    private readonly void MoveStart(int segment, int row)
    {
        segments[segment - 1] = new Segment(segments[segment - 1].Run with { End = row });
        segments[segment] = new Segment(segments[segment].Run with { First = row }) { StartIsSettled = true };
        if (segment + 1 < Count)
        {
            segments[segment + 1].StartIsSettled = false;
        }
    }

    private void Settle(Call call, ReadOnlySpan<bool> isFixed)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            for (int k = 1; k < Count; k++)
            {
                if (!segments[k].StartIsSettled && (isFixed.IsEmpty || !isFixed[segments[k].Run.First]))
                {
                    SettleStart(call, k);
                }
            }
        }
    }

    private void SettleStart(Call call, int segment)
    {
        segments[segment].StartIsSettled = true;
        var both = new Run(segments[segment - 1].Run.First, segments[segment].Run.End);
        if (finder.Best(call, both) is Cut cut && cut.Location != segments[segment].Run.First)
        {
            MoveStart(segment, cut.Location);
        }
    }

    private void ScanNewSegments(Call call)
    {
        foreach (ref Segment segment in segments.Slice(0, Count))
        {
            if (!segment.IsScanned)
            {
                segment.Best = finder.Best(call, segment.Run);
                segment.IsScanned = true;
            }
        }
    }

    private struct Segment(Run run)
    {
        public readonly Run Run = run;
        public Cut? Best;
        public bool IsScanned, IsSpared, StartIsSettled;
    }
}
