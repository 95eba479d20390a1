/* Every type and layout, in memory that ends or begins at a page that cannot be read. */
#include "check.h"

#include <sys/mman.h>

enum { ROOM = 1 << 20 };

static void read_all(dak_matrix x) {
    dak_options options;
    dak_contributions_result *parts;
    dak_test_result *test;
    dak_monitor *monitor;
    dak_run_result *run;
    OK(dak_options_init(&options));
    options.nan_policy = DAK_NAN_OMIT;
    OK(dak_contributions(&x, &options, &parts));
    dak_free(parts);
    options.method = DAK_METHOD_HAC;
    dak_status status = dak_test(&x, &options, &test);
    CHECK(status == DAK_OK || status == DAK_DEGENERATE);
    dak_free(test);
    options.window = 4, options.arl = 2;
    OK(dak_monitor_create(NULL, &options, &monitor));
    status = dak_monitor_run(monitor, &x, NULL, &run);
    CHECK(status == DAK_OK || (x.type >= DAK_INT64 && strstr(dak_last_error(), "2^53")));
    dak_free(run);
    dak_monitor_free(monitor);
}

int main(void) {
    const int64_t sizes[] = {0, 8, 4, 1, 1, 2, 2, 4, 4, 8, 8, 4}, rows[] = {4, 5, 7, 129, 513};
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *start = (char *)mmap(NULL, ROOM + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + page;
    CHECK(mprotect(start, ROOM, PROT_READ | PROT_WRITE) == 0);
    for (int k = 0; k < ROOM; k++) start[k] = (char)rand();
    CHECK(mprotect(start, ROOM, PROT_READ) == 0);

    for (int64_t type = DAK_FLOAT64; type <= DAK_INT32_OR_MISSING; type++) {
        for (int r = 0; r < 5; r++) {
            for (int64_t d = 1, n = rows[r], size = sizes[type]; d <= (n < 100 ? 130 : 33); d += n < 100 ? 1 : 15) {
                char *last = start + ROOM - n * d * size;
                read_all((dak_matrix){last, type, n, d, d * size, size});
                read_all((dak_matrix){last, type, n, d, size, n * size});
                read_all((dak_matrix){start, type, n, d, d * size, size});
                read_all((dak_matrix){start + (n * d - 1) * size, type, n, d, -d * size, -size});
            }
        }
    }
    return 0;
}
