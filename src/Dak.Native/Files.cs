using Dak.Core.Platform;
using Dak.Core.Storage;
using static Dak.Native.Arguments;

namespace Dak.Native;

/// <summary>Saved state in files, through the C files in host/.</summary>
internal static unsafe partial class Files
{
    public static void CheckPath(Call call, Block<byte> path)
    {
        if (path.Length == 0)
        {
            call.Refuse("the path is null or empty");
        }
    }

    /// <summary>Replaces any existing file atomically.</summary>
    public static void Write(Call call, Block<byte> path, Block<byte> bytes)
    {
        if (!call.Failed)
        {
            Check(call, Replace(path.Data, bytes.Data, bytes.Length), "write", path);
        }
    }

    /// <summary>The bytes of a file that begins as saved state does, in scratch memory.</summary>
    public static Block<byte> Read(Call call, Block<byte> path)
    {
        int file = 0;
        long size = 0;
        CheckPath(call, path);
        if (!call.Failed)
        {
            Check(call, Open(path.Data, &file, &size), "read", path);
        }

        if (call.Failed)
        {
            return default;
        }

        Block<byte> header = ReadStart(call, file, Math.Min(size, Envelope.HeaderBytes), path);
        if (!call.Failed)
        {
            Envelope.CheckHeader(call, header.Span, size);
        }

        Block<byte> bytes = ReadStart(call, file, size, path);
        Close(file);
        return bytes;
    }

    private static Block<byte> ReadStart(Call call, int file, long size, Block<byte> path)
    {
        Block<byte> bytes = call.Scratch.Take<byte>(size);
        if (!call.Failed)
        {
            Check(call, Read(file, bytes.Data, size), "read", path);
        }

        return bytes;
    }

    private static void Check(Call call, int error, string verb, Block<byte> path)
    {
        if (error != 0)
        {
            call.Fail(
                Status.FileError,
                $"could not {verb} '{path.Span}': {Utf8(ErrorText(error)).Span}",
                new ErrorInfo { SystemError = error });
        }
    }

    [LibraryImport("host", EntryPoint = "host_replace_file")]
    private static partial int Replace(byte* path, byte* data, long size);

    [LibraryImport("host", EntryPoint = "host_open_file")]
    private static partial int Open(byte* path, int* file, long* size);

    [LibraryImport("host", EntryPoint = "host_read_file")]
    private static partial int Read(int file, byte* data, long size);

    [LibraryImport("host", EntryPoint = "host_close_file")]
    private static partial void Close(int file);

    [LibraryImport("host", EntryPoint = "host_error_text")]
    private static partial byte* ErrorText(int error);
}
