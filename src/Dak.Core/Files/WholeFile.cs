using Dak.Core.Platform;
using Dak.Core.Storage;

namespace Dak.Core.Files;

/// <summary>Writes and reads saved state of any size.</summary>
internal static unsafe class WholeFile<TSystem> where TSystem : IFileSystem
{
    // macOS refuses to read or write 2 GiB at once, and Windows can refuse far less on a network.
    private const int Chunk = 1 << 24;

    // The target's own name may be the longest that there can be.
    private const int NameBytesInTemporary = 100;

    /// <summary>Writes beside the target and renames, so that the target is always whole.</summary>
    public static void Replace(Call call, Block<byte> path, Block<byte> bytes)
    {
        if (!call.Failed)
        {
            Check(call, WriteAndRename(call, path, bytes), "write", path);
        }
    }

    /// <summary>The bytes of a file that begins as saved state does, in scratch memory.</summary>
    public static Block<byte> Read(Call call, Block<byte> path)
    {
        nint file = 0;
        long size = 0;
        if (!call.Failed)
        {
            Check(call, TSystem.Open(call, path, out file, out size), "read", path);
        }

        if (call.Failed)
        {
            return default;
        }

        Block<byte> header = call.Scratch.Take<byte>(Math.Min(size, Envelope.HeaderBytes));
        Check(call, ReadStart(file, header), "read", path);
        if (!call.Failed)
        {
            Envelope.CheckHeader(call, header.Span, size);
        }

        Block<byte> bytes = call.Scratch.Take<byte>(size);
        Check(call, ReadStart(file, bytes), "read", path);
        TSystem.Close(file);
        return bytes;
    }

    private static int WriteAndRename(Call call, Block<byte> path, Block<byte> bytes)
    {
        int error = TSystem.Resolve(call, path, out Block<byte> target);
        if (error != 0 || (error = CreateBeside(call, target, out Block<byte> temporary, out nint file)) != 0)
        {
            return error;
        }

        int writing = WriteAndSync(file, bytes), closing = TSystem.Close(file);
        error = writing != 0 ? writing : closing != 0 ? closing : TSystem.Rename(call, temporary, target);
        if (error != 0)
        {
            TSystem.Delete(call, temporary);
        }

        return error;
    }

    private static int CreateBeside(Call call, Block<byte> target, out Block<byte> temporary, out nint file)
    {
        ReadOnlySpan<byte> folder = Paths.Folder(target);
        ReadOnlySpan<byte> start = Message.Start(target.Span[folder.Length..], NameBytesInTemporary);
        file = 0;
        for (long attempt = 0; ; attempt++)
        {
            Message name = $"{start}.{Environment.ProcessId}-{attempt}.tmp";
            int error = Paths.Join(call, folder, name.Utf8, out temporary);
            if (error != 0 || (error = TSystem.Create(call, temporary, target, out file)) != Errno.Exists)
            {
                return error;
            }
        }
    }

    private static int WriteAndSync(nint file, Block<byte> bytes)
    {
        for (long done = 0; done < bytes.Length;)
        {
            int error = TSystem.Write(file, bytes.Data + done, NextChunk(bytes, done), out int count);
            if (error is not (0 or Errno.Interrupted))
            {
                return error;
            }

            done += count;
        }

        return TSystem.Sync(file);
    }

    private static int ReadStart(nint file, Block<byte> bytes)
    {
        for (long done = 0; done < bytes.Length;)
        {
            int error = TSystem.Read(file, done, bytes.Data + done, NextChunk(bytes, done), out int count);
            if (count == 0 && error != Errno.Interrupted)
            {
                return error == 0 ? Errno.InputOutput : error;
            }

            done += count;
        }

        return 0;
    }

    private static int NextChunk(Block<byte> bytes, long done) => (int)Math.Min(bytes.Length - done, Chunk);

    private static void Check(Call call, int error, string verb, Block<byte> path)
    {
        if (error != 0)
        {
            call.Fail(
                Status.FileError,
                $"could not {verb} '{path.Span}': {TSystem.ErrorText(error)}",
                new ErrorInfo { SystemError = error });
        }
    }
}
