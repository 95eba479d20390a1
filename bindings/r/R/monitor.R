#' Set a monitor's threshold from a reference
#'
#' @inheritParams dak_test
#' @param reference Rows that hold no change.
#' @param window The rows scanned at each step: by default 20, or the reference's length for `"hac"` and `"whitened"`.
#' @param arl,alpha The mean number of rows to a false alarm, by default 500, or its reciprocal. Give at most one.
#' @param method `"resample"` for independent rows, `"empirical"` for autocorrelated ones, or the paper's `"hac"` and
#'   `"whitened"`, which also need nearly independent columns. By default the reference chooses between the first two,
#'   and an autocorrelated one must have `arl` rows.
#' @return A calibration for [dak_monitor()], with the fields `threshold`, `sigma`, `window`, `columns` and the other
#'   settings.
#' @examples
#' dak_calibrate(dak_simulate("cauchy_scale", n = 200, d = 100, location = 200))
#' @export
dak_calibrate <- function(reference, window = NULL, arl = NULL, alpha = NULL, method = NULL, seed = 0,
                          bandwidth = NULL, ties = "midrank", nan_policy = "omit", threads = NULL) {
  options <- options_of(window = window, arl = arl, alpha = alpha, seed = seed, bandwidth = bandwidth, ties = ties,
                        nan_policy = nan_policy, threads = threads)
  if (!is.null(method)) options$method <- as_text("method", method)
  table <- read_table(reference, whole = TRUE)
  options <- c(options, heading_of(table$names, table$levels))
  handle <- settle(.Call(call_create, "calibration", table$values, options), table)
  remember_layout(new_stored("calibration", handle), table)
}

#' Watch a stream for changes
#'
#' By default a monitor is adaptive. It learns the stream's ordinary movement as it goes, so drift, autocorrelation and
#' seasons are not changes. It gives about one false event in `arl` rows, and says of each event what moved and how far.
#'
#' With a `calibration`, `window`, `seed` or `ties`, or with `method = "permutation"`, it scans a sliding window.
#' Without a calibration it then alarms when the window's own permutation p-value is at most `1 / arl`. That is valid
#' for independent rows with any dependence among columns, and conservative: false alarms are rarer than asked. A
#' calibration fixes every setting but `nan_policy`.
#'
#' Every monitor carries on after an alarm, and matches columns by name. It takes rows in the order of their times, and
#' skips those whose times it has seen.
#'
#' A monitor is changed in place. It has a calibration's fields, `time` (the number of rows seen), `last_time`, the
#' count of rows `skipped`, and the `periods` that it fits. A refused row or batch leaves it as it was.
#' `dak_monitor_run` equals stepping, and `dak_monitor_scan` scans the current window.
#'
#' @inheritParams dak_calibrate
#' @param calibration A result of [dak_calibrate()], or `NULL`.
#' @param window The rows that a window monitor scans at each step, by default 30.
#' @param method Without a calibration, `"adaptive"` or `"permutation"`.
#' @param period As in [dak_detect()].
#' @param monitor A monitor.
#' @param label Names the row in events. So does a date among the row's cells, and an adaptive monitor also reads the
#'   row's name. A date is the row's time too.
#' @param time For a step, the row's time, which may be a number. For a run, as in [dak_detect()].
#' @param row One observation, which may be an image or a named list.
#' @param rows A batch of observations.
#' @param run,event A result of `dak_monitor_run`, and one of an adaptive monitor's events.
#' @return A step has `time`, `ready`, `statistic`, `p_value`, `alarm`, `location` (the rows of the stream before the
#'   window's best split), whether it was `skipped` and, with an alarm, the `event` so far. A run has these for each row
#'   that it took, the count of those `skipped`, and a list of `events`, which `dak_run_events_frame` gives as a table.
#'   An event has the times of its `start`, `end` and `peak`, and the `statistic`, `location` and `label` at the peak.
#'
#'   Those of an adaptive monitor also have the `start_label` of their first alarm, and a `kind`, `size` and `columns`
#'   as in [dak_detect()]. The kind is `"frozen"` or `"missing"` for a sensor that has stopped. `summary`, `before`,
#'   `after` and `percent` say what the first column did, and `dak_event_effects` what each did. All firm up while the
#'   alarm lasts.
#' @seealso [dak_monitor_save()]
#' @examples
#' stream <- dak_simulate("cauchy_scale", n = 120, location = 70)
#' run <- dak_monitor_run(dak_monitor(), stream)
#' run
#' plot(run)
#' dak_monitor_run(dak_monitor(window = 30), stream)
#' @export
dak_monitor <- function(calibration = NULL, window = NULL, arl = NULL, alpha = NULL, seed = NULL, ties = "midrank",
                        nan_policy = "omit", method = NULL, period = "auto") {
  options <- options_of(window = window, arl = arl, alpha = alpha, ties = ties, nan_policy = nan_policy)
  options$periods <- periods_of(period)
  if (!is.null(seed)) options$seed <- as_whole("seed", seed)
  if (!is.null(method)) {
    if (!is.null(calibration)) refuse("give a calibration or a method, not both")
    options$monitor_method <- as_text("method", method)
  }
  from <- if (!is.null(calibration)) handle_of(calibration, "calibration")
  handle <- settle(.Call(call_create, "monitor", from, options))
  migrate_layout(new_stored("monitor", handle, .subset2(calibration, "layout")))
}

