/* What the .NET runtime expects of Visual C++'s static library, which a cross build does not have. The names are
 * fixed by that compiler and by the linker. */
#include <stdlib.h>
#include <windows.h>

#define IN_SECTION(name) __attribute__((section(name), used))

/* ---- Constructors. The linker sorts sections by name, so each pair encloses the compiler's table. ---- */

typedef void (*constructor)(void);

IN_SECTION(".CRT$XCA") static const constructor before_globals = NULL;
IN_SECTION(".CRT$XCZ") static const constructor after_globals = NULL;
IN_SECTION(".CRT$XDA") static const constructor before_thread_locals = NULL;
IN_SECTION(".CRT$XDZ") static const constructor after_thread_locals = NULL;

/* To the compiler the bounds are unrelated constants, hence the volatile. Padding between entries is null. */
static void construct(const constructor *before, const constructor *after) {
    for (const constructor *volatile entry = before; entry != after; entry++)
        if (*entry) (*entry)();
}

/* The runtime pins the DLL, so destructors would run only as the process ends. */
int atexit(void (*destructor)(void)) {
    (void)destructor;
    return 0;
}

/* ---- Thread-local storage ---- */

ULONG _tls_index;
IN_SECTION(".tls") char _tls_start = 0;
IN_SECTION(".tls$ZZZ") char _tls_end = 0;
static const PIMAGE_TLS_CALLBACK no_callbacks[] = {NULL};

const IMAGE_TLS_DIRECTORY _tls_used = {
    .StartAddressOfRawData = (ULONG_PTR)&_tls_start,
    .EndAddressOfRawData = (ULONG_PTR)&_tls_end,
    .AddressOfIndex = (ULONG_PTR)&_tls_index,
    .AddressOfCallBacks = (ULONG_PTR)no_callbacks,
};

/* Compiled code tests the guard before it uses a thread's C++ objects, so nothing need be done as a thread starts. */
__thread char __tls_guard;

void __dyn_tls_init(void) {}

void __dyn_tls_on_demand_init(void) {
    if (__tls_guard) return;
    __tls_guard = 1;
    construct(&before_thread_locals, &after_thread_locals);
}

/* ---- Checks of the stack and of indirect calls. These keep every register, and int 0x29 ends the process. ---- */

UINT_PTR __security_cookie;

__attribute__((naked)) void __security_check_cookie(void) {
    __asm__("cmpq __security_cookie(%rip), %rcx; jne 1f; ret; 1: movl $2, %ecx; int $0x29");
}

__attribute__((naked)) void __report_rangecheckfailure(void) { __asm__("movl $8, %ecx; int $0x29"); }

__attribute__((naked)) static void call_unchecked(void) { __asm__("jmpq *%rax"); }

void (*const __guard_dispatch_icall_fptr)(void) = call_unchecked;

EXCEPTION_DISPOSITION __GSHandlerCheck(void) { return ExceptionContinueSearch; }

/* Code that uses floating point refers to this. */
int _fltused;

/* ---- C++'s new (std::nothrow) and delete ---- */

const char nothrow __asm__("?nothrow@std@@3Unothrow_t@1@B") = 0;
void *new_object(size_t size) __asm__("??2@YAPEAX_KAEBUnothrow_t@std@@@Z");
void *new_array(size_t size) __asm__("??_U@YAPEAX_KAEBUnothrow_t@std@@@Z");
void delete_object(void *block) __asm__("??3@YAXPEAX_K@Z");
void delete_array(void *block) __asm__("??_V@YAXPEAX@Z");

void *new_object(size_t size) { return malloc(size ? size : 1); }

void *new_array(size_t size) { return new_object(size); }

void delete_object(void *block) { free(block); }

void delete_array(void *block) { free(block); }

/* ---- The DLL's entry point ---- */

BOOL WINAPI _DllMainCRTStartup(HINSTANCE self, DWORD reason, void *reserved) {
    LARGE_INTEGER now;
    (void)reserved;
    if (reason != DLL_PROCESS_ATTACH) return TRUE;

    QueryPerformanceCounter(&now);
    __security_cookie = ((UINT_PTR)now.QuadPart ^ (UINT_PTR)self ^ (UINT_PTR)&now) & 0xFFFFFFFFFFFF;
    construct(&before_globals, &after_globals);
    return TRUE;
}
