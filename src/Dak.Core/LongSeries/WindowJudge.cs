using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Drift;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.LongSeries;

/// <summary>The changes in a long series of dependent rows, gathered window by window.</summary>
internal struct WindowJudge(Call setup, int rows, double alpha)
{
    // A step this near to a window's inner end is left to another window, which sees both of its sides.
    private const int EdgeBlocks = 24;

    // A spike makes two large moves, and rare events fall side by side by chance. Neither is a segment.
    private const int LastingRows = 16, LastingBlocks = 8;

    public Findings Found = new(setup.Scratch, rows / StepModel.LeastBlocks + Blocks.Count);

    private readonly CosineBasis basis = new(setup, Blocks.Count);
    private Block<long> borders;
    private int longestJudged;

    /// <summary>-log p of the strongest step in any window that had no change.</summary>
    public double StrongestRefused { get; private set; }

    /// <summary>The noise has far more power in slow movement than in faster movement.</summary>
    public bool Drifts { get; private set; }

    /// <summary>The changes that no window may span.</summary>
    public readonly ReadOnlySpan<long> Borders => borders.Span;

    /// <summary>Makes borders of those found so far. A step in the levels may locate one far better.</summary>
    public void SetBorders(Call call, in Subject levels)
    {
        borders = call.Scratch.Copy(Found.Locations);
        var closer = new Closer(levels, basis);
        for (int change = 0; change < borders.Length && !call.Failed; change++)
        {
            Finding finding = Found.Items[change];
            Found.RemoveAt(change);
            Located was = finding.Place, place = closer.Locate(call, was, rows, Found.Locations);
            place = 4 * (place.High - place.Low) < was.High - was.Low ? place : was;
            Found.Add(finding with { Place = place });
            borders[change] = place.Location;
        }
    }

    /// <summary>
    /// A change was found in the finest blocks that showed it, where it had only to pass. It keeps that evidence or, if
    /// it is more, what it has in a window that reaches its neighbours.
    /// </summary>
    public void Reweigh(Call call, in MovingSeries series)
    {
        for (int change = 0; change < Found.Count && !call.Failed; change++)
        {
            Finding finding = Found.Items[change];
            Aspect aspect = finding.Kind == ChangeKind.Dependence ? Aspect.Products
                : borders.Span.BinarySearch((long)finding.Location) >= 0 ? Aspect.Spread
                : Aspect.Level;
            double evidence = Math.Max(finding.Evidence, Evidence(call, series.All(aspect), change));
            Found.Replace(change, Finding.WithEvidence(finding.Place, evidence, finding.Kind));
        }
    }

    /// <summary>The rows between the borders on either side of a row.</summary>
    public readonly Run SegmentAt(long row)
    {
        int place = borders.Span.BinarySearch(row);
        return Run.Between(borders.Span, place < 0 ? ~place : place + 1, rows);
    }

    /// <summary>Whether a change lies from the first location to the last.</summary>
    public readonly bool IsFound(long first, long last)
    {
        int place = Found.Locations.BinarySearch(first);
        return place >= 0 || (~place < Found.Count && Found.Locations[~place] <= last);
    }

    /// <summary>True if it adds a change.</summary>
    public bool Search(Call call, in Subject subject, Blocks blocks)
    {
        using ScratchScope scope = call.Scope();
        var window = new BlockWindow(call, subject, blocks, Found.Locations);
        var steps = new Findings(call.Scratch, Blocks.Count);
        if (window.Model(call, basis, Found.Locations, out bool isSteep) is not StepModel start)
        {
            return false;
        }

        var bar = new Bar(ForLevel: -PortableMath.Log(alpha), ForWindows: LogTries(subject, blocks));
        var search = new WindowSearch(bar);
        StepModel model = search.Run(call, start, ref steps);
        if (call.Failed)
        {
            return false;
        }

        if (subject is { Aspect: Aspect.Level, Only: null } && blocks.Run.Rows >= longestJudged)
        {
            longestJudged = blocks.Run.Rows;
            Drifts = isSteep || DependentSearch.IsDrifting(model);
        }

        if (search.Strongest < bar.Total)
        {
            StrongestRefused = Math.Max(StrongestRefused, search.Strongest - bar.ForWindows);
        }

        int lasting = subject.Aspect == Aspect.Level ? 0 : (LastingRows + blocks.BlockRows - 1) / blocks.BlockRows;
        DropBrief(ref steps, window.Present, window.HasNoiseless ? Math.Max(lasting, LastingBlocks) : lasting);
        return Add(call, subject, blocks, steps, bar);
    }

