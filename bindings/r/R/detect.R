#' Find the changes in a series
#'
#' They can be steps, ramps, or changes of slope, of spread, of dependence or in a few columns. Autocorrelation, random
#' walks, steady trends and seasons are not changes. Labels that are times space the rows. Rows whose times repeat are
#' taken together, and no change falls among them. It takes up to 10 million rows.
#'
#' @inheritParams dak_scan
#' @param alpha The chance of reporting a change when there is none.
#' @param serial `"independent"` rows get a permutation test. `"dependent"` rows get approximate p-values, against
#'   fitted noise. With `"auto"` the data decides.
#' @param n_changes Give this many changes, whatever their p-values.
#' @param min_size The fewest rows in a segment. It can be 1 only with `n_changes`.
#' @param seed Starts the library's own generator. R's is not touched.
#' @param nan_policy `"omit"` to use the observed values of each column, or `"raise"`. `NA` and `NaN` are missing.
#' @param time The name of the column that holds the rows' times, or the times themselves.
#' @param period The length of a season in rows, or several. With `"auto"` they are found, and with `NULL` there are
#'   none.
#' @param at Known changes, each as the label of the first row after it. Where the labels are not numbers, a whole
#'   number is a location. They are tested, and no others are reported.
#' @return The `changes`, with their `locations` and `labels`; the `p_value` of no change at all; `serial`, as it was
#'   used; for dependent rows, the `alternative` locations that independent ones would give; whether every p-value is
#'   `exact`; whether the series `drifts` apart from the changes; the `periods` of the seasons that were fitted, in
#'   rows; the rows that are `outliers`; up to 30 `top_columns` that changed most; the number of distinct `times`, and
#'   `rows_used`, which is less than `rows` if the numbers at each time had to be evened out; `rows`, `columns` and
#'   `distances`, as in [dak_segment()].
#'
#'   Each change has a `location`, `label` and `p_value`, and a 95% interval from `low` to `high`. `kind` is what
#'   changed: `"level"`, `"ramp"`, `"slope"`, `"spread"`, `"dependence"`, `"few_columns"` or else `"distribution"`. A
#'   ramp starts at its location and takes `duration` rows. A change is `gradual` if drift explains it nearly as well.
#'   Its `columns` are up to five that carry it, the strongest first. `size` is how far those columns separate the two
#'   sides: 1 if the sides do not overlap. For dependence it is the root mean square change in their correlations with
#'   the other columns, and for a slope their correlation with the bend. An accumulator has no columns to name, or to
#'   look at one by one. `as.data.frame()` gives one row a change, and [dak_detect_effects()] says how large each
#'   is in the data's units.
#' @examples
#' found <- dak_detect(Nile)
#' found
#' as.data.frame(found)
#' plot(found)
#' dak_detect(UKDriverDeaths, at = "Feb 1983")
#' @export
dak_detect <- function(x, alpha = 0.05, serial = "auto", n_changes = NULL, min_size = 2, seed = 0,
                       nan_policy = "omit", threads = NULL, time = NULL, period = "auto", at = NULL) {
  options <- options_of(alpha = alpha, serial = serial, n_changes = n_changes, min_size = min_size, seed = seed,
                        threads = threads)
  table <- if (inherits(x, "dak_accumulator")) table_of_sums(time) else read_table(x, use = "pooled", time = time)
  options <- c(options, nan_policy = as_text("nan_policy", nan_policy), design_of(table, period, at))
  detect_in_table(x, table, options, time)
}

# `table` is what was read of x.
detect_in_table <- function(x, table, options, time) {
  is_sums <- inherits(x, "dak_accumulator")
  run <- if (is_sums) c(run_offline("detect", x, options), list(table = table)) else detect_in(table, options)
  fields <- run$fields
  named <- unlist(lapply(fields$changes, function(change) change$description$columns))
  drawn <- if (!is_sums) drawn_columns(c(named, fields$top_columns), fields)
  copies <- copy_columns(run$table, unique(c(named, drawn)))
  run$fields$changes <- lapply(fields$changes, present_change, run$table, fields$rows, copies)
  run$fields$locations <- vapply(fields$changes, `[[`, 0L, "location")
  run$fields$outliers <- fields$outliers + 1L
  run$fields$top_columns <- name_columns(fields$top_columns, run$table)
  if (fields$serial == "independent") run$fields["alternative"] <- list(NULL)
  found <- with_labels(with_heat_map(run), "detection")
  if (is_sums) return(found)
  with_columns(found, run$table, fields$rows, drawn, copies, kept = keep(x, run$table, copies, options, time))
}

table_of_sums <- function(time) {
  if (!is.null(time)) list(labels = as_labels(time), times = given_times(as_labels(time)))
}

detect_in <- function(table, options) {
  if (table$lazy && !times_repeat(table$times) && fits_blocks(table, options)) return(detect_in_blocks(table, options))
  if (table$lazy) table[c("values", "lazy")] <- list(as.matrix(table$values), FALSE)
  run_on_table("detect", table, options)
}

# From 0. With no change they are taken at even steps.
drawn_columns <- function(strongest, fields, most = 30) {
  if (fields$columns > most_series && length(strongest) > 0) return(utils::head(unique(strongest), most))
  seq(0L, fields$columns - 1L, by = as.integer(ceiling(fields$columns / most)))
}

# The few columns that pictures show, named by their places. The changes share them, since a series can be long.
copy_columns <- function(table, columns) {
  if (length(columns) == 0) return(list())
  values <- read_columns(table, columns + 1)
  stats::setNames(lapply(seq_along(columns), function(k) as.numeric(values[, k])), as.integer(columns))
}

with_columns <- function(result, table, rows, columns, copies, ...) {
  if (length(columns) == 0) return(with_context(result, table, rows = rows))
  names <- if (is.null(table$names) && ncol(table$values) == 1) "" else paste(name_columns(columns, table))
  with_context(result, table, rows = rows, values = unname(copies[paste(as.integer(columns))]), names = names,
               places = columns, ...)
}

present_change <- function(change, table, rows, copies) {
  description <- change$description
  fields <- list(location = change$location, label = label_at(table, change$location), p_value = change$p_value,
                 low = change$low, high = change$high, kind = description$kind, size = description$size,
                 columns = name_columns(description$columns, table), duration = change$duration,
                 gradual = change$gradual)
  with_columns(new_result(fields, "change"), table, rows, description$columns, copies)
}

# The library counts from 0, and along an image's last axis first.
name_columns <- function(columns, table) {
  shape <- table$row_shape
  if (!is.null(table$names)) return(table$names[columns + 1])
  if (length(shape) < 2) return(columns + 1L)
  indices <- arrayInd(columns + 1, rev(shape))
  vapply(seq_along(columns), function(k) paste(rev(indices[k, ]), collapse = ","), "")
}
