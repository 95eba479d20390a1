using Dak.Core;

namespace Dak;

/// <summary>An object in native memory that can be saved in the format that every language reads.</summary>
public abstract unsafe class StoredObject : IDisposable
{
    private readonly Owner owner;

    private protected StoredObject(nint state) => owner = new Owner(state);

    /// <summary>The bytes that <see cref="Save"/> writes.</summary>
    public abstract byte[] ToBytes();

    /// <summary>Writes a file, replacing any existing one atomically.</summary>
    public void Save(string path)
    {
        string temporary = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var file = new FileStream(temporary, FileMode.CreateNew))
            {
                file.Write(ToBytes());
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Frees the native memory.</summary>
    public void Dispose()
    {
        owner.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs an action on the state, which cannot be freed meanwhile.</summary>
    internal T Use<T>(Func<nint, T> action)
    {
        bool held = false;
        try
        {
            owner.DangerousAddRef(ref held);
            return action(owner.DangerousGetHandle());
        }
        finally
        {
            if (held)
            {
                owner.DangerousRelease();
            }
        }
    }

    internal TResult Run<TState, TIn, TOut, TResult>(
        bool write, DakOptions? options, TIn input,
        delegate*<ref Call, in Options, ref TState, TIn, out TOut, bool> body, Func<TOut, TResult> convert)
        where TState : unmanaged, IStored
        where TOut : unmanaged =>
        Use(state => Managed.Run(options, new OnHandle<TState, TIn, TOut>((TState*)state, write, input, body), convert));

    private protected static byte[] Copy(BytesData data) => data.Bytes.Span.ToArray();

    /// <summary>Moves a new state to native memory of its own.</summary>
    private protected static nint Place<TState>(TState state) where TState : unmanaged
    {
        Arena arena = default;
        var placed = (TState*)arena.Allocate(sizeof(TState));
        *(placed != null ? placed : throw new InsufficientMemoryException()) = state;
        arena.Publish(placed);
        return (nint)placed;
    }

    private protected static nint Restore<TState>(
        ReadOnlySpan<byte> saved, delegate*<ref Call, in Options, Block<byte>, out TState, bool> read) where TState : unmanaged
    {
        fixed (byte* data = saved)
        {
            return Managed.Run<Block<byte>, TState, nint>(null, new Block<byte>(data, saved.Length), read, Place);
        }
    }

    private sealed class Owner : SafeHandle
    {
        public Owner(nint state) : base(0, ownsHandle: true) => SetHandle(state);

        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            Handle.Free((Handle*)handle);
            return true;
        }
    }
}
