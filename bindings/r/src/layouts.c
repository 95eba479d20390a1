#include "layouts.h"

/* Each table defines OWNER, the struct that it describes. */
#define ONE(name, kind) {#name, kind, INLINE, offsetof(OWNER, name), 0, 0, NULL, 8}
#define MANY(name, kind) {#name, kind, ARRAY, offsetof(OWNER, name), offsetof(OWNER, count), 0, NULL, 8}
#define GRID_OF(name, rows, columns) \
    {#name, REAL_NUMBER, GRID, offsetof(OWNER, name), offsetof(OWNER, rows), offsetof(OWNER, columns), NULL, 8}
#define RECORD(name, shape, fields) {#name, NESTED, shape, offsetof(OWNER, name), 0, 0, fields, 0}
#define RECORDS(name, count, fields, type) \
    {#name, NESTED, ARRAY, offsetof(OWNER, name), offsetof(OWNER, count), 0, fields, sizeof(type)}
#define END {NULL, WHOLE, INLINE, 0, 0, 0, NULL, 0}

const char *field_values(const field *entry, const void *record, int64_t *count) {
    const char *base = record;
    *count = entry->shape >= ARRAY ? *(const int64_t *)(base + entry->count) : 1;
    if (entry->shape == GRID) *count *= *(const int64_t *)(base + entry->second_count);
    return entry->shape == INLINE ? base + entry->offset : *(const char *const *)(base + entry->offset);
}

#define OWNER dak_build
const field build_fields[] = {
    ONE(version, TEXT), ONE(vector_build, TEXT), ONE(vector_bits, WHOLE), ONE(threads, WHOLE), END};
#undef OWNER

#define OWNER dak_array
const field array_fields[] = {
    ONE(rows, WHOLE), ONE(columns, WHOLE), GRID_OF(values, rows, columns), END};
#undef OWNER

#define OWNER dak_options
const field options_fields[] = {
    ONE(threads, WHOLE), ONE(seed, WHOLE), ONE(alpha, REAL_NUMBER), ONE(permutations, WHOLE), ONE(bandwidth, WHOLE),
    ONE(max_lag, WHOLE), ONE(n_changes, WHOLE), ONE(min_size, WHOLE), ONE(level, REAL_NUMBER), ONE(location, WHOLE),
    ONE(window, WHOLE), ONE(arl, REAL_NUMBER), END};
#undef OWNER

#define OWNER dak_scan_result
const field scan_fields[] = {
    ONE(rows, WHOLE), ONE(columns, WHOLE), MANY(splits, WHOLE), MANY(statistic, REAL_NUMBER), MANY(z, REAL_NUMBER),
    ONE(location, MAYBE), ONE(raw_location, MAYBE), ONE(sigma, REAL_NUMBER), ONE(delta, REAL_NUMBER), END};
#undef OWNER

#define OWNER dak_test_result
const field test_fields[] = {
    ONE(statistic, REAL_NUMBER), ONE(p_value, REAL_NUMBER), ONE(critical_value, REAL_NUMBER), ONE(reject, FLAG),
    ONE(location, MAYBE), ONE(sigma, REAL_NUMBER), ONE(method, WHOLE), ONE(alpha, REAL_NUMBER),
    ONE(permutations, WHOLE), ONE(bandwidth, MAYBE), ONE(max_lag, WHOLE), RECORD(scan, POINTED, scan_fields), END};
#undef OWNER

#define OWNER dak_segment_result
const field segment_fields[] = {
    ONE(rows, WHOLE), MANY(locations, WHOLE), GRID_OF(distances, side, side), END};
#undef OWNER

#define OWNER dak_confidence_set_result
const field confidence_set_fields[] = {
    MANY(locations, WHOLE), ONE(level, REAL_NUMBER), END};
#undef OWNER

#define OWNER dak_contributions_result
const field contributions_fields[] = {
    ONE(location, MAYBE), MANY(values, REAL_NUMBER), MANY(shift, REAL_NUMBER), MANY(direction, WHOLE), END};
#undef OWNER

#define OWNER dak_two_sample_result
const field two_sample_fields[] = {
    ONE(discrepancy, REAL_NUMBER), ONE(statistic, REAL_NUMBER), ONE(p_value, REAL_NUMBER),
    ONE(critical_value, REAL_NUMBER), ONE(reject, FLAG), ONE(alpha, REAL_NUMBER), ONE(permutations, WHOLE), END};
#undef OWNER

#define OWNER dak_accumulator_info
const field accumulator_info_fields[] = {
    ONE(rows, WHOLE), ONE(columns, WHOLE), ONE(ties, WHOLE), ONE(nan_policy, WHOLE), END};
#undef OWNER

#define OWNER dak_settings
const field settings_fields[] = {
    ONE(method, WHOLE), ONE(ties, WHOLE), ONE(nan_policy, WHOLE), ONE(window, WHOLE), ONE(columns, WHOLE),
    ONE(arl, REAL_NUMBER), ONE(threshold, REAL_NUMBER), ONE(sigma, REAL_NUMBER), ONE(seed, WHOLE), END};
#undef OWNER

#define OWNER dak_event
static const field event_fields[] = {
    ONE(start, WHOLE), ONE(end, WHOLE), ONE(peak, WHOLE), ONE(location, WHOLE), ONE(statistic, REAL_NUMBER), END};
#undef OWNER

#define OWNER dak_step
const field step_fields[] = {
    ONE(time, WHOLE), ONE(ready, FLAG), ONE(statistic, REAL_NUMBER), ONE(p_value, REAL_NUMBER), ONE(alarm, FLAG),
    ONE(location, MAYBE), RECORD(event, INLINE, event_fields), END};
#undef OWNER

#define OWNER dak_run_result
const field run_fields[] = {
    MANY(time, WHOLE), MANY(statistic, REAL_NUMBER), MANY(p_value, REAL_NUMBER), MANY(alarm, FLAG),
    MANY(location, MAYBE), RECORDS(events, event_count, event_fields, dak_event), ONE(threshold, REAL_NUMBER),
    ONE(arl, REAL_NUMBER), END};
#undef OWNER

#define OWNER dak_monitor_info
const field monitor_info_fields[] = {
    RECORD(settings, POINTED, settings_fields), ONE(time, WHOLE), END};
#undef OWNER

#define OWNER dak_expected_scan_result
const field expected_scan_fields[] = {
    MANY(splits, WHOLE), MANY(shape, REAL_NUMBER), MANY(mean, REAL_NUMBER), ONE(gap, REAL_NUMBER), END};
#undef OWNER

#define OWNER dak_power_result
const field power_fields[] = {
    ONE(power, REAL_NUMBER), ONE(power_bound, REAL_NUMBER), ONE(localization_bound, REAL_NUMBER),
    ONE(sigma, REAL_NUMBER), END};
#undef OWNER

#define OWNER dak_monitor_bounds_result
const field monitor_bounds_fields[] = {
    ONE(run_length_lower, REAL_NUMBER), ONE(run_length_upper, REAL_NUMBER), ONE(delay_upper, REAL_NUMBER),
    ONE(worst_delay_lower, REAL_NUMBER), ONE(worst_delay_upper, REAL_NUMBER), ONE(exceedance, REAL_NUMBER), END};
#undef OWNER
