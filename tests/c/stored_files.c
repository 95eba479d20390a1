/* Goes on from the files of format 1, in the folder that is given. */
#include "check.h"

int main(int count, char **arguments) {
    EXAMPLE(x, 40, 300);
    dak_monitor *monitor;
    dak_calibration *calibration;
    dak_accumulator *sums;
    dak_run_result *run;
    dak_scan_result *scan;
    dak_settings *settings;

    CHECK(count == 2 && chdir(arguments[1]) == 0);
    OK(dak_monitor_load("monitor.dak", &monitor));
    OK(dak_calibration_load("calibration.dak", &calibration));
    OK(dak_accumulator_load("accumulator.dak", &sums));
    x.columns = 20;
    OK(dak_monitor_run(monitor, &x, NULL, &run));
    OK(dak_calibration_describe(calibration, &settings));
    OK(dak_accumulator_scan(sums, NULL, &scan));
    for (int64_t k = 0; k < run->count; k++)
        printf("%ld %a %a\n", (long)run->time[k], run->statistic[k], run->p_value[k]);
    for (const dak_event *event = run->events; event < run->events + run->event_count; event++)
        printf(
            "event %ld %ld %ld %ld\n", (long)event->start, (long)event->end, (long)event->peak, (long)event->location);
    printf("%ld %a %a\n%ld %a\n", (long)settings->window, settings->threshold, settings->sigma, (long)scan->location,
        scan->delta);
    return 0;
}
