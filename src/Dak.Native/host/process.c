/* Threads and per-thread storage, which managed code cannot have without the managed heap. */
#define _GNU_SOURCE
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>

#include "dak.h"

enum { MAX_WORKERS = 256, WORKER_STACK = 512 * 1024, REPORT_WORDS = 1024 };

typedef struct {
    void (*body)(void *, int);
    void *state;
    int index;
    pthread_t thread;
} worker;

const char *host_version(void) { return DAK_VERSION; }

const char *host_thread_setting(void) { return getenv("DAK_NUM_THREADS"); }

/* NULL if the caller's report has outgrown the storage. */
void *host_report(int64_t bytes) {
    static __thread int64_t report[REPORT_WORDS];
    return bytes <= (int64_t)sizeof report ? report : NULL;
}

int host_affinity(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : MAX_WORKERS;
}

static void *run_worker(void *argument) {
    worker *self = argument;
    self->body(self->state, self->index);
    return NULL;
}

/* Workers claim their items, so one that cannot be started only leaves more for the others. */
void host_launch(void (*body)(void *, int), void *state, int count) {
    worker workers[MAX_WORKERS];
    pthread_attr_t attributes;
    sigset_t all, previous;
    int started = 1;

    /* The host's signal handlers expect its own threads. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, WORKER_STACK);
    for (; started < count && started < MAX_WORKERS; started++) {
        workers[started] = (worker){.body = body, .state = state, .index = started};
        if (pthread_create(&workers[started].thread, &attributes, run_worker, &workers[started]) != 0) break;
    }
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);

    body(state, 0);
    for (int k = 1; k < started; k++) pthread_join(workers[k].thread, NULL);
}
