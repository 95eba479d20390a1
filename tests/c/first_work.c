/* Each export that needs no handle does real work as the first call of a process of its own. */
#include "check.h"

#include <sys/wait.h>

#define FIRST(call)                                           \
    do {                                                      \
        int status;                                           \
        if (fork() == 0) OK(call), _exit(0);                  \
        CHECK(wait(&status) > 0 && status == 0);              \
    } while (0)

int main(int count, char **arguments) {
    static double values[60 * 9], number;
    static char saved[1 << 16];
    void *result, *out = &result;
    for (int k = 0; k < 60 * 9; k++) values[k] = sin((double)k * k);
    dak_matrix x = dak_rows(values, 60, 9);
    dak_options options =
        {.size = sizeof options, .threads = 1, .alpha = 0.1, .permutations = 99, .bandwidth = DAK_UNSET,
                           .min_size = 2, .level = 0.9, .location = 5, .window = 10, .arl = (double)DAK_UNSET};
    dak_study study = {sizeof study, 40, 15, 0.01, 0.2, 16};
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    CHECK(file);
    int64_t d, size = (int64_t)fread(saved, 1, sizeof saved, file);
    fclose(file);

    FIRST(dak_build_info(out));
    FIRST(dak_options_init(&options));
    FIRST(dak_options_choose(&options, "ties", "strict"));
    FIRST(dak_study_init(&study));
    FIRST(dak_detect(&x, NULL, out));
    static int64_t times[1000];
    for (int64_t row = 0; row < x.rows; row++) times[row] = row < 8 ? -row : row / 2;
    FIRST(dak_detect_replicates(&x, times, NULL, out));
    options.serial = DAK_SERIAL_DEPENDENT;
    FIRST(dak_describe_changes(&x, &options.location, &(int64_t){DAK_KIND_LEVEL}, 1, &options, out));
    dak_change change = {.location = 30, .duration = 1};
    dak_detect_result found = {.rows = 60, .columns = 9, .count = 1, .changes = &change};
    FIRST(dak_detect_effects(&x, &found, NULL, out));
    FIRST(dak_detect_each(&x, NULL, 0, NULL, out));
    FIRST(dak_q_values((double[]){0.5, 0.01}, 2));
    FIRST(dak_choose_columns(&x, 5000, NULL, out));
    FIRST(dak_scan(&x, NULL, out));
    FIRST(dak_test(&x, NULL, out));
    FIRST(dak_segment(&x, NULL, out));
    FIRST(dak_confidence_set(&x, NULL, out));
    FIRST(dak_contributions(&x, NULL, out));
    FIRST(dak_two_sample(&x, &options, out));
    FIRST(dak_critical_value(40, 0.05, NULL, &number));
    FIRST(dak_calibrate(&x, NULL, out));
    FIRST(dak_accumulator_create(NULL, out));
    FIRST(dak_monitor_create(NULL, NULL, out));
    FIRST(dak_monitor_load(arguments[1], out));
    FIRST(dak_monitor_deserialize(saved, size, out));
    FIRST(dak_null_covariance(9, out));
    FIRST(dak_expected_scan(9, 4, 0.1, out));
    FIRST(dak_signal_factor("gaussian_shift", values, 9, DAK_UNSET, &number));
    FIRST(dak_power(&study, 100, NULL, out));
    FIRST(dak_dimension_needed(&study, 0.8, NULL, &d));
    FIRST(dak_monitor_bounds(0.5, 1, NULL, out));
    FIRST(dak_simulate("dirichlet", 5, 5, 2, NULL, out));
    return 0;
}
