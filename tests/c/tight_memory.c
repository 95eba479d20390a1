/* A scan that would use threads, with each number of pages left under a real limit: it works, or is an error. */
#include "check.h"

#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>

enum { OUT_OF_MEMORY = 10, ALONE, THREADED };

static int threaded;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&create = dlsym(RTLD_NEXT, "pthread_create");
    int status = create(thread, attributes, body, argument);
    threaded |= status == 0;
    return status;
}

static int scan_with_room(const dak_matrix *x, double expected, int resource, long room) {
    struct rlimit before, tight;
    dak_scan_result *scan;
    CHECK(getrlimit(resource, &before) == 0);
    tight = before;
    tight.rlim_cur = (rlim_t)(memory_in_use(resource == RLIMIT_AS ? "VmSize" : "VmData") + room);
    CHECK(setrlimit(resource, &tight) == 0);
    threaded = 0;
    dak_status status = dak_scan(x, NULL, &scan);
    CHECK(setrlimit(resource, &before) == 0);
    if (status != DAK_OK) {
        REFUSED(status, DAK_OUT_OF_MEMORY, "allocate");
        OK(dak_scan(x, NULL, &scan));
    }
    CHECK(scan->z[0] == expected);
    return status != DAK_OK ? OUT_OF_MEMORY : threaded ? THREADED : ALONE;
}

/* Each try has a child of its own, since a process keeps a thread's heap for its next thread. */
static int try_in_child(const dak_matrix *x, double expected, int resource, long room) {
    int status;
    if (fork() == 0) _exit(scan_with_room(x, expected, resource, room));
    CHECK(wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) >= OUT_OF_MEMORY);
    return WEXITSTATUS(status);
}

int main(void) {
    EXAMPLE(x, 256, 2000);
    dak_options options;
    dak_scan_result *scan;
    dak_build *build;
    OK(dak_options_init(&options));
    options.threads = 1;
    OK(dak_scan(&x, &options, &scan));
    OK(dak_build_info(&build));
    malloc_trim(0);

    const int resources[] = {RLIMIT_DATA, RLIMIT_AS};
    for (int k = 0; k < 2; k++) {
        int refusals = 0;
        for (long room = 0; room < 4 << 20; room += 4096)
            refusals += try_in_child(&x, scan->z[0], resources[k], room) == OUT_OF_MEMORY;
        CHECK(refusals > 0);
        CHECK(try_in_child(&x, scan->z[0], resources[k], 1L << 30) == (build->threads > 1 ? THREADED : ALONE));
    }
    return 0;
}
