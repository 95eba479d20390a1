using System.Runtime.Intrinsics.X86;

namespace Dak.Core.Files;

/// <summary>
/// The C library's file functions, and all in which Linux and macOS differ. None has SetLastError, which keeps the
/// error in managed memory.
/// </summary>
internal static unsafe partial class Libc
{
    /// <summary>SEEK_END.</summary>
    public const int FromEnd = 2;

    /// <summary>A user or a group that fchown leaves alone.</summary>
    public const uint Unchanged = uint.MaxValue;

    /// <summary>O_RDONLY | O_NONBLOCK | O_CLOEXEC. Without O_NONBLOCK a named pipe would hang the host.</summary>
    public static int ReadOnly => OperatingSystem.IsMacOS() ? 0x4 | 0x1000000 : 0x800 | 0x80000;

    /// <summary>O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC.</summary>
    public static int CreateNew =>
        OperatingSystem.IsMacOS() ? 0x1 | 0x200 | 0x800 | 0x1000000 : 0x1 | 0x40 | 0x80 | 0x80000;

    /// <summary>ENOTSUP.</summary>
    public static int NotSupported => OperatingSystem.IsMacOS() ? 45 : 95;

    /// <summary>The errno of the call that has just given this result, or 0.</summary>
    public static int ErrorOf(long result) => result < 0 ? Marshal.GetLastSystemError() : 0;

    /// <summary>It follows links, and anything but a regular file is an error.</summary>
    public static int DescribeRegular(byte* path, out Ownership file)
    {
        const int KindBits = 0xF000, Regular = 0x8000, Folder = 0x4000;
        int error = OperatingSystem.IsMacOS() ? DescribeOnMac(path, out file) : DescribeOnLinux(path, out file);
        return error != 0 ? error
            : (file.Mode & KindBits) switch { Regular => 0, Folder => Errno.IsAFolder, _ => Errno.Invalid };
    }

    public static int Open(byte* path, int flags, int mode, out nint file)
    {
        // The mode is a variable argument. Apple silicon takes those from the stack, which starts at the ninth.
        file = Open(path, flags, mode, 0, 0, 0, 0, 0, mode);
        return ErrorOf(file);
    }

    /// <summary>On macOS fsync stops at the drive's cache, though some file systems have nothing better.</summary>
    public static int SyncToDisk(int file)
    {
        const int FullSync = 51;
        return OperatingSystem.IsMacOS() && Control(file, FullSync) == 0 ? 0 : ErrorOf(Sync(file));
    }

    /// <summary>Where Linux has an access control list, the group's bits of the mode are only its mask.</summary>
    public static int CopyAccessList(byte* model, int file)
    {
        const int Largest = 1 << 12, NoSuchAttribute = 61;
        if (OperatingSystem.IsMacOS())
        {
            return 0;
        }

        ReadOnlySpan<byte> name = "system.posix_acl_access\0"u8;
        byte* list = stackalloc byte[Largest];
        nint size = GetAttribute(model, name, list, Largest);
        int error = size < 0 ? ErrorOf(size) : ErrorOf(SetAttribute(file, name, list, size, 0));

        // The new file may have inherited a list from its folder.
        error = error == NoSuchAttribute ? ErrorOf(RemoveAttribute(file, name)) : error;
        return error == NoSuchAttribute || error == NotSupported ? 0 : error;
    }

    // Linux translates by the host's locale. It allocates nothing for the C locale.
    public static ReadOnlySpan<byte> ErrorText(int error) => MemoryMarshal.CreateReadOnlySpanFromNullTerminated(
        OperatingSystem.IsMacOS() ? TextOf(error) : TextOf(error, NewLocale(0, "C\0"u8, 0)));

    [LibraryImport("libc", EntryPoint = "readlink")]
    public static partial nint ReadLink(byte* path, byte* target, nint size);

    [LibraryImport("libc", EntryPoint = "lseek")]
    public static partial nint Seek(int file, nint offset, int origin);

    [LibraryImport("libc", EntryPoint = "pread")]
    public static partial nint Read(int file, byte* data, nint size, nint offset);

    [LibraryImport("libc", EntryPoint = "write")]
    public static partial nint Write(int file, byte* data, nint size);

    [LibraryImport("libc", EntryPoint = "close")]
    public static partial int Close(int file);

    [LibraryImport("libc", EntryPoint = "fchmod")]
    public static partial int ChangeMode(int file, int mode);

    [LibraryImport("libc", EntryPoint = "fchown")]
    public static partial int ChangeOwner(int file, uint user, uint group);

    [LibraryImport("libc", EntryPoint = "rename")]
    public static partial int Rename(byte* path, byte* target);

    [LibraryImport("libc", EntryPoint = "unlink")]
    public static partial int Unlink(byte* path);

    // Unlike stat, statx has one layout on every processor.
    private static int DescribeOnLinux(byte* path, out Ownership file)
    {
        const int CurrentFolder = -100, KindModeUserAndGroup = 0x1 | 0x2 | 0x8 | 0x10;
        LinuxStatus status = default;
        int error = ErrorOf(StatX(CurrentFolder, path, 0, KindModeUserAndGroup, &status));
        file = new Ownership(status.Mode, status.User, status.Group);
        return error;
    }

    private static int DescribeOnMac(byte* path, out Ownership file)
    {
        MacStatus status = default;
        int error = ErrorOf(X86Base.IsSupported ? StatOnIntel(path, &status) : Stat(path, &status));
        file = new Ownership(status.Mode, status.User, status.Group);
        return error;
    }

    [LibraryImport("libc", EntryPoint = "open")]
    private static partial int Open(
        byte* path, int flags, nint mode, nint a, nint b, nint c, nint d, nint e, nint modeOnStack);

    [LibraryImport("libc", EntryPoint = "statx")]
    private static partial int StatX(int folder, byte* path, int flags, uint wanted, LinuxStatus* status);

    [LibraryImport("libc", EntryPoint = "stat")]
    private static partial int Stat(byte* path, MacStatus* status);

    [LibraryImport("libc", EntryPoint = "stat$INODE64")]
    private static partial int StatOnIntel(byte* path, MacStatus* status);

    [LibraryImport("libc", EntryPoint = "getxattr")]
    private static partial nint GetAttribute(byte* path, ReadOnlySpan<byte> name, byte* value, nint room);

    [LibraryImport("libc", EntryPoint = "fsetxattr")]
    private static partial int SetAttribute(int file, ReadOnlySpan<byte> name, byte* value, nint size, int flags);

    [LibraryImport("libc", EntryPoint = "fremovexattr")]
    private static partial int RemoveAttribute(int file, ReadOnlySpan<byte> name);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int file, int command);

    [LibraryImport("libc", EntryPoint = "fsync")]
    private static partial int Sync(int file);

    [LibraryImport("libc", EntryPoint = "strerror")]
    private static partial byte* TextOf(int error);

    [LibraryImport("libc", EntryPoint = "strerror_l")]
    private static partial byte* TextOf(int error, nint locale);

    [LibraryImport("libc", EntryPoint = "newlocale")]
    private static partial nint NewLocale(int categories, ReadOnlySpan<byte> name, nint original);

    public readonly record struct Ownership(int Mode, uint User, uint Group);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct LinuxStatus
    {
        [FieldOffset(20)] public uint User;
        [FieldOffset(24)] public uint Group;
        [FieldOffset(28)] public ushort Mode;
    }

    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct MacStatus
    {
        [FieldOffset(4)] public ushort Mode;
        [FieldOffset(16)] public uint User;
        [FieldOffset(20)] public uint Group;
    }
}
