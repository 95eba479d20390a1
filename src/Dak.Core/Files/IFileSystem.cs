using Dak.Core.Platform;

namespace Dak.Core.Files;

/// <summary>
/// What <see cref="WholeFile{TSystem}"/> asks of a system. .NET's own file classes allocate and throw, and know
/// neither owners nor the syncing of a folder. A path is UTF-8 with a zero after it, and a function that returns int
/// gives 0 or an <see cref="Errno"/>.
/// </summary>
internal unsafe interface IFileSystem
{
    /// <summary>The path at the end of any symbolic links. It refuses all but a regular file, or none.</summary>
    static abstract int Resolve(Call call, Block<byte> path, out Block<byte> target);

    /// <summary>Creates a file that did not exist, with the permissions and owner of the model, if that does.</summary>
    static abstract int Create(Call call, Block<byte> path, Block<byte> model, out nint file);

    /// <summary>Opens a regular file for reading.</summary>
    static abstract int Open(Call call, Block<byte> path, out nint file, out long size);

    static abstract int Read(nint file, long offset, byte* data, int size, out int count);

    static abstract int Write(nint file, byte* data, int size, out int count);

    /// <summary>Flushes right through to the disk.</summary>
    static abstract int Sync(nint file);

    static abstract int Close(nint file);

    /// <summary>Replaces the target atomically, in a way that outlasts a power cut.</summary>
    static abstract int Rename(Call call, Block<byte> path, Block<byte> target);

    static abstract void Delete(Call call, Block<byte> path);

    /// <summary>In English, whatever the host's locale.</summary>
    static abstract ReadOnlySpan<byte> ErrorText(int error);
}

/// <summary>The values of errno that Linux, macOS and Windows' C library share.</summary>
internal static class Errno
{
    public const int NotPermitted = 1, NoSuchFile = 2, Interrupted = 4, InputOutput = 5, BadFile = 9, NoMemory = 12;
    public const int Denied = 13, Exists = 17, NotAFolder = 20, IsAFolder = 21, Invalid = 22, NoSpace = 28;
    public const int ReadOnly = 30;
}
