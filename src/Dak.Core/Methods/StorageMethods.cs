using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Storage;

namespace Dak.Core.Methods;

/// <summary>Saves any kind of stored object.</summary>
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
}
