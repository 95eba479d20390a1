/* Written by `make generate` from the declarations in Dak.Core. Do not edit. */
#include "layouts.h"

static const char *const ties_names[] = {
    [0] = "midrank", [1] = "strict"};

static const char *const nan_policy_names[] = {
    [0] = "raise", [1] = "omit"};

static const char *const method_names[] = {
    [0] = "default", [1] = "permutation", [2] = "hac", [3] = "whitened", [4] = "resample", [5] = "empirical",
    [6] = "adaptive"};

static const char *const serial_names[] = {
    [0] = "auto", [1] = "independent", [2] = "dependent"};

static const char *const kind_names[] = {
    [0] = "distribution", [1] = "level", [2] = "spread", [3] = "dependence", [4] = "few_columns", [5] = "slope",
    [6] = "ramp", [7] = "frozen", [8] = "missing"};

const field description_fields[] = {
    {FIELD(dak_description, kind, CHOICE), .names = kind_names},
    {FIELD(dak_description, size, REAL_NUMBER)},
    {FIELD(dak_description, columns, WHOLE), ARRAY_OF(dak_description, count)},
    {.name = NULL}};

const field change_fields[] = {
    {FIELD(dak_change, location, WHOLE)},
    {FIELD(dak_change, p_value, REAL_NUMBER)},
    {FIELD(dak_change, low, WHOLE)},
    {FIELD(dak_change, high, WHOLE)},
    {FIELD(dak_change, description, NESTED), RECORDS(dak_description, description_fields)},
    {FIELD(dak_change, duration, WHOLE)},
    {FIELD(dak_change, gradual, FLAG)},
    {.name = NULL}};

const field detect_fields[] = {
    {FIELD(dak_detect_result, rows, WHOLE)},
    {FIELD(dak_detect_result, columns, WHOLE)},
    {FIELD(dak_detect_result, p_value, REAL_NUMBER)},
    {FIELD(dak_detect_result, serial, CHOICE), .names = serial_names},
    {FIELD(dak_detect_result, exact, FLAG)},
    {FIELD(dak_detect_result, drifts, FLAG)},
    {FIELD(dak_detect_result, changes, NESTED), ARRAY_OF(dak_detect_result, count),
     RECORDS(dak_change, change_fields)},
    {FIELD(dak_detect_result, outliers, WHOLE), ARRAY_OF(dak_detect_result, outlier_count)},
    {FIELD(dak_detect_result, times, WHOLE)},
    {FIELD(dak_detect_result, rows_used, WHOLE)},
    {FIELD(dak_detect_result, top_columns, WHOLE), ARRAY_OF(dak_detect_result, top_count)},
    {FIELD(dak_detect_result, distances, REAL_NUMBER), GRID_OF(dak_detect_result, side, side)},
    {FIELD(dak_detect_result, periods, REAL_NUMBER), ARRAY_OF(dak_detect_result, period_count)},
    {FIELD(dak_detect_result, alternative, WHOLE), ARRAY_OF(dak_detect_result, alternative_count)},
    {.name = NULL}};

const field choose_columns_fields[] = {
    {FIELD(dak_choose_columns_result, columns, WHOLE), ARRAY_OF(dak_choose_columns_result, count)},
    {.name = NULL}};

const field describe_changes_fields[] = {
    {FIELD(dak_describe_changes_result, descriptions, NESTED), ARRAY_OF(dak_describe_changes_result, count),
     RECORDS(dak_description, description_fields)},
    {.name = NULL}};

const field effect_fields[] = {
    {FIELD(dak_effect, location, WHOLE)},
    {FIELD(dak_effect, column, WHOLE)},
    {FIELD(dak_effect, before, REAL_NUMBER)},
    {FIELD(dak_effect, after, REAL_NUMBER)},
    {FIELD(dak_effect, difference, REAL_NUMBER)},
    {FIELD(dak_effect, difference_low, REAL_NUMBER)},
    {FIELD(dak_effect, difference_high, REAL_NUMBER)},
    {FIELD(dak_effect, percent, REAL_NUMBER)},
    {FIELD(dak_effect, slope_before, REAL_NUMBER)},
    {FIELD(dak_effect, slope_after, REAL_NUMBER)},
    {FIELD(dak_effect, spread_ratio, REAL_NUMBER)},
    {FIELD(dak_effect, q_value, REAL_NUMBER)},
    {FIELD(dak_effect, summary, TEXT)},
    {.name = NULL}};

