namespace Dak.Core.Platform;

/// <summary>A list with a fixed capacity. Copies share the items, and not their count.</summary>
internal struct Buffer<T>(Allocator memory, long capacity) where T : unmanaged
{
    private readonly Block<T> items = memory.Take<T>(capacity);

    public int Count { get; private set; }

    public readonly bool IsFull => Count == items.Length;

    public readonly Span<T> Span => items.Slice(0, Count);

    public readonly Block<T> Block => items.Prefix(Count);

    public readonly ref T this[int index] => ref Span[index];

    public readonly ref T this[Index index] => ref Span[index];

    public void Add(T item) => items[Count++] = item;

    public void Add(ReadOnlySpan<T> more)
    {
        more.CopyTo(items.Slice(Count, more.Length));
        Count += more.Length;
    }

    /// <summary>They may be some of its own.</summary>
    public void Set(ReadOnlySpan<T> others)
    {
        Count = 0;
        Add(others);
    }

    public void Clear() => Count = 0;

    public void RemoveAt(int index)
    {
        Span[(index + 1)..].CopyTo(Span[index..]);
        Count--;
    }
}
