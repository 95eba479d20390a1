namespace Dak.Core;

/// <summary>A bounds-checked array in an <see cref="Arena"/>. Unlike a span, it can be a field of a stored struct.</summary>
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

    private static void ThrowOutOfRange() => throw new InvalidOperationException("An index is outside its block.");
}

/// <summary>The bare address of a <see cref="Block{T}"/>, as results hold it for C.</summary>
internal readonly unsafe struct Address<T>(T* data) where T : unmanaged
{
    private readonly T* data = data;

    public static implicit operator Address<T>(Block<T> block) => new(block.Data);

    public ReadOnlySpan<T> Read(long count) => new(data, checked((int)count));

    public T[] ToArray(long count) => Read(count).ToArray();
}
