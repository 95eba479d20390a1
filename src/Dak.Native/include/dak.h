/*
 * Dak: change points in data with few observations and very many coordinates.
 *
 * Rows are observations in time order. A location is the number of rows before the change.
 *
 * Errors    A function that can fail returns a dak_status, and dak_last_error() says why.
 * Results   A result returned through a pointer to a pointer belongs to the caller, who passes it to dak_free().
 *           On failure it is NULL.
 * Options   NULL means the defaults. A function ignores options that its comment does not list, but for
 *           threads and progress, which apply wherever there is work to share or to watch.
 * Releases  Layouts may change from one to the next, so compile with the header of the library that you run.
 * Paths     They are UTF-8 on Windows, and elsewhere the bytes that the system takes.
 * Threads   Any function may be called from any thread, and in a forked child. A handle that one thread is
 *           changing gives DAK_BUSY to the others.
 *
 * `make generate` writes the bodies of the structs and enums, from their declarations in Dak.Core.
 */
#ifndef DAK_H
#define DAK_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DAK_VERSION "0.1.0"

/* An option, integer or real, that was not given. */
#define DAK_UNSET INT64_MIN

/* The location of data with nothing to find. */
#define DAK_NO_LOCATION (-1)

/* ---- Outcomes ---- */

typedef enum dak_status {
    DAK_OK = 0,               /* The call succeeded. */
    DAK_INVALID_ARGUMENT = 1, /* An option or argument is out of range, or a pointer is null. */
    DAK_INVALID_DATA = 2,     /* The data has the wrong shape or type. */
    DAK_MISSING_VALUE = 3,    /* The data has a missing value, and the policy is to raise. */
    DAK_DEGENERATE = 4,       /* A scale or threshold would be zero. */
    DAK_LIMIT_EXCEEDED = 5,   /* A documented limit was passed. */
    DAK_OUT_OF_MEMORY = 6,    /* An allocation failed. */
    DAK_CANCELLED = 7,        /* The progress callback asked to stop. */
    DAK_BAD_FORMAT = 8,       /* Saved state is damaged, of another kind or from a newer release. */
    DAK_FILE_ERROR = 9,       /* A file could not be read or written. */
    DAK_BUSY = 10,            /* Another thread is using the object. */
    DAK_INTERNAL = 11         /* A fault in the library. */
} dak_status;

typedef enum dak_warning {
    DAK_WARN_AUTOCORRELATION = 1,       /* Neighbouring rows are more alike than chance allows. */
    DAK_WARN_DEPENDENT_COORDINATES = 2, /* The coordinates are too dependent for the HAC scale. */
    DAK_WARN_SHORT_REFERENCE = 4,       /* The reference is too short for a reliable threshold. */
    DAK_WARN_TRANSPOSED = 8,            /* The rows look like coordinates, not observations. */
    DAK_WARN_EMPTY_CONFIDENCE_SET = 16, /* One change does not explain the data. */
    DAK_WARN_FEW_PERMUTATIONS = 32,     /* There are too few permutations ever to reject. */
    DAK_WARN_NO_POWER = 64,             /* No change could be found in the data, or in a part, whatever it held. */
    DAK_WARN_OUTLYING_ROW = 128,        /* One or two rows dominate the null variance, and can hide a change. */
    DAK_WARN_UNEVEN_GAPS = 256,         /* An accumulator's sums cannot allow for where its missing values lie. */
    DAK_WARN_IGNORED_OPTION = 512       /* An accumulator or a calibration overrules an option. */
} dak_warning;

/* The facts of an error that a program may act on. */
typedef struct dak_error_info {
    int64_t row;          /* in the matrix that was passed, counting from 1; 0 if no one row is at fault */
    int64_t column;       /* likewise */
    int64_t system_error; /* the errno of a DAK_FILE_ERROR; otherwise 0 */
} dak_error_info;

/* These four describe this thread's latest call that returned a status. What they point to is never NULL, and
 * valid until the next such call. Texts are UTF-8. */
const char *dak_last_error(void);
const dak_error_info *dak_last_error_info(void);
int64_t dak_last_warnings(void); /* dak_warning bits */
const char *dak_last_warning(int64_t warning);

/* Frees a result, with all that it points to. NULL is allowed. Handles have their own functions. */
void dak_free(const void *result);

/* ---- The library ---- */

