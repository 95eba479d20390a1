namespace Dak.Core.Platform;

/// <summary>What a caller gives for a stored object. It may be null, of another kind, or in use.</summary>
internal readonly unsafe struct Handle<TState>(nint address) where TState : unmanaged, IStored
{
    public nint Address => address;

    public bool IsNull => address == 0;

    /// <summary>Shares the object with other readers, or fails the call.</summary>
    public Lease<TState> Read(Call call) => Enter(call, write: false);

    /// <summary>Has the object alone, or fails the call.</summary>
    public Lease<TState> Write(Call call) => Enter(call, write: true);

    private Lease<TState> Enter(Call call, bool write)
    {
        var header = (StoredHeader*)address;
        if (header != null && header->IsLive(TState.Kind) && header->Gate.TryEnter(write))
        {
            return new Lease<TState>((TState*)address);
        }

        Refuse(call, header);
        return default;
    }

    private static void Refuse(Call call, StoredHeader* header)
    {
        string name = StoredHeader.Name(TState.Kind);
        if (header == null)
        {
            call.Refuse($"the {name} is null or closed");
        }
        else if (!header->IsLive(TState.Kind))
        {
            call.Refuse($"the handle is not a live {name}");
        }
        else
        {
            call.Fail(Status.Busy,
                $"another thread is using this {name}, or was when the process forked; give each thread its own, "
                + $"or hold a lock");
        }
    }
}

/// <summary>A stored object under its lock, until the lease is disposed. It has none if the call has failed.</summary>
internal readonly unsafe ref struct Lease<TState>(TState* state) where TState : unmanaged, IStored
{
    public ref TState State => ref *state;

    public void Dispose()
    {
        if (state != null)
        {
            ((StoredHeader*)state)->Gate.Leave();
        }
    }
}
