/* As much of macOS as the library uses, over Linux on aarch64. The numbers are those of macOS. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

void *not_mocked(const char *name) {
    fprintf(stderr, "the library called %s\n", name);
    abort();
}

/* ---- What the compiler calls. These keep every register. ---- */

__thread _Alignas(64) char thread_storage[32768];

__asm__(".global darwin___chkstk_darwin, darwin__tlv_bootstrap\n"
        "darwin___chkstk_darwin: ret\n"
        "darwin__tlv_bootstrap: ldr x16, [x0, 16]; mrs x0, tpidr_el0\n"
        "add x0, x0, :tprel_hi12:thread_storage, lsl 12; add x0, x0, :tprel_lo12_nc:thread_storage\n"
        "add x0, x0, x16; ret");

int __cxa_thread_atexit_impl(void (*destructor)(void *), void *object, void *owner);

void darwin__tlv_atexit(void (*destructor)(void *), void *object) {
    static int owner;
    __cxa_thread_atexit_impl(destructor, object, &owner);
}

int *darwin___error(void) { return &errno; }

int darwin_dladdr(const void *address, Dl_info *info) {
    extern char image[];
    *info = (Dl_info){.dli_fname = "libdak.dylib", .dli_fbase = image};
    return address != NULL;
}

/* The runtime asks for the tables that unwind a stack, and no call throws. */
void *darwin_getsectiondata(void) { return NULL; }

/* ---- Threads. None may outlive a call, and none may have a signal unblocked. ---- */

static _Atomic int running;

__attribute__((destructor)) static void check_threads(void) {
    if (running) not_mocked("pthread_create without pthread_join");
}

static int create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    running++;
    return pthread_create(thread, attributes, body, argument);
}

int darwin_pthread_join(pthread_t thread, void **result) {
    running--;
    return pthread_join(thread, result);
}

static int mask_signals(int how) {
    enum { SET_MASK = 3 };
    if (how != SET_MASK) not_mocked("pthread_sigmask, to block or unblock a signal");
    return 0;
}

static void *open_library(const char *path) { return not_mocked(path); }

void *darwin_dlsym(intptr_t library, const char *name) {
    enum { NEXT = -1 };
    if (library == NEXT && strcmp(name, "pthread_create") == 0) return (void *)create;
    if (library == NEXT && strcmp(name, "pthread_sigmask") == 0) return (void *)mask_signals;
    if (library == NEXT && strcmp(name, "dlopen") == 0) return (void *)open_library;
    return not_mocked(name);
}

int darwin_pthread_attr_setdetachstate(void) { return 0; }

int darwin_pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type) {
    return pthread_mutexattr_settype(attributes, type == 2 ? PTHREAD_MUTEX_RECURSIVE : PTHREAD_MUTEX_NORMAL);
}

int darwin_pthread_threadid_np(pthread_t thread, uint64_t *number) {
    *number = thread;
    return 0;
}

static size_t stack_of(pthread_t thread, char **bottom) {
    pthread_attr_t attributes;
    size_t size;
    pthread_getattr_np(thread, &attributes);
    pthread_attr_getstack(&attributes, (void **)bottom, &size);
    pthread_attr_destroy(&attributes);
    return size;
}

size_t darwin_pthread_get_stacksize_np(pthread_t thread) { return stack_of(thread, &(char *){NULL}); }

void *darwin_pthread_get_stackaddr_np(pthread_t thread) {
    char *bottom;
    size_t size = stack_of(thread, &bottom);
    return bottom + size;
}

/* ---- The machine: two processors, 8 GB and every feature ---- */

static const int64_t memory = 8LL << 30;

long darwin_sysconf(int name) {
    enum { PAGE = 29, PROCESSORS = 57, ONLINE = 58, PAGES = 200 };
    if (name == PAGE) return getpagesize();
    if (name == PAGES) return memory / getpagesize();
    return name == PROCESSORS || name == ONLINE ? 2 : -1;
}

static int answer(int64_t value, void *target, size_t *size) {
    memcpy(target, &value, *size < sizeof value ? *size : sizeof value);
    return 0;
}

int darwin_sysctlbyname(const char *name, void *target, size_t *size) {
    return strstr(name, "hw.optional.") ? answer(1, target, size) : -1;
}

int darwin_sysctl(const int *name, unsigned length, void *target, size_t *size) {
    enum { HARDWARE = 6, MEMORY_SIZE = 24 };
    return length == 2 && name[0] == HARDWARE && name[1] == MEMORY_SIZE ? answer(memory, target, size) : -1;
}

int darwin_sysctlnametomib(const char *name, int *numbers, size_t *length) {
    (void)name, (void)numbers;
    *length = 1;
    return 0;
}

/* No limit is set, and there are no control groups. */
int darwin_getrlimit(void) { return -1; }

int darwin_statfs(void) { return -1; }

void *darwin_fopen(void) { return NULL; }

uint64_t darwin_clock_gettime_nsec_np(void) { return (uint64_t)clock() * 1000; }

void *darwin_mmap(void *address, size_t size, int protection, int flags) {
    enum { FIXED = 0x10, ANONYMOUS = 0x1000 };
    if (!(flags & ANONYMOUS)) not_mocked("mmap of a file");
    return mmap(address, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | (flags & FIXED ? MAP_FIXED : 0), -1, 0);
}

int darwin_madvise(void) { return 0; }

/* ---- Files. macOS passes variable arguments on the stack, which Linux does once eight registers are taken. ---- */

#define FIVE_REGISTERS(name) long name##1, long name##2, long name##3, long name##4, long name##5
#pragma GCC diagnostic ignored "-Wunused-parameter"

int darwin_snprintf(char *text, size_t size, const char *format, FIVE_REGISTERS(unused), ...) {
    va_list arguments;
    va_start(arguments, unused5);
    int length = vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return length;
}

int darwin_open(const char *path, int flags, long spare, FIVE_REGISTERS(unused), int mode) {
    enum { ACCESS = 3, CREATE = 0x200, EXCLUSIVE = 0x800, DIRECTORY = 0x100000 };
    return open(path, (flags & ACCESS) | (flags & CREATE ? O_CREAT : 0) | (flags & EXCLUSIVE ? O_EXCL : 0)
        | (flags & DIRECTORY ? O_DIRECTORY : 0), mode);
}

int darwin_fcntl(int file, int command) {
    enum { FULL_SYNC = 51 };
    return command == FULL_SYNC ? fsync(file) : -1;
}

int darwin_stat(const char *path, char *target) {
    enum { MODE_AT = 4, USER_AT = 16, GROUP_AT = 20, BYTES = 144 };
    struct stat status;
    if (stat(path, &status) != 0) return -1;
    memset(target, 0, BYTES);
    memcpy(target + MODE_AT, &status.st_mode, sizeof(uint16_t));
    memcpy(target + USER_AT, &status.st_uid, sizeof(uint32_t));
    memcpy(target + GROUP_AT, &status.st_gid, sizeof(uint32_t));
    return 0;
}