/* The loaded library's DAK_VERSION. */
const char *dak_version(void);

typedef struct dak_build {
    const char *version;
    const char *vector_build; /* "avx512", "avx2" or "baseline" */
    int64_t vector_bits;
    int64_t threads;          /* the default cap */
} dak_build;

dak_status dak_build_info(dak_build **result);

/* ---- Data ---- */

typedef enum dak_type {
    DAK_FLOAT64 = 1,
    DAK_FLOAT32 = 2,
    DAK_INT8 = 3,
    DAK_UINT8 = 4,
    DAK_INT16 = 5,
    DAK_UINT16 = 6,
    DAK_INT32 = 7,
    DAK_UINT32 = 8,
    DAK_INT64 = 9,
    DAK_UINT64 = 10,
    DAK_INT32_OR_MISSING = 11 /* INT32_MIN is missing, as in R's integers and logicals */
} dak_type;

/* A matrix that is read in place and not kept. Strides are in bytes, and may be zero or negative.
 * NaN is missing, infinities are ordinary values, and -0 equals 0. */
typedef struct dak_matrix {
    const void *data;
    int64_t type; /* a dak_type */
    int64_t rows, columns;
    int64_t row_stride, column_stride;
} dak_matrix;

/* A view of row-major doubles. */
static inline dak_matrix dak_rows(const double *data, int64_t rows, int64_t columns) {
    dak_matrix x = {data, DAK_FLOAT64, rows, columns, (int64_t)((uint64_t)columns * 8), 8};
    return x;
}

/* A row-major result. */
typedef struct dak_array {
    int64_t rows, columns;
    const double *values;
} dak_array;

typedef struct dak_bytes {
    const uint8_t *data;
    int64_t size;
} dak_bytes;

/* ---- Options ---- */

typedef enum dak_ties {
    DAK_TIES_MIDRANK = 0, /* They share their mean rank. */
    DAK_TIES_STRICT = 1   /* The paper's literal kernel: only anchors strictly between two values count. */
} dak_ties;

typedef enum dak_nan_policy {
    DAK_NAN_RAISE = 0, /* It is an error. */
    DAK_NAN_OMIT = 1   /* Each column uses the rows in which it was observed. */
} dak_nan_policy;

typedef enum dak_method {
    DAK_METHOD_DEFAULT = 0,     /* Permutation for a test, resample for a calibration. */
    DAK_METHOD_PERMUTATION = 1, /* Random orders of the rows. */
    DAK_METHOD_HAC = 2,         /* The Gaussian limit, with the paper's long-run variance over columns. */
    DAK_METHOD_WHITENED = 3,    /* The Gaussian limit, with the exact permutation variance. */
    DAK_METHOD_RESAMPLE = 4,    /* A stream replayed from random reference rows. */
    DAK_METHOD_EMPIRICAL = 5,   /* The reference's windows in their own order. */
    DAK_METHOD_ADAPTIVE = 6     /* A monitor that learns the stream's ordinary movement as it goes. */
} dak_method;

typedef enum dak_serial {
    DAK_SERIAL_AUTO = 0,        /* The data decides. */
    DAK_SERIAL_INDEPENDENT = 1, /* They do not, and p-values come from permutations. */
    DAK_SERIAL_DEPENDENT = 2    /* They may, and p-values are approximate, against fitted noise. */
} dak_serial;

typedef enum dak_kind {
    DAK_KIND_DISTRIBUTION = 0, /* The columns' distributions, in no one way. */
    DAK_KIND_LEVEL = 1,        /* The columns moved up or down. */
    DAK_KIND_SPREAD = 2,       /* The columns spread out or drew in. */
    DAK_KIND_DEPENDENCE = 3,   /* How the columns move together. */
    DAK_KIND_FEW_COLUMNS = 4,  /* Up to five of many columns changed, and the others did not. */
    DAK_KIND_SLOPE = 5,        /* The trend turned. */
    DAK_KIND_RAMP = 6,         /* The columns moved up or down over several rows. */
    DAK_KIND_FROZEN = 7,       /* A monitor's sensor keeps repeating one value. */
    DAK_KIND_MISSING = 8       /* A monitor's sensor has stopped giving values. */
} dak_kind;

/* Called on the calling thread, at most 20 times a second, with the share of the current stage that is done.
 * Return nonzero to cancel. It must return: no longjmp, no exception. */
typedef int (*dak_progress)(double fraction, void *data);

