using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.LongSeries;

/// <summary>
/// The changes in a long series of independent rows. Rounds of proposals alternate with sweeps in which each change is
/// located and judged between its neighbours. Segments are ranked afresh, so a step that others dwarfed shows later.
/// </summary>
/// <param name="bar">-log of the level.</param>
/// <param name="margin">The fewest rows in a segment.</param>
internal struct LongChanges(Allocator memory, in MatrixView x, in SegmentRanks ranks, double bar, int margin)
{
    // Both nearly always settle sooner, but they can cycle.
    private const int MostRounds = 6, MostSweeps = 4;

    // A neighbour that moves by less than this share of the way to a change leaves it as it is.
    private const double Slight = 0.05;

    private readonly SegmentRanks ranks = ranks;
    private readonly LongReader reader = new(memory, x, ranks.Features, margin);
    private readonly int rows = (int)x.Rows;
    private Block<Entry> entries;
    private Block<long> locations;

    public int Count { get; private set; }

    /// <summary>That of the whole series, where no change was found.</summary>
    public double RefusedEvidence { get; private set; } = double.NegativeInfinity;

    public readonly ReadOnlySpan<long> Locations => locations.Slice(0, Count);

    public readonly LedFinding this[int change] => entries[change].Led;

    /// <summary>The series must be ranked as a whole. It is left ranked within the segments.</summary>
    public void Find(Call call)
    {
        Block<bool> isCut = call.Scratch.Take<bool>(rows), wasSearched = call.Scratch.Take<bool>(rows);
        for (int round = 0; round < MostRounds && Propose(call, isCut.Span, wasSearched.Span, round); round++)
        {
            Take(call, isCut.Span);
            Settle(call, bar);
            ranks.RankWithin(call, Locations);
        }
    }

    /// <summary>In scratch memory, with room for so many.</summary>
    public readonly Findings AsFindings(Call call, int capacity)
    {
        var found = new Findings(call.Scratch, Math.Max(Count, capacity));
        for (int change = 0; change < Count && !call.Failed; change++)
        {
            found.Add(this[change].Finding);
        }

        return found;
    }

    /// <summary>Takes these in place of its own, and moves each to its best row. None is dropped.</summary>
    public void StartFrom(Call call, ReadOnlySpan<Finding> changes)
    {
        entries = call.Scratch.Take<Entry>(changes.Length);
        locations = call.Scratch.Take<long>(changes.Length);
        Count = (int)locations.Length;
        for (int change = 0; change < Count; change++)
        {
            entries[change] = new Entry { Led = new LedFinding(changes[change]), IsStale = true };
            locations[change] = changes[change].Location;
        }

        Settle(call, double.NegativeInfinity);
    }

    // A segment is searched again only if a change that stood has appeared at one of its ends.
    private bool Propose(Call call, Span<bool> isCut, Span<bool> wasSearched, int round)
    {
        using ScratchScope scope = call.Scope();
        var proposals = new Proposals(call.Scratch, ranks.Features);
        bool hasAny = false;
        isCut.Clear();
        for (int segment = 0; segment <= Count && !call.Failed; segment++)
        {
            Run run = Run.Between(Locations, segment, rows);
            bool isNew = !wasSearched[run.First] || !wasSearched[run.End - 1];
            if (isNew && run.Rows >= 2 * margin && call.ContinuesOuter(Done(round, run)))
            {
                hasAny |= proposals.Mark(call, run, bar, isCut) || MarkBestSplit(call, run, isCut);
            }

            wasSearched[run.First] = wasSearched[run.End - 1] = true;
        }

        return hasAny && !call.Failed;
    }

    // Few series need a third round.
    private readonly double Done(int round, Run run) =>
        Stages.Searching(1 - Math.ScaleB(1 - run.First / (2.0 * rows), -round));

