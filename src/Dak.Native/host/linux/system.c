#define _GNU_SOURCE
#include <sched.h>

#include "../posix/posix.h"

const char posix_library_suffix[] = ".so.1";

int host_affinity(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : MAX_WORKERS;
}
