using System.Buffers;
using System.Text.Unicode;
using Dak.Core.Platform;

namespace Dak.Core.Files;

/// <summary>Files on Windows.</summary>
internal readonly unsafe struct WindowsFiles : IFileSystem
{
    // The most characters in a path, and more bytes than a security descriptor can take.
    private const int LongestPath = 32768, LargestDescriptor = 1 << 17;

    private const int RenameAttempts = 20, RenamePauseMilliseconds = 25;

    public static int Resolve(Call call, Block<byte> path, out Block<byte> target)
    {
        target = default;
        int error = Widen(call, path, out Block<char> wide);
        if (error != 0)
        {
            return error;
        }

        error = OpenRegular(wide, Win32.ReadAttributes, out nint old, out _);
        if (error == 0)
        {
            // Some file systems have no final paths, and no links.
            Block<char> final = call.Scratch.Take<char>(LongestPath);
            int length = call.Failed ? 0 : Win32.GetFinalPathNameByHandleW(old, final.Data, LongestPath, 0);
            Close(old);
            return Narrow(call, length is > 0 and < LongestPath ? final.Prefix(length) : wide, out target);
        }

        // A name that has attributes and leads nowhere is a link to no file, which the rename would destroy.
        bool isNew = error == Errno.NoSuchFile && Win32.GetFileAttributesW(wide.Data) == Win32.Invalid;
        return isNew ? Narrow(call, wide, out target) : error;
    }

    public static int Create(Call call, Block<byte> path, Block<byte> model, out nint file)
    {
        file = 0;
        Block<byte> descriptor = call.Scratch.Take<byte>(LargestDescriptor);
        int error = Widen(call, path, out Block<char> wide);
        if (error != 0 || (error = Widen(call, model, out Block<char> old)) != 0)
        {
            return error;
        }

        var security = new Win32.Security(Describe(old, Win32.Permissions, descriptor) ? descriptor.Data : null);
        file = Win32.CreateFileW(wide.Data, Win32.GenericWrite, 0, &security, Win32.CreateNew, Win32.Normal, 0);
        error = Win32.ErrorUnless(file != Win32.Invalid);

        // Only an administrator may give a file away.
        if (error == 0 && Describe(old, Win32.Owner, descriptor))
        {
            _ = Win32.SetFileSecurityW(wide.Data, Win32.Owner, descriptor.Data);
        }

        return error;
    }

    public static int Open(Call call, Block<byte> path, out nint file, out long size)
    {
        file = 0;
        size = 0;
        int error = Widen(call, path, out Block<char> wide);
        return error != 0 ? error : OpenRegular(wide, Win32.GenericRead, out file, out size);
    }

    public static int Read(nint file, long offset, byte* data, int size, out int count)
    {
        count = 0;
        return Win32.ErrorUnless(
            Win32.SetFilePointerEx(file, offset, 0, 0) != 0 && Win32.ReadFile(file, data, size, out count, 0) != 0);
    }

    public static int Write(nint file, byte* data, int size, out int count) =>
        Win32.ErrorUnless(Win32.WriteFile(file, data, size, out count, 0) != 0);

    public static int Sync(nint file) => Win32.ErrorUnless(Win32.FlushFileBuffers(file) != 0);

    public static int Close(nint file) => Win32.ErrorUnless(Win32.CloseHandle(file) != 0);

    // Windows refuses while either file is open, as it is for a moment under a virus scanner or another reader.
    public static int Rename(Call call, Block<byte> path, Block<byte> target)
    {
        int error = Widen(call, path, out Block<char> from);
        if (error != 0 || (error = Widen(call, target, out Block<char> to)) != 0)
        {
            return error;
        }

        for (int attempt = 1; ; attempt++)
        {
            error = Win32.ErrorUnless(Win32.MoveFileExW(from.Data, to.Data, Win32.ReplaceAndWriteThrough) != 0);
            if (error != Errno.Denied || attempt == RenameAttempts)
            {
                return error;
            }

            Win32.Sleep(RenamePauseMilliseconds);
        }
    }

    public static void Delete(Call call, Block<byte> path)
    {
        if (Widen(call, path, out Block<char> wide) == 0)
        {
            _ = Win32.DeleteFileW(wide.Data);
        }
    }

    public static ReadOnlySpan<byte> ErrorText(int error) => error == Win32.NotUnicode
        ? "The path is not UTF-8"u8
        : MemoryMarshal.CreateReadOnlySpanFromNullTerminated(Win32.ErrorText(error));

    // Folders open too, so that they can be refused as such.
    private static int OpenRegular(Block<char> path, uint access, out nint file, out long size)
    {
        size = 0;
        file = Win32.CreateFileW(path.Data, access, Win32.ShareAll, null, Win32.OpenExisting, Win32.FoldersToo, 0);
        if (file == Win32.Invalid)
        {
            return Win32.LastErrno();
        }

        Win32.Information about = default;
        int error = Win32.GetFileType(file) != Win32.OnDisk ? Errno.Invalid
            : Win32.GetFileInformationByHandle(file, &about) == 0 ? Win32.LastErrno()
            : about.IsFolder ? Errno.IsAFolder : 0;
        size = about.Size;
        if (error != 0)
        {
            Close(file);
        }

        return error;
    }

    // Some file systems keep neither permissions nor owners.
    private static bool Describe(Block<char> path, uint part, Block<byte> descriptor) =>
        Win32.GetFileSecurityW(path.Data, part, descriptor.Data, (int)descriptor.Length, out _) != 0;

    /// <summary>The absolute path in UTF-16, in the form that may be longer than MAX_PATH.</summary>
    private static int Widen(Call call, Block<byte> path, out Block<char> wide)
    {
        const string Local = @"\\?\", Device = @"\\.\", Server = @"\\", LongServer = @"\\?\UNC\";
        Block<char> given = call.Scratch.Take<char>(path.Length + 1);
        wide = call.Scratch.Take<char>(LongServer.Length + LongestPath);
        if (call.Failed)
        {
            return Errno.NoMemory;
        }

        if (Utf8.ToUtf16(path.Span, given.Span, out _, out _, replaceInvalidSequences: false) != OperationStatus.Done)
        {
            return Win32.NotUnicode;
        }

        int length = Win32.GetFullPathNameW(given.Data, LongestPath, wide.Data, 0);
        if (length is 0 or >= LongestPath)
        {
            return length == 0 ? Win32.LastErrno() : Win32.NameTooLong;
        }

        ReadOnlySpan<char> full = wide.Span[..length];
        string start = full.StartsWith(Local) || full.StartsWith(Device) ? ""
            : full.StartsWith(Server) ? LongServer : Local;
        ReadOnlySpan<char> rest = start == LongServer ? full[Server.Length..] : full;
        rest.CopyTo(wide.Span[start.Length..]);
        start.CopyTo(wide.Span);
        wide[start.Length + rest.Length] = '\0';
        wide = wide.Prefix(start.Length + rest.Length);
        return 0;
    }

    private static int Narrow(Call call, Block<char> wide, out Block<byte> path)
    {
        path = call.Scratch.Take<byte>(3 * wide.Length + 1);
        if (call.Failed)
        {
            return Errno.NoMemory;
        }

        OperationStatus status =
            Utf8.FromUtf16(wide.Span, path.Span, out _, out int length, replaceInvalidSequences: false);
        path = path.Prefix(length);
        return status == OperationStatus.Done ? 0 : Win32.NotUnicode;
    }
}
