namespace Dak.Core.Platform;

/// <summary>Takes zeroed memory from an arena on behalf of a call.</summary>
internal readonly unsafe struct Allocator(Call call, Arena* arena)
{
    private const long MaxBytes = 1L << 46;

    /// <summary>Empty once the call has failed, so take all that is needed and then ask the call once.</summary>
    public Block<T> Take<T>(long count) where T : unmanaged
    {
        if (call.Failed)
        {
            return default;
        }

        // An empty block needs no memory, and only an address that is not null.
        if (count == 0)
        {
            return new Block<T>((T*)arena, 0);
        }

        bool possible = count >= 0 && count <= MaxBytes / sizeof(T);
        void* data = possible ? arena->Allocate(count * sizeof(T)) : null;
        if (data == null)
        {
            FailToAllocate(Math.Ceiling(count * (sizeof(T) / 1e6)));
            return default;
        }

        return new Block<T>((T*)data, count);
    }

    public Block<T> Copy<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        Block<T> copy = Take<T>(values.Length);
        if (!call.Failed)
        {
            values.CopyTo(copy.Span);
        }

        return copy;
    }

    private void FailToAllocate(double megabytes) => call.Fail(
        Status.OutOfMemory, $"could not allocate {megabytes} MB; use fewer rows, a shorter window or fewer threads");
}

/// <summary>Frees, when it ends, the scratch memory that was taken since it began.</summary>
internal readonly unsafe ref struct ScratchScope(Arena* scratch)
{
    private readonly nint mark = scratch->Mark;

    public void Dispose() => scratch->Release(mark);
}
