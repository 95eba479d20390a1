#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "posix.h"

const char *host_setting(const char *name) { return getenv(name); }

const void *host_find_in_build(const char *build, const char *symbol) {
    char folder[PATH_MAX], path[PATH_MAX + 64];
    Dl_info self;
    if (!dladdr(posix_library_suffix, &self) || !realpath(self.dli_fname, folder)) return NULL;
    *strrchr(folder, '/') = 0;
    snprintf(path, sizeof path, "%s/libdak-%s%s", folder, build, posix_library_suffix);

    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const void *found = library ? dlsym(library, symbol) : NULL;

    /* The host would take this error for its own. */
    if (!found) dlerror();
    return found;
}
