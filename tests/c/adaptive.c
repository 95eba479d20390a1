/* An adaptive monitor leaves the resident set where it was, and no mutation of what it saved can crash it. */
#include "check.h"

#include "mutation.h"

enum { ROWS = 300, COLUMNS = 6 };

static dak_matrix data;

static int64_t alarms_in(dak_monitor *monitor, int64_t first, int64_t steps) {
    int64_t alarms = 0;
    for (int64_t k = first; k < first + steps; k++) {
        dak_step step;
        dak_monitor_info *info;
        dak_matrix row = row_of(data, k % ROWS);
        OK(dak_monitor_step(monitor, &row, &step));
        OK(dak_monitor_describe(monitor, &info));
        CHECK(!step.alarm || step.event.start == 0 || info->description_count == 1);
        dak_free(info);
        alarms += step.alarm;
    }
    return alarms;
}

/* Returns how many mutants opened. */
static long fuzz(const dak_bytes *saved, int64_t time, long rounds) {
    uint8_t *bytes = malloc((size_t)saved->size);
    long opened = 0;
    for (; rounds > 0; rounds--) {
        dak_monitor *monitor;
        uint64_t words = (uint64_t)(saved->size - 28) / 8, spans[] = {40, 440, words};
        memcpy(bytes, saved->data, (size_t)saved->size);
        for (uint64_t edits = 1 + draw(3); edits > 0; edits--) {
            uint64_t word = draw(3) ? odd_word() : draw(200);
            memcpy(bytes + 24 + 8 * draw(spans[draw(3)]), &word, 8);
        }
        mend(bytes, saved->size);
        dak_status status = dak_monitor_deserialize(bytes, saved->size, &monitor);
        CHECK(status == DAK_OK || status == DAK_BAD_FORMAT);
        if (status == DAK_OK) {
            alarms_in(monitor, time, 3);
            dak_monitor_free(monitor);
            opened++;
        }
    }
    free(bytes);
    return opened;
}

int main(int count, char **arguments) {
    static double values[ROWS * COLUMNS];
    const int64_t saves[] = {20, 99, 102, 106, 198};
    dak_options options;
    dak_monitor *monitor;
    CHECK(count == 2);

    /* The rows come round again and again, and are not to be learnt as a season. */
    OK(dak_options_init(&options));
    options.period_count = 0;
    OK(dak_monitor_create(NULL, &options, &monitor));
    for (int k = 0; k < ROWS * COLUMNS; k++) values[k] = (double)draw(1000) + 2000 * (k / COLUMNS / 100);
    data = dak_rows(values, ROWS, COLUMNS);

    int64_t time = 0;
    for (int k = 0; k < 5; time = saves[k++]) {
        dak_bytes *saved;
        alarms_in(monitor, time, saves[k] - time);
        OK(dak_monitor_serialize(monitor, &saved));
        CHECK(fuzz(saved, saves[k], atol(arguments[1])) > atol(arguments[1]) / 10);
        dak_free(saved);
    }

    alarms_in(monitor, time, 1000);
    long before = memory_in_use("VmRSS");
    CHECK(alarms_in(monitor, time + 1000, 5000) >= 50);
    CHECK(memory_in_use("VmRSS") - before < 256 * 1024);
    return 0;
}
