/* Loads the library by the name or path that is given, leaves its folder, and prints the vector build or the error. */
#include "check.h"

#include <dlfcn.h>

int main(int count, char **arguments) {
    dak_status (*build_info)(dak_build **);
    const char *(*last_error)(void);
    dak_build *build;
    CHECK(count == 2);
    void *library = dlopen(arguments[1], RTLD_NOW);
    CHECK(library && !dlerror() && chdir("/") == 0);
    *(void **)&build_info = dlsym(library, "dak_build_info");
    *(void **)&last_error = dlsym(library, "dak_last_error");
    fputs(build_info(&build) == DAK_OK ? build->vector_build : last_error(), stdout);
    return 0;
}