typedef struct dak_options {
    int64_t size;                   /* set by dak_options_init */
    int64_t ties;                   /* a dak_ties; midrank */
    int64_t nan_policy;             /* a dak_nan_policy; unset: omit for dak_detect and monitors, and otherwise raise */
    int64_t method;                 /* a dak_method; default */
    int64_t threads;                /* a cap; unset, DAK_NUM_THREADS or the processors available */
    int64_t seed;                   /* unset: 0 */
    double alpha;                   /* unset: 0.05 for a test, 1 / arl for a monitor */
    int64_t permutations;           /* 999 */
    int64_t bandwidth;              /* HAC lags; unset, the whole cube root of the columns */
    int64_t max_lag;                /* rows further apart are independent; 0 */
    int64_t n_changes;              /* unset: chosen by tests */
    int64_t min_size;               /* of a segment; 2 */
    double level;                   /* of a confidence set; 0.95 */
    int64_t location;               /* unset */
    int64_t window;                 /* unset: see dak_calibrate and dak_monitor_create */
    double arl;                     /* mean rows to a false alarm; unset, 500 */
    dak_progress progress;
    void *progress_data;
    int64_t chosen;                 /* kept by dak_options_choose */
    int64_t serial;                 /* a dak_serial; auto */
    int64_t time_count;             /* 0, or the number of rows */
    const double *times;            /* of the rows; neighbours with equal times are replicates */
    double time_unit;               /* the seconds in one unit of times, if they are of the calendar; 0 */
    int64_t period_count;           /* unset: seasons are found; 0: there are none */
    const double *periods;          /* of the seasons, in rows */
    int64_t at_count;               /* 0: changes are sought */
    const int64_t *at;              /* the locations of known changes, which are tested; in order */
    double fdr;                     /* the false discovery rate of dak_detect_each; 0.05 */
    int64_t sought;                 /* 1 if location was chosen from the data, and may be chance; 0 */
    double autocorrelation;         /* of the usual column, for contributions in dependent rows; unset, estimated */
    int64_t name_count;             /* 0, or the number of columns */
    const char *const *names;       /* of the columns, in UTF-8; a monitor matches columns by them */
    int64_t level_count;            /* 0 */
    const struct dak_level *levels; /* the ordered categories of some columns, for a monitor to keep */
    const char *time_zone;          /* of the times, for a monitor to keep; NULL if they have none */
} dak_options;

/* Sets the defaults. A size other than the library's is refused, here and wherever the options are read. */
dak_status dak_options_init_sized(dak_options *options, int64_t size);

static inline dak_status dak_options_init(dak_options *options) {
    return dak_options_init_sized(options, (int64_t)sizeof *options);
}

/* Sets "ties", "nan_policy" or "method" from its name in Python and R, such as "strict". A rule that was
 * set this way gives DAK_WARN_IGNORED_OPTION where an accumulator or a calibration overrules it.
 * "monitor_method" sets the method too, and takes only those of a monitor without a calibration. */
dak_status dak_options_choose(dak_options *options, const char *option, const char *value);

/* ---- Offline methods. All read ties and nan_policy. ---- */

typedef struct dak_scan_result {
    int64_t rows, columns;
    int64_t count;           /* rows - 3 */
    const int64_t *splits;   /* 2 to rows - 2 */
    const double *statistic; /* W at each split */
    const double *z;         /* W over its standard deviation under permutation */
    int64_t location;        /* argmax z */
    int64_t raw_location;    /* argmax W, the paper's estimate */
    double sigma;            /* the permutation-whitened scale */
    double delta;            /* the estimated signal factor: W at the location */
} dak_scan_result;

dak_status dak_scan(const dak_matrix *x, const dak_options *options, dak_scan_result **result);

typedef struct dak_test_result {
    double statistic, p_value, critical_value;
    int64_t reject;
    int64_t location;
    double sigma;
    int64_t method;       /* a dak_method */
    double alpha;
    int64_t permutations; /* drawn; 0 for the Gaussian methods */
    int64_t bandwidth;    /* -1 unless the method is HAC */
    int64_t max_lag;
    const dak_scan_result *scan;
    int64_t serial;       /* a dak_serial; independent, or dependent if the answer is from detect's model */
} dak_test_result;

/* Options: method, alpha, permutations, seed, bandwidth, max_lag. */
dak_status dak_test(const dak_matrix *x, const dak_options *options, dak_test_result **result);

