/* Prints what a save syncs, by standing in for the C library's fsync. */
#include "check.h"

#include <sys/stat.h>

int fsync(int file) {
    struct stat status;
    CHECK(fstat(file, &status) == 0);
    CHECK((access("state", F_OK) == 0) == S_ISDIR(status.st_mode));
    puts(S_ISDIR(status.st_mode) ? "folder" : "file");
    return 0;
}

int main(void) {
    dak_monitor *monitor;
    monitor = window_monitor();
    OK(dak_monitor_save(monitor, "state"));
    dak_monitor_free(monitor);
    return 0;
}
