/* Makes the allocations of each kind of call fail in turn, by standing in for the C library's calloc. */
#include "check.h"

void *__libc_calloc(size_t count, size_t size);
void __libc_free(void *block);

static long countdown = -1, live;
static void *blocks[4096];

void *calloc(size_t count, size_t size) {
    if (countdown >= 0 && countdown-- == 0) return NULL;
    void *block = __libc_calloc(count, size);
    return countdown >= 0 ? blocks[live++] = block : block;
}

void free(void *block) {
    for (long k = 0; k < live; k++)
        if (blocks[k] == block) blocks[k] = blocks[--live];
    __libc_free(block);
}

/* Each failure is an error and leaks nothing, and in the end the call works. Every allocation repeats the work before
   it, so beyond the first few hundred they are taken ever further apart. */
#define EXHAUST(call)                                       \
    for (long allowed = 0;; allowed += 1 + allowed / 300) { \
        countdown = allowed, live = 0;                      \
        dak_status status = (call);                         \
        countdown = -1;                                     \
        if (status == DAK_OK && allowed > 0) break;         \
        REFUSED(status, DAK_OUT_OF_MEMORY, "allocate");     \
        CHECK(live == 0);                                   \
    }

static void exhaust_methods(dak_matrix x, dak_options options) {
    void *result, *out = &result;
    EXHAUST(dak_test(&x, &options, out));
    options.n_changes = 2;
    EXHAUST(dak_segment(&x, &options, out));
    options.n_changes = DAK_UNSET, options.max_lag = 0, options.location = 30, options.window = 5;
    EXHAUST(dak_segment(&x, &options, out));
    EXHAUST(dak_two_sample(&x, &options, out));
    options.method = DAK_METHOD_EMPIRICAL, options.arl = 500;
    EXHAUST(dak_calibrate(&x, &options, out));
    options.method = DAK_METHOD_WHITENED, options.window = 58;
    EXHAUST(dak_calibrate(&x, &options, out));
}

/* One column drifts, one has a cycle, and a row is wild. */
static void exhaust_detect(dak_options options) {
    static double values[30 * 3];
    void *result, *out = &result;
    const int64_t location = 14, kind = DAK_KIND_LEVEL;
    dak_matrix x = dak_rows(values, 30, 3);
    for (int i = 0; i < 30; i++) {
        values[3 * i] = i / 4.0 + sin(i * i);
        values[3 * i + 1] = i >= 26 ? NAN : sin(i * 1.3) + 5 * (i >= location);
        values[3 * i + 2] = sin(i * i * i) + 5 * (i >= location) + 50 * (i == 6);
    }
    for (options.serial = DAK_SERIAL_AUTO; options.serial <= DAK_SERIAL_DEPENDENT; options.serial++)
        EXHAUST(dak_detect(&x, &options, out));
    options.serial = DAK_SERIAL_DEPENDENT, options.n_changes = 3;
    EXHAUST(dak_detect(&x, &options, out));
    static int64_t times[1000];
    for (int64_t row = 0; row < x.rows; row++) times[row] = row < 8 ? -row : row / 2;
    EXHAUST(dak_detect_replicates(&x, times, &options, out));
    dak_detect_result *found;
    OK(dak_detect(&x, &options, &found));
    found->periods = (const double[]){5}, found->period_count = 1;
    EXHAUST(dak_detect_effects(&x, found, &options, out));
    dak_options each = options;
    each.n_changes = DAK_UNSET;
    EXHAUST(dak_detect_each(&x, (const int64_t[]){28, 30}, 2, &each, out));
    EXHAUST(dak_contributions(&x, &options, out));
    EXHAUST(dak_describe_changes(&x, &location, &kind, 1, &options, out));
    EXHAUST(dak_choose_columns(&x, 5000, &options, out));

    /* One column of many steps, and then all come to move together. */
    static double many[48 * 12];
    for (int k = 0; k < 48 * 12; k++) {
        int i = k / 12;
        many[k] = sin(k * k) / (i < 32 ? 1 : 9) + (i < 32 ? 0 : sin(i * i * i)) + (k % 12 == 2 && i >= 16 ? 9 : 0);
    }
    x = dak_rows(many, 48, 12);
    options.serial = DAK_SERIAL_AUTO, options.n_changes = DAK_UNSET, options.permutations = 99;
    EXHAUST(dak_detect(&x, &options, out));
}

/* Without the pair sums. */
static void exhaust_long(dak_options options) {
    static double values[10010];
    void *result, *out = &result;
    for (int64_t i = 0; i < 10010; i++) values[i] = sin((double)(i * i)) + (i >= 1200);
    dak_matrix x = dak_rows(values, 2510, 1);
    options.permutations = 99;
    EXHAUST(dak_detect(&x, &options, out));
    x = dak_rows(values, 10010, 1);
    options.location = 10000;
    EXHAUST(dak_two_sample(&x, &options, out));
}