/* The (1 - alpha) quantile of the maximum of the scan's Gaussian limit for n rows. */
dak_status dak_critical_value(int64_t n, double alpha, const dak_options *options, double *value);

typedef struct dak_segment_result {
    int64_t rows;
    int64_t count;
    const int64_t *locations;
    int64_t side;            /* rows, or 512 if there are more */
    const double *distances; /* side x side: the pair matrix, averaged over runs of rows past 512 */
    int64_t serial;          /* a dak_serial; independent, or dependent if the answer is from detect's model */
} dak_segment_result;

/* Several changes. Options: n_changes, alpha, min_size, max_lag, permutations, seed. */
dak_status dak_segment(const dak_matrix *x, const dak_options *options, dak_segment_result **result);

typedef struct dak_description {
    int64_t kind;           /* a dak_kind */
    double size;            /* in those columns, from 0 to 1; NaN if there are none */
    int64_t count;
    const int64_t *columns; /* up to five that carry the change, strongest first, from 0 */
} dak_description;

typedef struct dak_change {
    int64_t location;
    double p_value;    /* between the neighbouring changes */
    int64_t low, high; /* the first and last location of a 95% interval */
    dak_description description;
    int64_t duration;  /* the rows that a ramp takes, from its location; otherwise 1 */
    int64_t gradual;   /* drift explains it nearly as well */
} dak_change;

typedef struct dak_detect_result {
    int64_t rows, columns;
    double p_value;             /* of no change at all */
    int64_t serial;             /* a dak_serial; independent or dependent: the one that was used */
    int64_t exact;              /* every p-value is a share of permutations, and no bound or approximation */
    int64_t drifts;             /* the rows move slowly, apart from the changes */
    int64_t count;
    const dak_change *changes;
    int64_t outlier_count;
    const int64_t *outliers;    /* lone wild rows, from 0 */
    int64_t times;              /* rows, unless some share a time */
    int64_t rows_used;          /* rows, unless the number at a time changes over time */
    int64_t top_count;
    const int64_t *top_columns; /* up to 30 that changed most, from 0 */
    int64_t side;               /* times, or 512 if there are more */
    const double *distances;    /* side x side, as in dak_segment_result */
    int64_t period_count;
    const double *periods;      /* of the seasons that were fitted, in rows */
    int64_t alternative_count;
    const int64_t *alternative; /* for dependent rows, the locations that independent ones would give */
} dak_detect_result;

/* The abrupt changes in a series, whose rows may be correlated, drift or follow a season. Options: serial, alpha,
 * n_changes, min_size, permutations, seed, times, periods, at. */
dak_status dak_detect(const dak_matrix *x, const dak_options *options, dak_detect_result **result);

/* The same, with one of `times` for each row. Neighbouring rows with equal times are replicates: they are taken
 * together, and no change falls among them. Locations still count rows. Unlike the options' times, these may come in
 * any order, and how far apart they are does not matter. */
dak_status dak_detect_replicates(const dak_matrix *x, const int64_t *times, const dak_options *options,
                                 dak_detect_result **result);

typedef struct dak_effect {
    int64_t location;
    int64_t column;                                     /* from 0 */
    double before, after;                               /* the level on each side, without noise or season */
    double difference, difference_low, difference_high; /* after - before, and its 95% interval */
    double percent;                                     /* NaN unless before is clearly away from zero */
    double slope_before, slope_after;                   /* for each usual step of time */
    double spread_ratio;                                /* after over before */
    double q_value;                                     /* among the columns, and no less than the change's p-value */
    const char *summary;                                /* such as "rose from 41.2 to 45.0 (+9%)" */
} dak_effect;

typedef struct dak_fitted_segment {
    int64_t start, end;          /* the rows before it, and those up to its end */
    int64_t rows;
    int64_t column;              /* from 0 */
    double level, slope, spread; /* its mean level, its slope, and the standard deviation of its noise */
} dak_fitted_segment;

typedef struct dak_effects_result {
    int64_t effect_count;
    const dak_effect *effects;          /* change by change, and the clearest column first */
    int64_t segment_count;
    const dak_fitted_segment *segments; /* segment by segment, and the columns in order */
    int64_t rows, columns;
    const double *fitted;               /* rows x columns: level and trend, without noise or season */
} dak_effects_result;

