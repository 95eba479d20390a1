# Monitors, calibrations and accumulators are environments, changed in place, that hold a native handle.

new_stored <- function(kind, handle, layout = NULL) {
  structure(list2env(list(handle = handle, layout = layout), parent = emptyenv()),
            class = c(paste0("dak_", kind), "dak_stored"))
}

check_kind <- function(object, kind, argument = kind) {
  if (!is.environment(object) || !inherits(object, paste0("dak_", kind))) {
    refuse(argument, " must be a dak_", kind, ", not of class '", class(object)[1], "'")
  }
}

handle_of <- function(object, kind, argument = kind) {
  check_kind(object, kind, argument)
  handle <- .subset2(object, "handle")
  if (is.null(handle)) refuse("the ", kind, " is closed")
  if (.Call(call_stored, "is_handle", kind, handle, NULL)) return(handle)
  if (!is.raw(handle)) refuse("the ", kind, " is stale: it holds neither a live object nor saved bytes")
  # readRDS left the saved bytes in the handle's place.
  assign("handle", settle(.Call(call_stored, "restore", kind, NULL, handle)), envir = object)
  .subset2(if (kind == "monitor") migrate_layout(object) else object, "handle")
}

kind_of <- function(object) sub("^dak_", "", class(object)[1])

as_path <- function(path) path.expand(as_text("path", path))

save_stored <- function(object, kind, path) {
  invisible(settle(.Call(call_stored, "save", kind, handle_of(object, kind), as_path(path))))
}

restore <- function(kind, source) new_stored(kind, settle(.Call(call_stored, "restore", kind, NULL, source)))

from_bytes <- function(kind, data) if (is.raw(data)) restore(kind, data) else refuse("data must be a raw vector")

to_bytes <- function(object, kind) settle(.Call(call_stored, "serialize", kind, handle_of(object, kind), NULL))

close_stored <- function(object, kind) {
  check_kind(object, kind)
  .Call(call_stored, "close", kind, .subset2(object, "handle"), NULL)
  invisible(assign("handle", NULL, envir = object))
}

#' @export
as.list.dak_stored <- function(x, ...) {
  fields <- settle(.Call(call_handle, kind_of(x), handle_of(x, kind_of(x)), NULL, NULL))
  if (is.null(fields$settings)) return(fields)
  c(fields$settings, fields[c("time", "skipped", "periods")],
    list(last_time = labels_of_stamps(fields$last_time, fields)))
}

#' @export
`$.dak_stored` <- function(x, name) as.list(x)[[name]]

#' @export
`[[.dak_stored` <- function(x, i, ...) as.list(x)[[i]]

#' @export
`$<-.dak_stored` <- function(x, name, value) { # nolint: object_name_linter.
  refuse("the settings of a ", kind_of(x), " are fixed when it is made")
}

#' @export
names.dak_stored <- function(x) names(as.list(x))

#' Save, load and free monitors, calibrations and accumulators
#'
#' The format is the same in C, Python and R. A file is replaced atomically, and a truncated, damaged or newer one is
#' an error. `saveRDS()` and `readRDS()` work too. Closing frees the native memory, which R's collector cannot see,
#' at once.
#'
#' @param monitor,calibration,accumulator The object.
#' @param path A file name.
#' @param data A raw vector.
#' @return The object for `_load` and `_from_bytes`, a raw vector for `_to_bytes`, and otherwise `NULL`.
#' @examples
#' path <- tempfile()
#' dak_monitor_save(dak_monitor(window = 20), path)
#' dak_monitor_load(path)
#' @name dak_stored
NULL

#' @rdname dak_stored
#' @export
dak_monitor_save <- function(monitor, path) save_stored(monitor, "monitor", path)

#' @rdname dak_stored
#' @export
dak_monitor_load <- function(path) restore("monitor", as_path(path))

#' @rdname dak_stored
#' @export
dak_monitor_to_bytes <- function(monitor) to_bytes(monitor, "monitor")

#' @rdname dak_stored
#' @export
dak_monitor_from_bytes <- function(data) from_bytes("monitor", data)

#' @rdname dak_stored
#' @export
dak_monitor_close <- function(monitor) close_stored(monitor, "monitor")

#' @rdname dak_stored
#' @export
dak_calibration_save <- function(calibration, path) save_stored(calibration, "calibration", path)

#' @rdname dak_stored
#' @export
dak_calibration_load <- function(path) restore("calibration", as_path(path))

#' @rdname dak_stored
#' @export
dak_calibration_to_bytes <- function(calibration) to_bytes(calibration, "calibration")

#' @rdname dak_stored
#' @export
dak_calibration_from_bytes <- function(data) from_bytes("calibration", data)

#' @rdname dak_stored
#' @export
dak_calibration_close <- function(calibration) close_stored(calibration, "calibration")

#' @rdname dak_stored
#' @export
dak_accumulator_save <- function(accumulator, path) save_stored(accumulator, "accumulator", path)

#' @rdname dak_stored
#' @export
dak_accumulator_load <- function(path) restore("accumulator", as_path(path))

#' @rdname dak_stored
#' @export
dak_accumulator_to_bytes <- function(accumulator) to_bytes(accumulator, "accumulator")

#' @rdname dak_stored
#' @export
dak_accumulator_from_bytes <- function(data) from_bytes("accumulator", data)

#' @rdname dak_stored
#' @export
dak_accumulator_close <- function(accumulator) close_stored(accumulator, "accumulator")
