/* Between the C ABI, which speaks UTF-8 and errno, and Windows, which speaks neither. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "paths.h"

int last_errno(void) {
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME: return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION: return EACCES;
    case ERROR_INVALID_NAME:
    case ERROR_BAD_PATHNAME:
    case ERROR_INVALID_PARAMETER: return EINVAL;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: return ENOSPC;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY: return ENOMEM;
    case ERROR_FILENAME_EXCED_RANGE:
    case ERROR_INSUFFICIENT_BUFFER: return ENAMETOOLONG;
    case ERROR_FILE_EXISTS: return EEXIST;
    case ERROR_DIRECTORY: return ENOTDIR;
    case ERROR_WRITE_PROTECT: return EROFS;
    case ERROR_NO_UNICODE_TRANSLATION: return EILSEQ;
    default: return EIO;
    }
}

const char *host_error_text(int error) { return error == EILSEQ ? "The path is not UTF-8" : strerror(error); }

static int starts_with(const WCHAR *text, const WCHAR *start) { return wcsncmp(text, start, wcslen(start)) == 0; }

static void replace_start(WCHAR *text, size_t dropped, const WCHAR *start) {
    memmove(text + wcslen(start), text + dropped, (wcslen(text + dropped) + 1) * sizeof *text);
    memcpy(text, start, wcslen(start) * sizeof *text);
}

static int make_absolute(const WCHAR *given, WCHAR wide[PATH_ROOM]) {
    DWORD length = GetFullPathNameW(given, LONGEST_PATH, wide, NULL);
    if (length == 0) return last_errno();
    if (length >= LONGEST_PATH) return ENAMETOOLONG;

    if (starts_with(wide, L"\\\\?\\") || starts_with(wide, L"\\\\.\\")) return 0;
    if (starts_with(wide, L"\\\\")) replace_start(wide, 2, L"\\\\?\\UNC\\");
    else replace_start(wide, 0, L"\\\\?\\");
    return 0;
}

int widen_path(const char *path, WCHAR wide[PATH_ROOM]) {
    WCHAR *given = malloc(LONGEST_PATH * sizeof *given);
    if (!given) return ENOMEM;
    int length = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, given, LONGEST_PATH);
    int error = length > 0 ? make_absolute(given, wide) : last_errno();
    free(given);
    return error;
}
