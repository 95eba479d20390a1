namespace Dak.Core.Platform;

/// <summary>
/// Zeroed memory from which large blocks are taken, and given back in the reverse order. The C library returns such
/// blocks to the system, and faulting their pages in again takes several times as long as clearing them.
/// </summary>
internal unsafe struct Slab(Block<byte> room)
{
    private const long Large = 1 << 20;

    // The bytes that are in use, and the most that ever were.
    private long used, soiled;

    public readonly void* Start => room.Data;

    public readonly bool Suits(long bytes) => bytes >= Large && used + bytes <= room.Length;

    public void* Take(long bytes)
    {
        byte* block = room.Data + used;
        NativeMemory.Clear(block, (nuint)Math.Min(bytes, soiled - used));
        used += bytes;
        soiled = Math.Max(soiled, used);
        return block;
    }

    /// <summary>False if the block is not one of its own.</summary>
    public bool TryTakeBack(void* block)
    {
        bool isOwn = block >= room.Data && block < room.Data + room.Length;
        used = isOwn ? (byte*)block - room.Data : used;
        return isOwn;
    }
}
