/* The library's functions, grouped by the arguments that they take. */
#include <string.h>

#include "shim.h"

#define IS(literal) (strcmp(called, literal) == 0)

/* Returns the outcome of an expression that writes a `type *` to `result`. */
#define RETURN_STRUCT(type, fields, expression)        \
    do {                                               \
        type *result = NULL;                           \
        status = (expression);                         \
        end_progress(&watched);                        \
        return result_outcome(status, fields, result); \
    } while (0)

#define RETURN_RESULT(kind, expression) RETURN_STRUCT(dak_##kind##_result, kind##_fields, expression)
#define RETURN_OTHER(kind, expression) RETURN_STRUCT(dak_##kind, kind##_fields, expression)

#define BEGIN_OPTIONS                                    \
    watched_options watched;                             \
    const dak_options *chosen = &watched.options;        \
    dak_status status = read_options(options, &watched); \
    if (status != DAK_OK) return outcome(status, R_NilValue)

#define BEGIN_CALL                      \
    const char *called = text_of(name); \
    BEGIN_OPTIONS

SEXP call_offline(SEXP name, SEXP x, SEXP options) {
    BEGIN_CALL;
    dak_matrix data = matrix_of(x);
    if (IS("detect")) RETURN_RESULT(detect, dak_detect(&data, chosen, &result));
    if (IS("scan")) RETURN_RESULT(scan, dak_scan(&data, chosen, &result));
    if (IS("test")) RETURN_RESULT(test, dak_test(&data, chosen, &result));
    if (IS("segment")) RETURN_RESULT(segment, dak_segment(&data, chosen, &result));
    if (IS("confidence_set")) RETURN_RESULT(confidence_set, dak_confidence_set(&data, chosen, &result));
    if (IS("contributions")) RETURN_RESULT(contributions, dak_contributions(&data, chosen, &result));
    RETURN_RESULT(two_sample, dak_two_sample(&data, chosen, &result));
}

SEXP call_choose(SEXP x, SEXP total, SEXP options) {
    dak_matrix data = matrix_of(x);
    BEGIN_OPTIONS;
    RETURN_RESULT(choose_columns, dak_choose_columns(&data, whole_of(total), chosen, &result));
}

/* The name is one that the library gave. */
static int64_t kind_of(SEXP name) {
    int64_t kind = 0;
    while (kind < DAK_KIND_RAMP && strcmp(description_fields[0].names[kind], CHAR(name)) != 0) kind++;
    return kind;
}

SEXP call_describe(SEXP x, SEXP locations, SEXP kind_names, SEXP options) {
    dak_matrix data = matrix_of(x);
    int64_t count = XLENGTH(locations), *changes = (int64_t *)R_alloc((size_t)count, sizeof *changes);
    int64_t *kinds = (int64_t *)R_alloc((size_t)count, sizeof *kinds);
    for (int64_t k = 0; k < count; k++) {
        changes[k] = INTEGER(locations)[k];
        kinds[k] = kind_of(STRING_ELT(kind_names, k));
    }
    BEGIN_OPTIONS;
    RETURN_RESULT(describe_changes, dak_describe_changes(&data, changes, kinds, count, chosen, &result));
}

/* `numbers` are the rows, columns and dependence; the changes' locations, durations and p-values; and the periods. */
SEXP call_effects(SEXP x, SEXP numbers, SEXP kind_names, SEXP options) {
    dak_matrix data = matrix_of(x);
    const int64_t *sizes = wholes_of(VECTOR_ELT(numbers, 0));
    dak_change *changes = (dak_change *)R_alloc((size_t)XLENGTH(kind_names), sizeof *changes);
    for (R_xlen_t k = 0; k < XLENGTH(kind_names); k++) {
        changes[k] = (dak_change){.location = (int64_t)REAL_ELT(VECTOR_ELT(numbers, 1), k),
                                  .duration = (int64_t)REAL_ELT(VECTOR_ELT(numbers, 2), k),
                                  .p_value = REAL_ELT(VECTOR_ELT(numbers, 3), k),
                                  .description.kind = kind_of(STRING_ELT(kind_names, k))};
    }
    dak_detect_result found = {.rows = sizes[0], .columns = sizes[1], .count = XLENGTH(kind_names), .changes = changes,
                               .serial = sizes[2] ? DAK_SERIAL_DEPENDENT : DAK_SERIAL_INDEPENDENT,
                               .period_count = XLENGTH(VECTOR_ELT(numbers, 4)),
                               .periods = REAL_RO(VECTOR_ELT(numbers, 4))};
    BEGIN_OPTIONS;
    RETURN_RESULT(effects, dak_detect_effects(&data, &found, chosen, &result));
}

SEXP call_each(SEXP x, SEXP ends, SEXP options) {
    dak_matrix data = matrix_of(x);
    const int64_t *rows = wholes_of(ends);
    BEGIN_OPTIONS;
    RETURN_RESULT(detect_each, dak_detect_each(&data, rows, XLENGTH(ends), chosen, &result));
}

SEXP call_q_values(SEXP p_values) {
    SEXP values = PROTECT(Rf_duplicate(p_values));
    dak_status status = dak_q_values(REAL(values), XLENGTH(values));
    UNPROTECT(1);
    return outcome(status, values);
}

