/* Between the files that Linux and macOS share and those that each has to itself. */
#ifndef DAK_POSIX_H
#define DAK_POSIX_H

#include "../host.h"

extern const char posix_library_suffix[];

/* Where each of Dak's own threads begins. */
void *posix_run_worker(void *self);

#endif
