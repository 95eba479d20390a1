#include "chooser.h"

#define QUOTE(word) #word
#define TEXT_OF(macro) QUOTE(macro)

const core_table dak_core_table = {
    TEXT_OF(SOURCES_HASH),
#define FUNCTION(type, name, parameters, arguments) core_##name,
#include "exports.h"
};
