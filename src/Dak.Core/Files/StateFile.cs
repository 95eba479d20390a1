using Dak.Core.Platform;

namespace Dak.Core.Files;

/// <summary>Saved state in a file of this system, for every language.</summary>
internal static class StateFile
{
    /// <inheritdoc cref="WholeFile{TSystem}.Replace"/>
    public static void Replace(Call call, Block<byte> path, Block<byte> bytes)
    {
        if (OperatingSystem.IsWindows())
        {
            WholeFile<WindowsFiles>.Replace(call, path, bytes);
        }
        else
        {
            WholeFile<PosixFiles>.Replace(call, path, bytes);
        }
    }

    /// <inheritdoc cref="WholeFile{TSystem}.Read"/>
    public static Block<byte> Read(Call call, Block<byte> path) => OperatingSystem.IsWindows()
        ? WholeFile<WindowsFiles>.Read(call, path)
        : WholeFile<PosixFiles>.Read(call, path);
}
