/* Calls exit while other threads are deep in the library, each with a worker of its own. */
#include "check.h"

#include <pthread.h>

static dak_matrix data;

static void *test_for_hours(void *unused) {
    dak_options options;
    dak_test_result *result;
    OK(dak_options_init(&options));
    options.permutations = 10000000, options.threads = 2;
    for (;;) OK(dak_test(&data, &options, &result));
    return unused;
}

static void *detect_and_watch(void *unused) {
    for (;;) detected(&data, DAK_SERIAL_AUTO), watched(data);
    return unused;
}

/* The threads go on after the library's own exit handlers, which were registered later and so ran sooner. */
static void linger(void) { usleep(200000); }

int main(void) {
    CHECK(atexit(linger) == 0);
    EXAMPLE(x, 300, 50);
    pthread_t thread;
    data = x;
    for (int k = 0; k < 8; k++)
        CHECK(pthread_create(&thread, NULL, k % 2 ? detect_and_watch : test_for_hours, NULL) == 0);
    usleep(600000);
    exit(0);
}
