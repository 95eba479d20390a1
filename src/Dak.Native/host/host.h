/* What the library needs from a system, without the managed heap. Each system's folder supplies it. */
#ifndef DAK_HOST_H
#define DAK_HOST_H

#include <stddef.h>
#include <stdint.h>

#ifdef _MSC_VER
#define PER_THREAD __declspec(thread)
#else
#define PER_THREAD __thread
#endif

/* ---- Threads ---- */

/* A new thread may take its stack and its first allocations. */
enum { MAX_WORKERS = 256, WORKER_STACK = 512 * 1024, WORKER_MEMORY = WORKER_STACK + (1 << 20) };

typedef struct {
    void (*body)(void *, int);
    void *state;
    int index;
    uintptr_t thread;
    char *stack;
} worker;

int host_has_room_for(size_t threads);
int host_try_start(worker *self);
void host_join(worker *self);

/* How many processors this process may use, or MAX_WORKERS if the system does not say. */
int host_affinity(void);

/* ---- The process ---- */

/* An environment variable, or NULL. The text lasts until this thread asks again. */
const char *host_setting(const char *name);

/* Loads the vector build of this name from the library's own folder, and finds a symbol in it. NULL if it cannot. */
const void *host_find_in_build(const char *build, const char *symbol);

#endif
