using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// Changes in independent rows. Each is located and judged by the views of the rows between its neighbours.
/// Locations count the present rows.
/// </summary>
internal struct IndependentChanges(Allocator memory, in ViewSearch search, int rows, int margin)
{
    // Moves nearly always settle in two sweeps, but they can cycle.
    private const int MostSweeps = 5;

    // A clear change passes at this share of the level, and a strong one has this log likelihood ratio.
    private const double ClearShare = 0.1, Strong = 12;

    private readonly ViewSearch search = search;
    private readonly Block<long> locations = memory.Take<long>(rows);
    private readonly Block<Reading> readings = memory.Take<Reading>(rows);
    private int count;

    public readonly ReadOnlySpan<long> Locations => locations.Slice(0, count);

    public readonly ReadOnlySpan<Reading> Readings => readings.Slice(0, count);

    /// <summary>Of no change at all.</summary>
    public readonly double PValue(Call call) => search.Read(call, Run.All(rows))?.PValue ?? 1;

    /// <summary>
    /// Cuts while tests reject. Then drops, weakest first, those that fail between their final neighbours.
    /// </summary>
    public void FindByTests(Call call, double alpha)
    {
        var rule = new WhileTestsReject<ViewSearch>(search, alpha);
        Grow(call, ref rule, mostChanges: rows / margin - 1);
        while (count > 0 && !call.Failed && readings[Weakest()].PValue > alpha)
        {
            int dropped = Weakest();
            Locations[(dropped + 1)..].CopyTo(locations.Span[dropped..]);
            count--;
            Settle(call);
        }
    }

    /// <summary>Cuts the strongest segment so many times, or as often as there is room.</summary>
    public void FindOneByOne(Call call, int changes)
    {
        var rule = new UpToCount(changes);
        Grow(call, ref rule, changes);
    }

    /// <summary>Takes these changes in place of its own, and moves each to its best row.</summary>
    public void StartFrom(Call call, ReadOnlySpan<long> changes)
    {
        if (!call.Failed)
        {
            count = changes.Length;
            changes.CopyTo(locations.Span);
            Settle(call);
        }
    }

    /// <summary>Among all the rows of the sample, in scratch memory.</summary>
    public readonly Findings InSample(Call call, in Sample sample)
    {
        var found = new Findings(call.Scratch, count);
        foreach (Reading reading in call.Failed ? [] : Readings)
        {
            found.Add(
                new Finding(sample.InSample(reading.Place), reading.Strength, reading.PValue, reading.Finder.Kind));
        }

        return found;
    }

    /// <summary>
    /// Those that stand although the paper's view shows drift or slight dependence: clear ones that it does not see. In
    /// a string of changes they must be strong too, and not of one column, which may have drifted. In scratch memory.
    /// </summary>
    public readonly Findings BeyondPlainView(Call call, in Sample sample, double alpha)
    {
        var found = new Findings(call.Scratch, count);
        foreach (Reading reading in call.Failed ? [] : Readings)
        {
            bool isStrong = reading.Strength > Strong && reading.Finder.View != View.Column;
            if (!reading.Finder.IsPlain && reading.PValue <= ClearShare * alpha && (count <= 2 || isStrong))
            {
                double evidence = -PortableMath.Log(reading.PValue);
                found.Add(Finding.WithEvidence(sample.InSample(reading.Place), evidence, reading.Finder.Kind));
            }
        }

        return found;
    }

    /// <summary>
    /// The locations, among all rows, of those that were seen in the same series, and of the others. In scratch memory.
    /// </summary>
    public readonly (Block<long> Same, Block<long> Others) Divide(Call call, in Sample sample, Attribution like)
    {
        Block<long> same = call.Scratch.Take<long>(count), others = call.Scratch.Take<long>(count);
        int sameCount = 0, otherCount = 0;
        foreach (Reading reading in call.Failed ? [] : Readings)
        {
            long location = sample.Present[reading.Place.Location];
            if (reading.Finder.SharesSeriesWith(like))
            {
                same[sameCount++] = location;
            }
            else
            {
                others[otherCount++] = location;
            }
        }

        return (same.Prefix(sameCount), others.Prefix(otherCount));
    }

    private void Grow<TRule>(Call call, ref TRule rule, int mostChanges) where TRule : struct, IStoppingRule
    {
        using ScratchScope scope = call.Scope();
        var partition = new GrowingPartition<ViewSearch>(call.Scratch, search, rows);
        partition.Grow(call, ref rule, mostChanges);
        StartFrom(call, partition.Locations(call.Scratch).Span);
    }

    private readonly void Settle(Call call)
    {
        bool hasMoved = true;
        for (int sweep = 0; hasMoved; sweep++)
        {
            hasMoved = false;
            for (int change = 0; change < count && call.Continues((double)change / count); change++)
            {
                readings[change] = Read(call, change, mayMove: sweep < MostSweeps);
                hasMoved |= readings[change].Place.Location != locations[change];
                locations[change] = readings[change].Place.Location;
            }
        }
    }

    // A segment of one row, which only a given count can make, is no place for a scan.
    private readonly Reading Read(Call call, int change, bool mayMove)
    {
        int location = (int)locations[change];
        Run before = Run.Between(Locations, change, rows), after = Run.Between(Locations, change + 1, rows);
        var anywhere = new Located(location, before.First + 1, after.End - 1);
        if (search.Read(call, new Run(before.First, after.End)) is not Reading best)
        {
            return new Reading(anywhere, Strength: 0, Finder: default, PValue: 1);
        }

        Located place = best.Place;
        return Math.Min(before.Rows, after.Rows) < margin ? best with { Place = anywhere, Finder = default }
            : mayMove ? best
            : best with { Place = new(location, Math.Min(location, place.Low), Math.Max(location, place.High)) };
    }

    private readonly int Weakest()
    {
        int weakest = 0;
        for (int change = 1; change < count; change++)
        {
            weakest = readings[change].PValue > readings[weakest].PValue ? change : weakest;
        }

        return weakest;
    }
}
