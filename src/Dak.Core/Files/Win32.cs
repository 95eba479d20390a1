namespace Dak.Core.Files;

/// <summary>Windows' file functions, with their errors as the C library's errno.</summary>
internal static unsafe partial class Win32
{
    /// <summary>INVALID_HANDLE_VALUE and INVALID_FILE_ATTRIBUTES.</summary>
    public const int Invalid = -1;

    /// <summary>ENAMETOOLONG and EILSEQ.</summary>
    public const int NameTooLong = 38, NotUnicode = 42;

    // What CreateFileW takes: access, sharing, disposition, and attributes or flags.
    public const uint GenericRead = 0x80000000, GenericWrite = 0x40000000, ReadAttributes = 0x80;
    public const uint ShareAll = 0x1 | 0x2 | 0x4;
    public const uint CreateNew = 1, OpenExisting = 3;
    public const uint Normal = 0x80, FoldersToo = 0x02000000;

    /// <summary>FILE_TYPE_DISK.</summary>
    public const uint OnDisk = 1;

    /// <summary>MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH.</summary>
    public const uint ReplaceAndWriteThrough = 0x1 | 0x8;

    /// <summary>OWNER_SECURITY_INFORMATION and DACL_SECURITY_INFORMATION.</summary>
    public const uint Owner = 0x1, Permissions = 0x4;

    private enum Error
    {
        FileNotFound = 2,
        PathNotFound = 3,
        AccessDenied = 5,
        NotEnoughMemory = 8,
        OutOfMemory = 14,
        InvalidDrive = 15,
        WriteProtect = 19,
        SharingViolation = 32,
        LockViolation = 33,
        HandleDiskFull = 39,
        BadNetPath = 53,
        BadNetName = 67,
        FileExists = 80,
        InvalidParameter = 87,
        DiskFull = 112,
        InvalidName = 123,
        BadPathName = 161,
        FileNameExceedsRange = 206,
        Directory = 267,
    }

    public static int ErrorUnless(bool succeeded) => succeeded ? 0 : LastErrno();

    public static int LastErrno() => (Error)Marshal.GetLastSystemError() switch
    {
        Error.FileNotFound or Error.PathNotFound or Error.InvalidDrive or Error.BadNetPath or Error.BadNetName =>
            Errno.NoSuchFile,
        Error.AccessDenied or Error.SharingViolation or Error.LockViolation => Errno.Denied,
        Error.InvalidName or Error.BadPathName or Error.InvalidParameter => Errno.Invalid,
        Error.DiskFull or Error.HandleDiskFull => Errno.NoSpace,
        Error.NotEnoughMemory or Error.OutOfMemory => Errno.NoMemory,
        Error.FileNameExceedsRange => NameTooLong,
        Error.FileExists => Errno.Exists,
        Error.Directory => Errno.NotAFolder,
        Error.WriteProtect => Errno.ReadOnly,
        _ => Errno.InputOutput,
    };

    [LibraryImport("kernel32")]
    public static partial nint CreateFileW(
        char* path, uint access, uint sharing, Security* security, uint disposition, uint flags, nint template);

    [LibraryImport("kernel32")]
    public static partial uint GetFileType(nint file);

    [LibraryImport("kernel32")]
    public static partial int GetFileInformationByHandle(nint file, Information* information);

    [LibraryImport("kernel32")]
    public static partial int GetFileAttributesW(char* path);

    [LibraryImport("kernel32")]
    public static partial int GetFullPathNameW(char* path, int room, char* full, nint name);

    [LibraryImport("kernel32")]
    public static partial int GetFinalPathNameByHandleW(nint file, char* path, int room, uint flags);

    [LibraryImport("kernel32")]
    public static partial int SetFilePointerEx(nint file, long offset, nint reached, uint origin);

    [LibraryImport("kernel32")]
    public static partial int ReadFile(nint file, byte* data, int size, out int count, nint overlapped);

    [LibraryImport("kernel32")]
    public static partial int WriteFile(nint file, byte* data, int size, out int count, nint overlapped);

    [LibraryImport("kernel32")]
    public static partial int FlushFileBuffers(nint file);

    [LibraryImport("kernel32")]
    public static partial int CloseHandle(nint file);

    [LibraryImport("kernel32")]
    public static partial int MoveFileExW(char* path, char* target, uint flags);

    [LibraryImport("kernel32")]
    public static partial int DeleteFileW(char* path);

    [LibraryImport("kernel32")]
    public static partial void Sleep(int milliseconds);

    [LibraryImport("advapi32")]
    public static partial int GetFileSecurityW(char* path, uint part, byte* descriptor, int room, out int needed);

    [LibraryImport("advapi32")]
    public static partial int SetFileSecurityW(char* path, uint part, byte* descriptor);

    [LibraryImport("ucrtbase", EntryPoint = "strerror")]
    public static partial byte* ErrorText(int error);

    /// <summary>SECURITY_ATTRIBUTES.</summary>
    public readonly struct Security(byte* descriptor)
    {
        public readonly int Length = sizeof(Security);
        public readonly byte* Descriptor = descriptor;
        public readonly int IsInherited = 0;
    }

    /// <summary>BY_HANDLE_FILE_INFORMATION.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 52)]
    public readonly struct Information
    {
        private const uint FolderAttribute = 0x10;

        [FieldOffset(0)] private readonly uint attributes;
        [FieldOffset(32)] private readonly uint sizeHigh;
        [FieldOffset(36)] private readonly uint sizeLow;

        public bool IsFolder => (attributes & FolderAttribute) != 0;

        public long Size => ((long)sizeHigh << 32) | sizeLow;
    }
}
