#include <stdlib.h>

#include "../posix/posix.h"

const char posix_library_suffix[] = ".dylib";

/* macOS ties no process to processors. */
int host_affinity(void) { return MAX_WORKERS; }

/* The runtime's own lies beside code that needs Foundation, which is not safe in a forked child. */
char *SystemNative_GetEnv(const char *name) { return getenv(name); }
