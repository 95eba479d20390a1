using Dak.Core.Platform;

namespace Dak.Core.Files;

/// <summary>Paths in UTF-8.</summary>
internal static class Paths
{
    /// <summary>With its last separator. It is empty for a bare name.</summary>
    public static ReadOnlySpan<byte> Folder(Block<byte> path) =>
        path.Span[..(path.Span.LastIndexOfAny(OperatingSystem.IsWindows() ? "/\\"u8 : "/"u8) + 1)];

    /// <summary>The parts in scratch memory, with a zero after them.</summary>
    public static int Join(Call call, ReadOnlySpan<byte> folder, ReadOnlySpan<byte> name, out Block<byte> path)
    {
        path = call.Scratch.Take<byte>(folder.Length + name.Length + 1);
        if (call.Failed)
        {
            return Errno.NoMemory;
        }

        path = path.Prefix(folder.Length + name.Length);
        folder.CopyTo(path.Span);
        name.CopyTo(path.Span[folder.Length..]);
        return 0;
    }
}
