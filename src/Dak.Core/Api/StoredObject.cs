using System.Text;
using Dak.Core.Data;
using Dak.Core.Files;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Storage;

namespace Dak;

/// <summary>An object in native memory that can be saved in the format that every language reads.</summary>
public abstract unsafe class StoredObject : IDisposable
{
    private readonly Owner owner;

    private protected StoredObject(nint state) => owner = new Owner(state);

    /// <summary>The bytes that <see cref="Save"/> writes, if an array can hold them.</summary>
    public abstract byte[] ToBytes();

    /// <summary>
    /// Writes a file of any size, replacing any existing one atomically. A symbolic link is followed, and the old
    /// file's permissions are kept.
    /// </summary>
    public void Save(string path) => Perform(null, (call, _, self) => Write(call, self, ToCore(call, path)));

    /// <summary>Frees the native memory.</summary>
    public void Dispose()
    {
        owner.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Keeps the state from being freed, until the hold is disposed.</summary>
    internal Hold Keep() => new(owner);

    /// <summary>The body's last argument is the state's address.</summary>
    internal TResult Run<TLayout, TResult>(
        DakOptions? options, Func<Call, Options, nint, TLayout> body, Func<TLayout, TResult> convert)
    {
        using Hold held = Keep();
        nint address = held.Address;
        return Managed.Run(options, (call, core) => body(call, core, address), convert);
    }

    private protected void Perform(DakOptions? options, Action<Call, Options, nint> body)
    {
        using Hold held = Keep();
        nint address = held.Address;
        Managed.Perform(options, (call, core) => body(call, core, address));
    }

    private protected byte[] Serialize<TState, TFormat>()
        where TState : unmanaged, IStored
        where TFormat : IFormat<TState> => Run(
        null,
        (call, _, self) => StorageMethods.Serialize<TState, TFormat>(call, new(self)),
        saved => saved.Size <= Array.MaxLength
            ? saved.Data.ToArray(saved.Size)
            : throw new DakException(Status.LimitExceeded, $"no array can hold {saved.Size} bytes; use Save"));

    private protected abstract void Write(Call call, nint self, Block<byte> path);

    private protected static nint Load<TState, TFormat>(string path)
        where TState : unmanaged, IStored
        where TFormat : IFormat<TState> =>
        Managed.Run(null, (call, _) => StorageMethods.Load<TState, TFormat>(call, ToCore(call, path)), Place);

    /// <summary>Moves a new state to native memory of its own.</summary>
    private protected static nint Place<TState>(TState state) where TState : unmanaged
    {
        Arena arena = default;
        var placed = (TState*)arena.Allocate(sizeof(TState));
        if (placed == null)
        {
            throw new InsufficientMemoryException();
        }

        *placed = state;
        arena.Publish(placed);
        return (nint)placed;
    }

    private protected static nint Restore<TState, TFormat>(ReadOnlySpan<byte> saved)
        where TState : unmanaged, IStored
        where TFormat : IFormat<TState>
    {
        fixed (byte* data = saved)
        {
            var bytes = new Block<byte>(data, saved.Length);
            return Managed.Run(null, (call, _) => TFormat.Read(call, bytes), Place);
        }
    }

    // GetFullPath refuses what .NET's own file classes would, such as a null character.
    private static Block<byte> ToCore(Call call, string path)
    {
        Paths.Join(call, [], Encoding.UTF8.GetBytes(Path.GetFullPath(path)), out Block<byte> copy);
        return copy;
    }

    internal readonly ref struct Hold
    {
        private readonly SafeHandle owner;

        public Hold(SafeHandle owner)
        {
            // It throws if the state is already freed.
            bool held = false;
            owner.DangerousAddRef(ref held);
            this.owner = owner;
        }

        public nint Address => owner.DangerousGetHandle();

        public void Dispose() => owner.DangerousRelease();
    }

    private sealed class Owner : SafeHandle
    {
        public Owner(nint state) : base(0, ownsHandle: true) => SetHandle(state);

        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            StoredHeader.Free((void*)handle);
            return true;
        }
    }
}