/* What the changes that dak_detect `found` in x did to each column, in the data's units. It reads the rows, columns,
 * serial, changes and periods of `found`. x may hold only some of the columns. Options: times, as dak_detect had;
 * level. */
dak_status dak_detect_effects(const dak_matrix *x, const dak_detect_result *found, const dak_options *options,
                              dak_effects_result **result);

typedef struct dak_discovery {
    int64_t series;                /* from 0 */
    int64_t location;              /* within its series */
    int64_t kind;                  /* a dak_kind */
    int64_t column;                /* among the series' own, from 0: the one that the next four describe */
    double before, after, percent; /* as in dak_effect */
    const char *summary;
    double p_value, q_value;       /* in its series alone, and among all the series */
} dak_discovery;

typedef struct dak_unusable {
    int64_t series; /* from 0 */
    const char *reason;
} dak_unusable;

typedef struct dak_detect_each_result {
    int64_t count;
    const dak_discovery *discoveries; /* the strongest first */
    int64_t unusable_count;
    const dak_unusable *unusable;
} dak_detect_each_result;

/* dak_detect on each series, with the false discovery rate held over them all. If `count` is 0 the series are the
 * columns. Otherwise they are stacked in the rows, and each of `ends` is the number of rows up to the end of one.
 * Options: fdr, and those of dak_detect but alpha and n_changes. times and at go by the rows of x. */
dak_status dak_detect_each(const dak_matrix *x, const int64_t *ends, int64_t count, const dak_options *options,
                           dak_detect_each_result **result);

typedef struct dak_choose_columns_result {
    int64_t count;
    const int64_t *columns; /* in order, from 0 */
} dak_choose_columns_result;

/* The columns that dak_detect looks at one by one, for x a block of data that has `total` columns: all of them up to a
 * total of 2048, and beyond that at most 256. Choose from each block, and then from the chosen columns, in order. */
dak_status dak_choose_columns(const dak_matrix *x, int64_t total, const dak_options *options,
                              dak_choose_columns_result **result);

typedef struct dak_describe_changes_result {
    int64_t count;
    const dak_description *descriptions;
} dak_describe_changes_result;

/* What dak_detect says of the columns, for changes at rising locations and of the kinds that
 * dak_accumulator_detect_with gave. A change in dependence gets no columns here. Options: serial, as it was used. For
 * data in blocks, describe each block, and then the columns that those descriptions name. */
dak_status dak_describe_changes(const dak_matrix *x, const int64_t *locations, const int64_t *kinds, int64_t count,
                                const dak_options *options, dak_describe_changes_result **result);

typedef struct dak_confidence_set_result {
    int64_t count;
    const int64_t *locations;
    double level;
    int64_t serial; /* a dak_serial; independent, or dependent if the answer is from detect's model */
} dak_confidence_set_result;

/* The splits at which neither side has a change. Options: level, max_lag, permutations, seed. */
dak_status dak_confidence_set(const dak_matrix *x, const dak_options *options, dak_confidence_set_result **result);

typedef struct dak_contributions_result {
    int64_t location;
    int64_t count;             /* columns */
    const double *values;      /* each column's own W; their mean is W */
    const double *shift;       /* P(after > before) - P(after < before) */
    const int64_t *direction;  /* the sign of the shift */
    const int64_t *spread;     /* 1 if the spread clearly grew, -1 if it clearly shrank, and otherwise 0 */
    const double *averages;    /* each column's mean */
    const double *differences; /* its mean after the location, less its mean before */
    const double *p_values;    /* of no shift and no change of spread; NaN if a side has no value */
    const double *q_values;    /* the least false discovery rate at which it would be listed */
    int64_t serial;            /* a dak_serial; independent or dependent: how the p-values take the rows */
    double autocorrelation;    /* of the usual column, if the rows are dependent; otherwise 0 */
    int64_t sought;            /* chance may have chosen the location, so the p-values allow for every split */
} dak_contributions_result;

/* Options: location (unset, it is found), serial, autocorrelation, sought. */
dak_status dak_contributions(const dak_matrix *x, const dak_options *options, dak_contributions_result **result);

/* Turns p-values into Benjamini and Hochberg's q-values, in place. NaN is no test, and stays. */
dak_status dak_q_values(double *values, int64_t count);

