/* R values to C, and the progress callback. R code has already checked their types. */
#define _POSIX_C_SOURCE 200809L
#include <string.h>
#include <time.h>

#include "shim.h"

#define PROGRESS_DELAY 1.5

const char *text_of(SEXP text) { return Rf_translateCharUTF8(Rf_asChar(text)); }

int64_t whole_of(SEXP number) { return Rf_isNull(number) ? DAK_UNSET : (int64_t)Rf_asReal(number); }

const int64_t *wholes_of(SEXP numbers) {
    int64_t *wholes = (int64_t *)R_alloc((size_t)XLENGTH(numbers), sizeof *wholes);
    for (R_xlen_t k = 0; k < XLENGTH(numbers); k++) wholes[k] = (int64_t)REAL_ELT(numbers, k);
    return wholes;
}

dak_matrix matrix_of(SEXP x) {
    if (!Rf_isMatrix(x) || !(Rf_isReal(x) || Rf_isInteger(x) || Rf_isLogical(x))) Rf_error("expected a numeric matrix");
    int64_t rows = Rf_nrows(x), size = Rf_isReal(x) ? sizeof(double) : sizeof(int);
    dak_type type = Rf_isReal(x) ? DAK_FLOAT64 : DAK_INT32_OR_MISSING;
    dak_matrix view = {DATAPTR_RO(x), type, rows, Rf_ncols(x), size, rows * size};
    return view;
}

static double seconds(void) {
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC; /* time on the wall, there alone */
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
#endif
}

typedef struct {
    watched_options *watched;
    double fraction;
} progress_report;

static SEXP show_and_listen(void *data) {
    progress_report *report = data;
    R_CheckUserInterrupt();
    if (report->watched->visible && seconds() - report->watched->started > PROGRESS_DELAY) {
        report->watched->shown = 1;
        REprintf("\rdakscan: %3.0f%%", 100 * report->fraction);
    }
    return R_NilValue;
}

static SEXP interruption;

/* The restart leaves for R_ToplevelExec before R can print the error. */
static SEXP keep_and_leave(SEXP error, void *unused) {
    (void)unused;
    R_PreserveObject(error);
    interruption = error;
    SEXP leave = PROTECT(Rf_lang2(Rf_install("invokeRestart"), PROTECT(Rf_mkString("abort"))));
    Rf_eval(leave, R_BaseEnv);
    UNPROTECT(2);
    return R_NilValue;
}

static void listen_for_errors(void *report) {
    R_withCallingErrorHandler(show_and_listen, report, keep_and_leave, NULL);
}

/* An interrupt or an error jumps. R_ToplevelExec stops the jump here, short of the library's frames. */
static int on_progress(double fraction, void *watched) {
    progress_report report = {watched, fraction};
    return !R_ToplevelExec(listen_for_errors, &report);
}

SEXP take_interruption(void) {
    SEXP error = interruption ? interruption : R_NilValue;
    if (interruption) R_ReleaseObject(interruption);
    interruption = NULL;
    return error;
}

void end_progress(const watched_options *watched) {
    if (watched->shown) REprintf("\r             \r");
}

static const char *const *texts_of(SEXP texts) {
    const char **all = (const char **)R_alloc((size_t)XLENGTH(texts), sizeof *all);
    for (R_xlen_t k = 0; k < XLENGTH(texts); k++) all[k] = CHAR(STRING_ELT(texts, k));
    return all;
}

/* From their columns, labels and numbers. */
static void read_levels(SEXP parts, dak_options *options) {
    options->level_count = XLENGTH(VECTOR_ELT(parts, 0));
    dak_level *levels = (dak_level *)R_alloc((size_t)options->level_count, sizeof *levels);
    for (R_xlen_t k = 0; k < options->level_count; k++) {
        levels[k] = (dak_level){.column = (int64_t)REAL_ELT(VECTOR_ELT(parts, 0), k),
                                .label = CHAR(STRING_ELT(VECTOR_ELT(parts, 1), k)),
                                .value = REAL_ELT(VECTOR_ELT(parts, 2), k)};
    }
    options->levels = levels;
}

/* The options that are lists or text. They point into R's memory, which lasts for the call. */
static void read_list(const char *name, SEXP value, dak_options *options) {
    if (strcmp(name, "times") == 0) {
        options->times = REAL_RO(value);
        options->time_count = XLENGTH(value);
    } else if (strcmp(name, "periods") == 0) {
        options->periods = REAL_RO(value);
        options->period_count = XLENGTH(value);
    } else if (strcmp(name, "at") == 0) {
        options->at = wholes_of(value);
        options->at_count = XLENGTH(value);
    } else if (strcmp(name, "names") == 0) {
        options->names = texts_of(value);
        options->name_count = XLENGTH(value);
    } else if (strcmp(name, "levels") == 0) {
        read_levels(value, options);
    } else if (strcmp(name, "time_zone") == 0) {
        options->time_zone = text_of(value);
    }
}

dak_status read_options(SEXP given, watched_options *watched) {
    dak_options *options = &watched->options;
    dak_status status = dak_options_init(options);
    watched->started = seconds();
    watched->visible = watched->shown = 0;
    options->progress = on_progress;
    options->progress_data = watched;
    for (R_xlen_t k = 0; status == DAK_OK && k < Rf_xlength(given); k++) {
        const char *name = CHAR(STRING_ELT(Rf_getAttrib(given, R_NamesSymbol), k));
        SEXP value = VECTOR_ELT(given, k);
        if (strcmp(name, "progress") == 0) watched->visible = Rf_asLogical(value);
        if (strcmp(name, "monitor_method") == 0) status = dak_options_choose(options, name, text_of(value));
        read_list(name, value, options);
        for (const field *entry = options_fields; entry->name; entry++) {
            if (strcmp(name, entry->name) != 0) continue;
            void *target = (char *)options + entry->offset;
            if (entry->kind == CHOICE) status = dak_options_choose(options, name, text_of(value));
            else if (entry->kind == REAL_NUMBER) *(double *)target = Rf_asReal(value);
            else *(int64_t *)target = whole_of(value);
        }
    }
    return status;
}
