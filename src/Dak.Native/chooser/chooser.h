/* NativeAOT fixes the instruction set as it compiles, so the core is built once for each vector width. The library
 * that programs link holds the baseline build and this chooser. Each wider build is a file beside it. */
#ifndef DAK_CHOOSER_H
#define DAK_CHOOSER_H

#include "../host/host.h"
#include "dak.h"

typedef enum { BASELINE, AVX2, AVX512 } vector_build;

/* The entry points that C# gives to this build. */
#define FUNCTION(type, name, parameters, arguments) type core_##name parameters;
#include "exports.h"

typedef struct {
    const char *sources; /* a hash, which tells a file from another release */
#define FUNCTION(type, name, parameters, arguments) type (*name) parameters;
#include "exports.h"
} core_table;

/* This file's build. It is all that a wide one exports. */
extern const core_table dak_core_table;

/* The widest build that this processor and its system can run. */
vector_build widest_supported(void);

/* DAK_VECTOR_BUILD if it names no build, and otherwise empty. */
const char *refused_vector_setting(void);

#endif
