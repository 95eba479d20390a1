/* Saves and loads a monitor of so many columns, with a write and a pread that are as strict as those of macOS. */
#include "check.h"

#include <errno.h>
#include <limits.h>
#include <sys/syscall.h>

static long writes, reads;

ssize_t write(int file, const void *data, size_t size) {
    writes++;
    return size > INT_MAX ? (errno = EINVAL, -1) : syscall(SYS_write, file, data, size);
}

ssize_t pread(int file, void *data, size_t size, off_t offset) {
    reads++;
    return size > INT_MAX ? (errno = EINVAL, -1) : syscall(SYS_pread64, file, data, size, offset);
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    EXAMPLE(x, 7, atol(arguments[1]));
    dak_monitor *monitor;
    dak_step before, after;
    dak_matrix row;
    monitor = window_monitor();
    for (int k = 0; k < 30; k++) row = row_of(x, k), OK(dak_monitor_step(monitor, &row, &before));
    OK(dak_monitor_save(monitor, "state"));
    OK(dak_monitor_step(monitor, &row, &before));
    dak_monitor_free(monitor);

    OK(dak_monitor_load("state", &monitor));
    OK(dak_monitor_step(monitor, &row, &after));
    CHECK(after.ready && after.time == 31 && after.statistic == before.statistic);

    /* One read is the header's. */
    CHECK(writes > 1 && reads > 2);
    return 0;
}
