/* Runs cases through the C ABI. See README.md. It prints the vector build first. */
#include <inttypes.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layouts.h"

enum { MAX_WORDS = 16 };

static char *names[MAX_WORDS], *values[MAX_WORDS];
static int word_count, case_number;
static FILE *out;
static jmp_buf failed;

static const char *word(const char *name) {
    for (int k = 0; k < word_count; k++)
        if (strcmp(names[k], name) == 0) return values[k];
    return NULL;
}

static double real(const char *name, double otherwise) { return word(name) ? strtod(word(name), NULL) : otherwise; }

static int64_t whole(const char *name, int64_t otherwise) { return word(name) ? (int64_t)real(name, 0) : otherwise; }

static void check(dak_status status) {
    if (status != DAK_OK) longjmp(failed, 1);
    for (int bit = 1; bit <= dak_last_warnings(); bit <<= 1)
        if (dak_last_warnings() & bit) fprintf(out, "%d warning %s\n", case_number, dak_last_warning(bit));
}

static dak_matrix read_matrix(const char *name) {
    FILE *file = fopen(word(name), "rb");
    double shape[2];
    if (!file || fread(shape, sizeof(double), 2, file) != 2) abort();
    size_t count = (size_t)(shape[0] * shape[1]);
    double *data = malloc(sizeof(double) * (count + 1));
    if (!data || fread(data, sizeof(double), count, file) != count) abort();
    fclose(file);
    return dak_rows(data, (int64_t)shape[0], (int64_t)shape[1]);
}

static void print_numbers(const char *path, field_kind kind, const void *numbers, int64_t count) {
    fprintf(out, "%d %s", case_number, path);
    for (int64_t k = 0; k < count; k++) {
        double number = kind == REAL_NUMBER ? ((const double *)numbers)[k] : (double)((const int64_t *)numbers)[k];
        uint64_t bits;
        memcpy(&bits, &number, sizeof bits);
        if (isnan(number) || (kind == MAYBE && number < 0)) fputs(" nan", out);
        else fprintf(out, " %016" PRIx64, bits);
    }
    fputs("\n", out);
}

/* The bindings' events hold what the first column did. */
static void print_account(const char *path, const dak_account *account) {
    dak_effect none = {.before = NAN, .after = NAN, .percent = NAN, .summary = ""};
    const dak_effect *first = account->count > 0 ? &account->columns[0].effect : &none;
    const char *fields[] = {"before", "after", "percent"};
    const double numbers[] = {first->before, first->after, first->percent};
    fprintf(out, "%d %s.summary %s\n", case_number, path, first->summary);
    for (int k = 0; k < 3; k++) {
        char inner[128];
        snprintf(inner, sizeof inner, "%s.%s", path, fields[k]);
        print_numbers(inner, REAL_NUMBER, &numbers[k], 1);
    }
}

static void print_record(const char *path, const field *fields, const void *record) {
    for (const field *entry = fields; entry->name; entry++) {
        char inner[128];
        int64_t count;
        const char *first = field_values(entry, record, &count);
        snprintf(inner, sizeof inner, "%s.%s", path, entry->name);
        if (fields == run_fields && strcmp(entry->name, "row") == 0) continue;
        if (strcmp(entry->name, "accounts") == 0) for (int64_t k = 0; k < count; k++)
            print_account("result.run.events", (const dak_account *)first + k);
        else if (entry->kind == TEXT) fprintf(out, "%d %s %s\n", case_number, inner, *(const char *const *)first);
        else if (entry->kind != NESTED) print_numbers(inner, entry->kind, first, count);
        else if (strcmp(entry->name, "description") == 0) print_record(path, entry->nested, first);
        else if (strcmp(entry->name, "descriptions") == 0) for (int64_t k = 0; k < count; k++)
            print_record("result.run.events", entry->nested, first + (size_t)k * entry->nested_size);
        else if (strcmp(entry->name, "event") == 0 && ((const dak_event *)first)->start == 0) continue;
        else for (int64_t k = 0; k < count; k++)
            print_record(inner, entry->nested, first + (size_t)k * entry->nested_size);
    }
}