typedef struct dak_two_sample_result {
    double discrepancy; /* W between the groups */
    double statistic;   /* its z */
    double p_value, critical_value;
    int64_t reject;
    double alpha;
    int64_t permutations;
    int64_t serial;     /* a dak_serial; independent, or dependent if the answer is from detect's model */
} dak_two_sample_result;

/* Compares the first `location` rows with the rest. Options: location, alpha, permutations, seed. */
dak_status dak_two_sample(const dak_matrix *x, const dak_options *options, dak_two_sample_result **result);

/* ---- Stored objects ----
 * Each kind has _serialize and _deserialize for bytes, _save and _load for files, and _free, which allows NULL.
 * The format is the same in every language. _save replaces its file atomically. */

typedef struct dak_accumulator dak_accumulator;
typedef struct dak_calibration dak_calibration;
typedef struct dak_monitor dak_monitor;

/* ---- Accumulators: pair sums over blocks of columns ---- */

typedef struct dak_accumulator_info {
    int64_t rows, columns;
    int64_t ties;       /* a dak_ties */
    int64_t nan_policy; /* a dak_nan_policy */
} dak_accumulator_info;

/* Options: ties, nan_policy. */
dak_status dak_accumulator_create(const dak_options *options, dak_accumulator **result);

/* Every block holds all the rows. A refused block changes nothing. */
dak_status dak_accumulator_add(dak_accumulator *accumulator, const dak_matrix *block, const dak_options *options);
dak_status dak_accumulator_merge(dak_accumulator *accumulator, const dak_accumulator *other);
dak_status dak_accumulator_describe(const dak_accumulator *accumulator, dak_accumulator_info **result);

/* These give the bits that the whole matrix would, unless they give DAK_WARN_UNEVEN_GAPS. The HAC method is
 * refused. */
dak_status dak_accumulator_scan(const dak_accumulator *accumulator, const dak_options *options,
                                dak_scan_result **result);
dak_status dak_accumulator_test(const dak_accumulator *accumulator, const dak_options *options,
                                dak_test_result **result);
dak_status dak_accumulator_segment(const dak_accumulator *accumulator, const dak_options *options,
                                   dak_segment_result **result);
dak_status dak_accumulator_confidence_set(const dak_accumulator *accumulator, const dak_options *options,
                                          dak_confidence_set_result **result);

/* The location, serial, autocorrelation and sought of dak_contributions, with no columns. For data in blocks, give
 * those as options to dak_contributions on each block, and then put all the p-values through dak_q_values. */
dak_status dak_accumulator_contributions(const dak_accumulator *accumulator, const dak_options *options,
                                         dak_contributions_result **result);

/* As dak_detect, without what needs the columns: changes in single columns, the columns' names and sizes, and outliers
 * among the values. It has only ranks, which cap the size of a step. */
dak_status dak_accumulator_detect(const dak_accumulator *accumulator, const dak_options *options,
                                  dak_detect_result **result);

/* As dak_detect, given the columns that dak_choose_columns chose. Unless those are all the columns, only changes in
 * dependence name theirs, by their places among the chosen; dak_describe_changes completes the others. */
dak_status dak_accumulator_detect_with(const dak_accumulator *accumulator, const dak_matrix *chosen,
                                       const dak_options *options, dak_detect_result **result);

/* Reads no data. It refuses what would be refused if rows x columns were added in blocks to the accumulator, or to a
 * new one if that is NULL, and `function` then ran with these options: "scan", "test", "segment", "confidence_set",
 * "contributions" or "detect". With "detect_loaded" it refuses what dak_detect would of the whole matrix. */
dak_status dak_check_blocks(const char *function, int64_t rows, int64_t columns, const dak_accumulator *accumulator,
                            const dak_options *options);

dak_status dak_accumulator_serialize(const dak_accumulator *accumulator, dak_bytes **result);
dak_status dak_accumulator_deserialize(const void *data, int64_t size, dak_accumulator **result);
dak_status dak_accumulator_save(const dak_accumulator *accumulator, const char *path);
dak_status dak_accumulator_load(const char *path, dak_accumulator **result);
void dak_accumulator_free(dak_accumulator *accumulator);

/* ---- Calibrations ---- */

typedef struct dak_settings {
    int64_t method;          /* a dak_method */
    int64_t ties;            /* a dak_ties */
    int64_t nan_policy;      /* a dak_nan_policy */
    int64_t window;          /* 0 until its first row, for an adaptive monitor */
    int64_t columns;         /* 0 until its first row, for a monitor without a calibration */
    double arl;
    double threshold, sigma; /* NaN where the method has none */
    int64_t seed;
} dak_settings;

