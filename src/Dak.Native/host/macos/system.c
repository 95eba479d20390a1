#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../posix/posix.h"

const char posix_library_suffix[] = ".dylib";

/* Here fsync stops at the drive's cache. Some file systems have nothing better. */
int posix_sync(int file) { return fcntl(file, F_FULLFSYNC) == 0 ? 0 : fsync(file); }

const char *host_error_text(int error) { return strerror(error); }

/* macOS ties no process to processors, and turns no feature off. */
int host_affinity(void) { return MAX_WORKERS; }

void host_mask_features(x86_features *features) { (void)features; }

/* The runtime's own lies beside code that needs Foundation, which is not safe in a forked child. */
char *SystemNative_GetEnv(const char *name) { return getenv(name); }
