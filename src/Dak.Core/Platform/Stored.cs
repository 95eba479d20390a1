namespace Dak.Core.Platform;

/// <summary>The kinds of stored object. The numbers are part of the saved format.</summary>
internal enum StoredKind : uint
{
    Monitor = 1,
    Calibration = 2,
    Accumulator = 3,
}

/// <summary>
/// An object that outlives a call, in native memory. Its first field is a <see cref="StoredHeader"/>.
/// </summary>
internal interface IStored
{
    static abstract StoredKind Kind { get; }
}

/// <summary>The first field of every object that outlives a call: its memory, its kind and its lock.</summary>
internal struct StoredHeader(StoredKind kind)
{
    public Arena Memory;

    /// <summary>Its names and levels, which are replaced as a whole.</summary>
    public Arena Words;

    public Gate Gate;

    private const ulong Live = 0x6B61_6400_0000_0000;

    private ulong tag = Live | (uint)kind;

    public static string Name(StoredKind kind) => kind switch
    {
        StoredKind.Monitor => "monitor",
        StoredKind.Calibration => "calibration",
        _ => "accumulator",
    };

    public static unsafe void Free(void* stored)
    {
        var header = (StoredHeader*)stored;
        if (header != null)
        {
            header->tag = 0;
            header->Memory.Release();
            header->Words.Release();
            Arena.FreePublished(header);
        }
    }

    public readonly bool IsLive(StoredKind expected) => tag == (Live | (uint)expected);
}
