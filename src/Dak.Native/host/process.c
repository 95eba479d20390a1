/* Threads and per-thread storage, which managed code cannot have without the managed heap. */
#define _GNU_SOURCE
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "dak.h"

enum { MAX_WORKERS = 256, WORKER_STACK = 512 * 1024, REPORT_WORDS = 1536 };

/* What a new thread may take: its stack and first allocations, and the addresses that glibc reserves for its heap. */
enum { WORKER_MEMORY = WORKER_STACK + (1 << 20), WORKER_ADDRESSES = WORKER_MEMORY + (128 << 20) };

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

/* A thread allocates a little as it enters the runtime, and if that fails the process ends. So ask first. */
static int has_room_for(size_t threads) {
    void *room = mmap(NULL, threads * WORKER_ADDRESSES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) return 0;
    int writable = mprotect(room, threads * WORKER_MEMORY, PROT_READ | PROT_WRITE) == 0;
    munmap(room, threads * WORKER_ADDRESSES);
    return writable;
}

/* Workers claim their items, so one that cannot be started only leaves more for the others. */
void host_launch(void (*body)(void *, int), void *state, int count) {
    worker workers[MAX_WORKERS];
    pthread_attr_t attributes;
    sigset_t all, previous;
    int started = 1;
    while (count > 1 && !has_room_for((size_t)count - 1)) count /= 2;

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
