/* Mutates saved states, mends most checksums so that the fields are reached, and uses whatever loads.
 * The address space is capped, so a huge allocation shows as DAK_OUT_OF_MEMORY, which fails. */
#include "check.h"

#include <math.h>
#include <sys/resource.h>

#include "mutation.h"

enum { SEEDS = 8, ROOM = 8192 };

static dak_matrix data;
static dak_options either_route[2];
static long loaded;

static int64_t mutate(uint8_t *bytes, int64_t size) {
    for (uint64_t edits = 1 + draw(3); edits > 0 && size >= 36; edits--) {
        uint64_t words = (uint64_t)(size - 28) / 8;
        uint64_t word = odd_word();
        switch (draw(8)) {
        case 0: size = (int64_t)draw(ROOM); break;
        case 1: size = 28 + 8 * (int64_t)draw(words + 9 < ROOM / 8 - 4 ? words + 9 : words); break;
        case 2: bytes[draw(16)] = (uint8_t)draw(5); break;
        case 3: bytes[draw((uint64_t)size)] ^= (uint8_t)(1 << draw(8)); break;
        default: memcpy(bytes + 24 + 8 * draw(draw(4) && words > 15 ? 15 : words), &word, 8);
        }
    }
    if (size >= 28 && draw(8)) mend(bytes, size);
    return size;
}

static int opened(dak_status status) {
    CHECK(status == DAK_OK || status == DAK_BAD_FORMAT);
    loaded += status == DAK_OK;
    return status == DAK_OK;
}

static void use_monitor(dak_monitor *monitor) {
    dak_matrix row = row_of(data, (int64_t)draw(40));
    dak_bytes *bytes;
    dak_monitor *copy;
    dak_step step;
    dak_status status = dak_monitor_step(monitor, &row, &step);
    CHECK(status == DAK_OK || status == DAK_INVALID_DATA);
    OK(dak_monitor_serialize(monitor, &bytes));
    OK(dak_monitor_deserialize(bytes->data, bytes->size, &copy));
    dak_free(bytes);
    dak_monitor_free(copy);
    dak_monitor_free(monitor);
}

static void use(const uint8_t *bytes, int64_t size) {
    dak_monitor *monitor;
    dak_calibration *calibration;
    dak_accumulator *sums;
    dak_segment_result *segments;
    dak_detect_result *detection;
    if (opened(dak_monitor_deserialize(bytes, size, &monitor))) use_monitor(monitor);
    if (opened(dak_calibration_deserialize(bytes, size, &calibration))) {
        OK(dak_monitor_create(calibration, NULL, &monitor));
        use_monitor(monitor);
        dak_calibration_free(calibration);
    }
    if (opened(dak_accumulator_deserialize(bytes, size, &sums))) {
        dak_status status = dak_accumulator_segment(sums, NULL, &segments);
        CHECK(status == DAK_OK || status == DAK_INVALID_DATA);
        dak_free(segments);
        CHECK(dak_accumulator_detect(sums, &either_route[draw(2)], &detection) == status);
        dak_free(detection);
        dak_accumulator_free(sums);
    }
}

int main(int count, char **arguments) {
    EXAMPLE(x, 40, 3);
    static uint8_t bytes[ROOM];
    dak_bytes *seeds[SEEDS];
    dak_options options;
    dak_monitor *monitor;
    dak_calibration *calibration;
    dak_accumulator *sums;
    dak_run_result *run;
    data = x;
    OK(dak_options_init(&options));
    either_route[0] = either_route[1] = options;
    either_route[1].serial = DAK_SERIAL_DEPENDENT;
    options.window = 8, options.arl = 10;
    OK(dak_monitor_create(NULL, &options, &monitor));
    OK(dak_monitor_serialize(monitor, &seeds[0]));
    OK(dak_monitor_run(monitor, &x, NULL, &run));
    OK(dak_monitor_serialize(monitor, &seeds[1]));
    OK(dak_calibrate(&x, &options, &calibration));
    OK(dak_calibration_serialize(calibration, &seeds[2]));
    x.rows = 6;
    OK(dak_monitor_create(calibration, NULL, &monitor));
    OK(dak_monitor_run(monitor, &x, NULL, &run));
    OK(dak_monitor_serialize(monitor, &seeds[3]));
    OK(dak_accumulator_create(NULL, &sums));
    OK(dak_accumulator_serialize(sums, &seeds[4]));
    OK(dak_accumulator_add(sums, &x, NULL));
    OK(dak_accumulator_serialize(sums, &seeds[5]));

    /* Gaps make format 2. */
    double gappy[40 * 3];
    for (int k = 0; k < 40 * 3; k++) gappy[k] = k % 7 == 0 && k < 20 ? NAN : ((const double *)data.data)[k];
    x = dak_rows(gappy, 40, 3);
    options.nan_policy = DAK_NAN_OMIT;
    OK(dak_calibrate(&x, &options, &calibration));
    OK(dak_calibration_serialize(calibration, &seeds[6]));
    x.rows = 9;
    OK(dak_accumulator_create(&options, &sums));
    OK(dak_accumulator_add(sums, &x, NULL));
    OK(dak_accumulator_serialize(sums, &seeds[7]));
    CHECK(seeds[6]->data[8] == 2 && seeds[7]->data[8] == 2);

    struct rlimit cap = {(rlim_t)memory_in_use("VmSize") + (256 << 20), RLIM_INFINITY};
    CHECK(count == 2 && setrlimit(RLIMIT_AS, &cap) == 0);
    for (long round = atol(arguments[1]); round > 0; round--) {
        const dak_bytes *seed = seeds[draw(SEEDS)];
        memcpy(bytes, seed->data, (size_t)seed->size);
        use(bytes, mutate(bytes, seed->size));
    }
    printf("%ld\n", loaded);
    return 0;
}
