using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Storage;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>The four ways to save and restore that every kind of stored object has.</summary>
internal static unsafe class Saving<TState, TFormat>
    where TState : unmanaged, IStored
    where TFormat : struct, IFormat<TState>
{
    public static Status Serialize(nint stored, BytesLayout** result) =>
        Produce(result, new Handle<TState>(stored), &StorageMethods.Serialize<TState, TFormat>);

    public static Status Deserialize(byte* data, long size, TState** result)
    {
        return Produce(result, new Block<byte>(data, size), &Run);

        static TState Run(Call call, Block<byte> bytes) => TFormat.Read(call, bytes);
    }

    public static Status Save(nint stored, byte* path)
    {
        return Perform(null, (stored, Utf8(path)), &Run);

        static void Run(Call call, in Options _, (nint Stored, Block<byte> Path) given) =>
            StorageMethods.Save<TState, TFormat>(call, new(given.Stored), given.Path);
    }

    public static Status Load(byte* path, TState** result) =>
        Produce(result, Utf8(path), &StorageMethods.Load<TState, TFormat>);
}
