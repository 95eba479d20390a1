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
    CHOICE, /* a whole number that has a name */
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
    size_t nested_size;
    const char *const *names; /* of a choice, by its value */
} field;

/* The parts of an entry in a table. */
#define FIELD(owner, member, its_kind) .name = #member, .kind = its_kind, .offset = offsetof(owner, member)
#define ARRAY_OF(owner, length) .shape = ARRAY, .count = offsetof(owner, length)
#define GRID_OF(owner, rows, columns) \
    .shape = GRID, .count = offsetof(owner, rows), .second_count = offsetof(owner, columns)
#define RECORDS(type, fields) .nested = fields, .nested_size = sizeof(type)

/* The first value of a field of `record`, and how many there are. */
static inline const char *field_values(const field *entry, const void *record, int64_t *count) {
    const char *base = record;
    *count = entry->shape >= ARRAY ? *(const int64_t *)(base + entry->count) : 1;
    if (entry->shape == GRID) *count *= *(const int64_t *)(base + entry->second_count);
    return entry->shape == INLINE ? base + entry->offset : *(const char *const *)(base + entry->offset);
}

/* Begin of generated text, which `make generate` writes. */
extern const field
    description_fields[], change_fields[], detect_fields[], choose_columns_fields[], describe_changes_fields[],
    effect_fields[], fitted_segment_fields[], effects_fields[], discovery_fields[], unusable_fields[],
    detect_each_fields[], build_fields[], array_fields[], settings_fields[], event_fields[], step_fields[],
    level_fields[], moved_column_fields[], account_fields[], run_fields[], monitor_info_fields[], scan_fields[],
    test_fields[], segment_fields[], confidence_set_fields[], contributions_fields[], two_sample_fields[],
    accumulator_info_fields[], options_fields[], expected_scan_fields[], power_fields[], monitor_bounds_fields[],
    error_info_fields[];
/* End of generated text. */

#endif
