/* Written by `make generate` from dak.h. Do not edit. Define FUNCTION before each inclusion. */
#ifndef PROCEDURE
#define PROCEDURE(name, parameters, arguments) FUNCTION(void, name, parameters, arguments)
#endif

FUNCTION(const char *, dak_last_error,
    (void), ())
FUNCTION(const dak_error_info *, dak_last_error_info,
    (void), ())
FUNCTION(int64_t, dak_last_warnings,
    (void), ())
FUNCTION(const char *, dak_last_warning,
    (int64_t warning), (warning))
PROCEDURE(dak_free,
    (const void *result), (result))
FUNCTION(const char *, dak_version,
    (void), ())
FUNCTION(dak_status, dak_build_info,
    (dak_build **result), (result))
FUNCTION(dak_status, dak_options_init_sized,
    (dak_options *options, int64_t size), (options, size))
FUNCTION(dak_status, dak_options_choose,
    (dak_options *options, const char *option, const char *value), (options, option, value))
FUNCTION(dak_status, dak_scan,
    (const dak_matrix *x, const dak_options *options, dak_scan_result **result), (x, options, result))
FUNCTION(dak_status, dak_test,
    (const dak_matrix *x, const dak_options *options, dak_test_result **result), (x, options, result))
FUNCTION(dak_status, dak_critical_value,
    (int64_t n, double alpha, const dak_options *options, double *value), (n, alpha, options, value))
FUNCTION(dak_status, dak_segment,
    (const dak_matrix *x, const dak_options *options, dak_segment_result **result), (x, options, result))
FUNCTION(dak_status, dak_detect,
    (const dak_matrix *x, const dak_options *options, dak_detect_result **result), (x, options, result))
FUNCTION(dak_status, dak_detect_replicates,
    (const dak_matrix *x, const int64_t *times, const dak_options *options, dak_detect_result **result),
    (x, times, options, result))
FUNCTION(dak_status, dak_detect_effects,
    (const dak_matrix *x, const dak_detect_result *found, const dak_options *options, dak_effects_result **result),
    (x, found, options, result))
FUNCTION(dak_status, dak_detect_each,
    (const dak_matrix *x, const int64_t *ends, int64_t count, const dak_options *options,
    dak_detect_each_result **result), (x, ends, count, options, result))
FUNCTION(dak_status, dak_choose_columns,
    (const dak_matrix *x, int64_t total, const dak_options *options, dak_choose_columns_result **result),
    (x, total, options, result))
FUNCTION(dak_status, dak_describe_changes,
    (const dak_matrix *x, const int64_t *locations, const int64_t *kinds, int64_t count, const dak_options *options,
    dak_describe_changes_result **result), (x, locations, kinds, count, options, result))
FUNCTION(dak_status, dak_confidence_set,
    (const dak_matrix *x, const dak_options *options, dak_confidence_set_result **result), (x, options, result))
FUNCTION(dak_status, dak_contributions,
    (const dak_matrix *x, const dak_options *options, dak_contributions_result **result), (x, options, result))
FUNCTION(dak_status, dak_q_values,
    (double *values, int64_t count), (values, count))
FUNCTION(dak_status, dak_two_sample,
    (const dak_matrix *x, const dak_options *options, dak_two_sample_result **result), (x, options, result))
FUNCTION(dak_status, dak_accumulator_create,
    (const dak_options *options, dak_accumulator **result), (options, result))
FUNCTION(dak_status, dak_accumulator_add,
    (dak_accumulator *accumulator, const dak_matrix *block, const dak_options *options), (accumulator, block, options))
FUNCTION(dak_status, dak_accumulator_merge,
    (dak_accumulator *accumulator, const dak_accumulator *other), (accumulator, other))
FUNCTION(dak_status, dak_accumulator_describe,
    (const dak_accumulator *accumulator, dak_accumulator_info **result), (accumulator, result))
FUNCTION(dak_status, dak_accumulator_scan,
    (const dak_accumulator *accumulator, const dak_options *options, dak_scan_result **result),
    (accumulator, options, result))
FUNCTION(dak_status, dak_accumulator_test,
    (const dak_accumulator *accumulator, const dak_options *options, dak_test_result **result),
    (accumulator, options, result))
FUNCTION(dak_status, dak_accumulator_segment,
    (const dak_accumulator *accumulator, const dak_options *options, dak_segment_result **result),
    (accumulator, options, result))
FUNCTION(dak_status, dak_accumulator_confidence_set,
    (const dak_accumulator *accumulator, const dak_options *options, dak_confidence_set_result **result),
    (accumulator, options, result))
FUNCTION(dak_status, dak_accumulator_contributions,
    (const dak_accumulator *accumulator, const dak_options *options, dak_contributions_result **result),
    (accumulator, options, result))
FUNCTION(dak_status, dak_accumulator_detect,
    (const dak_accumulator *accumulator, const dak_options *options, dak_detect_result **result),
    (accumulator, options, result))
