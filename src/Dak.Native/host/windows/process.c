#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#include "../host.h"

/* The most characters that Windows takes in a path, and room for a suffix. That is too much for a host's stack. */
enum { LONGEST_PATH = 32768, PATH_ROOM = LONGEST_PATH + 64 };

enum { LONGEST_NAME = 32, LONGEST_SETTING = 64 };

/* Not getenv, since a host on another C library keeps another copy of the environment. */
const char *host_setting(const char *name) {
    static PER_THREAD char text[3 * LONGEST_SETTING];
    WCHAR wide_name[LONGEST_NAME], wide[LONGEST_SETTING];
    MultiByteToWideChar(CP_UTF8, 0, name, -1, wide_name, LONGEST_NAME);
    DWORD length = GetEnvironmentVariableW(wide_name, wide, LONGEST_SETTING);
    if (length == 0) return NULL;
    if (length >= LONGEST_SETTING) return "(a long text)";
    WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, sizeof text, NULL, NULL);
    return text;
}

static int path_of_build(const char *build, WCHAR path[PATH_ROOM]) {
    static const WCHAR inside = 0;
    WCHAR name[LONGEST_NAME];
    HMODULE self;
    DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    if (!GetModuleHandleExW(flags, &inside, &self) || !GetModuleFileNameW(self, path, LONGEST_PATH)) return 0;

    WCHAR *last_slash = wcsrchr(path, L'\\');
    if (!last_slash || !MultiByteToWideChar(CP_UTF8, 0, build, -1, name, LONGEST_NAME)) return 0;
    wcscat(wcscat(wcscpy(last_slash, L"\\dak-"), name), L".dll");
    return 1;
}

const void *host_find_in_build(const char *build, const char *symbol) {
    WCHAR *path = malloc(PATH_ROOM * sizeof *path);
    HMODULE library = path && path_of_build(build, path) ? LoadLibraryW(path) : NULL;
    free(path);
    return library ? (const void *)(uintptr_t)GetProcAddress(library, symbol) : NULL;
}
