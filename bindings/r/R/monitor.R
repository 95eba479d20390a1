#' Set a monitor's threshold from a reference
#'
#' @inheritParams dak_test
#' @param reference Rows that hold no change.
#' @param window The rows scanned at each step: by default 20, or the reference's length for `"hac"` and `"whitened"`.
#' @param arl,alpha The mean number of rows to a false alarm, by default 500, or its reciprocal. Give at most one.
#' @param method `"resample"` for independent rows, `"empirical"` for autocorrelated ones, or the paper's `"hac"` and
#'   `"whitened"`, which also need nearly independent columns.
#' @return A calibration for [dak_monitor()], with the fields `threshold`, `sigma`, `window`, `columns` and the other
#'   settings.
#' @examples
#' dak_calibrate(dak_simulate("cauchy_scale", n = 200, d = 100, location = 200))
#' @export
dak_calibrate <- function(reference, window = NULL, arl = NULL, alpha = NULL, method = "resample", seed = 0,
                          bandwidth = NULL, ties = "midrank", nan_policy = "raise", threads = NULL) {
  options <- options_of(window = window, arl = arl, alpha = alpha, method = method, seed = seed, bandwidth = bandwidth,
                        ties = ties, nan_policy = nan_policy, threads = threads)
  table <- read_table(reference, whole = TRUE)
  handle <- settle(.Call(call_create, "calibration", table$values, options), table)
  remember_layout(new_stored("calibration", handle), table)
}

#' Watch a stream for changes
#'
#' With `method = "adaptive"` a monitor learns the stream's ordinary movement as it goes, so drift and autocorrelation
#' are not changes. It takes no calibration and no window, gives about one false event in `arl` rows, and says of each
#' event what changed and in which columns.
#'
#' Otherwise it scans a sliding window. Without a calibration it alarms when the window's own permutation p-value is at
#' most `1 / arl`. That is valid for independent rows with any dependence among columns, and conservative: false alarms
#' are rarer than asked. A calibration fixes every setting but `nan_policy`. Every monitor carries on after an alarm.
#'
#' A monitor is changed in place. It has a calibration's fields and `time`, the number of rows seen. A refused row or
#' batch leaves it as it was. `dak_monitor_run` equals stepping, and `dak_monitor_scan` scans the current window.
#'
#' @inheritParams dak_calibrate
#' @param calibration A result of [dak_calibrate()], or `NULL`.
#' @param window The rows scanned at each step, by default 30.
#' @param method Without a calibration, `"permutation"` (the default) or `"adaptive"`.
#' @param monitor A monitor.
#' @param label Names the row in events, as a time stamp does. So does a date among the row's cells, and an adaptive
#'   monitor also reads the row's name.
#' @param row One observation, which may be an image or a named list.
#' @param rows A batch of observations.
#' @return A step has `time`, `ready`, `statistic`, `p_value`, `alarm`, `location` (the rows of the stream before the
#'   window's best split) and, with an alarm, the `event` so far. A run has these for each row, and a list of `events`.
#'   An event has the times of its `start`, `end` and `peak`, and the `statistic`, `location` and `label` at the peak.
#'   Those of an adaptive monitor also have the `start_label` of their first alarm, and a `kind`, `size` and `columns`
#'   as in [dak_detect()], which firm up while the alarm lasts.
#' @seealso [dak_monitor_save()]
#' @examples
#' stream <- dak_simulate("cauchy_scale", n = 120, location = 70)
#' run <- dak_monitor_run(dak_monitor(), stream)
#' run
#' plot(run)
#' dak_monitor_run(dak_monitor(method = "adaptive"), stream)
#' @export
dak_monitor <- function(calibration = NULL, window = NULL, arl = NULL, alpha = NULL, seed = 0, ties = "midrank",
                        nan_policy = "raise", method = NULL) {
  options <- options_of(window = window, arl = arl, alpha = alpha, seed = seed, ties = ties, nan_policy = nan_policy)
  if (!is.null(method)) {
    if (!is.null(calibration)) refuse("give a calibration or a method, not both")
    options$monitor_method <- as_text("method", method)
  }
  from <- if (!is.null(calibration)) handle_of(calibration, "calibration")
  new_stored("monitor", settle(.Call(call_create, "monitor", from, options)), .subset2(calibration, "layout"))
}

#' @rdname dak_monitor
#' @export
dak_monitor_step <- function(monitor, row, label = NULL) {
  handle <- handle_of(monitor, "monitor")
  if (!is.null(label) && length(label) != 1) refuse("label must be one value, not ", shown(label))
  table <- read_for(monitor, function(levels) read_row(in_order(row, .subset2(monitor, "layout")$names), levels))
  shape <- table$row_shape
  if (length(shape) > 1 && shape[1] > 1 && prod(shape[-1]) == monitor$columns) {
    # Shown to the library as the batch that it is, to be refused in its words.
    dim(table$values) <- c(shape[1], prod(shape[-1]))
  }
  check_layout(monitor, table)
  step <- settle(.Call(call_handle, "step", handle, table$values, NULL), table)
  remember_layout(monitor, table)
  own <- label_of_row(row, table)
  if (is.null(label) && !is.null(own) && reads_labels(monitor, table)) label <- own
  step["event"] <- list(
    if (step$alarm) present_event(step$event, latest_description(handle), monitor, list(labels = label), step$time)
  )
  keep_labels(monitor, label, step$time)
  new_result(step, "step")
}

#' @rdname dak_monitor
#' @export
dak_monitor_run <- function(monitor, rows) {
  handle <- handle_of(monitor, "monitor")
  table <- read_for(monitor, function(levels) read_table(rows, whole = TRUE, levels = levels))
  check_layout(monitor, table)
  run <- settle(.Call(call_handle, "run", handle, table$values, options_of()), table)
  if (length(run$time) > 0) remember_layout(monitor, table)
  run$events <- lapply(seq_along(run$events), function(k) {
    present_event(run$events[[k]], run$descriptions[k][[1]], monitor, table, run$time)
  })
  run$descriptions <- NULL
  if (!is.null(table$labels) && reads_labels(monitor, table)) keep_labels(monitor, table$labels, run$time)
  with_context(new_result(run, "run"), table)
}

#' @rdname dak_monitor
#' @export
dak_monitor_scan <- function(monitor) {
  new_scan(settle(.Call(call_handle, "window", handle_of(monitor, "monitor"), NULL, NULL)))
}

#' @rdname dak_monitor
#' @export
dak_monitor_reset <- function(monitor) {
  settle(.Call(call_handle, "reset", handle_of(monitor, "monitor"), NULL, NULL))
  assign("recent", NULL, envir = monitor)
  if (monitor$columns == 0) assign("layout", NULL, envir = monitor)
  invisible(monitor)
}