const field fitted_segment_fields[] = {
    {FIELD(dak_fitted_segment, start, WHOLE)},
    {FIELD(dak_fitted_segment, end, WHOLE)},
    {FIELD(dak_fitted_segment, rows, WHOLE)},
    {FIELD(dak_fitted_segment, column, WHOLE)},
    {FIELD(dak_fitted_segment, level, REAL_NUMBER)},
    {FIELD(dak_fitted_segment, slope, REAL_NUMBER)},
    {FIELD(dak_fitted_segment, spread, REAL_NUMBER)},
    {.name = NULL}};

const field effects_fields[] = {
    {FIELD(dak_effects_result, effects, NESTED), ARRAY_OF(dak_effects_result, effect_count),
     RECORDS(dak_effect, effect_fields)},
    {FIELD(dak_effects_result, segments, NESTED), ARRAY_OF(dak_effects_result, segment_count),
     RECORDS(dak_fitted_segment, fitted_segment_fields)},
    {FIELD(dak_effects_result, fitted, REAL_NUMBER), GRID_OF(dak_effects_result, rows, columns)},
    {.name = NULL}};

const field discovery_fields[] = {
    {FIELD(dak_discovery, series, WHOLE)},
    {FIELD(dak_discovery, location, WHOLE)},
    {FIELD(dak_discovery, kind, CHOICE), .names = kind_names},
    {FIELD(dak_discovery, column, WHOLE)},
    {FIELD(dak_discovery, before, REAL_NUMBER)},
    {FIELD(dak_discovery, after, REAL_NUMBER)},
    {FIELD(dak_discovery, percent, REAL_NUMBER)},
    {FIELD(dak_discovery, summary, TEXT)},
    {FIELD(dak_discovery, p_value, REAL_NUMBER)},
    {FIELD(dak_discovery, q_value, REAL_NUMBER)},
    {.name = NULL}};

const field unusable_fields[] = {
    {FIELD(dak_unusable, series, WHOLE)},
    {FIELD(dak_unusable, reason, TEXT)},
    {.name = NULL}};

const field detect_each_fields[] = {
    {FIELD(dak_detect_each_result, discoveries, NESTED), ARRAY_OF(dak_detect_each_result, count),
     RECORDS(dak_discovery, discovery_fields)},
    {FIELD(dak_detect_each_result, unusable, NESTED), ARRAY_OF(dak_detect_each_result, unusable_count),
     RECORDS(dak_unusable, unusable_fields)},
    {.name = NULL}};

const field build_fields[] = {
    {FIELD(dak_build, version, TEXT)},
    {FIELD(dak_build, vector_build, TEXT)},
    {FIELD(dak_build, vector_bits, WHOLE)},
    {FIELD(dak_build, threads, WHOLE)},
    {.name = NULL}};

const field array_fields[] = {
    {FIELD(dak_array, rows, WHOLE)},
    {FIELD(dak_array, columns, WHOLE)},
    {FIELD(dak_array, values, REAL_NUMBER), GRID_OF(dak_array, rows, columns)},
    {.name = NULL}};

const field settings_fields[] = {
    {FIELD(dak_settings, method, CHOICE), .names = method_names},
    {FIELD(dak_settings, ties, CHOICE), .names = ties_names},
    {FIELD(dak_settings, nan_policy, CHOICE), .names = nan_policy_names},
    {FIELD(dak_settings, window, WHOLE)},
    {FIELD(dak_settings, columns, WHOLE)},
    {FIELD(dak_settings, arl, REAL_NUMBER)},
    {FIELD(dak_settings, threshold, REAL_NUMBER)},
    {FIELD(dak_settings, sigma, REAL_NUMBER)},
    {FIELD(dak_settings, seed, WHOLE)},
    {.name = NULL}};

