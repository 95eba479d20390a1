/* Tests the Golub leukemia data (27 ALL patients, then 11 AML), read from standard input, and steps a monitor until
 * it alarms. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <dak.h>

enum { PATIENTS = 38, GENES = 3051 };

static void check(dak_status status) {
    if (status == DAK_OK) return;
    fprintf(stderr, "%s\n", dak_last_error());
    exit(1);
}

int main(void) {
    static double golub[PATIENTS * GENES];
    for (int k = 0; k < PATIENTS * GENES; k++)
        if (scanf("%lf", &golub[k]) != 1) return fputs("expected 38 x 3051 numbers\n", stderr), 1;

    dak_build *build;
    check(dak_build_info(&build));
    printf("%s build\n", build->vector_build);
    dak_free(build);

    dak_matrix x = dak_rows(golub, PATIENTS, GENES);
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
