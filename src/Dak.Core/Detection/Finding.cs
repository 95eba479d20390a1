using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Detection;

/// <summary>A change and its 95% interval.</summary>
/// <param name="Evidence">It orders the changes by strength. In dependent rows it is -log p.</param>
/// <param name="Kind">As far as the view that found it can tell.</param>
internal readonly record struct Finding(
    Located Place, double Evidence, double PValue, ChangeKind Kind = ChangeKind.Distribution)
{
    public int Location => Place.Location;

    /// <summary>From -log p, which keeps strong changes apart where their p-values would all be zero.</summary>
    public static Finding WithEvidence(Located place, double evidence, ChangeKind kind = ChangeKind.Distribution) =>
        new(place, evidence, PValueOf(evidence), kind);

    public static double PValueOf(double evidence) => PortableMath.Exp(-Math.Clamp(evidence, 0, 700));
}

/// <summary>Changes in the order of their locations.</summary>
internal struct Findings(Allocator memory, int capacity)
{
    private readonly Block<Finding> items = memory.Take<Finding>(capacity);
    private readonly Block<long> locations = memory.Take<long>(capacity);

    public int Count { get; private set; }

    public readonly ReadOnlySpan<Finding> Items => items.Slice(0, Count);

    public readonly ReadOnlySpan<long> Locations => locations.Slice(0, Count);

    /// <summary>The index of the one with the least evidence. There must be one.</summary>
    public readonly int Weakest
    {
        get
        {
            int weakest = 0;
            for (int k = 1; k < Count; k++)
            {
                weakest = items[k].Evidence < items[weakest].Evidence ? k : weakest;
            }

            return weakest;
        }
    }

    public void Add(Finding finding)
    {
        int place = Count++;
        for (; place > 0 && locations[place - 1] > finding.Location; place--)
        {
            items[place] = items[place - 1];
            locations[place] = locations[place - 1];
        }

        items[place] = finding;
        locations[place] = finding.Location;
    }

    /// <summary>A copy in scratch memory.</summary>
    public readonly Findings WithRoomFor(Call call, int most)
    {
        var copy = new Findings(call.Scratch, Math.Max(Count, most));
        foreach (Finding finding in call.Failed ? [] : Items)
        {
            copy.Add(finding);
        }

        return copy;
    }

    public void DropWeakerThan(double evidence)
    {
        ReadOnlySpan<Finding> all = Items;
        Count = 0;
        foreach (Finding finding in all)
        {
            if (finding.Evidence >= evidence)
            {
                Add(finding);
            }
        }
    }

    /// <summary>With one at the same location.</summary>
    public readonly void Replace(int index, Finding finding) => items[index] = finding;

    public void RemoveAt(int index)
    {
        Items[(index + 1)..].CopyTo(items.Span[index..]);
        Locations[(index + 1)..].CopyTo(locations.Span[index..]);
        Count--;
    }
}
