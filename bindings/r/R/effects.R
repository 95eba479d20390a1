#' What the changes did, in the data's units
#'
#' Each column is fitted by itself, given the changes, and with its own autocorrelation, trend and season.
#'
#' A detection keeps data of up to 2 million values. Of more, or of a large sparse matrix, it keeps the columns that it
#' names or draws, and the rest need the data again as `x`. So does a detection from an accumulator.
#'
#' `coef()` gives the differences and `confint()` their intervals. `fitted()` is `dak_detect_fitted()`, and
#' `residuals()` is the data less that, so any season is still in it.
#'
#' @param detection,object A result of [dak_detect()].
#' @param x The data that it was found in, if it did not keep that.
#' @param parm Which of the differences, by name or by place. By default all.
#' @param level The coverage of the intervals.
#' @param ... Ignored.
#' @return `dak_detect_effects` has an entry for each change and column, change by change and the clearest column first:
#'   the `location`, `label` and `column`; the levels `before` and `after`, without noise or season; their `difference`,
#'   with a 95% interval from `difference_low` to `difference_high`; `percent`, which is `NaN` unless the level was
#'   clearly away from zero; `slope_before` and `slope_after`, for each row or each usual step of the times;
#'   `spread_ratio`, after over before; and a `q_value` that holds the false discovery rate among the columns.
#'
#'   `dak_detect_segments` has an entry for each segment and column: its `rows`, which are `(start + 1):end`; its mean
#'   `level`, its `slope`, and the standard deviation of its noise as `spread`; and, if the rows have labels, its
#'   `start_label` and `end_label`. Both convert with `as.data.frame()`.
#'
#'   `dak_detect_fitted` is level and trend without noise or season, shaped and labelled like the data.
#' @examples
#' found <- dak_detect(Nile)
#' dak_detect_effects(found)
#' dak_detect_segments(found)
#' confint(found)
#' plot(residuals(found))
#' @export
dak_detect_effects <- function(detection, x = NULL) effects_at(detection, data_of(detection, x))

effects_at <- function(detection, data, ...) {
  records <- estimate(detection, data, ...)$effects
  found <- as_columns(records, location = 0L, column = 0L)
  labels <- if (is.null(data$labels)) rep(NA, length(found$location)) else data$labels[found$location + 1]
  new_effects(records, labels, name_columns(data$places[found$column + 1], data), data, lack_of(detection, data))
}

new_effects <- function(records, labels, columns, table, notes = NULL) {
  found <- as_columns(records, location = 0L, column = 0L, before = 0, after = 0, difference = 0, difference_low = 0,
                      difference_high = 0, percent = 0, slope_before = 0, slope_after = 0, spread_ratio = 0,
                      q_value = 0, summary = "")
  found$column <- columns
  effects <- new_result(append(found[names(found) != "summary"], list(label = labels), 1), "effects")
  with_context(effects, list(frequency = table$frequency), summaries = found$summary, notes = notes)
}

#' @rdname dak_detect_effects
#' @export
dak_detect_segments <- function(detection, x = NULL) {
  data <- data_of(detection, x)
  found <- as_columns(estimate(detection, data)$segments, start = 0L, end = 0L, rows = 0L, column = 0L, level = 0,
                      slope = 0, spread = 0)
  found$column <- name_columns(data$places[found$column + 1], data)
  labels <- if (!are_row_numbers(data$labels)) data$labels
  ends <- list(start_label = labels[found$start + 1], end_label = labels[found$end])
  with_context(new_result(c(found, ends), "segments"), data["frequency"], notes = lack_of(detection, data))
}

#' @rdname dak_detect_effects
#' @export
dak_detect_fitted <- function(detection, x = NULL) {
  data <- all_data_of(detection, x)
  shaped_like(fitted_levels(detection, data), data)
}

#' @rdname dak_detect_effects
#' @importFrom stats coef confint fitted residuals
#' @export
fitted.dak_detection <- function(object, x = NULL, ...) dak_detect_fitted(object, x)

#' @rdname dak_detect_effects
#' @export
residuals.dak_detection <- function(object, x = NULL, ...) {
  data <- all_data_of(object, x)
  shaped_like(as.numeric(data$values) - fitted_levels(object, data), data)
}

#' @rdname dak_detect_effects
#' @export
coef.dak_detection <- function(object, x = NULL, ...) {
  effects <- dak_detect_effects(object, x)
  stats::setNames(effects$difference, names_of_effects(effects, object))
}

#' @rdname dak_detect_effects
#' @export
confint.dak_detection <- function(object, parm, level = 0.95, x = NULL, ...) {
  effects <- effects_at(object, data_of(object, x), level = level)
  titles <- list(names_of_effects(effects, object), paste(50 + c(-50, 50) * level, "%"))
  intervals <- matrix(c(effects$difference_low, effects$difference_high), ncol = 2, dimnames = titles)
  if (missing(parm)) intervals else intervals[parm, , drop = FALSE]
}

names_of_effects <- function(effects, detection) {
  at <- if (anyNA(effects$label)) sprintf("after row %d", effects$location) else plain_in(effects, effects$label)
  if (detection$columns == 1) at else sprintf("%s: %s", at, effects$column)
}

estimate <- function(detection, data, ...) {
  changes <- as.data.frame(detection)
  found <- list(c(detection$rows, detection$columns, detection$serial == "dependent"), changes$location,
                changes$duration, changes$p_value, detection$periods)
  options <- c(options_of(...), data$design)
  settle(.Call(call_effects, data$values, lapply(found, as.double), changes$kind, options))
}

fitted_levels <- function(detection, data) matrix(estimate(detection, data)$fitted, detection$rows, byrow = TRUE)

# A vector for each of the fields that are named, of its example's type.
as_columns <- function(records, ...) {
  Map(function(name, example) vapply(records, `[[`, example, name), names(list(...)), list(...))
}

# Each change's, in its strongest column.
summaries_of <- function(detection) {
  firsts <- vapply(detection$changes, function(change) c(context_of(change)$places, NA)[1], 0)
  places <- sort(unique(firsts))
  if (length(places) == 0 || is.null(context_of(detection)$kept)) return(NULL)
  effects <- as_columns(estimate(detection, at_hand(detection, places))$effects, location = 0L, column = 0L,
                        summary = "")
  own <- match(paste(detection$locations, firsts), paste(effects$location, places[effects$column + 1]))
  changes <- as.data.frame(detection)
  ifelse(changes$kind == "dependence", sprintf("correlations moved by %.2f", changes$size),
         ifelse(is.na(own), "", effects$summary[own]))
}
