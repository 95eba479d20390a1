using Dak.Core.Platform;

namespace Dak.Core.Files;

/// <summary>Files on Linux and macOS.</summary>
internal readonly unsafe struct PosixFiles : IFileSystem
{
    private const int LongestLink = 4096, MostLinks = 40;

    // The mode's bits, for the owner, the group and others.
    private const int OwnerOnly = 0b110_000_000, ReadAndWrite = 0b110_110_110, Permissions = 0b111_111_111;
    private const int GroupBits = 0b000_111_000, OthersBits = 0b000_000_111;

    public static int Resolve(Call call, Block<byte> path, out Block<byte> target)
    {
        target = path;
        int error = Libc.DescribeRegular(path.Data, out _);
        if (error is not (0 or Errno.NoSuchFile))
        {
            return error;
        }

        // Unlike realpath, this also follows a link to a file that does not exist yet.
        byte* text = stackalloc byte[LongestLink];
        for (int hops = 0; hops < MostLinks && !call.Failed; hops++)
        {
            nint length = Libc.ReadLink(target.Data, text, LongestLink);
            if (length <= 0)
            {
                break;
            }

            Paths.Join(call, text[0] == '/' ? [] : Paths.Folder(target), new(text, (int)length), out target);
        }

        return call.Failed ? Errno.NoMemory : 0;
    }

    public static int Create(Call call, Block<byte> path, Block<byte> model, out nint file)
    {
        bool hasModel = Libc.DescribeRegular(model.Data, out Libc.Ownership old) == 0;
        int error = Libc.Open(path.Data, Libc.CreateNew, hasModel ? OwnerOnly : ReadAndWrite, out file);
        if (error == 0 && hasModel)
        {
            Imitate((int)file, model, old);
        }

        return error;
    }

    public static int Open(Call call, Block<byte> path, out nint file, out long size)
    {
        file = 0;
        size = 0;
        int error = Libc.DescribeRegular(path.Data, out _);
        if (error != 0 || (error = Libc.Open(path.Data, Libc.ReadOnly, 0, out file)) != 0)
        {
            return error;
        }

        // From the open file, as another process may have replaced the path's.
        size = Libc.Seek((int)file, 0, Libc.FromEnd);
        error = Libc.ErrorOf(size);
        if (error != 0)
        {
            Close(file);
        }

        return error;
    }

    public static int Read(nint file, long offset, byte* data, int size, out int count) =>
        Moved(Libc.Read((int)file, data, size, (nint)offset), out count);

    public static int Write(nint file, byte* data, int size, out int count) =>
        Moved(Libc.Write((int)file, data, size), out count);

    public static int Sync(nint file) => Libc.SyncToDisk((int)file);

    public static int Close(nint file) => Libc.ErrorOf(Libc.Close((int)file));

    public static int Rename(Call call, Block<byte> path, Block<byte> target)
    {
        int error = Paths.Join(call, Paths.Folder(target), "."u8, out Block<byte> folder);
        if (error != 0 || (error = Libc.ErrorOf(Libc.Rename(path.Data, target.Data))) != 0)
        {
            return error;
        }

        // Some folders cannot be opened, and some file systems cannot sync one, which is no reason to fail a save.
        if (Libc.Open(folder.Data, Libc.ReadOnly, 0, out nint opened) == 0)
        {
            error = Sync(opened);
            Close(opened);
        }

        return error is Errno.Invalid or Errno.BadFile || error == Libc.NotSupported ? 0 : error;
    }

    public static void Delete(Call call, Block<byte> path) => _ = Libc.Unlink(path.Data);

    public static ReadOnlySpan<byte> ErrorText(int error) => Libc.ErrorText(error);

    // Only root may give a file away, and some file systems have neither owners nor modes. That loses no save.
    private static void Imitate(int file, Block<byte> model, Libc.Ownership old)
    {
        int mode = old.Mode & Permissions;
        if (Libc.ChangeOwner(file, Libc.Unchanged, old.Group) != 0 || Libc.CopyAccessList(model.Data, file) != 0)
        {
            // The file's group must gain nothing that was meant for others.
            mode &= ~GroupBits | ((mode & OthersBits) << 3);
        }

        _ = Libc.ChangeMode(file, mode);
        _ = Libc.ChangeOwner(file, old.User, Libc.Unchanged);
    }

    private static int Moved(nint result, out int count)
    {
        count = (int)Math.Max(result, 0);
        return Libc.ErrorOf(result);
    }
}
