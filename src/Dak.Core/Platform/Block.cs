namespace Dak.Core.Platform;

/// <summary>A bounds-checked array in an <see cref="Arena"/>. Unlike a span, it can be any struct's field.</summary>
internal readonly unsafe struct Block<T>(T* data, long length) where T : unmanaged
{
    public T* Data { get; } = data;

    public long Length { get; } = length;

    public Span<T> Span => new(Data, checked((int)Length));

    public ref T this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((ulong)index >= (ulong)Length)
            {
                ThrowOutOfRange();
            }

            return ref Data[index];
        }
    }

    public Span<T> Slice(long start, int count)
    {
        if (start < 0 || start + count > Length)
        {
            ThrowOutOfRange();
        }

        return new Span<T>(Data + start, count);
    }

    /// <summary>Its first elements, in the same memory.</summary>
    public Block<T> Prefix(int count) => Part(0, count);

    /// <summary>Some of its elements, in the same memory.</summary>
    public Block<T> Part(long start, long count)
    {
        if (start < 0 || count < 0 || start + count > Length)
        {
            ThrowOutOfRange();
        }

        return new Block<T>(Data + start, count);
    }

    private static void ThrowOutOfRange() => throw new InvalidOperationException("An index is outside its block.");
}
