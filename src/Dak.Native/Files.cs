namespace Dak.Native;

/// <summary>Writes what another operation serializes to a file, atomically.</summary>
internal readonly unsafe struct Save<TOperation>(byte* path, TOperation serialize) : IOperation<ValueTuple>
    where TOperation : struct, IOperation<BytesData>
{
    public bool Run(ref Call call, in Options options, out ValueTuple result) =>
        Files.CheckPath(ref call, path) && serialize.Run(ref call, options, out BytesData saved)
        && Files.Check(ref call, Files.Replace(path, saved.Bytes.Data, saved.Bytes.Length), "write", path);
}

/// <summary>Reads a file and deserializes it.</summary>
internal readonly unsafe struct Load<TState>(byte* path, delegate*<ref Call, in Options, Block<byte>, out TState, bool> read)
    : IOperation<TState>
    where TState : unmanaged
{
    public bool Run(ref Call call, in Options options, out TState result)
    {
        result = default;
        return Files.TryRead(ref call, path, out Block<byte> bytes) && read(ref call, in options, bytes, out result);
    }
}

internal static unsafe partial class Files
{
    public static bool CheckPath(ref Call call, byte* path) => (path != null && *path != 0) || call.Refuse("the path is null or empty");

    public static bool Check(ref Call call, int error, string verb, byte* path) =>
        error == 0 || call.Fail(
            Status.FileError, $"could not {verb} '{Boundary.Text(path).Span}': {Boundary.Text(ErrorText(error)).Span}");

    public static bool TryRead(ref Call call, byte* path, out Block<byte> bytes)
    {
        bytes = default;
        int file;
        long size;
        if (!CheckPath(ref call, path) || !Check(ref call, Open(path, &file, &size), "read", path))
        {
            return false;
        }

        bool ok = call.Rent(Math.Min(size, Envelope.HeaderBytes), out Block<byte> header)
            && Check(ref call, Read(file, header.Data, header.Length), "read", path)
            && Envelope.CheckHeader(ref call, header.Span, size)
            && call.Rent(size, out bytes) && Check(ref call, Read(file, bytes.Data, size), "read", path);
        Close(file);
        return ok;
    }

    [LibraryImport("host", EntryPoint = "host_replace_file")]
    public static partial int Replace(byte* path, byte* data, long size);

    [LibraryImport("host", EntryPoint = "host_open_file")]
    private static partial int Open(byte* path, int* file, long* size);

    [LibraryImport("host", EntryPoint = "host_read_file")]
    private static partial int Read(int file, byte* data, long size);

    [LibraryImport("host", EntryPoint = "host_close_file")]
    private static partial void Close(int file);

    [LibraryImport("host", EntryPoint = "host_error_text")]
    private static partial byte* ErrorText(int error);
}