const field event_fields[] = {
    {FIELD(dak_event, start, WHOLE)},
    {FIELD(dak_event, end, WHOLE)},
    {FIELD(dak_event, peak, WHOLE)},
    {FIELD(dak_event, location, WHOLE)},
    {FIELD(dak_event, statistic, REAL_NUMBER)},
    {.name = NULL}};

const field step_fields[] = {
    {FIELD(dak_step, time, WHOLE)},
    {FIELD(dak_step, ready, FLAG)},
    {FIELD(dak_step, statistic, REAL_NUMBER)},
    {FIELD(dak_step, p_value, REAL_NUMBER)},
    {FIELD(dak_step, alarm, FLAG)},
    {FIELD(dak_step, location, MAYBE)},
    {FIELD(dak_step, event, NESTED), RECORDS(dak_event, event_fields)},
    {FIELD(dak_step, skipped, FLAG)},
    {.name = NULL}};

const field level_fields[] = {
    {FIELD(dak_level, column, WHOLE)},
    {FIELD(dak_level, label, TEXT)},
    {FIELD(dak_level, value, REAL_NUMBER)},
    {FIELD(dak_level, name, TEXT)},
    {.name = NULL}};

const field moved_column_fields[] = {
    {FIELD(dak_moved_column, name, TEXT)},
    {FIELD(dak_moved_column, effect, NESTED), RECORDS(dak_effect, effect_fields)},
    {FIELD(dak_moved_column, values, REAL_NUMBER), ARRAY_OF(dak_moved_column, count)},
    {.name = NULL}};

const field account_fields[] = {
    {FIELD(dak_account, stamp, REAL_NUMBER)},
    {FIELD(dak_account, start_stamp, REAL_NUMBER)},
    {FIELD(dak_account, columns, NESTED), ARRAY_OF(dak_account, count),
     RECORDS(dak_moved_column, moved_column_fields)},
    {FIELD(dak_account, times, WHOLE), ARRAY_OF(dak_account, rows)},
    {FIELD(dak_account, stamps, REAL_NUMBER), ARRAY_OF(dak_account, rows)},
    {.name = NULL}};

const field run_fields[] = {
    {FIELD(dak_run_result, time, WHOLE), ARRAY_OF(dak_run_result, count)},
    {FIELD(dak_run_result, statistic, REAL_NUMBER), ARRAY_OF(dak_run_result, count)},
    {FIELD(dak_run_result, p_value, REAL_NUMBER), ARRAY_OF(dak_run_result, count)},
    {FIELD(dak_run_result, alarm, FLAG), ARRAY_OF(dak_run_result, count)},
    {FIELD(dak_run_result, location, MAYBE), ARRAY_OF(dak_run_result, count)},
    {FIELD(dak_run_result, events, NESTED), ARRAY_OF(dak_run_result, event_count), RECORDS(dak_event, event_fields)},
    {FIELD(dak_run_result, threshold, REAL_NUMBER)},
    {FIELD(dak_run_result, arl, REAL_NUMBER)},
    {FIELD(dak_run_result, descriptions, NESTED), ARRAY_OF(dak_run_result, description_count),
     RECORDS(dak_description, description_fields)},
    {FIELD(dak_run_result, accounts, NESTED), ARRAY_OF(dak_run_result, description_count),
     RECORDS(dak_account, account_fields)},
    {FIELD(dak_run_result, row, WHOLE), ARRAY_OF(dak_run_result, count)},
    {FIELD(dak_run_result, skipped, WHOLE)},
    {.name = NULL}};

const field monitor_info_fields[] = {
    {FIELD(dak_monitor_info, settings, NESTED), .shape = POINTED, RECORDS(dak_settings, settings_fields)},
    {FIELD(dak_monitor_info, time, WHOLE)},
    {FIELD(dak_monitor_info, descriptions, NESTED), ARRAY_OF(dak_monitor_info, description_count),
     RECORDS(dak_description, description_fields)},
    {FIELD(dak_monitor_info, accounts, NESTED), ARRAY_OF(dak_monitor_info, description_count),
     RECORDS(dak_account, account_fields)},
    {FIELD(dak_monitor_info, skipped, WHOLE)},
    {FIELD(dak_monitor_info, last_time, REAL_NUMBER)},
    {FIELD(dak_monitor_info, time_unit, REAL_NUMBER)},
    {FIELD(dak_monitor_info, time_zone, TEXT)},
    {FIELD(dak_monitor_info, periods, REAL_NUMBER), ARRAY_OF(dak_monitor_info, period_count)},
    {FIELD(dak_monitor_info, named, FLAG)},
    {FIELD(dak_monitor_info, levels, NESTED), ARRAY_OF(dak_monitor_info, level_count),
     RECORDS(dak_level, level_fields)},
    {.name = NULL}};

