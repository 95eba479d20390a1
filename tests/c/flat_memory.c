/* So many steps, an object for each 10 and a thread for each 50 leave the resident set where it was. */
#include "check.h"

#include <pthread.h>

static dak_matrix data;

static void cycle(void) {
    dak_monitor *monitor, *copy;
    dak_accumulator *sums;
    dak_scan_result *scan;
    dak_bytes *bytes;
    dak_step step;
    double value;
    dak_matrix row = row_of(data, 0);
    monitor = window_monitor();
    OK(dak_monitor_step(monitor, &row, &step));
    OK(dak_monitor_serialize(monitor, &bytes));
    OK(dak_monitor_deserialize(bytes->data, bytes->size, &copy));
    OK(dak_accumulator_create(NULL, &sums));
    OK(dak_accumulator_add(sums, &data, NULL));
    OK(dak_accumulator_scan(sums, NULL, &scan));
    REFUSED(dak_critical_value(40, 1.5, NULL, &value), DAK_INVALID_ARGUMENT, "1.5");
    dak_free(scan);
    dak_free(bytes);
    dak_accumulator_free(sums);
    dak_monitor_free(copy);
    dak_monitor_free(monitor);
}

static void *visit(void *unused) {
    CHECK(*dak_version());
    return unused;
}

int main(int count, char **arguments) {
    EXAMPLE(x, 41, 5);
    dak_monitor *monitor;
    long before = 0;
    CHECK(count == 2);
    data = x;
    monitor = window_monitor();
    for (int k = 0; k < 1000 + atoi(arguments[1]); k++) {
        dak_step step;
        pthread_t thread;
        dak_matrix row = row_of(x, (int64_t)k * 17);
        OK(dak_monitor_step(monitor, &row, &step));
        if (k % 10 == 0) cycle();
        if (k % 50 == 0) CHECK(pthread_create(&thread, NULL, visit, NULL) == 0 && pthread_join(thread, NULL) == 0);
        if (k == 1000) before = memory_in_use("VmRSS");
    }
    CHECK(memory_in_use("VmRSS") - before < 256 * 1024);
    return 0;
}
