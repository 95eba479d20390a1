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

/* A whole number of pages on every system. */
enum { GUARD = 64 * 1024 };

/* A fork while glibc recycles one of its own stacks leaves the child a stack that crashes its next thread. */
static char *map_stack(void) {
    char *guard = mmap(NULL, GUARD + WORKER_STACK, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (guard == MAP_FAILED) return NULL;
    if (mprotect(guard + GUARD, WORKER_STACK, PROT_READ | PROT_WRITE) == 0) return guard + GUARD;
    munmap(guard, GUARD + WORKER_STACK);
    return NULL;
}

static void unmap_stack(char *stack) { munmap(stack - GUARD, GUARD + WORKER_STACK); }

int host_try_start(worker *self) {
    pthread_attr_t attributes;
    pthread_t thread;
    sigset_t all, previous;
    self->stack = map_stack();
    if (!self->stack) return 0;

    /* The host's signal handlers expect its own threads. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, self->stack, WORKER_STACK);
    int started = pthread_create(&thread, &attributes, posix_run_worker, self) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    if (started) self->thread = (uintptr_t)thread;
    else unmap_stack(self->stack);
    return started;
}

void host_join(worker *self) {
    pthread_join((pthread_t)self->thread, NULL);
    unmap_stack(self->stack);
}
