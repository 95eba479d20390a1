/* Shared by the C test programs, which print nothing unless they fail. */
#ifndef CHECK_H
#define CHECK_H

#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <dak.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), _exit(1)))

#define OK(call) \
    ((call) == DAK_OK ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, dak_last_error()), _exit(1)))

#define REFUSED(call, status, words) (CHECK((call) == (status)), CHECK(strstr(dak_last_error(), words)))

#define EXAMPLE(name, rows, columns)                                           \
    dak_array *name##_array;                                                   \
    OK(dak_simulate("cauchy_location", rows, columns, (rows) / 2, NULL, &name##_array)); \
    dak_matrix name = dak_rows(name##_array->values, rows, columns)

static inline dak_matrix row_of(dak_matrix x, int64_t row) {
    x.data = (const char *)x.data + row % x.rows * x.row_stride;
    x.rows = 1;
    return x;
}

/* A number from the kernel's account of this process, such as "Threads". */
static inline long process_status(const char *name) {
    char text[8192] = {0};
    FILE *file = fopen("/proc/self/status", "r");
    CHECK(file && fread(text, 1, sizeof text - 1, file) > 0 && strstr(text, name));
    fclose(file);
    return atol(strstr(text, name) + strlen(name) + 1);
}

static inline long memory_in_use(const char *name) { return process_status(name) * 1024; }

#endif
