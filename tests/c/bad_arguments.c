/* Null pointers, wrong handles, and sizes that overflow. */
#include "check.h"

#include <errno.h>

int main(void) {
    EXAMPLE(x, 20, 8);
    dak_scan_result *scan = (dak_scan_result *)&x;
    dak_monitor *monitor;
    dak_accumulator *sums;
    dak_array *array;
    dak_options options = {0};
    dak_step step;

    REFUSED(dak_scan(NULL, NULL, &scan), DAK_INVALID_ARGUMENT, "data pointer is null");
    CHECK(scan == NULL);
    REFUSED(dak_scan(&x, NULL, NULL), DAK_INVALID_ARGUMENT, "result pointer is null");
    REFUSED(dak_scan(&x, &options, &scan), DAK_INVALID_ARGUMENT, "dak_options_init");

    /* As from a program that was compiled for another release. */
    for (int64_t difference = -8; difference <= 8; difference += 16) {
        dak_study study = {.size = (int64_t)sizeof study + difference};
        dak_power_result *power;
        options.size = (int64_t)sizeof options + difference;
        REFUSED(dak_options_init_sized(&options, options.size), DAK_INVALID_ARGUMENT, "recompile");
        REFUSED(dak_options_choose(&options, "ties", "strict"), DAK_INVALID_ARGUMENT, "recompile");
        REFUSED(dak_scan(&x, &options, &scan), DAK_INVALID_ARGUMENT, "recompile");
        REFUSED(dak_study_init_sized(&study, study.size), DAK_INVALID_ARGUMENT, "recompile");
        REFUSED(dak_power(&study, 9, NULL, &power), DAK_INVALID_ARGUMENT, "recompile");
        CHECK(options.alpha == 0 && options.ties == 0);
    }

    struct {
        dak_matrix x;
        dak_status status;
        const char *words;
    } cases[] = {
        {{NULL, DAK_FLOAT64, 20, 8, 64, 8}, DAK_INVALID_ARGUMENT, "null"},
        {{x.data, 0, 20, 8, 64, 8}, DAK_INVALID_DATA, "element type"},
        {{x.data, DAK_FLOAT64, -20, 8, 64, 8}, DAK_INVALID_DATA, "negative"},
        {{x.data, DAK_FLOAT64, 20, 8, INT64_MAX, 8}, DAK_INVALID_DATA, "overflow"},
        {{x.data, DAK_FLOAT64, 20, 8, 64, INT64_MIN}, DAK_INVALID_DATA, "overflow"},
        {{x.data, DAK_FLOAT64, 20, INT64_MAX, 0, 0}, DAK_LIMIT_EXCEEDED, "columns"},
        {{x.data, DAK_FLOAT64, (1LL << 32) + 20, 8, 0, 8}, DAK_LIMIT_EXCEEDED, "transpose"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        REFUSED(dak_scan(&cases[k].x, NULL, &scan), cases[k].status, cases[k].words);
    REFUSED(dak_simulate("dirichlet", INT32_MAX, INT32_MAX, 0, NULL, &array), DAK_OUT_OF_MEMORY, "allocate");
    REFUSED(dak_simulate(NULL, 5, 5, 2, NULL, &array), DAK_INVALID_ARGUMENT, "example");

    dak_detect_result *detection;
    dak_describe_changes_result *described;
    const int64_t rising[] = {10, 20}, falling[] = {10, 5}, kinds[] = {DAK_KIND_LEVEL, DAK_KIND_SPREAD};
    OK(dak_options_init(&options));
    REFUSED(dak_describe_changes(&x, rising, kinds, 1, &options, &described), DAK_INVALID_ARGUMENT, "serial must");
    dak_effects_result *effects;
    dak_detect_each_result *each;
    dak_change change = {.location = x.rows, .duration = 1};
    dak_detect_result found = {.rows = x.rows, .columns = x.columns, .count = 1};
    REFUSED(dak_detect_effects(&x, NULL, NULL, &effects), DAK_INVALID_DATA, "pass the same data");
    REFUSED(dak_detect_effects(&x, &found, NULL, &effects), DAK_INVALID_ARGUMENT, "changes are null");
    found.changes = &change;
    REFUSED(dak_detect_effects(&x, &found, NULL, &effects), DAK_LIMIT_EXCEEDED, "location");
    change.location = 5, found.period_count = 1;
    REFUSED(dak_detect_effects(&x, &found, NULL, &effects), DAK_INVALID_ARGUMENT, "periods or at is null");
    REFUSED(dak_detect_each(&x, NULL, 2, NULL, &each), DAK_INVALID_ARGUMENT, "ends of the series are null");
    REFUSED(dak_detect_each(&x, falling, 2, NULL, &each), DAK_INVALID_ARGUMENT, "the end of a series");
    REFUSED(dak_detect_each(&x, falling, -1, NULL, &each), DAK_INVALID_ARGUMENT, "number of series");
    REFUSED(dak_q_values(NULL, 1), DAK_INVALID_ARGUMENT, "null");
    REFUSED(dak_q_values((double[]){2}, 1), DAK_INVALID_ARGUMENT, "from 0 to 1");
    REFUSED(dak_detect_replicates(&x, NULL, NULL, &detection), DAK_INVALID_ARGUMENT, "times are null");
    options.serial = 3;
    REFUSED(dak_detect(&x, &options, &detection), DAK_INVALID_ARGUMENT, "serial");
    options.serial = DAK_SERIAL_DEPENDENT, options.max_lag = 1;
    REFUSED(dak_detect(&x, &options, &detection), DAK_INVALID_ARGUMENT, "max_lag does not apply");
    REFUSED(dak_describe_changes(&x, NULL, kinds, 1, &options, &described), DAK_INVALID_ARGUMENT, "null");
    REFUSED(dak_describe_changes(&x, rising, kinds, -1, &options, &described), DAK_INVALID_ARGUMENT, "count");
    REFUSED(dak_describe_changes(&x, rising, kinds, 2, &options, &described), DAK_INVALID_ARGUMENT, "2 is 20");
    REFUSED(dak_describe_changes(&x, falling, kinds, 2, &options, &described), DAK_INVALID_ARGUMENT, "2 is 5");
    OK(dak_describe_changes(&x, NULL, kinds, 0, &options, &described));
    CHECK(described->count == 0);
    REFUSED(dak_describe_changes(&x, rising, NULL, 1, &options, &described), DAK_INVALID_ARGUMENT, "kinds are null");
    REFUSED(dak_describe_changes(&x, rising, rising, 1, &options, &described), DAK_INVALID_ARGUMENT, "no dak_kind");

    dak_choose_columns_result *chosen;
    dak_matrix shorter = x, narrower = x;
    shorter.rows = 10, narrower.columns = 3;
    REFUSED(dak_choose_columns(&x, 7, NULL, &chosen), DAK_INVALID_DATA, "cannot be a part");
    OK(dak_accumulator_create(NULL, &sums));
    REFUSED(dak_accumulator_detect_with(sums, &x, NULL, &detection), DAK_INVALID_DATA, "no columns");
    OK(dak_accumulator_add(sums, &narrower, NULL));
    REFUSED(dak_accumulator_detect_with(sums, &x, NULL, &detection), DAK_INVALID_DATA, "cannot be a part");
    OK(dak_accumulator_add(sums, &x, NULL));
    REFUSED(dak_accumulator_detect_with(sums, &shorter, NULL, &detection), DAK_INVALID_DATA, "all the rows");
    REFUSED(dak_accumulator_detect_with(sums, NULL, NULL, &detection), DAK_INVALID_ARGUMENT, "null");

    dak_matrix row = row_of(x, 0), endless = {x.data, DAK_FLOAT64, INT64_MAX, 8, 0, 8};
    dak_run_result *run;
    dak_calibration *calibration;
    monitor = window_monitor();
    OK(dak_accumulator_create(NULL, &sums));
    CHECK(*dak_last_error() == '\0');
    REFUSED(dak_monitor_step(NULL, &row, &step), DAK_INVALID_ARGUMENT, "monitor is null");
    REFUSED(dak_monitor_step((dak_monitor *)sums, &row, &step), DAK_INVALID_ARGUMENT, "not a live monitor");
    REFUSED(dak_monitor_step(monitor, NULL, &step), DAK_INVALID_ARGUMENT, "null");
    REFUSED(dak_monitor_step(monitor, &row, NULL), DAK_INVALID_ARGUMENT, "null");
    REFUSED(dak_monitor_step(monitor, &x, &step), DAK_INVALID_DATA, "batch of 20");
    REFUSED(dak_monitor_run(monitor, &endless, NULL, &run), DAK_OUT_OF_MEMORY, "allocate");
    REFUSED(dak_calibrate(&endless, NULL, &calibration), DAK_OUT_OF_MEMORY, "allocate");
    REFUSED(dak_accumulator_merge(sums, NULL), DAK_INVALID_ARGUMENT, "null");
    REFUSED(dak_monitor_save(monitor, NULL), DAK_INVALID_ARGUMENT, "path");

    /* Errors carry their place and their errno. */
    double gappy[8] = {1, 2, 3, 4, 5, NAN, 7, 8};
    dak_matrix holed = dak_rows(gappy, 4, 2);
    REFUSED(dak_scan(&holed, NULL, &scan), DAK_MISSING_VALUE, "row 3, column 2");
    CHECK(dak_last_error_info()->row == 3 && dak_last_error_info()->column == 2);
    REFUSED(dak_calibration_load("no such folder/file", &calibration), DAK_FILE_ERROR, "could not read");
    CHECK(dak_last_error_info()->system_error == ENOENT && dak_last_error_info()->row == 0);

    /* A check reads no data, and changes nothing. */
    OK(dak_options_init(&options));
    CHECK(dak_last_error_info()->system_error == 0);
    OK(dak_accumulator_add(sums, &x, NULL));
    OK(dak_check_blocks("test", 10000, 1000000000, NULL, NULL));
    OK(dak_check_blocks("scan", 20, 5, sums, NULL));
    REFUSED(dak_check_blocks("scan", 21, 5, sums, NULL), DAK_INVALID_DATA, "must hold all the rows");
    REFUSED(dak_check_blocks("scan", 20, INT64_MAX, sums, NULL), DAK_LIMIT_EXCEEDED, "columns");
    REFUSED(dak_check_blocks("scan", (1LL << 32) + 20, 5, NULL, NULL), DAK_LIMIT_EXCEEDED, "transpose");
    REFUSED(dak_check_blocks("scan", -1, 5, NULL, NULL), DAK_INVALID_DATA, "negative");
    REFUSED(dak_check_blocks("two_sample", 20, 5, NULL, NULL), DAK_INVALID_ARGUMENT, "'confidence_set'");
    REFUSED(dak_check_blocks("scan", 20, 5, (dak_accumulator *)monitor, NULL), DAK_INVALID_ARGUMENT, "not a live");
    options.max_lag = 9, options.location = 19;
    OK(dak_check_blocks("scan", 20, 5, NULL, &options));
    REFUSED(dak_check_blocks("test", 20, 5, NULL, &options), DAK_INVALID_DATA, "max_lag=9");
    REFUSED(dak_check_blocks("segment", 20, 5, NULL, &options), DAK_INVALID_DATA, "max_lag=9");
    REFUSED(dak_check_blocks("detect", 20, 5, NULL, &options), DAK_INVALID_ARGUMENT, "max_lag does not apply");
    REFUSED(dak_check_blocks("confidence_set", 20, 5, NULL, &options), DAK_INVALID_DATA, "max_lag=9");
    REFUSED(dak_check_blocks("contributions", 20, 5, NULL, &options), DAK_INVALID_ARGUMENT, "location");
    OK(dak_accumulator_scan(sums, NULL, &scan));
    CHECK(scan->columns == 8);

    OK(dak_monitor_step(monitor, &row, &step));
    CHECK(step.time == 1);
    REFUSED(dak_monitor_deserialize(NULL, 99, &monitor), DAK_INVALID_ARGUMENT, "null");
    REFUSED(dak_monitor_deserialize(x.data, -1, &monitor), DAK_INVALID_ARGUMENT, "negative");
    return 0;
}
