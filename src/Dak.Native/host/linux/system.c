#define _GNU_SOURCE
#include <dlfcn.h>
#include <locale.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

#include "../posix/posix.h"

const char posix_library_suffix[] = ".so.1";

int posix_sync(int file) { return fsync(file); }

/* Messages are in English and UTF-8, whatever the host's locale. glibc allocates nothing for the C locale. */
const char *host_error_text(int error) { return strerror_l(error, newlocale(LC_ALL_MASK, "C", NULL)); }

int host_affinity(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : MAX_WORKERS;
}

/* From 2.33 on, glibc tells which features GLIBC_TUNABLES has left active. This is the ABI of <sys/platform/x86.h>,
 * which older systems lack. */
void host_mask_features(x86_features *features) {
    enum { LEAF_1, LEAF_7, EXTENDED };
    enum { EAX, EBX, ECX, EDX, REGISTERS };
    const struct { uint32_t present[REGISTERS], active[REGISTERS]; } *(*leaf)(unsigned index);

    *(void **)&leaf = dlsym(RTLD_DEFAULT, "__x86_get_cpuid_feature_leaf");
    if (!leaf) {
        dlerror();
        return;
    }
    features->leaf_1_ecx &= leaf(LEAF_1)->active[ECX];
    features->leaf_7_ebx &= leaf(LEAF_7)->active[EBX];
    features->extended_ecx &= leaf(EXTENDED)->active[ECX];
}
