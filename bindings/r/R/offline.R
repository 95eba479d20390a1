new_result <- function(fields, kind, ...) structure(fields, class = c(paste0("dak_", kind), ..., "dak_result"))

new_scan <- function(fields, table = NULL) {
  with_context(new_result(c(fields, list(label = label_at(table, fields$location))), "scan"), table)
}

# Runs a method on a matrix, on an accumulator, or on a large sparse matrix through one. The table comes back too.
run_offline <- function(name, x, options) {
  if (inherits(x, "dak_accumulator")) {
    return(list(fields = settle(.Call(call_handle, name, handle_of(x, "accumulator", "x"), NULL, options))))
  }
  run_on_table(name, read_table(x), options)
}

run_on_table <- function(name, table, options) {
  fields <- if (table$lazy) {
    check_blocks(name, table, options)
    run_offline(name, accumulate(table, options), options)$fields
  } else {
    settle(.Call(call_offline, name, table$values, options), table)
  }
  list(fields = fields, table = table)
}

with_heat_map <- function(run) {
  run$fields$distances <- matrix(run$fields$distances, sqrt(length(run$fields$distances)))
  run
}

with_labels <- function(run, kind, ...) {
  result <- new_result(c(run$fields, list(labels = run$table$labels[run$fields$locations + 1])), kind)
  with_context(result, run$table, ...)
}

#' Scan every split for a change
#'
#' Computes the dimension-averaged angular kernel scan, which sees changes in the distributions of the columns.
#'
#' @param x Observations in rows, in time order: a matrix, array of images (time first), data frame, `ts`, `zoo`,
#'   `xts`, `Matrix`, `SummarizedExperiment` or `ExpressionSet`, or a [dak_accumulator()]. A table's one column of
#'   dates labels its rows.
#' @param ties `"midrank"`, or `"strict"` for the paper's literal kernel, which is blind on heavily tied data.
#' @param nan_policy `"raise"`, or `"omit"` to use the observed values of each column. `NA` and `NaN` are missing.
#' @param threads The most threads to use. By default `DAK_NUM_THREADS`, or the processors available.
#' @return `statistic` (W) and `z` at each of `splits`; `location` (the largest z) and `raw_location` (the largest W),
#'   which are `NA` when there is nothing to find; `label`, the name or time of the first row after the change;
#'   `sigma`, the permutation-whitened scale; `delta`, the estimated signal factor; `rows` and `columns`.
#' @examples
#' scan <- dak_scan(dak_simulate("cauchy_scale"))
#' scan
#' plot(scan)
#' @export
dak_scan <- function(x, ties = "midrank", nan_policy = "raise", threads = NULL) {
  run <- run_offline("scan", x, options_of(ties = ties, nan_policy = nan_policy, threads = threads))
  new_scan(run$fields, run$table)
}

#' Test for a change, and locate it
#'
#' @inheritParams dak_scan
#' @param method `"permutation"` is exact for any dependence among columns. `"hac"` and `"whitened"` are the paper's
#'   Gaussian tests, for many nearly independent columns.
#' @param alpha The level.
#' @param permutations How many random orders to draw.
#' @param seed Starts the library's own generator. R's is not touched.
#' @param bandwidth The lags of `"hac"`. By default the whole cube root of the number of columns.
#' @param max_lag Treat only rows more than this far apart as independent.
#' @param serial With `"auto"`, clearly dependent rows get their answer from the model of [dak_detect()], unless
#'   `max_lag` or a Gaussian method is given. `"independent"` and `"dependent"` leave no choice. The result's `serial`
#'   says which it was. A test from the model has no critical value.
#' @return An `htest` with `statistic`, `p_value`, `critical_value`, `reject`, `location`, `label`, `sigma`, the
#'   `scan` and the settings. `location` is the best split whether or not the test rejects.
#' @examples
#' result <- dak_test(dak_simulate("cauchy_scale"))
#' result
#' plot(result)
#' @export
dak_test <- function(x, method = "permutation", alpha = 0.05, permutations = 999, seed = 0, bandwidth = NULL,
                     max_lag = 0, ties = "midrank", nan_policy = "raise", threads = NULL, serial = "auto") {
  run <- run_offline("test", x, options_of(
    method = method, alpha = alpha, permutations = permutations, seed = seed, bandwidth = bandwidth, max_lag = max_lag,
    ties = ties, nan_policy = nan_policy, threads = threads, serial = serial
  ))
  fields <- run$fields
  fields$scan <- new_scan(fields$scan, run$table)
  extra <- list(label = label_at(run$table, fields$location), p.value = fields$p_value,
                data.name = shown(substitute(x)))
  with_context(new_result(c(fields, extra), "test", "htest"), run$table)
}