FUNCTION(dak_status, dak_accumulator_detect_with,
    (const dak_accumulator *accumulator, const dak_matrix *chosen, const dak_options *options,
    dak_detect_result **result), (accumulator, chosen, options, result))
FUNCTION(dak_status, dak_check_blocks,
    (const char *function, int64_t rows, int64_t columns, const dak_accumulator *accumulator,
    const dak_options *options), (function, rows, columns, accumulator, options))
FUNCTION(dak_status, dak_accumulator_serialize,
    (const dak_accumulator *accumulator, dak_bytes **result), (accumulator, result))
FUNCTION(dak_status, dak_accumulator_deserialize,
    (const void *data, int64_t size, dak_accumulator **result), (data, size, result))
FUNCTION(dak_status, dak_accumulator_save,
    (const dak_accumulator *accumulator, const char *path), (accumulator, path))
FUNCTION(dak_status, dak_accumulator_load,
    (const char *path, dak_accumulator **result), (path, result))
PROCEDURE(dak_accumulator_free,
    (dak_accumulator *accumulator), (accumulator))
FUNCTION(dak_status, dak_calibrate,
    (const dak_matrix *reference, const dak_options *options, dak_calibration **result), (reference, options, result))
FUNCTION(dak_status, dak_calibration_describe,
    (const dak_calibration *calibration, dak_settings **result), (calibration, result))
FUNCTION(dak_status, dak_calibration_serialize,
    (const dak_calibration *calibration, dak_bytes **result), (calibration, result))
FUNCTION(dak_status, dak_calibration_deserialize,
    (const void *data, int64_t size, dak_calibration **result), (data, size, result))
FUNCTION(dak_status, dak_calibration_save,
    (const dak_calibration *calibration, const char *path), (calibration, path))
FUNCTION(dak_status, dak_calibration_load,
    (const char *path, dak_calibration **result), (path, result))
PROCEDURE(dak_calibration_free,
    (dak_calibration *calibration), (calibration))
FUNCTION(dak_status, dak_monitor_create,
    (const dak_calibration *calibration, const dak_options *options, dak_monitor **result),
    (calibration, options, result))
FUNCTION(dak_status, dak_monitor_step,
    (dak_monitor *monitor, const dak_matrix *row, dak_step *step), (monitor, row, step))
FUNCTION(dak_status, dak_monitor_step_with,
    (dak_monitor *monitor, const dak_matrix *row, const dak_options *options, dak_step *step),
    (monitor, row, options, step))
FUNCTION(dak_status, dak_monitor_run,
    (dak_monitor *monitor, const dak_matrix *rows, const dak_options *options, dak_run_result **result),
    (monitor, rows, options, result))
FUNCTION(dak_status, dak_monitor_scan,
    (const dak_monitor *monitor, dak_scan_result **result), (monitor, result))
FUNCTION(dak_status, dak_monitor_reset,
    (dak_monitor *monitor), (monitor))
FUNCTION(dak_status, dak_monitor_describe,
    (const dak_monitor *monitor, dak_monitor_info **result), (monitor, result))
FUNCTION(dak_status, dak_monitor_serialize,
    (const dak_monitor *monitor, dak_bytes **result), (monitor, result))
FUNCTION(dak_status, dak_monitor_deserialize,
    (const void *data, int64_t size, dak_monitor **result), (data, size, result))
FUNCTION(dak_status, dak_monitor_save,
    (const dak_monitor *monitor, const char *path), (monitor, path))
FUNCTION(dak_status, dak_monitor_load,
    (const char *path, dak_monitor **result), (path, result))
PROCEDURE(dak_monitor_free,
    (dak_monitor *monitor), (monitor))
FUNCTION(dak_status, dak_null_covariance,
    (int64_t n, dak_array **result), (n, result))
FUNCTION(dak_status, dak_expected_scan,
    (int64_t n, int64_t location, double delta, dak_expected_scan_result **result), (n, location, delta, result))
FUNCTION(dak_status, dak_signal_factor,
    (const char *change, const double *sizes, int64_t count, int64_t n, double *delta),
    (change, sizes, count, n, delta))
FUNCTION(dak_status, dak_study_init_sized,
    (dak_study *study, int64_t size), (study, size))
FUNCTION(dak_status, dak_power,
    (const dak_study *study, int64_t d, const dak_options *options, dak_power_result **result),
    (study, d, options, result))
FUNCTION(dak_status, dak_dimension_needed,
    (const dak_study *study, double power, const dak_options *options, int64_t *d), (study, power, options, d))
FUNCTION(dak_status, dak_monitor_bounds,
    (double detection, double sigma_ratio, const dak_options *options, dak_monitor_bounds_result **result),
    (detection, sigma_ratio, options, result))
FUNCTION(dak_status, dak_simulate,
    (const char *example, int64_t n, int64_t d, int64_t location, const dak_options *options, dak_array **result),
    (example, n, d, location, options, result))

#undef FUNCTION
#undef PROCEDURE
