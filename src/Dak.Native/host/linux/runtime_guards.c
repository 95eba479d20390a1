/* Keeps the .NET runtime from disturbing its host. The linker's --wrap sends the runtime's own calls here. */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>
#include <stddef.h>

typedef void (*handler)(int);

handler __real_signal(int number, handler action);
int __real_sigaction(int number, const struct sigaction *action, struct sigaction *previous);
void __real_minipal_mutex_enter(void *mutex);
void __real_minipal_mutex_leave(void *mutex);

/* The runtime would ignore SIGPIPE and take over faults. Dak needs neither. */
static int belongs_to_host(int number) { return number == SIGPIPE || number == SIGSEGV || number == SIGFPE; }

handler __wrap_signal(int number, handler action) {
    return belongs_to_host(number) ? SIG_DFL : __real_signal(number, action);
}

int __wrap_sigaction(int number, const struct sigaction *action, struct sigaction *previous) {
    return __real_sigaction(number, belongs_to_host(number) ? NULL : action, previous);
}

/* PalStartFinalizerThread. Dak leaves nothing to finalize, and that thread would start at a moment of its own, when
 * a shortage of memory ends the process. */
int __wrap__Z23PalStartFinalizerThreadPFjPvES_(unsigned (*body)(void *), void *argument) {
    (void)body, (void)argument;
    return 1;
}

/* A thread holds a runtime lock for a moment as it first enters the library and as it ends. A fork in that moment
 * would leave the lock held for ever in the child, so fork waits here until no thread holds one. */
static pthread_rwlock_t fork_gate = PTHREAD_RWLOCK_INITIALIZER;

void __wrap_minipal_mutex_enter(void *mutex) {
    pthread_rwlock_rdlock(&fork_gate);
    __real_minipal_mutex_enter(mutex);
}

void __wrap_minipal_mutex_leave(void *mutex) {
    __real_minipal_mutex_leave(mutex);
    pthread_rwlock_unlock(&fork_gate);
}

static void before_fork(void) { pthread_rwlock_wrlock(&fork_gate); }

static void in_parent(void) { pthread_rwlock_unlock(&fork_gate); }

static void in_child(void) { pthread_rwlock_init(&fork_gate, NULL); }

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(before_fork, in_parent, in_child); }
