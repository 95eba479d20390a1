#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "posix.h"

#define MOST_LINKS 40

static int write_all(int file, const char *data, int64_t size) {
    while (size > 0) {
        ssize_t written = write(file, data, (size_t)size);
        if (written < 0 && errno != EINTR) return errno;
        if (written > 0) data += written, size -= written;
    }
    return posix_sync(file) == 0 ? 0 : errno;
}

/* The length of a path's folder with its slash, which is 0 for a bare name. */
static size_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static int follow_links(const char *path, char target[PATH_MAX]) {
    char link[PATH_MAX];
    if (strlen(path) >= PATH_MAX) return ENAMETOOLONG;
    strcpy(target, path);
    for (int hops = 0; hops < MOST_LINKS; hops++) {
        ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0) return 0;
        size_t kept = link[0] == '/' ? 0 : folder_length(target);
        if (kept + (size_t)length >= PATH_MAX) return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)length);
        target[kept + (size_t)length] = 0;
    }
    return ELOOP;
}

/* A rename outlasts a power cut only once its folder is on disk. Some folders cannot be opened, and some file systems
 * cannot sync one, which is no reason to fail a save. */
static int sync_folder(char *path) {
    strcpy(path + folder_length(path), ".");
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return 0;
    int error = posix_sync(folder) == 0 || errno == EINVAL || errno == ENOTSUP || errno == EBADF ? 0 : errno;
    close(folder);
    return error;
}

int host_replace_file(const char *path, const void *data, int64_t size) {
    char target[PATH_MAX], temporary[PATH_MAX + 64];
    struct stat old;
    int file, attempt = 0, error = follow_links(path, target);
    if (error) return error;

    int exists = stat(target, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) return S_ISDIR(old.st_mode) ? EISDIR : EINVAL;
    do {
        snprintf(temporary, sizeof temporary, "%s.%ld-%d.tmp", target, (long)getpid(), attempt++);
        file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
    } while (file < 0 && errno == EEXIST);
    if (file < 0) return errno;

    /* Some file systems have no modes, which is no reason to lose the save. */
    if (exists) (void)fchmod(file, old.st_mode & 0777);
    error = write_all(file, data, size);
    if (close(file) != 0 && !error) error = errno;
    if (!error && rename(temporary, target) != 0) error = errno;
    if (error) unlink(temporary);
    return error ? error : sync_folder(target);
}

int host_open_file(const char *path, int *file, int64_t *size) {
    struct stat status;
    int error;

    /* Without O_NONBLOCK a named pipe would hang the host. */
    *file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (*file < 0) return errno;
    if (fstat(*file, &status) != 0) error = errno;
    else if (S_ISDIR(status.st_mode)) error = EISDIR;
    else error = S_ISREG(status.st_mode) ? 0 : EINVAL;
    if (error) close(*file);
    else *size = status.st_size;
    return error;
}

int host_read_file(int file, char *data, int64_t size) {
    for (int64_t done = 0; done < size;) {
        ssize_t count = pread(file, data + done, (size_t)(size - done), done);
        if (count == 0) return EIO;
        if (count < 0 && errno != EINTR) return errno;
        if (count > 0) done += count;
    }
    return 0;
}

void host_close_file(int file) { close(file); }
