#include <windows.h>

#include "../host.h"

int host_has_room_for(size_t threads) {
    void *room = VirtualAlloc(NULL, threads * WORKER_MEMORY, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    return room && VirtualFree(room, 0, MEM_RELEASE);
}

static DWORD WINAPI run_worker(void *argument) {
    worker *self = argument;
    self->body(self->state, self->index);
    return 0;
}

int host_try_start(worker *self) {
    HANDLE thread = CreateThread(NULL, WORKER_STACK, run_worker, self, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    self->thread = (uintptr_t)thread;
    return thread != NULL;
}

void host_join(worker *self) {
    WaitForSingleObject((HANDLE)self->thread, INFINITE);
    CloseHandle((HANDLE)self->thread);
}

/* The mask is empty if the process spans several groups of processors. */
int host_affinity(void) {
    DWORD_PTR allowed, all;
    int count = 0;
    if (!GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all)) return MAX_WORKERS;
    for (; allowed; allowed >>= 1) count += (int)(allowed & 1);
    return count > 0 ? count : MAX_WORKERS;
}
