#include <errno.h>
#include <stdlib.h>
#include <wchar.h>

#include "paths.h"

enum { CHUNK = 1 << 24, RENAME_ATTEMPTS = 20, RENAME_PAUSE_MS = 25 };

typedef struct {
    WCHAR target[PATH_ROOM], temporary[PATH_ROOM];
    DWORD permissions[1 << 15]; /* more than a security descriptor can take */
    SECURITY_ATTRIBUTES security;
} replacement;

static DWORD next_chunk(int64_t left) { return left < CHUNK ? (DWORD)left : CHUNK; }

/* Folders open too, so that they can be refused as such. */
static int open_regular(const WCHAR *path, DWORD access, HANDLE *file) {
    BY_HANDLE_FILE_INFORMATION about;
    int error = 0;
    *file = CreateFileW(path, access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL, OPEN_EXISTING,
        FILE_FLAG_BACKUP_SEMANTICS, NULL);
    if (*file == INVALID_HANDLE_VALUE) return last_errno();

    if (GetFileType(*file) != FILE_TYPE_DISK) error = EINVAL;
    else if (!GetFileInformationByHandle(*file, &about)) error = last_errno();
    else if (about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) error = EISDIR;
    if (error) CloseHandle(*file);
    return error;
}

/* Follows links to the old file, and notes its permissions. Some file systems have neither. */
static int study_target(replacement *job) {
    HANDLE old;
    DWORD needed;
    int error = open_regular(job->target, FILE_READ_ATTRIBUTES, &old);

    /* A name that has attributes and leads nowhere is a link to no file, which the rename would destroy. */
    if (error == ENOENT && GetFileAttributesW(job->target) == INVALID_FILE_ATTRIBUTES) return 0;
    if (error) return error;

    DWORD length = GetFinalPathNameByHandleW(old, job->temporary, LONGEST_PATH, FILE_NAME_NORMALIZED);
    if (length > 0 && length < LONGEST_PATH) wcscpy(job->target, job->temporary);
    CloseHandle(old);
    if (GetFileSecurityW(job->target, DACL_SECURITY_INFORMATION, job->permissions, sizeof job->permissions, &needed))
        job->security.lpSecurityDescriptor = job->permissions;
    return 0;
}

static int create_temporary(replacement *job, HANDLE *file) {
    WCHAR number[16];
    DWORD tag = GetCurrentThreadId();
    do {
        _ultow(tag++, number, 10);
        wcscat(wcscat(wcscat(wcscpy(job->temporary, job->target), L"."), number), L".tmp");
        *file = CreateFileW(job->temporary, GENERIC_WRITE, 0, &job->security, CREATE_NEW, FILE_ATTRIBUTE_NORMAL, NULL);
    } while (*file == INVALID_HANDLE_VALUE && last_errno() == EEXIST);
    return *file == INVALID_HANDLE_VALUE ? last_errno() : 0;
}

static int write_all(HANDLE file, const char *data, int64_t size) {
    for (DWORD written; size > 0; data += written, size -= written)
        if (!WriteFile(file, data, next_chunk(size), &written, NULL)) return last_errno();
    return FlushFileBuffers(file) ? 0 : last_errno();
}

/* Windows refuses while either file is open, as it is for a moment under a virus scanner or another reader. */
static int rename_over(const replacement *job) {
    for (int attempt = 1;; attempt++) {
        if (MoveFileExW(job->temporary, job->target, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH)) return 0;
        if (last_errno() != EACCES || attempt == RENAME_ATTEMPTS) return last_errno();
        Sleep(RENAME_PAUSE_MS);
    }
}

static int replace(replacement *job, const char *path, const void *data, int64_t size) {
    HANDLE file = INVALID_HANDLE_VALUE;
    int error = widen_path(path, job->target);
    if (!error) error = study_target(job);
    if (!error) error = create_temporary(job, &file);
    if (error) return error;

    error = write_all(file, data, size);
    CloseHandle(file);
    if (!error) error = rename_over(job);
    if (error) DeleteFileW(job->temporary);
    return error;
}

int host_replace_file(const char *path, const void *data, int64_t size) {
    replacement *job = calloc(1, sizeof *job);
    if (!job) return ENOMEM;
    job->security.nLength = sizeof job->security;
    int error = replace(job, path, data, size);
    free(job);
    return error;
}

/* Only the low 32 bits of a handle matter, so it fits the int. */
int host_open_file(const char *path, int *file, int64_t *size) {
    HANDLE handle = INVALID_HANDLE_VALUE;
    LARGE_INTEGER length;
    WCHAR *wide = malloc(PATH_ROOM * sizeof *wide);
    int error = wide ? widen_path(path, wide) : ENOMEM;
    if (!error) error = open_regular(wide, GENERIC_READ, &handle);
    free(wide);
    if (error) return error;

    if (!GetFileSizeEx(handle, &length)) {
        error = last_errno();
        CloseHandle(handle);
        return error;
    }
    *file = HandleToLong(handle);
    *size = length.QuadPart;
    return 0;
}

int host_read_file(int file, char *data, int64_t size) {
    HANDLE handle = LongToHandle(file);
    LARGE_INTEGER start = {0};
    if (!SetFilePointerEx(handle, start, NULL, FILE_BEGIN)) return last_errno();
    for (DWORD count; size > 0; data += count, size -= count) {
        if (!ReadFile(handle, data, next_chunk(size), &count, NULL)) return last_errno();
        if (count == 0) return EIO;
    }
    return 0;
}

void host_close_file(int file) { CloseHandle(LongToHandle(file)); }
