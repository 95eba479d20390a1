/* Forks so many times, while other threads start workers, enter the library for the first time, and end. */
#include "check.h"

#include <pthread.h>
#include <sys/wait.h>

static dak_matrix wide, small, series;
static dak_monitor *inherited[2];
static double wide_z, small_z, found, watched_alone, next_statistic[2];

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

static void *detect_and_watch(void *unused) {
    CHECK(detected(&series, DAK_SERIAL_AUTO) == found && watched(series) == watched_alone);
    return unused;
}

typedef void *task(void *);

static void in_thread(task *body, const pthread_attr_t *attributes) {
    pthread_t thread;
    CHECK(pthread_create(&thread, attributes, body, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static void *keep_busy(void *body) {
    for (;;) in_thread(*(task **)body, NULL);
    return NULL;
}

static void *child(void *unused) {
    dak_scan_result *scan;
    dak_matrix too_short = row_of(small, 0);
    for (int k = 0; k < 1000; k++) {
        scan_small(NULL);
        REFUSED(dak_scan(&too_short, NULL, &scan), DAK_INVALID_DATA, "the data has 1");
    }
    scan_wide(NULL);
    detect_and_watch(NULL);
    for (int k = 0; k < 2; k++) CHECK(step_through(inherited[k], series) == next_statistic[k]);
    return unused;
}

static double next_statistic_of(const dak_monitor *monitor) {
    dak_bytes *bytes;
    dak_monitor *copy;
    OK(dak_monitor_serialize(monitor, &bytes));
    OK(dak_monitor_deserialize(bytes->data, bytes->size, &copy));
    return step_through(copy, series);
}

int main(int count, char **arguments) {
    EXAMPLE(large, 40, 40000);
    EXAMPLE(little, 7, 9);
    EXAMPLE(middling, 60, 40);
    task *tasks[] = {scan_wide, scan_small, detect_and_watch};
    pthread_t thread;
    CHECK(count == 2);
    wide = large, small = little, series = middling;
    wide_z = first_z(&wide), small_z = first_z(&small);
    found = detected(&series, DAK_SERIAL_AUTO), watched_alone = watched(series);
    inherited[0] = window_monitor();
    inherited[1] = adaptive_monitor();
    for (int k = 0; k < 2; k++) {
        step_through(inherited[k], series);
        next_statistic[k] = next_statistic_of(inherited[k]);
    }
    for (int k = 0; k < 3; k++) CHECK(pthread_create(&thread, NULL, keep_busy, &tasks[k]) == 0);

    /* A child cannot trust glibc's recycled stacks, as stale_stack.c shows. */
    pthread_attr_t own_stack;
    CHECK(pthread_attr_init(&own_stack) == 0 && pthread_attr_setstack(&own_stack, malloc(1 << 20), 1 << 20) == 0);
    for (int k = 0, status; k < atoi(arguments[1]); k++) {
        if (fork() == 0) {
            alarm(120);
            in_thread(child, &own_stack);
            _exit(0);
        }
        CHECK(wait(&status) > 0 && status == 0);
    }
    _exit(0);
}
