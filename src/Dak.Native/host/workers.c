/* Threads that start and end within a call. */
#include "host.h"

/* Workers claim their items, so one that cannot be started only leaves more for the others. */
void host_launch(void (*body)(void *, int), void *state, int count) {
    worker workers[MAX_WORKERS];
    int started = 1;

    /* A thread allocates a little as it enters the runtime, and if that fails the process ends. So ask first. */
    while (count > 1 && !host_has_room_for((size_t)count - 1)) count /= 2;
    for (; started < count && started < MAX_WORKERS; started++) {
        workers[started] = (worker){.body = body, .state = state, .index = started};
        if (!host_try_start(&workers[started])) break;
    }

    body(state, 0);
    for (int k = 1; k < started; k++) host_join(&workers[k]);
}
