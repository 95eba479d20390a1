/* Keeps the .NET runtime from disturbing its host. Apple's linker has no --wrap, but it binds the runtime's calls to
 * these definitions, which nothing outside the library sees. */
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>

#include "../posix/posix.h"

typedef void (*handler)(int);

/* ---- The runtime would ignore SIGPIPE, take over faults, and use SIGUSR1 to stop threads for a garbage collection.
 * Dak needs none of it, and R saves its workspace and quits on SIGUSR1. ---- */

handler signal(int number, handler action) {
    (void)number, (void)action;
    return SIG_DFL;
}

int sigaction(int number, const struct sigaction *action, struct sigaction *previous) {
    (void)number, (void)action, (void)previous;
    return 0;
}

int pthread_kill(pthread_t thread, int number) {
    (void)thread, (void)number;
    return 0;
}

int task_set_exception_ports(unsigned task, unsigned mask, unsigned port, int behaviour, int flavour) {
    (void)task, (void)mask, (void)port, (void)behaviour, (void)flavour;
    return 0;
}

/* It would unblock SIGUSR1 in each thread that calls Dak. */
int pthread_sigmask(int how, const sigset_t *signals, sigset_t *previous) {
    int (*real)(int, const sigset_t *, sigset_t *) = dlsym(RTLD_NEXT, "pthread_sigmask");
    return how == SIG_UNBLOCK ? 0 : real(how, signals, previous);
}

/* It opens libSystem only to let SIGUSR1 into the threads of libdispatch. */
void *dlopen(const char *path, int mode) {
    void *(*real)(const char *, int) = dlsym(RTLD_NEXT, "dlopen");
    return path && strstr(path, "libSystem.dylib") ? NULL : real(path, mode);
}

/* ---- The runtime's only thread is the finalizer's, which would have nothing to do. ---- */

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *) = dlsym(RTLD_NEXT, "pthread_create");
    return body == posix_run_worker ? real(thread, attributes, body, argument) : 0;
}

/* ---- A thread holds a runtime lock for a moment as it first enters the library and as it ends. A fork in that moment
 * would leave the lock held for ever in the child. So all those locks are this one, and fork takes it. ---- */

static pthread_mutex_t runtime_lock;

static void make_lock(void) {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&runtime_lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

static void lock(void) { pthread_mutex_lock(&runtime_lock); }

static void unlock(void) { pthread_mutex_unlock(&runtime_lock); }

__attribute__((constructor)) static void watch_forks(void) {
    make_lock();
    pthread_atfork(lock, unlock, make_lock);
}

bool minipal_mutex_init(void *mutex) { return (void)mutex, true; }

void minipal_mutex_destroy(void *mutex) { (void)mutex; }

void minipal_mutex_enter(void *mutex) { (void)mutex, lock(); }

void minipal_mutex_leave(void *mutex) { (void)mutex, unlock(); }
