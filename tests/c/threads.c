/* Concurrent calls give the serial results and their own errors, and one monitor is never stepped twice at once. */
#include "check.h"

#include <pthread.h>

enum { THREADS = 4, ROUNDS = 500 };

static dak_matrix data, series;
static dak_monitor *shared[2];
static double critical[THREADS], found[THREADS], watched_alone;

static double critical_for(long index) {
    dak_options options;
    dak_test_result *result;
    OK(dak_options_init(&options));
    options.seed = index;
    options.alpha = 0.01 * (double)(index + 1);
    options.method = index % 2 ? DAK_METHOD_HAC : DAK_METHOD_PERMUTATION;
    OK(dak_test(&data, &options, &result));
    double value = result->critical_value;
    dak_free(result);
    return value;
}

static double found_for(long index) { return detected(&series, index % 2 ? DAK_SERIAL_DEPENDENT : DAK_SERIAL_AUTO); }

static dak_step step_in_turn(dak_monitor *monitor, dak_matrix row) {
    dak_step step;
    dak_status status;
    while ((status = dak_monitor_step(monitor, &row, &step)) == DAK_BUSY) continue;
    OK(status);
    return step;
}

static void *work(void *argument) {
    long index = (long)(intptr_t)argument;
    char words[32];
    dak_matrix too_short = data;
    dak_scan_result *scan;
    too_short.rows = index;
    snprintf(words, sizeof words, "the data has %ld", index);
    for (int k = 0; k < ROUNDS; k++) {
        CHECK(critical_for(index) == critical[index]);
        REFUSED(dak_scan(&too_short, NULL, &scan), DAK_INVALID_DATA, words);
        dak_step step = step_in_turn(shared[0], row_of(data, 0));
        CHECK(!step.ready || step.statistic == 0);
        step_in_turn(shared[1], row_of(series, k));
        if (k % 25 == 0) CHECK(found_for(index) == found[index] && watched(series) == watched_alone);
    }
    return NULL;
}

/* The callback runs while the monitor is held, which makes the refusal certain. */
static int step_meanwhile(double fraction, void *monitor) {
    dak_step step;
    dak_matrix row = row_of(data, 0);
    CHECK(fraction >= 0 && fraction <= 1);
    REFUSED(dak_monitor_step(monitor, &row, &step), DAK_BUSY, "another thread");
    return 1;
}

int main(void) {
    EXAMPLE(x, 20, 3000);
    EXAMPLE(y, 60, 40);
    pthread_t threads[THREADS];
    dak_monitor_info *info;
    dak_run_result *run;
    dak_options options;
    data = x, series = y;
    shared[0] = window_monitor();
    shared[1] = adaptive_monitor();
    watched_alone = watched(series);
    for (long k = 0; k < THREADS; k++) critical[k] = critical_for(k), found[k] = found_for(k);
    for (long k = 0; k < THREADS; k++) CHECK(pthread_create(&threads[k], NULL, work, (void *)(intptr_t)k) == 0);
    for (long k = 0; k < THREADS; k++) CHECK(pthread_join(threads[k], NULL) == 0);
    for (int k = 0; k < 2; k++) {
        OK(dak_monitor_describe(shared[k], &info));
        CHECK(info->time == THREADS * ROUNDS);
    }

    OK(dak_options_init(&options));
    options.progress = step_meanwhile;
    options.progress_data = shared[0];
    x.rows = 1000000, x.row_stride = 0;
    REFUSED(dak_monitor_run(shared[0], &x, &options, &run), DAK_CANCELLED, "cancelled");
    OK(dak_monitor_reset(shared[0]));
    return 0;
}
