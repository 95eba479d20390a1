/* The fields of libdak's structs as tables, so that one function can convert them all. */
#ifndef DAK_LAYOUTS_H
#define DAK_LAYOUTS_H

#include <stddef.h>

#include "dak.h"

typedef enum {
    WHOLE,
    MAYBE, /* a whole number, or -1 for none */
    FLAG,
    REAL_NUMBER,
    TEXT,
    NESTED
} field_kind;

typedef enum {
    INLINE,  /* one value, in the struct */
    POINTED, /* one value, behind a pointer */
    ARRAY,   /* as many as the field at `count` says */
    GRID     /* that many times the field at `second_count` */
} field_shape;

typedef struct field {
    const char *name; /* NULL ends a table */
    field_kind kind;
    field_shape shape;
    size_t offset, count, second_count;
    const struct field *nested;
    size_t size; /* of one value */
} field;

/* The first value of a field of `record`, and how many there are. */
const char *field_values(const field *entry, const void *record, int64_t *count);

extern const field build_fields[], array_fields[], options_fields[], scan_fields[], test_fields[], segment_fields[],
    confidence_set_fields[], contributions_fields[], two_sample_fields[], accumulator_info_fields[], settings_fields[],
    step_fields[], run_fields[], monitor_info_fields[], expected_scan_fields[], power_fields[], monitor_bounds_fields[];

#endif