/* Sets a threshold from rows without a change. The window defaults to 20, or to the reference's length for HAC
 * and whitened. Options: method, window, arl or alpha, seed, bandwidth, ties, nan_policy. */
dak_status dak_calibrate(const dak_matrix *reference, const dak_options *options, dak_calibration **result);
dak_status dak_calibration_describe(const dak_calibration *calibration, dak_settings **result);

dak_status dak_calibration_serialize(const dak_calibration *calibration, dak_bytes **result);
dak_status dak_calibration_deserialize(const void *data, int64_t size, dak_calibration **result);
dak_status dak_calibration_save(const dak_calibration *calibration, const char *path);
dak_status dak_calibration_load(const char *path, dak_calibration **result);
void dak_calibration_free(dak_calibration *calibration);

/* ---- Monitors. A time is the number of rows seen. ---- */

/* Alarms that belong together. */
typedef struct dak_event {
    int64_t start, end, peak; /* the times of the first, last and highest alarm */
    int64_t location;         /* as estimated at the peak */
    double statistic;         /* at the peak */
} dak_event;

typedef struct dak_step {
    int64_t time;
    int64_t ready;    /* it has rows enough to alarm */
    double statistic; /* NaN until ready */
    double p_value;   /* NaN but for the permutation method */
    int64_t alarm;
    int64_t location; /* rows of the stream before the window's best split */
    dak_event event;  /* the event so far; zeros without an alarm */
    int64_t skipped;  /* it had seen the row's time, and took nothing */
} dak_step;

/* An ordered category, and the number that stands for it. */
typedef struct dak_level {
    int64_t column;   /* from 0 */
    const char *label;
    double value;
    const char *name; /* the column's, or empty; it is not read from options */
} dak_level;

/* One of the columns that an event names. */
typedef struct dak_moved_column {
    const char *name;     /* empty if the columns have none */
    dak_effect effect;
    int64_t count;
    const double *values; /* in the account's rows */
} dak_moved_column;

/* An event of an adaptive monitor, in the stream's own units. */
typedef struct dak_account {
    double stamp, start_stamp;       /* the own times of the row after the change and of the first alarm, or NaN */
    int64_t count;
    const dak_moved_column *columns; /* those of its description */
    int64_t rows;
    const int64_t *times;            /* of the rows around it that are held */
    const double *stamps;            /* their own times, or NaN */
} dak_account;

typedef struct dak_run_result {
    int64_t count;                       /* the rows that were taken */
    const int64_t *time;
    const double *statistic, *p_value;
    const int64_t *alarm;
    const int64_t *location;
    int64_t event_count;
    const dak_event *events;             /* one that goes on in the next batch is there too, with the same start */
    double threshold, arl;
    int64_t description_count;           /* event_count for an adaptive monitor, and otherwise 0 */
    const dak_description *descriptions; /* of each event */
    const dak_account *accounts;
    const int64_t *row;                  /* the place in the batch of each row that was taken, from 0 */
    int64_t skipped;                     /* the rows whose times it had seen */
} dak_run_result;

typedef struct dak_monitor_info {
    const dak_settings *settings;
    int64_t time;
    int64_t description_count;           /* 1 once an adaptive monitor has had an event, and otherwise 0 */
    const dak_description *descriptions; /* of its latest event */
    const dak_account *accounts;
    int64_t skipped;                     /* all the rows whose times it had seen */
    double last_time;                    /* of a row, or NaN; like all stamps, in seconds unless time_unit is 0 */
    double time_unit;                    /* as they were last given; the zone may be empty */
    const char *time_zone;
    int64_t period_count;
    const double *periods;               /* of the seasons that it fits now, in rows */
    int64_t named;                       /* its columns have names */
    int64_t level_count;
    const dak_level *levels;
} dak_monitor_info;

/* With a NULL calibration the monitor is adaptive: it learns the stream as it goes, and dak_monitor_describe tells
 * what its latest event was. Options: arl or alpha, periods, nan_policy.
 * With window, seed, ties or DAK_METHOD_PERMUTATION it alarms when its window's permutation p-value is at most
 * 1 / arl. The window is then 30 by default. With a calibration the only option is nan_policy. */