SEXP call_create(SEXP name, SEXP from, SEXP options) {
    BEGIN_CALL;
    SEXP handle = PROTECT(new_handle(IS("accumulator") ? ACCUMULATOR : IS("calibration") ? CALIBRATION : MONITOR));
    void *object = NULL, *target = &object;
    if (IS("accumulator")) {
        status = dak_accumulator_create(chosen, target);
    } else if (IS("calibration")) {
        dak_matrix reference = matrix_of(from);
        status = dak_calibrate(&reference, chosen, target);
    } else {
        const dak_calibration *calibration = object_of(from, CALIBRATION);
        if (!calibration && !Rf_isNull(from)) Rf_error("the calibration is closed");
        status = dak_monitor_create(calibration, chosen, target);
    }
    adopt(handle, object);
    end_progress(&watched);
    UNPROTECT(1);
    return outcome(status, handle);
}

SEXP call_handle(SEXP name, SEXP handle, SEXP argument, SEXP options) {
    BEGIN_CALL;
    const dak_accumulator *sums = object_of(handle, ACCUMULATOR);
    const dak_monitor *monitor = object_of(handle, MONITOR);
    if (IS("detect")) RETURN_RESULT(detect, dak_accumulator_detect(sums, chosen, &result));
    if (IS("scan")) RETURN_RESULT(scan, dak_accumulator_scan(sums, chosen, &result));
    if (IS("test")) RETURN_RESULT(test, dak_accumulator_test(sums, chosen, &result));
    if (IS("segment")) RETURN_RESULT(segment, dak_accumulator_segment(sums, chosen, &result));
    if (IS("confidence_set")) RETURN_RESULT(confidence_set, dak_accumulator_confidence_set(sums, chosen, &result));
    if (IS("contributions")) RETURN_RESULT(contributions, dak_accumulator_contributions(sums, chosen, &result));
    if (IS("accumulator")) RETURN_OTHER(accumulator_info, dak_accumulator_describe(sums, &result));
    if (IS("calibration")) RETURN_OTHER(settings, dak_calibration_describe(object_of(handle, CALIBRATION), &result));
    if (IS("monitor")) RETURN_OTHER(monitor_info, dak_monitor_describe(monitor, &result));
    if (IS("window")) RETURN_RESULT(scan, dak_monitor_scan(monitor, &result));
    if (IS("reset")) return outcome(dak_monitor_reset(object_to_change(handle, MONITOR)), R_NilValue);
    if (IS("merge")) {
        status = dak_accumulator_merge(object_to_change(handle, ACCUMULATOR), object_of(argument, ACCUMULATOR));
        return outcome(status, R_NilValue);
    }

    dak_matrix data = matrix_of(argument);
    if (IS("detect_with")) RETURN_RESULT(detect, dak_accumulator_detect_with(sums, &data, chosen, &result));
    if (IS("run")) RETURN_RESULT(run, dak_monitor_run(object_to_change(handle, MONITOR), &data, chosen, &result));
    if (IS("step")) {
        dak_step step;
        status = dak_monitor_step_with(object_to_change(handle, MONITOR), &data, chosen, &step);
        return outcome(status, status == DAK_OK ? record_of(step_fields, &step) : R_NilValue);
    }
    status = dak_accumulator_add(object_to_change(handle, ACCUMULATOR), &data, chosen);
    end_progress(&watched);
    return outcome(status, R_NilValue);
}

SEXP call_check_blocks(SEXP name, SEXP shape, SEXP handle, SEXP options) {
    BEGIN_CALL;
    int64_t rows = INTEGER(shape)[0], columns = INTEGER(shape)[1];
    return outcome(dak_check_blocks(called, rows, columns, object_of(handle, ACCUMULATOR), chosen), R_NilValue);
}

#define ARGUMENT(k) VECTOR_ELT(arguments, k)
#define WHOLE_AT(k) whole_of(ARGUMENT(k))
#define REAL_AT(k) (Rf_isNull(ARGUMENT(k)) ? (double)DAK_UNSET : Rf_asReal(ARGUMENT(k)))

SEXP call_planning(SEXP name, SEXP arguments, SEXP options) {
    if (strcmp(text_of(name), "version") == 0) return Rf_mkString(dak_version());

    BEGIN_CALL;
    if (IS("build_info")) RETURN_OTHER(build, dak_build_info(&result));
    if (IS("null_covariance")) RETURN_OTHER(array, dak_null_covariance(WHOLE_AT(0), &result));
    if (IS("simulate"))
        RETURN_OTHER(array, dak_simulate(text_of(ARGUMENT(0)), WHOLE_AT(1), WHOLE_AT(2), WHOLE_AT(3), chosen, &result));
    if (IS("expected_scan"))
        RETURN_RESULT(expected_scan, dak_expected_scan(WHOLE_AT(0), WHOLE_AT(1), REAL_AT(2), &result));
    if (IS("monitor_bounds"))
        RETURN_RESULT(monitor_bounds, dak_monitor_bounds(REAL_AT(0), REAL_AT(1), chosen, &result));
    if (IS("critical_value") || IS("signal_factor")) {
        double value = 0;
        status = IS("critical_value")
            ? dak_critical_value(WHOLE_AT(0), REAL_AT(1), chosen, &value)
            : dak_signal_factor(text_of(ARGUMENT(0)), REAL_RO(ARGUMENT(1)), XLENGTH(ARGUMENT(1)), WHOLE_AT(2), &value);
        end_progress(&watched);
        return outcome(status, Rf_ScalarReal(value));
    }

    dak_study study = {sizeof study, WHOLE_AT(0), WHOLE_AT(1), REAL_AT(2), REAL_AT(3), REAL_AT(4)};
    if (IS("power")) RETURN_RESULT(power, dak_power(&study, WHOLE_AT(5), chosen, &result));
    int64_t columns = 0;
    status = dak_dimension_needed(&study, REAL_AT(5), chosen, &columns);
    end_progress(&watched);
    return outcome(status, whole_value(columns));
}
