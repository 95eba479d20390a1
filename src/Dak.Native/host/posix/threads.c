#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>

#include "posix.h"

/* glibc also reserves addresses for a new thread's heap. */
enum { WORKER_ADDRESSES = WORKER_MEMORY + (128 << 20) };

int host_has_room_for(size_t threads) {
    void *room = mmap(NULL, threads * WORKER_ADDRESSES, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (room == MAP_FAILED) return 0;
    int writable = mprotect(room, threads * WORKER_MEMORY, PROT_READ | PROT_WRITE) == 0;
    munmap(room, threads * WORKER_ADDRESSES);
    return writable;
}

void *posix_run_worker(void *argument) {
    worker *self = argument;
    self->body(self->state, self->index);
    return NULL;
}

int host_try_start(worker *self) {
    pthread_attr_t attributes;
    pthread_t thread;
    sigset_t all, previous;

    /* The host's signal handlers expect its own threads. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, WORKER_STACK);
    int started = pthread_create(&thread, &attributes, posix_run_worker, self) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    if (started) self->thread = (uintptr_t)thread;
    return started;
}

void host_join(worker *self) { pthread_join((pthread_t)self->thread, NULL); }
