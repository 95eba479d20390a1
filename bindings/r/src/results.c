/* C results to R lists. */
#include <limits.h>
#include <string.h>

#include "shim.h"

/* Integers where they fit, and doubles where they do not. */
static SEXP wholes(const int64_t *values, int64_t count, field_kind kind) {
    int fits = 1;
    for (int64_t k = 0; k < count; k++) fits &= values[k] <= INT_MAX;
    SEXP result = Rf_allocVector(kind == FLAG ? LGLSXP : fits ? INTSXP : REALSXP, count);
    for (int64_t k = 0; k < count; k++) {
        int none = kind == MAYBE && values[k] < 0;
        if (kind == FLAG) LOGICAL(result)[k] = values[k] != 0;
        else if (fits) INTEGER(result)[k] = none ? NA_INTEGER : (int)values[k];
        else REAL(result)[k] = none ? NA_REAL : (double)values[k];
    }
    return result;
}

SEXP whole_value(int64_t value) { return wholes(&value, 1, WHOLE); }

static SEXP value_of(const field *entry, const void *record) {
    int64_t count;
    const char *values = field_values(entry, record, &count);
    if (entry->kind == TEXT) return Rf_ScalarString(Rf_mkCharCE(*(const char *const *)values, CE_UTF8));
    if (entry->kind == CHOICE) return Rf_mkString(entry->names[*(const int64_t *)values]);
    if (entry->kind <= FLAG) return wholes((const int64_t *)values, count, entry->kind);
    if (entry->kind == NESTED && entry->shape != ARRAY) return record_of(entry->nested, values);

    if (entry->kind == REAL_NUMBER) {
        SEXP reals = Rf_allocVector(REALSXP, count);
        for (int64_t k = 0; k < count; k++) REAL(reals)[k] = ((const double *)values)[k];
        return reals;
    }

    SEXP result = PROTECT(Rf_allocVector(VECSXP, count));
    for (int64_t k = 0; k < count; k++)
        SET_VECTOR_ELT(result, k, record_of(entry->nested, values + (size_t)k * entry->nested_size));
    UNPROTECT(1);
    return result;
}

SEXP record_of(const field *fields, const void *record) {
    int count = 0;
    while (fields[count].name) count++;
    SEXP result = PROTECT(Rf_allocVector(VECSXP, count)), names = PROTECT(Rf_allocVector(STRSXP, count));
    for (int k = 0; k < count; k++) {
        SET_STRING_ELT(names, k, Rf_mkChar(fields[k].name));
        SET_VECTOR_ELT(result, k, value_of(&fields[k], record));
    }
    Rf_setAttrib(result, R_NamesSymbol, names);
    UNPROTECT(2);
    return result;
}

typedef struct {
    const field *fields;
    void *result;
} conversion;

static SEXP convert(void *data) {
    const conversion *job = data;
    if (job->fields) return record_of(job->fields, job->result);
    const dak_bytes *bytes = job->result;
    SEXP raw = Rf_allocVector(RAWSXP, bytes->size);
    memcpy(RAW(raw), bytes->data, (size_t)bytes->size);
    return raw;
}

static void release(void *result) { dak_free(result); }

SEXP take_result(const field *fields, void *result) {
    conversion job = {fields, result};
    return result ? R_ExecWithCleanup(convert, &job, release, result) : R_NilValue;
}

SEXP result_outcome(dak_status status, const field *fields, void *result) {
    return outcome(status, take_result(fields, result));
}

/* A text for each bit up to the highest that is set. It is empty where the bit is not. */
static SEXP warning_texts(void) {
    int count = 0;
    while (dak_last_warnings() >> count) count++;
    SEXP texts = PROTECT(Rf_allocVector(STRSXP, count));
    for (int k = 0; k < count; k++) SET_STRING_ELT(texts, k, Rf_mkCharCE(dak_last_warning((int64_t)1 << k), CE_UTF8));
    UNPROTECT(1);
    return texts;
}

SEXP outcome(dak_status status, SEXP value) {
    const char *names[] = {"status", "message", "warnings", "value", "info", "interruption", ""};
    PROTECT(value);
    SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(result, 0, Rf_ScalarInteger((int)status));
    SEXP message = SET_VECTOR_ELT(result, 1, Rf_allocVector(STRSXP, 1));
    SET_STRING_ELT(message, 0, Rf_mkCharCE(dak_last_error(), CE_UTF8));
    SET_VECTOR_ELT(result, 2, warning_texts());
    SET_VECTOR_ELT(result, 3, value);
    if (status != DAK_OK) SET_VECTOR_ELT(result, 4, record_of(error_info_fields, dak_last_error_info()));
    SET_VECTOR_ELT(result, 5, take_interruption());
    UNPROTECT(2);
    return result;
}