const field scan_fields[] = {
    {FIELD(dak_scan_result, rows, WHOLE)},
    {FIELD(dak_scan_result, columns, WHOLE)},
    {FIELD(dak_scan_result, splits, WHOLE), ARRAY_OF(dak_scan_result, count)},
    {FIELD(dak_scan_result, statistic, REAL_NUMBER), ARRAY_OF(dak_scan_result, count)},
    {FIELD(dak_scan_result, z, REAL_NUMBER), ARRAY_OF(dak_scan_result, count)},
    {FIELD(dak_scan_result, location, MAYBE)},
    {FIELD(dak_scan_result, raw_location, MAYBE)},
    {FIELD(dak_scan_result, sigma, REAL_NUMBER)},
    {FIELD(dak_scan_result, delta, REAL_NUMBER)},
    {.name = NULL}};

const field test_fields[] = {
    {FIELD(dak_test_result, statistic, REAL_NUMBER)},
    {FIELD(dak_test_result, p_value, REAL_NUMBER)},
    {FIELD(dak_test_result, critical_value, REAL_NUMBER)},
    {FIELD(dak_test_result, reject, FLAG)},
    {FIELD(dak_test_result, location, MAYBE)},
    {FIELD(dak_test_result, sigma, REAL_NUMBER)},
    {FIELD(dak_test_result, method, CHOICE), .names = method_names},
    {FIELD(dak_test_result, alpha, REAL_NUMBER)},
    {FIELD(dak_test_result, permutations, WHOLE)},
    {FIELD(dak_test_result, bandwidth, MAYBE)},
    {FIELD(dak_test_result, max_lag, WHOLE)},
    {FIELD(dak_test_result, scan, NESTED), .shape = POINTED, RECORDS(dak_scan_result, scan_fields)},
    {FIELD(dak_test_result, serial, CHOICE), .names = serial_names},
    {.name = NULL}};

const field segment_fields[] = {
    {FIELD(dak_segment_result, rows, WHOLE)},
    {FIELD(dak_segment_result, locations, WHOLE), ARRAY_OF(dak_segment_result, count)},
    {FIELD(dak_segment_result, distances, REAL_NUMBER), GRID_OF(dak_segment_result, side, side)},
    {FIELD(dak_segment_result, serial, CHOICE), .names = serial_names},
    {.name = NULL}};

const field confidence_set_fields[] = {
    {FIELD(dak_confidence_set_result, locations, WHOLE), ARRAY_OF(dak_confidence_set_result, count)},
    {FIELD(dak_confidence_set_result, level, REAL_NUMBER)},
    {FIELD(dak_confidence_set_result, serial, CHOICE), .names = serial_names},
    {.name = NULL}};

const field contributions_fields[] = {
    {FIELD(dak_contributions_result, location, MAYBE)},
    {FIELD(dak_contributions_result, values, REAL_NUMBER), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, shift, REAL_NUMBER), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, direction, WHOLE), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, spread, WHOLE), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, averages, REAL_NUMBER), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, differences, REAL_NUMBER), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, p_values, REAL_NUMBER), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, q_values, REAL_NUMBER), ARRAY_OF(dak_contributions_result, count)},
    {FIELD(dak_contributions_result, serial, CHOICE), .names = serial_names},
    {FIELD(dak_contributions_result, autocorrelation, REAL_NUMBER)},
    {FIELD(dak_contributions_result, sought, FLAG)},
    {.name = NULL}};

