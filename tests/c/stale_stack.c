/* glibc reuses an ended thread's stack by freeing its thread-local blocks and only then forgetting them. This forks
 * between the two, which leaves the child a stack whose next user frees them again. That must not be Dak. */
#include "check.h"

#include <dlfcn.h>
#include <pthread.h>
#include <sys/wait.h>

void __libc_free(void *block);

static dak_status (*scan)(const dak_matrix *, const dak_options *, dak_scan_result **);
static double values[40 * 40000];
static __thread int fork_at_free;
static int child_status = -1;

static void *scan_wide(void *unused) {
    dak_matrix wide = dak_rows(values, 40, 40000);
    dak_scan_result *result;
    CHECK(scan(&wide, NULL, &result) == DAK_OK);
    return unused;
}

void free(void *block) {
    __libc_free(block);
    if (!block || !fork_at_free) return;
    fork_at_free = 0;
    if (fork() == 0) {
        scan_wide(NULL);
        _exit(0);
    }
    wait(&child_status);
}

int main(void) {
    pthread_attr_t like_a_worker;
    pthread_t thread;
    for (size_t k = 0; k < sizeof values / sizeof *values; k++) values[k] = rand();

    /* Only a library that is loaded late has such blocks. */
    *(void **)&scan = dlsym(dlopen("libdak.so.1", RTLD_NOW), "dak_scan");
    CHECK(scan);
    CHECK(pthread_attr_init(&like_a_worker) == 0 && pthread_attr_setstacksize(&like_a_worker, 512 * 1024) == 0);
    for (int reused = 0; reused < 2; reused++) {
        fork_at_free = reused;
        CHECK(pthread_create(&thread, &like_a_worker, scan_wide, NULL) == 0 && pthread_join(thread, NULL) == 0);
    }
    CHECK(child_status == 0);
    return 0;
}
