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

/* ---- Files. A function that returns int gives 0 or an errno, on Windows too. ---- */

/* Writes beside the target and renames, so the target is always whole. A link is followed and permissions are kept. */
int host_replace_file(const char *path, const void *data, int64_t size);
int host_open_file(const char *path, int *file, int64_t *size);
int host_read_file(int file, char *data, int64_t size);
void host_close_file(int file);
const char *host_error_text(int error);

/* ---- Threads ---- */

/* A new thread may take its stack and its first allocations. */
enum { MAX_WORKERS = 256, WORKER_STACK = 512 * 1024, WORKER_MEMORY = WORKER_STACK + (1 << 20) };

typedef struct {
    void (*body)(void *, int);
    void *state;
    int index;
    uintptr_t thread;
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

/* The registers of CPUID that tell the x86-64 levels apart. */
typedef struct {
    uint32_t leaf_1_ecx, leaf_7_ebx, extended_ecx;
} x86_features;

enum { X86_AVX2 = 1 << 5, X86_AVX512F = 1 << 16 }; /* in leaf_7_ebx */

/* Clears the features that the system has turned off. */
void host_mask_features(x86_features *features);

#endif
