/* Saves and loads under awkward names, in an empty folder. It runs on every system. */
#include "check.h"

#include <errno.h>

static int64_t time_in(const char *path) {
    dak_monitor *monitor;
    dak_monitor_info *info;
    OK(dak_monitor_load(path, &monitor));
    OK(dak_monitor_describe(monitor, &info));
    return info->time;
}

static void check_refused(dak_status status, const char *words, int error) {
    REFUSED(status, DAK_FILE_ERROR, words);
    CHECK(dak_last_error_info()->system_error == error);
}

int main(void) {
    EXAMPLE(x, 20, 30);
    char long_name[256] = {0};
    const char *names[] = {"plain.dak", "données 変化 📈.dak", "./with ; & %s.dak", long_name};
    dak_monitor *monitor, *loaded;
    dak_step step;
    int64_t time = 0;

    /* The longest name that there can be. With its folder, it is longer than Windows' MAX_PATH. */
    memset(long_name, 'n', sizeof long_name - 1);
    monitor = window_monitor();
    for (int round = 0; round < 2; round++) {
        for (int k = 0; k < 4; k++) {
            dak_matrix row = row_of(x, time++);
            OK(dak_monitor_step(monitor, &row, &step));
            OK(dak_monitor_save(monitor, names[k]));
            CHECK(time_in(names[k]) == time);
        }
    }

    check_refused(dak_monitor_load("absent é.dak", &loaded), "'absent é.dak': No such file or directory", ENOENT);
    check_refused(dak_monitor_save(monitor, "absent/state"), "could not write", ENOENT);
    check_refused(dak_monitor_load(".", &loaded), "Is a directory", EISDIR);
    check_refused(dak_monitor_save(monitor, "."), "Is a directory", EISDIR);
#ifdef _WIN32
    check_refused(dak_monitor_save(monitor, "latin \xe9.dak"), "not UTF-8", EILSEQ);
    check_refused(dak_monitor_save(monitor, "NUL"), "could not write", EINVAL);
#endif
    return 0;
}