dak_status dak_monitor_create(const dak_calibration *calibration, const dak_options *options, dak_monitor **result);

/* Takes a matrix of one row. A row that is refused, or for which memory runs out, changes nothing. */
dak_status dak_monitor_step(dak_monitor *monitor, const dak_matrix *row, dak_step *step);

/* The same, with options: times, time_unit, time_zone, names, levels. A row whose time the monitor has passed is
 * skipped. Columns are matched by name: one that is left out is missing, and an unknown one is refused. */
dak_status dak_monitor_step_with(dak_monitor *monitor, const dak_matrix *row, const dak_options *options,
                                 dak_step *step);

/* Equals stepping with options, in the order of the times. If any row is refused none is taken; if it is cancelled
 * or runs out of memory, the rows so far have been. */
dak_status dak_monitor_run(dak_monitor *monitor, const dak_matrix *rows, const dak_options *options,
                           dak_run_result **result);

/* The scan of the current window. */
dak_status dak_monitor_scan(const dak_monitor *monitor, dak_scan_result **result);
dak_status dak_monitor_reset(dak_monitor *monitor);
dak_status dak_monitor_describe(const dak_monitor *monitor, dak_monitor_info **result);

dak_status dak_monitor_serialize(const dak_monitor *monitor, dak_bytes **result);
dak_status dak_monitor_deserialize(const void *data, int64_t size, dak_monitor **result);
dak_status dak_monitor_save(const dak_monitor *monitor, const char *path);
dak_status dak_monitor_load(const char *path, dak_monitor **result);
void dak_monitor_free(dak_monitor *monitor);

/* ---- Planning ---- */

/* K(n), over the splits 2 to n - 2. */
dak_status dak_null_covariance(int64_t n, dak_array **result);

typedef struct dak_expected_scan_result {
    int64_t count;
    const int64_t *splits;
    const double *shape; /* Lambda */
    const double *mean;  /* Lambda times delta */
    double gap;          /* 1 less the largest Lambda away from the change */
} dak_expected_scan_result;

dak_status dak_expected_scan(int64_t n, int64_t location, double delta, dak_expected_scan_result **result);

/* The signal factor of a "gaussian_shift" (sizes in standard deviations) or a "cauchy_scale" change (ratios),
 * averaged over the sizes. With n rows it has the factor (n - 1) / n; n may be DAK_UNSET. */
dak_status dak_signal_factor(const char *change, const double *sizes, int64_t count, int64_t n, double *delta);

typedef struct dak_study {
    int64_t size;          /* set by dak_study_init */
    int64_t n, location;
    double delta;
    double sigma;          /* the null scale; unset, that of independent continuous coordinates */
    double variance_bound; /* on d Var W(t); 16, which holds for any independent coordinates */
} dak_study;

dak_status dak_study_init_sized(dak_study *study, int64_t size);

static inline dak_status dak_study_init(dak_study *study) {
    return dak_study_init_sized(study, (int64_t)sizeof *study);
}

typedef struct dak_power_result {
    double power;              /* local power, under the Gaussian null law */
    double power_bound;        /* the paper's lower bound on the power of its test */
    double localization_bound; /* its lower bound on the chance that raw_location is exact */
    double sigma;
} dak_power_result;

/* For d coordinates. Options of both: method, alpha. */
dak_status dak_power(const dak_study *study, int64_t d, const dak_options *options, dak_power_result **result);
dak_status dak_dimension_needed(const dak_study *study, double power, const dak_options *options, int64_t *d);

typedef struct dak_monitor_bounds_result {
    double run_length_lower, run_length_upper;
    double delay_upper;
    double worst_delay_lower, worst_delay_upper;
    double exceedance; /* the chance that a window wholly after the change alarms */
} dak_monitor_bounds_result;

/* detection: the chance of an alarm while the window holds the change. sigma_ratio: the scale after the change
 * over that before. Options: window (30), arl or alpha. */
dak_status dak_monitor_bounds(double detection, double sigma_ratio, const dak_options *options,
                              dak_monitor_bounds_result **result);

/* One of the paper's twelve examples, such as "cauchy_scale". location = n gives no change. Options: seed. */
dak_status dak_simulate(const char *example, int64_t n, int64_t d, int64_t location, const dak_options *options,
                        dak_array **result);

#ifdef __cplusplus
}
#endif

#endif
