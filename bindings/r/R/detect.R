#' Find the abrupt changes in a series
#'
#' They can be of level, of spread, of dependence, or in a few columns. Autocorrelation, random walks, trends and
#' seasons are not changes. Rows whose time labels repeat are taken together, and no change falls among them. It
#' takes up to 10 million rows.
#'
#' @inheritParams dak_scan
#' @param alpha The chance of reporting a change when there is none.
#' @param serial `"independent"` rows get exact p-values, from permutations. `"dependent"` rows get approximate ones,
#'   against fitted noise. Those of a long series are always approximate. With `"auto"` the data decides.
#' @param n_changes Give this many changes, whatever their p-values.
#' @param min_size The fewest rows in a segment. It can be 1 only with `n_changes`.
#' @param seed Starts the library's own generator. R's is not touched.
#' @return The `changes`, with their `locations` and `labels`; the `p_value` of no change at all; `serial`, as it was
#'   used; whether the p-values are `exact`; whether the series `drifts` apart from the changes; the rows that are
#'   `outliers`; up to 30 `top_columns` that changed most; the number of distinct `times`, and `rows_used`, which is
#'   less than `rows` if the numbers at each time had to be evened out; `rows`, `columns` and `distances`, as in
#'   [dak_segment()].
#'
#'   Each change has a `location`, `label` and `p_value`, and a 95% interval from `low` to `high`. Its `columns` are up
#'   to five that carry it, the strongest first. `kind` is what changed: `"level"`, `"spread"`, `"dependence"`,
#'   `"few_columns"` or else `"distribution"`. `size` is how far those columns separate the two sides: 1 if the sides do
#'   not overlap. For dependence it is the root mean square change in their correlations with the other columns. An
#'   accumulator has no columns to name, or to look at one by one. `as.data.frame()` gives one row a change.
#' @examples
#' found <- dak_detect(Nile)
#' found
#' as.data.frame(found)
#' plot(found)
#' @export
dak_detect <- function(x, alpha = 0.05, serial = "auto", n_changes = NULL, min_size = 2, seed = 0,
                       nan_policy = "raise", threads = NULL) {
  options <- options_of(alpha = alpha, serial = serial, n_changes = n_changes, min_size = min_size, seed = seed,
                        nan_policy = nan_policy, threads = threads)
  is_sums <- inherits(x, "dak_accumulator")
  run <- if (is_sums) run_offline("detect", x, options) else detect_in(read_table(x, use = "pooled"), options)
  fields <- run$fields
  named <- unlist(lapply(fields$changes, function(change) change$description$columns))
  drawn <- if (!is_sums) drawn_columns(c(named, fields$top_columns), fields)
  copies <- copy_columns(run$table, unique(c(named, drawn)))
  run$fields$changes <- lapply(fields$changes, present_change, run$table, fields$rows, copies)
  run$fields$locations <- vapply(fields$changes, `[[`, 0L, "location")
  run$fields$outliers <- fields$outliers + 1L
  run$fields$top_columns <- name_columns(fields$top_columns, run$table)
  found <- with_labels(with_heat_map(run), "detection")
  if (is_sums) return(found)
  with_columns(found, run$table, fields$rows, drawn, copies)
}

detect_in <- function(table, options) {
  repeats <- times_repeat(table$times)
  if (table$lazy && !repeats && fits_blocks(table, options)) return(detect_in_blocks(table, options))
  if (table$lazy) table[c("values", "lazy")] <- list(as.matrix(table$values), FALSE)
  if (!repeats) return(run_on_table("detect", table, options))
  list(fields = settle(.Call(call_replicates, table$values, stamps_of(table$times), options), table), table = table)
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

with_columns <- function(result, table, rows, columns, copies) {
  if (length(columns) == 0) return(with_context(result, table, rows = rows))
  names <- if (is.null(table$names) && ncol(table$values) == 1) "" else paste(name_columns(columns, table))
  with_context(result, table, rows = rows, values = unname(copies[paste(as.integer(columns))]), names = names)
}

present_change <- function(change, table, rows, copies) {
  description <- change$description
  fields <- list(location = change$location, label = label_at(table, change$location), p_value = change$p_value,
                 low = change$low, high = change$high, kind = description$kind, size = description$size,
                 columns = name_columns(description$columns, table))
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