#' @rdname dak_monitor
#' @export
dak_monitor_step <- function(monitor, row, label = NULL, time = NULL) {
  info <- describe_monitor(monitor)
  if (is.null(label)) label <- time
  if (!is.null(label) && length(label) != 1) refuse("label must be one value, not ", shown(label))
  table <- read_for(monitor, info, function(levels) read_row(row, levels))
  shape <- table$row_shape
  if (length(shape) > 1 && shape[1] > 1 && prod(shape[-1]) == info$settings$columns) {
    # Shown to the library as the batch that it is, to be refused in its words.
    dim(table$values) <- c(shape[1], prod(shape[-1]))
  }
  own <- label_of_row(row, table)
  stamps <- if (is.null(time)) stamps_for(label) else stamps_for(time, are_times = TRUE)
  if (is.null(stamps) && length(own) == 1) stamps <- stamps_for(own)
  step <- feed(monitor, "step", table, stamps)
  if (is.null(label) && !is.null(own) && reads_labels(info, table)) label <- own
  step["event"] <- list(
    if (step$alarm) present_events(list(step$event), NULL, monitor, list(labels = label), step$time)[[1]]
  )
  if (!step$skipped) keep_labels(monitor, label, step$time)
  new_result(step, "step")
}

#' @rdname dak_monitor
#' @export
dak_monitor_run <- function(monitor, rows, time = NULL) {
  info <- describe_monitor(monitor)
  table <- read_for(monitor, info, function(levels) read_table(rows, TRUE, "stream", levels, time))
  stamps <- stamps_for(table$labels, !is.null(time), table$frequency)
  if (!is.null(table$times) && (is.null(stamps) || !is.null(restart_of(table$times)))) {
    warn_of_order(table$times, table$labels, table$as_read)
  }
  run <- feed(monitor, "run", table, stamps, options_of())
  taken <- run$row + 1
  table["labels"] <- list(table$labels[taken])
  run$events <- present_events(run$events, run, monitor, table, run$time)
  drawn <- if (info$settings$method == "adaptive") columns_to_draw(run, table, taken)
  if (reads_labels(info, table)) keep_labels(monitor, table$labels, run$time)
  with_context(new_result(run[!names(run) %in% c("descriptions", "accounts", "row")], "run"), table, drawn = drawn)
}

feed <- function(monitor, name, table, stamps, options = NULL) {
  options <- c(options, stamps, heading_of(table$names, table$levels))
  result <- settle(.Call(call_handle, name, handle_of(monitor, "monitor"), table$values, options), table)
  if (nrow(table$values) > 0) remember_layout(monitor, table)
  result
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