    private bool MarkBestSplit(Call call, Run run, Span<bool> isCut)
    {
        if (reader.Read(call, run, near: 0, bar: double.PositiveInfinity) is not { Finding: Finding best })
        {
            return false;
        }

        RefusedEvidence = run.Rows == rows ? Math.Min(best.Evidence, bar) : RefusedEvidence;
        return isCut[best.Location] = best.Evidence > bar;
    }

    // Adds the proposals that have room.
    private void Take(Call call, ReadOnlySpan<bool> isCut)
    {
        Block<Entry> merged = call.Scratch.Take<Entry>(Count + isCut.Count(true));
        Block<long> places = call.Scratch.Take<long>(merged.Length);
        int count = 0;
        for (int segment = 0; segment <= Count && !call.Failed; segment++)
        {
            Run run = Run.Between(Locations, segment, rows);
            int before = count;
            for (int row = run.First + margin; row <= run.End - margin; row += isCut[row] ? margin : 1)
            {
                if (isCut[row])
                {
                    merged[count].IsStale = true;
                    places[count++] = row;
                }
            }

            if (count > before && before > 0)
            {
                merged[before - 1].IsStale = true;
            }

            if (segment < Count)
            {
                merged[count] = entries[segment] with { IsStale = count > before };
                places[count++] = run.End;
            }
        }

        entries = merged;
        locations = places;
        Count = call.Failed ? 0 : count;
    }

    private void Settle(Call call, double least)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            foreach (ref Entry entry in entries.Slice(0, Count))
            {
                entry.IsDue = entry.IsStale;
            }

            while (ReadSome(call, least))
            {
            }
        }
    }

    // Changes that are not neighbours share no rows, so one ranking serves them all. False if none was due.
    private bool ReadSome(Call call, double least)
    {
        using ScratchScope scope = call.Scope();
        Block<long> others = call.Scratch.Take<long>(Count);
        int otherCount = 0;
        for (int change = 0; change < others.Length; change++)
        {
            entries[change].IsChosen = entries[change].IsDue && (change == 0 || !entries[change - 1].IsChosen);
            others[otherCount] = locations[change];
            otherCount += entries[change].IsChosen ? 0 : 1;
        }

        if (call.Failed || otherCount == Count)
        {
            return false;
        }

        ranks.RankWithin(call, others.Slice(0, otherCount));
        int kept = 0;
        for (int change = 0; change < Count && !call.Failed; change++)
        {
            int first = kept == 0 ? 0 : (int)locations[kept - 1], end = Run.Between(Locations, change + 1, rows).End;
            if (!entries[change].IsChosen || Reread(call, change, kept - 1, new Run(first, end), least))
            {
                entries[kept] = entries[change];
                locations[kept++] = locations[change];
            }
        }

        Count = kept;
        return true;
    }

    // False if the change fails. Its neighbours become stale if it does, or if it moves far.
    private readonly bool Reread(Call call, int change, int previous, Run run, double least)
    {
        int was = (int)locations[change];
        Finding none = Finding.WithEvidence(new Located(was, run.First + 1, run.End - 1), double.NegativeInfinity);
        bool hasRoom = Math.Min(was - run.First, run.End - was) >= margin;
        LedFinding read = (hasRoom ? reader.Read(call, run, was, least) : null) ?? new LedFinding(none);
        bool stands = read.Finding.Evidence >= least;
        int moved = stands ? Math.Abs(read.Finding.Location - was) : rows;
        if (previous >= 0 && moved > Slight * (was - run.First))
        {
            entries[previous].IsStale = true;
        }

        if (change + 1 < Count && moved > Slight * (run.End - was))
        {
            entries[change + 1].IsStale = true;
        }

        entries[change] = new Entry { Led = read };
        locations[change] = read.Finding.Location;
        return stands;
    }

    private struct Entry
    {
        public LedFinding Led;

        // Its neighbours have changed since it was read; it is to be read in this sweep; and in this ranking.
        public bool IsStale, IsDue, IsChosen;
    }
}
