/* Every type and layout, in memory that ends or begins at a page that cannot be read.
 * With an argument of k, every k-th case is run. */
#include "check.h"

#include <sys/mman.h>

enum { ROOM = 1 << 20 };

static int cases, every;

static void watch(dak_matrix x, dak_options options) {
    dak_monitor *monitor;
    dak_run_result *run;
    OK(dak_monitor_create(NULL, &options, &monitor));
    dak_status status = dak_monitor_run(monitor, &x, NULL, &run);
    CHECK(status == DAK_OK || (x.type >= DAK_INT64 && strstr(dak_last_error(), "2^53")));
    dak_free(run);
    dak_monitor_free(monitor);
}

static void detect_and_watch(dak_matrix x) {
    dak_options options;
    dak_detect_result *found;
    OK(dak_options_init(&options));
    options.nan_policy = DAK_NAN_OMIT, options.permutations = 19, options.n_changes = 1;
    for (options.serial = DAK_SERIAL_INDEPENDENT; options.serial <= DAK_SERIAL_DEPENDENT; options.serial++) {
        OK(dak_detect(&x, &options, &found));
        dak_free(found);
    }
    OK(dak_options_init(&options));
    options.nan_policy = DAK_NAN_OMIT, options.method = DAK_METHOD_ADAPTIVE;
    watch(x, options);
}

static void scan_and_watch(dak_matrix x) {
    dak_options options;
    dak_contributions_result *parts;
    dak_test_result *test;
    OK(dak_options_init(&options));
    options.nan_policy = DAK_NAN_OMIT;
    OK(dak_contributions(&x, &options, &parts));
    dak_free(parts);
    options.method = DAK_METHOD_HAC;
    dak_status status = dak_test(&x, &options, &test);
    CHECK(status == DAK_OK || status == DAK_DEGENERATE);
    dak_free(test);
    options.window = 4, options.arl = 2;
    watch(x, options);
}

static void at_each_edge(void (*read_all)(dak_matrix), char *start, int64_t type, int64_t n, int64_t d) {
    const int64_t sizes[] = {0, 8, 4, 1, 1, 2, 2, 4, 4, 8, 8, 4}, size = sizes[type];
    if (cases++ % every != 0) return;
    char *last = start + ROOM - n * d * size;
    read_all((dak_matrix){last, type, n, d, d * size, size});
    read_all((dak_matrix){last, type, n, d, size, n * size});
    read_all((dak_matrix){start, type, n, d, d * size, size});
    read_all((dak_matrix){start + (n * d - 1) * size, type, n, d, -d * size, -size});
}

int main(int count, char **arguments) {
    /* dak_detect reads in another way beyond 512 and 2048 columns, and beyond 2500 rows. */
    const int64_t rows[] = {4, 5, 7, 129, 513};
    const int64_t shapes[][2] = {{61, 1}, {61, 3}, {61, 17}, {61, 67}, {21, 515}, {21, 2051}, {2503, 1}, {2503, 5}};
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *start = (char *)mmap(NULL, ROOM + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + page;
    CHECK(count == 2 && (every = atoi(arguments[1])) > 0);
    CHECK(mprotect(start, ROOM, PROT_READ | PROT_WRITE) == 0);
    for (int k = 0; k < ROOM; k++) start[k] = (char)rand();
    CHECK(mprotect(start, ROOM, PROT_READ) == 0);

    for (int64_t type = DAK_FLOAT64; type <= DAK_INT32_OR_MISSING; type++) {
        for (int r = 0; r < 5; r++)
            for (int64_t d = 1, n = rows[r]; d <= (n < 100 ? 130 : 33); d += n < 100 ? 1 : 15)
                at_each_edge(scan_and_watch, start, type, n, d);
        for (int k = 0; k < 8; k++) at_each_edge(detect_and_watch, start, type, shapes[k][0], shapes[k][1]);
    }
    return 0;
}
