/* The wide builds are compiled for the levels x86-64-v3 and x86-64-v4, and may use any feature of theirs. */
#include "chooser.h"

#if !defined(__x86_64__) && !defined(_M_X64)
vector_build widest_supported(void) { return BASELINE; }
#else

enum { EAX, EBX, ECX, EDX, REGISTERS };

#ifdef _MSC_VER
#include <intrin.h>

static uint32_t cpuid(uint32_t leaf, int wanted) {
    int registers[REGISTERS];
    __cpuidex(registers, (int)leaf, 0);
    return (uint32_t)registers[wanted];
}
#else
#include <cpuid.h>

static uint32_t cpuid(uint32_t leaf, int wanted) {
    uint32_t registers[REGISTERS];
    __cpuid_count(leaf, 0, registers[EAX], registers[EBX], registers[ECX], registers[EDX]);
    return registers[wanted];
}
#endif

#ifdef _WIN32
#include <windows.h>

/* The runtime asks Windows too as it starts, and ends the process if its build needs more. */
static uint32_t saved_state(void) { return (uint32_t)GetEnabledXStateFeatures(); }
#else
static uint32_t saved_state(void) {
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

/* In leaf 1's ECX. */
enum {
    SSE3 = 1 << 0, SSSE3 = 1 << 9, FMA = 1 << 12, CMPXCHG16B = 1 << 13, SSE4_1 = 1 << 19, SSE4_2 = 1 << 20,
    MOVBE = 1 << 22, POPCNT = 1 << 23, OSXSAVE = 1 << 27, AVX = 1 << 28, F16C = 1 << 29
};

/* In leaf 7's EBX. The last is too large for an enum. */
enum {
    BMI1 = 1 << 3, AVX2_SET = 1 << 5, BMI2 = 1 << 8, AVX512F = 1 << 16, AVX512DQ = 1 << 17, AVX512CD = 1 << 28,
    AVX512BW = 1 << 30
};
static const uint32_t AVX512VL = 1u << 31;

/* In the ECX of leaf 0x80000001. */
enum { LZCNT = 1 << 5 };

/* In XCR0: the registers that the system saves when it switches threads. */
enum { XMM_AND_YMM = 0x06, MASKS_AND_ZMM = 0xE0 };

static int has_all(uint32_t bits, uint32_t wanted) { return (bits & wanted) == wanted; }

vector_build widest_supported(void) {
    if (cpuid(0, EAX) < 7 || !has_all(cpuid(1, ECX), OSXSAVE)) return BASELINE;
    uint32_t leaf_1_ecx = cpuid(1, ECX), leaf_7_ebx = cpuid(7, EBX), extended_ecx = cpuid(0x80000001, ECX);

    int is_v2 = has_all(leaf_1_ecx, SSE3 | SSSE3 | SSE4_1 | SSE4_2 | POPCNT | CMPXCHG16B);
    int is_v3 = is_v2 && has_all(saved_state(), XMM_AND_YMM) && has_all(leaf_1_ecx, AVX | FMA | F16C | MOVBE)
        && has_all(leaf_7_ebx, AVX2_SET | BMI1 | BMI2) && has_all(extended_ecx, LZCNT);
    int is_v4 = is_v3 && has_all(saved_state(), MASKS_AND_ZMM)
        && has_all(leaf_7_ebx, AVX512F | AVX512DQ | AVX512CD | AVX512BW | AVX512VL);
    return is_v4 ? AVX512 : is_v3 ? AVX2 : BASELINE;
}
#endif