const field two_sample_fields[] = {
    {FIELD(dak_two_sample_result, discrepancy, REAL_NUMBER)},
    {FIELD(dak_two_sample_result, statistic, REAL_NUMBER)},
    {FIELD(dak_two_sample_result, p_value, REAL_NUMBER)},
    {FIELD(dak_two_sample_result, critical_value, REAL_NUMBER)},
    {FIELD(dak_two_sample_result, reject, FLAG)},
    {FIELD(dak_two_sample_result, alpha, REAL_NUMBER)},
    {FIELD(dak_two_sample_result, permutations, WHOLE)},
    {FIELD(dak_two_sample_result, serial, CHOICE), .names = serial_names},
    {.name = NULL}};

const field accumulator_info_fields[] = {
    {FIELD(dak_accumulator_info, rows, WHOLE)},
    {FIELD(dak_accumulator_info, columns, WHOLE)},
    {FIELD(dak_accumulator_info, ties, CHOICE), .names = ties_names},
    {FIELD(dak_accumulator_info, nan_policy, CHOICE), .names = nan_policy_names},
    {.name = NULL}};

const field options_fields[] = {
    {FIELD(dak_options, ties, CHOICE), .names = ties_names},
    {FIELD(dak_options, nan_policy, CHOICE), .names = nan_policy_names},
    {FIELD(dak_options, method, CHOICE), .names = method_names},
    {FIELD(dak_options, threads, WHOLE)},
    {FIELD(dak_options, seed, WHOLE)},
    {FIELD(dak_options, alpha, REAL_NUMBER)},
    {FIELD(dak_options, permutations, WHOLE)},
    {FIELD(dak_options, bandwidth, WHOLE)},
    {FIELD(dak_options, max_lag, WHOLE)},
    {FIELD(dak_options, n_changes, WHOLE)},
    {FIELD(dak_options, min_size, WHOLE)},
    {FIELD(dak_options, level, REAL_NUMBER)},
    {FIELD(dak_options, location, WHOLE)},
    {FIELD(dak_options, window, WHOLE)},
    {FIELD(dak_options, arl, REAL_NUMBER)},
    {FIELD(dak_options, serial, CHOICE), .names = serial_names},
    {FIELD(dak_options, time_unit, REAL_NUMBER)},
    {FIELD(dak_options, fdr, REAL_NUMBER)},
    {FIELD(dak_options, sought, WHOLE)},
    {FIELD(dak_options, autocorrelation, REAL_NUMBER)},
    {.name = NULL}};

const field expected_scan_fields[] = {
    {FIELD(dak_expected_scan_result, splits, WHOLE), ARRAY_OF(dak_expected_scan_result, count)},
    {FIELD(dak_expected_scan_result, shape, REAL_NUMBER), ARRAY_OF(dak_expected_scan_result, count)},
    {FIELD(dak_expected_scan_result, mean, REAL_NUMBER), ARRAY_OF(dak_expected_scan_result, count)},
    {FIELD(dak_expected_scan_result, gap, REAL_NUMBER)},
    {.name = NULL}};

const field power_fields[] = {
    {FIELD(dak_power_result, power, REAL_NUMBER)},
    {FIELD(dak_power_result, power_bound, REAL_NUMBER)},
    {FIELD(dak_power_result, localization_bound, REAL_NUMBER)},
    {FIELD(dak_power_result, sigma, REAL_NUMBER)},
    {.name = NULL}};

const field monitor_bounds_fields[] = {
    {FIELD(dak_monitor_bounds_result, run_length_lower, REAL_NUMBER)},
    {FIELD(dak_monitor_bounds_result, run_length_upper, REAL_NUMBER)},
    {FIELD(dak_monitor_bounds_result, delay_upper, REAL_NUMBER)},
    {FIELD(dak_monitor_bounds_result, worst_delay_lower, REAL_NUMBER)},
    {FIELD(dak_monitor_bounds_result, worst_delay_upper, REAL_NUMBER)},
    {FIELD(dak_monitor_bounds_result, exceedance, REAL_NUMBER)},
    {.name = NULL}};

const field error_info_fields[] = {
    {FIELD(dak_error_info, row, WHOLE)},
    {FIELD(dak_error_info, column, WHOLE)},
    {FIELD(dak_error_info, system_error, WHOLE)},
    {.name = NULL}};
