/* A handle is an ALTREP raw vector: it owns a native object, and its bytes are that object's saved state, made when
 * someone looks. So saveRDS and parallel write plain bytes, from which R code revives the object on next use. */
#include <string.h>

#include "shim.h"

#include <R_ext/Altrep.h>

static R_altrep_class_t handle_class;

static const char *const kind_tags[] = {"dak_accumulator", "dak_calibration", "dak_monitor"};

/* Calls dak_<kind>_<action>. */
#define BY_KIND(kind, action, ...)                             \
    ((kind) == ACCUMULATOR   ? dak_accumulator_##action(__VA_ARGS__) \
     : (kind) == CALIBRATION ? dak_calibration_##action(__VA_ARGS__) \
                             : dak_monitor_##action(__VA_ARGS__))

static handle_kind kind_of(SEXP pointer) {
    SEXP tag = R_ExternalPtrTag(pointer);
    if (tag == Rf_install(kind_tags[ACCUMULATOR])) return ACCUMULATOR;
    return tag == Rf_install(kind_tags[CALIBRATION]) ? CALIBRATION : MONITOR;
}

static void finalize(SEXP pointer) {
    handle_kind kind = kind_of(pointer);
    BY_KIND(kind, free, R_ExternalPtrAddr(pointer));
    R_ClearExternalPtr(pointer);
}

static int is_handle(SEXP x, handle_kind kind) {
    return ALTREP(x) && TYPEOF(R_altrep_data1(x)) == EXTPTRSXP
        && R_ExternalPtrTag(R_altrep_data1(x)) == Rf_install(kind_tags[kind]);
}

/* Anything else gives NULL, which the library refuses by name. */
void *object_of(SEXP handle, handle_kind kind) {
    return is_handle(handle, kind) ? R_ExternalPtrAddr(R_altrep_data1(handle)) : NULL;
}

void *object_to_change(SEXP handle, handle_kind kind) {
    if (is_handle(handle, kind)) R_set_altrep_data2(handle, R_NilValue);
    return object_of(handle, kind);
}

/* Made before the native object, so that a failed R allocation cannot leak one. */
SEXP new_handle(handle_kind kind) {
    SEXP pointer = PROTECT(R_MakeExternalPtr(NULL, Rf_install(kind_tags[kind]), R_NilValue));
    R_RegisterCFinalizer(pointer, finalize);
    SEXP handle = R_new_altrep(handle_class, pointer, R_NilValue);
    UNPROTECT(1);
    return handle;
}

void adopt(SEXP handle, void *object) { R_SetExternalPtrAddr(R_altrep_data1(handle), object); }

static SEXP saved_bytes(SEXP handle) {
    if (Rf_isNull(R_altrep_data2(handle))) {
        handle_kind kind = kind_of(R_altrep_data1(handle));
        void *object = object_of(handle, kind);
        dak_bytes *bytes = NULL;
        if (object && BY_KIND(kind, serialize, object, &bytes) != DAK_OK) Rf_error("%s", dak_last_error());
        R_set_altrep_data2(handle, object ? take_result(NULL, bytes) : Rf_allocVector(RAWSXP, 0));
    }
    return R_altrep_data2(handle);
}

static R_xlen_t handle_length(SEXP handle) { return XLENGTH(saved_bytes(handle)); }

static void *handle_data(SEXP handle, Rboolean writable) {
    (void)writable;
    return RAW(saved_bytes(handle));
}

/* The class is tied to no DllInfo, so R keeps its methods when the package is unloaded. The code stays mapped. */
void register_handles(void) {
    if (handle_class.ptr) return;
    handle_class = R_make_altraw_class("dak_handle", "dakscan", NULL);
    R_PreserveObject(handle_class.ptr);
    R_set_altrep_Length_method(handle_class, handle_length);
    R_set_altvec_Dataptr_method(handle_class, handle_data);
}

/* The library takes UTF-8 on Windows, and elsewhere the bytes that the system takes. */
static const char *path_of(SEXP path) {
#ifdef _WIN32
    return Rf_translateCharUTF8(Rf_asChar(path));
#else
    return Rf_translateChar(Rf_asChar(path));
#endif
}

static SEXP restore(handle_kind kind, SEXP source) {
    SEXP handle = PROTECT(new_handle(kind));
    void *object = NULL, *target = &object;
    dak_status status = TYPEOF(source) == RAWSXP ? BY_KIND(kind, deserialize, RAW(source), XLENGTH(source), target)
                                                 : BY_KIND(kind, load, path_of(source), target);
    adopt(handle, object);
    UNPROTECT(1);
    return outcome(status, handle);
}

SEXP call_stored(SEXP action, SEXP kind_name, SEXP handle, SEXP argument) {
    const char *verb = text_of(action), *name = text_of(kind_name);
    handle_kind kind = strcmp(name, "accumulator") == 0 ? ACCUMULATOR
        : strcmp(name, "calibration") == 0 ? CALIBRATION : MONITOR;
    void *object = object_of(handle, kind);
    dak_bytes *bytes = NULL;

    if (strcmp(verb, "is_handle") == 0) return Rf_ScalarLogical(is_handle(handle, kind));
    if (strcmp(verb, "restore") == 0) return restore(kind, argument);
    if (strcmp(verb, "save") == 0) return outcome(BY_KIND(kind, save, object, path_of(argument)), R_NilValue);
    if (strcmp(verb, "close") == 0) {
        if (object_to_change(handle, kind)) finalize(R_altrep_data1(handle));
        return R_NilValue;
    }
    dak_status status = BY_KIND(kind, serialize, object, &bytes);
    return result_outcome(status, NULL, bytes);
}
