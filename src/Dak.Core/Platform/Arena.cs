namespace Dak.Core.Platform;

/// <summary>
/// Native allocations that are freed together. The core keeps off the managed heap because a garbage
/// collection in a forked child hangs or crashes.
/// </summary>
internal unsafe partial struct Arena
{
    private const int Alignment = 64;

    private Header* newest;

    /// <summary>A point to which <see cref="Release"/> can return.</summary>
    public readonly nint Mark => (nint)newest;

    /// <summary>Frees the arena that was handed over with <paramref name="root"/>.</summary>
    public static void FreePublished(void* root) => new Arena { newest = ((Header*)root - 1)->Chain }.Release();

    /// <summary>Zeroed memory aligned to a cache line, or null.</summary>
    public void* Allocate(long bytes)
    {
        long needed = bytes + Alignment + sizeof(Header);
        void* block = Calloc((nuint)needed);
        if (block == null)
        {
            return null;
        }

        var data = (Header*)(((nuint)block + (nuint)sizeof(Header) + Alignment - 1) & ~(nuint)(Alignment - 1));
        data[-1] = new Header { Block = block, Older = newest };
        newest = data - 1;
        return data;
    }

    public void Release(nint mark = 0)
    {
        while ((nint)newest != mark)
        {
            Header header = *newest;
            NativeMemory.Free(header.Block);
            newest = header.Older;
        }
    }

    /// <summary>Hands every allocation to whoever holds <paramref name="root"/>, which is one of them.</summary>
    public void Publish(void* root)
    {
        ((Header*)root - 1)->Chain = newest;
        newest = null;
    }

    // NativeMemory reports failure by throwing, and an exception is a managed allocation. So the C library that
    // NativeMemory.Free uses is asked directly, on every system that has a native build.
    private static void* Calloc(nuint bytes)
    {
        if (OperatingSystem.IsWindows())
        {
            return WindowsCalloc(bytes, 1);
        }

        if (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS())
        {
            return LibcCalloc(bytes, 1);
        }

        try
        {
            return NativeMemory.AllocZeroed(bytes);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "calloc")]
    private static partial void* LibcCalloc(nuint count, nuint size);

    [LibraryImport("ucrtbase", EntryPoint = "calloc")]
    private static partial void* WindowsCalloc(nuint count, nuint size);

    private struct Header
    {
        public void* Block;
        public Header* Older;
        public Header* Chain;
    }
}
