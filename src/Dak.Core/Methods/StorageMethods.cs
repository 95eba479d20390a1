using Dak.Core.Files;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Storage;

namespace Dak.Core.Methods;

/// <summary>Saves and loads any kind of stored object. A path is UTF-8, with a zero after it.</summary>
internal static class StorageMethods
{
    public static BytesLayout Serialize<TState, TFormat>(Call call, Handle<TState> handle)
        where TState : unmanaged, IStored
        where TFormat : IFormat<TState>
    {
        using Lease<TState> lease = handle.Read(call);
        Block<byte> bytes = call.Failed ? default : TFormat.Write(call, lease.State);
        return new BytesLayout { Data = bytes, Size = bytes.Length };
    }

    public static void Save<TState, TFormat>(Call call, Handle<TState> handle, Block<byte> path)
        where TState : unmanaged, IStored
        where TFormat : IFormat<TState>
    {
        RequirePath(call, path);
        BytesLayout saved = Serialize<TState, TFormat>(call, handle);
        StateFile.Replace(call, path, saved.Data.Block(saved.Size));
    }

    public static TState Load<TState, TFormat>(Call call, Block<byte> path)
        where TState : unmanaged, IStored
        where TFormat : IFormat<TState>
    {
        RequirePath(call, path);
        return TFormat.Read(call, StateFile.Read(call, path));
    }

    private static void RequirePath(Call call, Block<byte> path)
    {
        if (path.Length == 0)
        {
            call.Refuse("the path is null or empty");
        }
    }
}
