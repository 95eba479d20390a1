/* Loading, using and unloading the library leaves the host's signal handlers as they were, and no thread behind. */
#include "check.h"

#include <dlfcn.h>
#include <signal.h>

static void handler(int number) { _exit(number); }

int main(int count, char **arguments) {
    void (*own)(int) = count == 2 && strcmp(arguments[1], "handled") == 0 ? handler : SIG_DFL;
    const int signals[] = {SIGPIPE, SIGINT, SIGTERM, SIGSEGV, SIGFPE, SIGCHLD};
    for (int k = 0; k < 6; k++) signal(signals[k], own);

    for (int round = 0; round < 20; round++) {
        void *library = dlopen("libdak.so.1", RTLD_NOW);
        dak_status (*critical_value)(int64_t, double, const dak_options *, double *);
        double value;
        CHECK(library);
        *(void **)&critical_value = dlsym(library, "dak_critical_value");
        CHECK(critical_value(40, 0.05, NULL, &value) == DAK_OK && fabs(value - 2.0106283) < 1e-5);
        CHECK(process_status("Threads") == 1);
        CHECK(dlclose(library) == 0);
        for (int k = 0; k < 6; k++) CHECK(signal(signals[k], own) == own);
    }
    return 0;
}