/* A step for which memory runs out changes nothing, so the monitor ends as one that never lacked any. */
static void exhaust_adaptive(dak_matrix x, dak_options options) {
    static const char *const names[] = {"a", "b", "c", "d", "e", "f", "g", "h", "i"};
    void *result, *out = &result;
    dak_monitor *monitor, *untroubled = adaptive_monitor();
    dak_bytes *bytes, *expected;
    dak_run_result *run;
    dak_step step;
    options.arl = DAK_UNSET, options.names = names, options.name_count = 9;
    OK(dak_monitor_run(untroubled, &x, &options, &run));
    CHECK(run->event_count > 0);
    EXHAUST(dak_monitor_create(NULL, &options, &monitor));
    for (int64_t k = 0; k < x.rows; k++) {
        dak_matrix row = row_of(x, k);
        if (k == 0 || k + 1 == run->events[0].start) {
            EXHAUST(dak_monitor_step_with(monitor, &row, &options, &step));
        } else {
            OK(dak_monitor_step(monitor, &row, &step));
        }
    }
    OK(dak_monitor_serialize(monitor, &bytes));
    OK(dak_monitor_serialize(untroubled, &expected));
    CHECK(bytes->size == expected->size && memcmp(bytes->data, expected->data, (size_t)bytes->size) == 0);
    EXHAUST(dak_monitor_describe(monitor, out));
    EXHAUST(dak_monitor_scan(monitor, out));
    EXHAUST(dak_monitor_serialize(monitor, &bytes));
    EXHAUST(dak_monitor_deserialize(bytes->data, bytes->size, out));
}

int main(void) {
    EXAMPLE(x, 100, 9);
    void *result, *out = &result;
    dak_matrix row = row_of(x, 0);
    dak_options options, lagged;
    dak_monitor *monitor;
    dak_accumulator *sums;
    dak_bytes *bytes;
    dak_step step;
    dak_study study;
    OK(dak_options_init(&options));
    OK(dak_study_init(&study));
    options.nan_policy = DAK_NAN_OMIT, options.arl = 30, options.threads = 1;
    lagged = options, lagged.max_lag = 2;

    exhaust_detect(options);
    exhaust_long(options);
    exhaust_adaptive(x, options);
    EXHAUST(dak_test(&x, &lagged, out));
    EXHAUST(dak_segment(&x, &lagged, out));
    EXHAUST(dak_confidence_set(&x, &options, out));
    EXHAUST(dak_contributions(&x, &options, out));
    EXHAUST(dak_calibrate(&x, &options, out));
    EXHAUST(dak_power(&study, 9, NULL, out));
    options.method = DAK_METHOD_PERMUTATION;
    EXHAUST(dak_monitor_create(NULL, &options, &monitor));
    options.method = DAK_METHOD_DEFAULT;
    EXHAUST(dak_monitor_step(monitor, &row, &step));
    CHECK(step.time == 1);
    EXHAUST(dak_monitor_run(monitor, &x, NULL, out));
    EXHAUST(dak_monitor_serialize(monitor, &bytes));
    EXHAUST(dak_monitor_deserialize(bytes->data, bytes->size, out));
    EXHAUST(dak_accumulator_create(NULL, &sums));
    EXHAUST(dak_accumulator_add(sums, &x, &options));
    EXHAUST(dak_accumulator_serialize(sums, &bytes));
    EXHAUST(dak_accumulator_deserialize(bytes->data, bytes->size, out));
    options.method = DAK_METHOD_HAC;
    EXHAUST(dak_test(&x, &options, out));
    EXHAUST(dak_calibrate(&x, &options, out));

    /* Gaps that begin late, and a trend, each lead through code of their own. */
    static double values[60 * 9];
    dak_matrix other = dak_rows(values, 60, 9);
    for (int k = 0; k < 60 * 9; k++) values[k] = k >= 40 * 9 && k % 9 < 5 ? NAN : x_array->values[k + 20 * 9];
    exhaust_methods(other, lagged);
    EXHAUST(dak_test(&other, &options, out));
    EXHAUST(dak_accumulator_create(&options, &sums));
    EXHAUST(dak_accumulator_add(sums, &other, &options));
    EXHAUST(dak_accumulator_segment(sums, &lagged, out));
    EXHAUST(dak_accumulator_serialize(sums, &bytes));
    EXHAUST(dak_accumulator_deserialize(bytes->data, bytes->size, out));
    other.columns = 1;
    for (int i = 0; i < 60; i++) values[9 * i] = i / 20.0 + sin(i * i);
    exhaust_methods(other, lagged);

    study.delta = 0.01;
    EXHAUST(dak_dimension_needed(&study, 0.8, NULL, &step.time));
    EXHAUST(dak_monitor_bounds(0.5, 2, NULL, out));
    EXHAUST(dak_expected_scan(9, 4, 1, out));
    EXHAUST(dak_monitor_scan(monitor, out));
    EXHAUST(dak_monitor_describe(monitor, out));
    return 0;
}
