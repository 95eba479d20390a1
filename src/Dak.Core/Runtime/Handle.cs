namespace Dak.Core;

/// <summary>The kinds of stored object. The numbers are part of the saved format.</summary>
internal enum HandleKind : uint
{
    Monitor = 1,
    Calibration = 2,
    Accumulator = 3,
}

/// <summary>An object that outlives a call. Its first field is its <see cref="Handle"/>.</summary>
internal interface IStored
{
    static abstract HandleKind Kind { get; }
}

/// <summary>The first field of every object that outlives a call: its kind, its lock and its memory.</summary>
internal unsafe struct Handle(HandleKind kind)
{
    public Arena Memory;

    private const ulong Live = 0x6B61_6400_0000_0000;

    private ulong tag = Live | (uint)kind;
    private Gate gate;

    public static string Name(HandleKind kind) => kind switch
    {
        HandleKind.Monitor => "monitor",
        HandleKind.Calibration => "calibration",
        _ => "accumulator",
    };

    public static bool TryEnter(ref Call call, Handle* handle, HandleKind kind, bool write) =>
        (handle != null || call.Refuse($"the {Name(kind)} is null or closed"))
        && (handle->tag == (Live | (uint)kind) || call.Refuse($"the handle is not a live {Name(kind)}"))
        && handle->gate.TryEnter(ref call, write, Name(kind));

    public static void Free(Handle* handle)
    {
        if (handle != null)
        {
            handle->tag = 0;
            handle->Memory.Release();
            Arena.FreePublished(handle);
        }
    }

    public void Leave() => gate.Leave();
}
