#ifndef DAK_WINDOWS_PATHS_H
#define DAK_WINDOWS_PATHS_H

#include <windows.h>

#include "../host.h"

/* The most characters that Windows takes in a path, and room for a suffix. That is too much for a host's stack. */
enum { LONGEST_PATH = 32768, PATH_ROOM = LONGEST_PATH + 64 };

/* Makes a UTF-8 path absolute, in the form that may be longer than MAX_PATH. Gives 0 or an errno. */
int widen_path(const char *path, WCHAR wide[PATH_ROOM]);

/* GetLastError as an errno. */
int last_errno(void);

#endif
