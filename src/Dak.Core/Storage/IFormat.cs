using Dak.Core.Platform;

namespace Dak.Core.Storage;

/// <summary>
/// How one kind of stored object is saved, in every format version. A reader allocates in proportion to the bytes that
/// it was given, never to a field.
/// </summary>
internal interface IFormat<TState> where TState : unmanaged, IStored
{
    /// <summary>The bytes are the call's output.</summary>
    static abstract Block<byte> Write(Call call, in TState state);

    /// <summary>If the call fails, the state holds no memory.</summary>
    static abstract TState Read(Call call, Block<byte> bytes);
}