static void print_bytes(dak_bytes *bytes) {
    fprintf(out, "%d result.bytes ", case_number);
    for (int64_t k = 0; k < bytes->size; k++) fprintf(out, "%02x", bytes->data[k]);
    fputs("\n", out);
    dak_free(bytes);
}

#define SHOW(path, name, call)                      \
    do {                                            \
        dak_##name##_result *result;                \
        check(call);                                \
        print_record(path, name##_fields, result);  \
        dak_free(result);                           \
    } while (0)

static void watch(dak_matrix x, const dak_options *options) {
    dak_monitor *monitor;
    dak_bytes *bytes;
    dak_step step;
    if (word("state")) {
        check(dak_monitor_load(word("state"), &monitor));
    } else if (word("reference")) {
        dak_matrix reference = read_matrix("reference");
        dak_calibration *calibration;
        dak_settings *settings;
        check(dak_calibrate(&reference, options, &calibration));
        check(dak_calibration_serialize(calibration, &bytes));
        check(dak_calibration_deserialize(bytes->data, bytes->size, &calibration));
        check(dak_calibration_describe(calibration, &settings));
        print_record("result.settings", settings_fields, settings);
        check(dak_monitor_create(calibration, NULL, &monitor));
    } else {
        check(dak_monitor_create(NULL, options, &monitor));
    }
    SHOW("result.run", run, dak_monitor_run(monitor, &x, NULL, &result));
    dak_matrix last = dak_rows((const double *)x.data + (x.rows - 1) * x.columns, 1, x.columns);
    check(dak_monitor_step(monitor, &last, &step));
    print_record("result.step", step_fields, &step);
    dak_monitor_info *info;
    check(dak_monitor_describe(monitor, &info));
    if (step.alarm && info->description_count) {
        print_record("result.step.event", description_fields, info->descriptions);
        print_account("result.step.event", info->accounts);
    }
    SHOW("result.scan", scan, dak_monitor_scan(monitor, &result));
    check(dak_monitor_serialize(monitor, &bytes));
    print_bytes(bytes);
}

static void resume(dak_matrix x, const dak_options *given) {
    static const char *const forward[] = {"a", "b", "c", "d"}, *const backward[] = {"d", "c", "b"};
    double *days = malloc(sizeof *days * (size_t)x.rows), period = real("period", 0);
    dak_options options = *given;
    dak_monitor *monitor;
    dak_run_result *run;
    dak_bytes *bytes;
    dak_matrix first = x, all = x;
    first.rows = whole("rows", 0);
    all.data = (const double *)x.data + 3, all.columns = 3, all.column_stride = -x.column_stride;
    for (int64_t k = 0; k < x.rows; k++) days[k] = (double)(k + 20 * (k >= first.rows));
    if (word("period")) options.periods = &period, options.period_count = 1;
    check(dak_monitor_create(NULL, &options, &monitor));
    options.times = days, options.time_count = first.rows, options.time_unit = 86400;
    options.names = forward, options.name_count = 4;
    check(dak_monitor_run(monitor, &first, &options, &run));
    check(dak_monitor_serialize(monitor, &bytes));
    check(dak_monitor_deserialize(bytes->data, bytes->size, &monitor));
    options.time_count = x.rows, options.names = backward, options.name_count = 3;
    SHOW("result.run", run, dak_monitor_run(monitor, &all, &options, &result));
    check(dak_monitor_serialize(monitor, &bytes));
    print_bytes(bytes);
}

static void blocks(dak_matrix x, const dak_options *options) {
    dak_accumulator *sums, *right;
    dak_bytes *bytes;
    dak_matrix first = x, rest = x;
    first.columns = 7;
    rest.columns -= 7;
    rest.data = (const double *)x.data + 7;
    check(dak_accumulator_create(options, &sums));
    check(dak_accumulator_create(options, &right));
    check(dak_accumulator_add(sums, &first, NULL));
    check(dak_accumulator_add(right, &rest, NULL));
    check(dak_accumulator_serialize(right, &bytes));
    check(dak_accumulator_deserialize(bytes->data, bytes->size, &right));
    check(dak_accumulator_merge(sums, right));
    SHOW("result.test", test, dak_accumulator_test(sums, options, &result));
    SHOW("result.segment", segment, dak_accumulator_segment(sums, NULL, &result));
    SHOW("result.detect", detect, dak_accumulator_detect(sums, NULL, &result));
    SHOW("result.confidence_set", confidence_set, dak_accumulator_confidence_set(sums, NULL, &result));
    SHOW("result.scan", scan, dak_accumulator_scan(sums, NULL, &result));
    check(dak_accumulator_serialize(sums, &bytes));
    print_bytes(bytes);
}

static void overrule(dak_matrix x, const dak_options *options) {
    dak_options strict;
    dak_accumulator *sums;
    check(dak_options_init(&strict));
    strict.ties = DAK_TIES_STRICT;
    check(dak_accumulator_create(&strict, &sums));
    check(dak_accumulator_add(sums, &x, NULL));
    SHOW("result.named", scan, dak_accumulator_scan(sums, options, &result));
    SHOW("result.unnamed", scan, dak_accumulator_scan(sums, NULL, &result));
}

static void replicates(dak_matrix x, const dak_options *options) {
    int64_t *times = calloc((size_t)x.rows, sizeof *times);
    for (int64_t row = 0; row < x.rows; row++) times[row] = row < whole("singles", 0) ? row : row / 3 * 3;
    SHOW("result", detect, dak_detect_replicates(&x, times, options, &result));
    free(times);
}

static void detect(dak_matrix x, dak_options options, int with_effects) {
    double period = real("period", 0), *days = calloc((size_t)x.rows, sizeof *days);
    int64_t at = whole("at", 0);
    for (int64_t row = 0; row < x.rows; row++) days[row] = (double)(row + 20 * (row >= whole("hole", 0)));
    options.times = days;
    options.time_count = word("hole") ? x.rows : 0;
    options.time_unit = 86400;
    options.periods = &period;
    options.period_count = word("period") ? 1 : DAK_UNSET;
    options.at = &at;
    options.at_count = word("at") != NULL;
    if (with_effects) {
        dak_detect_result *found;
        check(dak_detect(&x, &options, &found));
        SHOW("result", effects, dak_detect_effects(&x, found, &options, &result));
        dak_free(found);
    } else {
        SHOW("result", detect, dak_detect(&x, &options, &result));
    }
    free(days);
}

static void each(dak_matrix x, const dak_options *options) {
    int64_t length = whole("length", 0), count = length ? (x.rows + length - 1) / length : 0;
    int64_t *ends = calloc((size_t)count + 1, sizeof *ends);
    for (int64_t k = 0; k < count; k++) ends[k] = k + 1 < count ? (k + 1) * length : x.rows;
    SHOW("result", detect_each, dak_detect_each(&x, ends, count, options, &result));
    free(ends);
}

#define IS(literal) (strcmp(operation, literal) == 0)

static void run_on_data(const char *operation, dak_matrix x, const dak_options *options) {
    if (IS("detect") || IS("effects")) detect(x, *options, IS("effects"));
    if (IS("each")) each(x, options);
    if (IS("replicates")) replicates(x, options);
    if (IS("scan")) SHOW("result", scan, dak_scan(&x, options, &result));
    if (IS("test")) SHOW("result", test, dak_test(&x, options, &result));
    if (IS("segment")) SHOW("result", segment, dak_segment(&x, options, &result));
    if (IS("confidence_set")) SHOW("result", confidence_set, dak_confidence_set(&x, options, &result));
    if (IS("contributions")) SHOW("result", contributions, dak_contributions(&x, options, &result));
    if (IS("two_sample")) SHOW("result", two_sample, dak_two_sample(&x, options, &result));
    if (IS("watch")) watch(x, options);
    if (IS("resume")) resume(x, options);
    if (IS("blocks")) blocks(x, options);
    if (IS("overrule")) overrule(x, options);
}

static void run_planning(const char *operation, const dak_options *options) {
    dak_study study;
    dak_array *array;
    double number, size = real("size", 0);
    int64_t d;
    check(dak_study_init(&study));
    study.n = whole("n", DAK_UNSET);
    study.location = whole("location", 0);
    study.delta = real("delta", 1);
    study.sigma = real("sigma", study.sigma);

    if (IS("expected_scan"))
        SHOW("result", expected_scan, dak_expected_scan(study.n, study.location, study.delta, &result));
    if (IS("power")) SHOW("result", power, dak_power(&study, whole("d", 0), options, &result));
    if (IS("monitor_bounds"))
        SHOW("result", monitor_bounds,
            dak_monitor_bounds(real("detection", 0), real("sigma_ratio", 1), options, &result));
    if (IS("dimension_needed")) {
        check(dak_dimension_needed(&study, real("power", 0.8), options, &d));
        print_numbers("result", WHOLE, &d, 1);
    }
    if (IS("critical_value") || IS("signal_factor")) {
        check(IS("critical_value") ? dak_critical_value(study.n, options->alpha, NULL, &number)
                                   : dak_signal_factor(word("change"), &size, 1, study.n, &number));
        print_numbers("result", REAL_NUMBER, &number, 1);
    }
    if (IS("simulate") || IS("null_covariance")) {
        check(IS("simulate") ? dak_simulate(word("example"), study.n, whole("d", 0), study.location, options, &array)
                             : dak_null_covariance(study.n, &array));
        print_numbers("result", REAL_NUMBER, array->values, array->rows * array->columns);
    }
}

static void run_case(const char *operation) {
    dak_options options;
    check(dak_options_init(&options));
    for (const field *entry = options_fields; entry->name; entry++) {
        void *target = (char *)&options + entry->offset;
        if (!word(entry->name)) continue;
        if (entry->kind == CHOICE) check(dak_options_choose(&options, entry->name, word(entry->name)));
        else if (entry->kind == REAL_NUMBER) *(double *)target = real(entry->name, 0);
        else *(int64_t *)target = whole(entry->name, 0);
    }
    if (word("x")) run_on_data(operation, read_matrix("x"), &options);
    else run_planning(operation, &options);
}

int main(int count, char **arguments) {
    static char line[4096];
    FILE *cases = count == 2 ? fopen(arguments[1], "r") : NULL;
    dak_build *build;
    if (!cases || dak_build_info(&build) != DAK_OK) return 1;
    puts(build->vector_build);

    for (; fgets(line, sizeof line, cases); case_number++) {
        const char *operation = strtok(line, " \n");
        for (word_count = 0; (names[word_count] = strtok(NULL, "=\n")); word_count++)
            values[word_count] = strtok(NULL, " \n");

        /* A case that fails prints its error alone. */
        if (!(out = tmpfile())) return 1;
        if (setjmp(failed) == 0) {
            run_case(operation);
            rewind(out);
            for (size_t size; (size = fread(line, 1, sizeof line, out)) > 0;) fwrite(line, 1, size, stdout);
        } else {
            printf("%d error %s\n", case_number, dak_last_error());
            const dak_error_info *info = dak_last_error_info();
            printf("%d place %" PRId64 " %" PRId64 "\n", case_number, info->row, info->column);
        }
        fclose(out);
    }
    return 0;
}
