/* Takes the place of chooser.c in a wide build, which runs only if the setting was understood. */
#include "chooser.h"

const char *refused_vector_setting(void) { return ""; }
