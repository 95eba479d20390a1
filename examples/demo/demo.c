/* Looks for changes in the Nile's flow and in Mauna Loa's CO2, tests the Golub leukemia data (27 ALL patients, then 11
 * AML), and steps a monitor until it alarms. It reads the three from standard input. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <dak.h>

enum { YEARS = 100, MONTHS = 468, PATIENTS = 38, GENES = 3051 };

static void check(dak_status status) {
    if (status == DAK_OK) return;
    fprintf(stderr, "%s\n", dak_last_error());
    exit(1);
}

/* The matrix is valid until the next call. */
static dak_matrix read_rows(int rows, int columns) {
    static double values[PATIENTS * GENES];
    for (int k = 0; k < rows * columns; k++)
        if (scanf("%lf", &values[k]) != 1) fprintf(stderr, "expected %d x %d numbers\n", rows, columns), exit(1);
    return dak_rows(values, rows, columns);
}

static void show_changes(const char *name, dak_matrix x) {
    dak_detect_result *found;
    check(dak_detect(&x, NULL, &found));
    printf("%s: %s rows%s, p = %.17g\n", name, found->serial == DAK_SERIAL_DEPENDENT ? "dependent" : "independent",
           found->drifts ? " that drift" : "", found->p_value);
    for (const dak_change *change = found->changes; change < found->changes + found->count; change++)
        printf("  a change after row %" PRId64 ", from %" PRId64 " to %" PRId64 "\n", change->location, change->low,
               change->high);
    if (found->count == 0) puts("  no abrupt change");
    dak_free(found);
}

int main(void) {
    dak_build *build;
    check(dak_build_info(&build));
    printf("%s build\n", build->vector_build);
    dak_free(build);

    show_changes("Nile", read_rows(YEARS, 1));
    show_changes("CO2", read_rows(MONTHS, 1));

    dak_matrix x = read_rows(PATIENTS, GENES);
    dak_test_result *result;
    check(dak_test(&x, NULL, &result));
    printf("Golub: a change after patient %" PRId64 ", p = %g, z = %.17g\n", result->location, result->p_value,
           result->statistic);
    dak_free(result);

    dak_array *stream;
    dak_monitor *monitor;
    dak_step step = {0};
    check(dak_simulate("cauchy_scale", 120, 1000, 70, NULL, &stream));
    check(dak_monitor_create(NULL, NULL, &monitor));
    for (int64_t i = 0; i < stream->rows && !step.alarm; i++) {
        dak_matrix row = dak_rows(stream->values + i * stream->columns, 1, stream->columns);
        check(dak_monitor_step(monitor, &row, &step));
    }
    if (step.alarm)
        printf("Monitor: alarm at row %" PRId64 ", for a change after row %" PRId64 "\n", step.time, step.location);
    dak_monitor_free(monitor);
    dak_free(stream);
    return 0;
}
