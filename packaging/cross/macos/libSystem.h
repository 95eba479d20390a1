/* The part of the ABI of macOS on arm64 that the host layer uses. It stands in for every system header. */
#include <stddef.h>
#include <stdint.h>

/* ---- Text ---- */

int snprintf(char *text, size_t size, const char *format, ...);
int strcmp(const char *first, const char *second);
char *strrchr(const char *text, int character);
char *strstr(const char *text, const char *part);

/* ---- Files ---- */

enum { PATH_MAX = 1024 };

char *realpath(const char *path, char *resolved);

/* ---- The process and its memory ---- */

enum { PROT_NONE = 0, PROT_READ = 1, PROT_WRITE = 2, MAP_PRIVATE = 2, MAP_ANON = 0x1000 };
#define MAP_FAILED ((void *)-1)

char *getenv(const char *name);
void *mmap(void *address, size_t size, int protection, int flags, int file, int64_t offset);
int mprotect(void *address, size_t size, int protection);
int munmap(void *address, size_t size);

/* ---- Libraries ---- */

enum { RTLD_NOW = 2, RTLD_LOCAL = 4 };
#define RTLD_NEXT ((void *)-1)

typedef struct {
    const char *dli_fname;
    void *dli_fbase;
    const char *dli_sname;
    void *dli_saddr;
} Dl_info;

int dladdr(const void *address, Dl_info *info);
char *dlerror(void);
void *dlopen(const char *path, int mode);
void *dlsym(void *library, const char *symbol);

/* ---- Signals and threads ---- */

enum { SIG_UNBLOCK = 2, SIG_SETMASK = 3, PTHREAD_MUTEX_RECURSIVE = 2 };
#define SIG_DFL ((void (*)(int))0)

struct sigaction;
typedef uint32_t sigset_t;
#define sigfillset(set) ((void)(*(set) = ~(sigset_t)0))

typedef struct opaque_thread *pthread_t;
typedef struct { int64_t words[8]; } pthread_attr_t, pthread_mutex_t;
typedef struct { int64_t words[2]; } pthread_mutexattr_t;

int pthread_atfork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void));
int pthread_attr_destroy(pthread_attr_t *attributes);
int pthread_attr_init(pthread_attr_t *attributes);
int pthread_attr_setstack(pthread_attr_t *attributes, void *stack, size_t size);
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument);
int pthread_join(pthread_t thread, void **result);
int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes);
int pthread_mutex_lock(pthread_mutex_t *mutex);
int pthread_mutex_unlock(pthread_mutex_t *mutex);
int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes);
int pthread_mutexattr_init(pthread_mutexattr_t *attributes);
int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type);
int pthread_sigmask(int how, const sigset_t *signals, sigset_t *previous);
