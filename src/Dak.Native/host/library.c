/* The version, and each thread's report of its last call. */
#include "dak.h"
#include "host.h"

enum { REPORT_WORDS = 1536 };

const char *host_version(void) { return DAK_VERSION; }

const char *host_thread_setting(void) { return host_setting("DAK_NUM_THREADS"); }

/* NULL if the caller's report has outgrown the storage. */
void *host_report(int64_t bytes) {
    static PER_THREAD int64_t report[REPORT_WORDS];
    return bytes <= (int64_t)sizeof report ? report : NULL;
}
