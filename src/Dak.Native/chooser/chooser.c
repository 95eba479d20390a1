/* The functions of dak.h, each of which passes its call to the chosen build. */
#include <string.h>

#include "chooser.h"

static const char *const build_names[] = {[BASELINE] = "baseline", [AVX2] = "avx2", [AVX512] = "avx512"};

static const core_table *chosen_core = &dak_core_table;
static char refused[64];

const char *refused_vector_setting(void) { return refused; }

static vector_build widest_allowed(void) {
    const char *setting = host_setting("DAK_VECTOR_BUILD");
    if (!setting || !*setting) return AVX512;
    for (int build = BASELINE; build <= AVX512; build++)
        if (strcmp(setting, build_names[build]) == 0) return (vector_build)build;

    for (size_t k = 0; k < sizeof refused - 1 && setting[k]; k++) refused[k] = setting[k];
    return BASELINE;
}

/* All builds give the same bits, so one that is missing or out of date costs only time. */
static void choose(void) {
    vector_build allowed = widest_allowed(), supported = widest_supported();
    for (int build = (int)(allowed < supported ? allowed : supported); build > BASELINE; build--) {
        const core_table *wide = host_find_in_build(build_names[build], "dak_core_table");
        if (wide && strcmp(wide->sources, dak_core_table.sources) == 0) {
            chosen_core = wide;
            return;
        }
    }
}

#ifdef _WIN32
#include <windows.h>

static BOOL CALLBACK choose_once(INIT_ONCE *once, void *unused, void **no_result) {
    (void)once, (void)unused, (void)no_result;
    choose();
    return TRUE;
}

/* A DLL may not load another while it is being loaded, so the choice waits for the first call. */
static const core_table *core(void) {
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    InitOnceExecuteOnce(&once, choose_once, NULL, NULL);
    return chosen_core;
}
#else
/* By the first call the host may have changed its folder, or be about to fork. */
__attribute__((constructor)) static void choose_on_loading(void) { choose(); }

static const core_table *core(void) { return chosen_core; }
#endif

#define FUNCTION(type, name, parameters, arguments) type name parameters { return core()->name arguments; }
#define PROCEDURE(name, parameters, arguments) void name parameters { core()->name arguments; }
#include "exports.h"
