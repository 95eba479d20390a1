using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>Changes in the order of their locations.</summary>
internal struct Findings(Allocator memory, int capacity)
{
    private Buffer<Finding> items = new(memory, capacity);

    public readonly int Count => items.Count;

    public readonly Span<Finding> Items => items.Span;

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

    /// <summary>It is 1 if there are none.</summary>
    public readonly double LeastPValue
    {
        get
        {
            double least = 1;
            foreach (Finding finding in Items)
            {
                least = Math.Min(least, finding.PValue);
            }

            return least;
        }
    }

    /// <summary>In scratch memory.</summary>
    public readonly Block<long> Locations(Call call)
    {
        Block<long> locations = call.Scratch.Take<long>(Count);
        for (int k = 0; k < locations.Length; k++)
        {
            locations[k] = items[k].Location;
        }

        return locations;
    }

    /// <summary>It is quick if they come in order.</summary>
    public void Add(Finding finding)
    {
        items.Add(finding);
        for (int k = Count - 1; k > 0 && items[k - 1].Location > finding.Location; k--)
        {
            (items[k - 1], items[k]) = (items[k], items[k - 1]);
        }
    }

    public void Clear() => items.Clear();

    public void RemoveAt(int index) => items.RemoveAt(index);

    /// <summary>Keeps those whose p-value is at most alpha.</summary>
    public void KeepSignificant(double alpha)
    {
        ReadOnlySpan<Finding> all = Items;
        Clear();
        foreach (Finding finding in all)
        {
            items.Add(finding.PValue <= alpha ? [finding] : []);
        }
    }

    /// <summary>The index of the nearest one to a location. There must be one.</summary>
    public readonly int Nearest(int location)
    {
        int low = 0, high = Count - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            low = items[middle].Location <= location ? middle : low;
            high = low == middle ? high : middle;
        }

        return location - items[low].Location <= items[high].Location - location ? low : high;
    }

    /// <summary>Takes in those of another series. Two that overlap, and are each other's nearest, become one.</summary>
    public unsafe void Merge(Call call, in Findings others)
    {
        using ScratchScope scope = call.Scope();
        Block<int> twins = call.Scratch.Take<int>(others.Count);
        for (int k = 0; k < twins.Length; k++)
        {
            Finding other = others.Items[k];
            int own = Count == 0 ? -1 : Nearest(other.Location);
            bool isTwin = own >= 0 && items[own].Overlaps(other)
                && (others.Nearest(items[own].Location) == k || items[own].Duration > 1 || items.IsFull);
            twins[k] = isTwin ? own : -1;
        }

        for (int k = 0; k < twins.Length; k++)
        {
            if (twins[k] >= 0)
            {
                items[twins[k]] = items[twins[k]].With(others.Items[k]);
            }
            else if (!items.IsFull)
            {
                items.Add(others.Items[k]);
            }
        }

        Sorting.By(twins.Length == 0 ? [] : Items, &LocationOf);

        static double LocationOf(in Finding finding) => finding.Location;
    }
}