    private readonly double Evidence(Call call, in Subject subject, int change)
    {
        using ScratchScope scope = call.Scope();
        int location = Found.Items[change].Location;
        Run before = Run.Between(Found.Locations, change, rows), after = Run.Between(Found.Locations, change + 1, rows);
        int reach = Math.Min(Math.Max(before.Rows, after.Rows), 4 * Math.Min(before.Rows, after.Rows));
        var blocks = Blocks.Around(location, Math.Max(1, 2 * reach / Blocks.Count), Run.All(rows));
        var window = new BlockWindow(call, subject, blocks, Found.Locations);
        Block<long> others = blocks.Run.ChangesInside(call, Found.Locations, except: location);
        Block<long> own = window.InBlocks(call, [location]);
        if (window.Model(call, basis, others.Span, out _) is not StepModel start
            || own.Length == 0 || !start.HasRoomAt((int)own[0]))
        {
            return 0;
        }

        StepModel with = start.Refitted(call, own.Span, start.Fit.Spectrum.Span);
        return call.Failed ? 0 : WindowSearch.Evidence(call, with, 0) - LogTries(subject, blocks);
    }

    // Drops the steps at both ends of each segment of under so many present blocks.
    private static void DropBrief(ref Findings steps, in PresentRows present, int blocks)
    {
        for (int step = steps.Count - 1, next = present.Count; step >= 0; step--)
        {
            int location = present.Before(steps.Items[step].Location);
            int previous = step == 0 ? 0 : present.Before(steps.Items[step - 1].Location);
            if (Math.Min(location - previous, next - location) < blocks)
            {
                steps.RemoveAt(step);
            }

            next = location;
        }
    }

    private bool Add(Call call, in Subject subject, Blocks blocks, in Findings steps, Bar bar)
    {
        // All of a window's steps are known while each is located.
        int before = Found.Count;
        Run segment = SegmentAt(blocks.Run.First);
        Span<int> added = stackalloc int[steps.Count];
        foreach (Finding step in steps.Items)
        {
            Located place = Closer.InRows(step.Place, blocks);
            bool isSeen = (blocks.Run.First == segment.First || step.Location >= EdgeBlocks)
                && (blocks.Run.End == segment.End || step.Location <= Blocks.Count - EdgeBlocks);
            if (isSeen && !IsFound(place.Location - 1, place.Location + 1) && !IsBorder(segment, place.Location))
            {
                added[Found.Count - before] = place.Location;
                ChangeKind kind = subject.Aspect == Aspect.Products ? ChangeKind.Dependence : ChangeKind.Distribution;
                Found.Add(Finding.WithEvidence(place, step.Evidence - bar.ForWindows, kind));
            }
        }

        var closer = new Closer(subject, basis);
        foreach (int location in added[..(Found.Count - before)])
        {
            int change = Found.Locations.BinarySearch((long)location);
            Finding finding = Found.Items[change];
            Found.RemoveAt(change);
            Located place = closer.Locate(call, finding.Place, blocks.BlockRows, Found.Locations);
            if (subject.Aspect == Aspect.Level)
            {
                Found.Add(finding with { Place = place });
            }
            else if (LastsOnBothSides(subject.Features, place.Location))
            {
                // The move into the first new row belongs to both sides, so the moves may change a row late.
                Found.Add(finding with { Place = place with { Low = Math.Max(1, place.Low - 1) } });
            }
        }

        return Found.Count > before;
    }

    private readonly bool LastsOnBothSides(in Features features, int location)
    {
        Run between = Run.Between(Found.Locations, ~Found.Locations.BinarySearch((long)location), rows);
        return Lasts(features, new Run(between.First, location)) && Lasts(features, new Run(location, between.End));
    }

    private static bool Lasts(in Features features, Run run)
    {
        bool lasts = false;
        for (int column = 0; column < features.Columns && !lasts; column++)
        {
            lasts = Moments.Of(features.Scores.In(column, run)).Count >= LastingRows;
        }

        return lasts;
    }

    // Aspects, scales and windows share the level. So do the series together and, as one, each alone.
    private readonly double LogTries(in Subject subject, Blocks blocks)
    {
        int count = subject.Features.Count(subject.Aspect);
        int scales = BitOperations.Log2((uint)(rows / Blocks.Count)) + 1;
        double ways = subject.Only != null ? 5.0 * count : count > 1 ? 1.25 : 1;
        double aspects = subject.Aspect == Aspect.Level ? 1.5 : subject.Aspect == Aspect.Spread ? 4 : 12;
        return PortableMath.Log(aspects * ways * scales * rows / blocks.Run.Rows);
    }

    // Whether it lies in the interval of a change at an end of its segment.
    private readonly bool IsBorder(Run segment, int location) =>
        (segment.First > 0 && location <= PlaceOf(segment.First).High)
        || (segment.End < rows && location >= PlaceOf(segment.End).Low);

    private readonly Located PlaceOf(long location) => Found.Items[Found.Locations.BinarySearch(location)].Place;
}
