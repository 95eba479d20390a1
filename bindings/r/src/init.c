#include "shim.h"

#define ROUTINE(name, count) {#name, (DL_FUNC)(void (*)(void))name, count}

static const R_CallMethodDef routines[] = {
    ROUTINE(call_offline, 3), ROUTINE(call_create, 3), ROUTINE(call_handle, 4), ROUTINE(call_planning, 3),
    ROUTINE(call_stored, 4), ROUTINE(call_check_blocks, 4), ROUTINE(call_choose, 3), ROUTINE(call_describe, 4),
    ROUTINE(call_effects, 4), ROUTINE(call_each, 3), ROUTINE(call_q_values, 1), {NULL, NULL, 0}};

void R_init_dakscan(DllInfo *dll) {
    R_registerRoutines(dll, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
    stay_loaded();
    register_handles();
}