#' Find several changes
#'
#' @inheritParams dak_test
#' @param n_changes Give the best partition with this many changes. By default segments are cut until none
#'   rejects, with `alpha` shared among the segments.
#' @param min_size The fewest rows in a segment. It can be 1 only with `n_changes`: a test needs 2 on each side.
#' @return `locations`, their `labels`, `rows`, and `distances`: the pair matrix, averaged down to 512 x 512 for
#'   longer data.
#' @examples
#' x <- rbind(dak_simulate("cauchy_location"), dak_simulate("cauchy_scale", seed = 1))
#' segments <- dak_segment(x)
#' segments
#' plot(segments)
#' @export
dak_segment <- function(x, n_changes = NULL, alpha = 0.05, min_size = 2, max_lag = 0, permutations = 999, seed = 0,
                        ties = "midrank", nan_policy = "raise", threads = NULL, serial = "auto") {
  run <- run_offline("segment", x, options_of(
    n_changes = n_changes, alpha = alpha, min_size = min_size, max_lag = max_lag, permutations = permutations,
    seed = seed, ties = ties, nan_policy = nan_policy, threads = threads, serial = serial
  ))
  with_labels(with_heat_map(run), "segmentation")
}

#' A confidence set for the location of one change
#'
#' The splits at which neither side shows a change. An empty set means that one change does not explain the data.
#'
#' @inheritParams dak_test
#' @param level The least probability that the set holds the change.
#' @return `locations`, their `labels`, and `level`.
#' @examples
#' dak_confidence_set(dak_simulate("cauchy_location"))
#' @export
dak_confidence_set <- function(x, level = 0.95, max_lag = 0, permutations = 999, seed = 0, ties = "midrank",
                               nan_policy = "raise", threads = NULL, serial = "auto") {
  run <- run_offline("confidence_set", x, options_of(
    level = level, max_lag = max_lag, permutations = permutations, seed = seed, ties = ties, nan_policy = nan_policy,
    threads = threads, serial = serial
  ))
  with_labels(run, "confidence_set", rows = if (is.null(run$table)) x$rows else nrow(run$table$values))
}

#' Compare two groups of rows
#'
#' @inheritParams dak_test
#' @param x,y The groups, with the same columns and up to 10 million rows in all.
#' @return The `discrepancy` (W), its z as `statistic`, and that statistic's `p_value`, `critical_value` and `reject`.
#' @examples
#' x <- dak_simulate("sparse_mean")
#' dak_two_sample(x[1:15, ], x[16:40, ])
#' @export
dak_two_sample <- function(x, y, alpha = 0.05, permutations = 999, seed = 0, ties = "midrank", nan_policy = "raise",
                           threads = NULL, serial = "auto") {
  first <- read_table(x, whole = TRUE, use = "group")
  second <- read_table(y, whole = TRUE, use = "group", levels = first$levels)
  named <- !is.null(first$names) && !is.null(second$names)
  if (!identical(first$row_shape, second$row_shape) || (named && !identical(first$names, second$names))) {
    refuse("x and y must have the same columns in the same order", kind = "invalid_data")
  }
  check_same_axes(second$axes, first$axes)
  check_new_levels(second, first$levels, were_kept = !is.null(first$names))
  options <- options_of(location = nrow(first$values), alpha = alpha, permutations = permutations, seed = seed,
                        ties = ties, nan_policy = nan_policy, threads = threads, serial = serial)
  pooled <- rbind(unclass(first$values), unclass(second$values))
  new_result(settle(.Call(call_offline, "two_sample", pooled, options), first), "two_sample")
}
