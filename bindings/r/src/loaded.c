/* Keeps the shim in memory after R unloads the package, since live handles still call their finalizers here.
 * R's headers clash with Windows', so this file includes none of them. */
#define _GNU_SOURCE
#ifdef _WIN32
#include <windows.h>

void stay_loaded(void) {
    static const WCHAR inside = 0;
    HMODULE self;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &inside, &self);
}
#else
#include <dlfcn.h>

void stay_loaded(void) {
    static const char inside = 0;
    Dl_info self;
    if (dladdr(&inside, &self)) dlopen(self.dli_fname, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
}
#endif
