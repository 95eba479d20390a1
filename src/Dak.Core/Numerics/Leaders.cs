using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>The strongest few of the items offered, strongest first. Of equals the earlier stays ahead.</summary>
internal struct Leaders<T>(Allocator memory, int most) where T : unmanaged
{
    private readonly Block<T> items = memory.Take<T>(most);
    private readonly Block<double> strengths = memory.Take<double>(most);

    public int Count { get; private set; }

    public readonly ReadOnlySpan<T> Items => items.Slice(0, Count);

    public readonly ReadOnlySpan<double> Strengths => strengths.Slice(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(T item, double strength)
    {
        if (Count < most || strength > strengths[most - 1])
        {
            Insert(item, strength);
        }
    }

    /// <summary>Drops those with less than this share of the first one's strength, and those with none.</summary>
    public void KeepWithin(double share)
    {
        while (Count > 0 && (strengths[Count - 1] <= 0 || strengths[Count - 1] < share * strengths[0]))
        {
            Count--;
        }
    }

    private void Insert(T item, double strength)
    {
        Count = Math.Min(Count + 1, most);
        int place = 0;
        for (int end = Count - 1; place < end;)
        {
            int middle = (place + end) / 2;
            bool isBehind = strengths[middle] >= strength;
            place = isBehind ? middle + 1 : place;
            end = isBehind ? end : middle;
        }

        items.Span[place..(Count - 1)].CopyTo(items.Span[(place + 1)..]);
        strengths.Span[place..(Count - 1)].CopyTo(strengths.Span[(place + 1)..]);
        items[place] = item;
        strengths[place] = strength;
    }
}
