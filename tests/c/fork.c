/* 500 forks while other threads start workers, enter the library for the first time, and end. */
#include "check.h"

#include <pthread.h>
#include <sys/wait.h>

static dak_matrix wide, small;
static dak_monitor *inherited;
static double wide_z, small_z, last_statistic;

static double first_z(const dak_matrix *x) {
    dak_scan_result *scan;
    OK(dak_scan(x, NULL, &scan));
    double z = scan->z[0];
    dak_free(scan);
    return z;
}

static void *scan_wide(void *unused) {
    CHECK(first_z(&wide) == wide_z);
    return unused;
}

static void *scan_small(void *unused) {
    CHECK(first_z(&small) == small_z);
    return unused;
}

static void in_thread(void *(*body)(void *)) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, body, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static void *keep_busy(void *use_workers) {
    for (;;) in_thread(use_workers ? scan_wide : scan_small);
    return NULL;
}

static double step_through(dak_monitor *monitor) {
    dak_step step;
    for (int k = 0; k < 40; k++) {
        dak_matrix row = row_of(small, k);
        OK(dak_monitor_step(monitor, &row, &step));
    }
    return step.statistic;
}

static void *child(void *unused) {
    dak_scan_result *scan;
    dak_matrix too_short = row_of(small, 0);
    for (int k = 0; k < 1000; k++) {
        scan_small(NULL);
        REFUSED(dak_scan(&too_short, NULL, &scan), DAK_INVALID_DATA, "the data has 1");
    }
    scan_wide(NULL);
    CHECK(step_through(inherited) == last_statistic);
    return unused;
}

int main(void) {
    EXAMPLE(large, 40, 40000);
    EXAMPLE(little, 7, 9);
    pthread_t thread;
    wide = large, small = little;
    wide_z = first_z(&wide), small_z = first_z(&small);
    OK(dak_monitor_create(NULL, NULL, &inherited));
    last_statistic = step_through(inherited);
    CHECK(pthread_create(&thread, NULL, keep_busy, &wide) == 0 && pthread_create(&thread, NULL, keep_busy, NULL) == 0);

    for (int k = 0, status; k < 500; k++) {
        if (fork() == 0) {
            alarm(120);
            in_thread(child);
            _exit(0);
        }
        CHECK(wait(&status) > 0 && status == 0);
    }
    _exit(0);
}
