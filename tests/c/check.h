/* Shared by the C test programs, which print nothing unless they fail. */
#ifndef CHECK_H
#define CHECK_H

#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <dak.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), _exit(1)))

#define OK(call) \
    ((call) == DAK_OK ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, dak_last_error()), _exit(1)))

#define REFUSED(call, status, words) (CHECK((call) == (status)), CHECK(strstr(dak_last_error(), words)))

#define EXAMPLE(name, rows, columns)                                           \
    dak_array *name##_array;                                                   \
    OK(dak_simulate("cauchy_location", rows, columns, (rows) / 2, NULL, &name##_array)); \
    dak_matrix name = dak_rows(name##_array->values, rows, columns)

static inline dak_matrix row_of(dak_matrix x, int64_t row) {
    x.data = (const char *)x.data + row % x.rows * x.row_stride;
    x.rows = 1;
    return x;
}

/* A number that depends on all that dak_detect finds, which must include a change, and on its effects. */
static inline double detected(const dak_matrix *x, int64_t serial) {
    dak_options options;
    dak_detect_result *found;
    OK(dak_options_init(&options));
    options.serial = serial, options.permutations = 99;
    OK(dak_detect(x, &options, &found));
    CHECK(found->count > 0);
    double sum = found->p_value + found->distances[1];
    for (const dak_change *change = found->changes; change < found->changes + found->count; change++)
        sum += (double)(change->location + change->low + change->high) + change->p_value + change->description.size;
    dak_effects_result *fit;
    OK(dak_detect_effects(x, found, NULL, &fit));
    sum += fit->effects->difference_low + fit->effects->summary[0];
    dak_free(fit);
    dak_free(found);
    return sum;
}

static inline dak_monitor *window_monitor(void) {
    dak_options options;
    dak_monitor *monitor;
    OK(dak_options_init(&options));
    options.window = 30;
    OK(dak_monitor_create(NULL, &options, &monitor));
    return monitor;
}

static inline dak_monitor *adaptive_monitor(void) {
    dak_monitor *monitor;
    OK(dak_monitor_create(NULL, NULL, &monitor));
    return monitor;
}

/* The statistic after all the rows, which must be enough to give one. */
static inline double step_through(dak_monitor *monitor, dak_matrix x) {
    dak_step step = {0};
    for (int64_t k = 0; k < x.rows; k++) {
        dak_matrix row = row_of(x, k);
        OK(dak_monitor_step(monitor, &row, &step));
    }
    CHECK(step.ready);
    return step.statistic;
}

/* The same of a new adaptive monitor. */
static inline double watched(dak_matrix x) {
    dak_monitor *monitor = adaptive_monitor();
    double statistic = step_through(monitor, x);
    dak_monitor_free(monitor);
    return statistic;
}

/* A number from the kernel's account of this process, such as "Threads". */
static inline long process_status(const char *name) {
    char text[8192] = {0};
    FILE *file = fopen("/proc/self/status", "r");
    CHECK(file && fread(text, 1, sizeof text - 1, file) > 0 && strstr(text, name));
    fclose(file);
    return atol(strstr(text, name) + strlen(name) + 1);
}

static inline long memory_in_use(const char *name) { return process_status(name) * 1024; }

#endif
