/* The .Call shim. It raises no error for the library: each call returns list(status, message, warnings, value,
 * info, interruption), and R code signals the conditions once every native frame has returned. */
#ifndef DAK_SHIM_H
#define DAK_SHIM_H

#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>

#include "layouts.h"

/* arguments.c */
typedef struct {
    dak_options options;
    double started;
    int visible, shown;
} watched_options;

const char *text_of(SEXP text);
int64_t whole_of(SEXP number);
const int64_t *wholes_of(SEXP numbers);
dak_matrix matrix_of(SEXP x);
dak_status read_options(SEXP given, watched_options *watched);
void end_progress(const watched_options *watched);

/* The error that cancelled the last call, as a time limit does, or R_NilValue after Ctrl-C. */
SEXP take_interruption(void);

/* results.c */
SEXP outcome(dak_status status, SEXP value);
SEXP record_of(const field *fields, const void *record);
SEXP whole_value(int64_t value);

/* Converts and frees a result, even if R runs out of memory on the way. NULL fields mean dak_bytes. */
SEXP take_result(const field *fields, void *result);
SEXP result_outcome(dak_status status, const field *fields, void *result);

/* handles.c */
typedef enum { ACCUMULATOR, CALIBRATION, MONITOR } handle_kind;

void register_handles(void);
SEXP new_handle(handle_kind kind);
void adopt(SEXP handle, void *object);
void *object_of(SEXP handle, handle_kind kind);
void *object_to_change(SEXP handle, handle_kind kind);
SEXP call_stored(SEXP action, SEXP kind, SEXP handle, SEXP argument);

/* loaded.c */
void stay_loaded(void);

/* calls.c */
SEXP call_offline(SEXP name, SEXP x, SEXP options);
SEXP call_choose(SEXP x, SEXP total, SEXP options);
SEXP call_describe(SEXP x, SEXP locations, SEXP kind_names, SEXP options);
SEXP call_effects(SEXP x, SEXP numbers, SEXP kind_names, SEXP options);
SEXP call_each(SEXP x, SEXP ends, SEXP options);
SEXP call_q_values(SEXP p_values);
SEXP call_create(SEXP name, SEXP from, SEXP options);
SEXP call_handle(SEXP name, SEXP handle, SEXP argument, SEXP options);
SEXP call_check_blocks(SEXP name, SEXP shape, SEXP handle, SEXP options);
SEXP call_planning(SEXP name, SEXP arguments, SEXP options);

#endif
