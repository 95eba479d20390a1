#' Which columns changed
#'
#' Each column's difference and test at a change, or between two groups. `dak_contributions_significant` keeps those
#' that hold a false discovery rate, the clearest first, and `dak_contributions_top` those with the largest `values`.
#' Both name columns that have no name by their index.
#'
#' @inheritParams dak_test
#' @param x The data, as for [dak_scan()], but not an accumulator.
#' @param location The rows before a change that you knew of beforehand. By default it is found, and the p-values allow
#'   for that choice.
#' @param groups In place of a location, which of two groups each row is in, or the name of the column that says so.
#'   Differences are from the one that sorts first, and the rows are independent unless `serial` says otherwise.
#' @param serial With `"auto"`, the p-values allow for autocorrelation where the rows clearly have it.
#' @param contributions A result of `dak_contributions`.
#' @param k How many to keep.
#' @param fdr The false discovery rate. With 1, all that were tested are kept.
#' @return In the shape of one observation: `differences`, the means after less those before; the `averages` of all
#'   rows; `p_values`, of no shift and no change of spread, and their `q_values`; `values`, the columns' own statistics,
#'   whose mean is W; `shift` (the chance that a later value is greater than an earlier one, less the reverse) and its
#'   sign, `direction`; and `spread` (1 where it clearly grew, -1 where it clearly shrank, and otherwise 0). Beside them
#'   are the columns' `names`; `location` and `label`; `serial`, as it was used, with the usual column's
#'   `autocorrelation` if the rows are dependent; and `sought`, if chance may have chosen the location, so that the
#'   p-values allow for every split.
#' @examples
#' contributions <- dak_contributions(dak_simulate("sparse_mean"))
#' head(as.data.frame(dak_contributions_significant(contributions)))
#' plot(contributions)
#' @export
dak_contributions <- function(x, location = NULL, ties = "midrank", nan_policy = "raise", threads = NULL, groups = NULL,
                              serial = "auto") {
  if (inherits(x, "dak_accumulator")) {
    refuse("contributions need the columns, which an accumulator does not keep; pass each block with location")
  }
  if (!is.null(groups) && !is.null(location)) refuse("give location or groups, not both")
  options <- options_of(location = location, ties = ties, nan_policy = nan_policy, threads = threads, serial = serial)
  table <- if (is.null(groups)) read_table(x) else read_two_groups(x, groups)
  if (!is.null(groups)) {
    options[c("location", "serial")] <- list(table$sizes[[1]], if (serial == "auto") "independent" else serial)
  }
  fields <- run_on_table("contributions", table, options)$fields
  if (table$lazy) fields <- contributions_in_blocks(table, fields, options)
  fields[column_fields] <- lapply(fields[column_fields], unflatten, table$row_shape)
  more <- list(names = table$names, label = label_at(table, fields$location))
  with_context(new_result(c(fields, more), "contributions"), table["frequency"], axes = table$axes,
               groups = names(table$sizes))
}

# The fields that have a value for each column, by their titles in a table.
column_fields <- c(difference = "differences", average = "averages", p_value = "p_values", q_value = "q_values",
                   value = "values", shift = "shift", direction = "direction", spread = "spread")

usual_fdr <- 0.05

# `fields` are what the sums gave.
contributions_in_blocks <- function(table, fields, options) {
  options[c("serial", "autocorrelation", "sought")] <- fields[c("serial", "autocorrelation", "sought")]
  if (!is.na(fields$location)) options$location <- fields$location
  blocks <- map_blocks(table, function(block) {
    settle(.Call(call_offline, "contributions", block, options), quiet = TRUE)
  })
  fields[column_fields] <- lapply(column_fields, function(name) unlist(lapply(blocks, `[[`, name)))
  replace(fields, "q_values", list(settle(.Call(call_q_values, fields$p_values))))
}

# Earlier releases did not test the columns, and the first gave no spreads.
with_every_field <- function(x) {
  if (!inherits(x, "dak_contributions")) refuse("contributions must come from dak_contributions()")
  for (name in setdiff(column_fields, names(x))) x[[name]] <- x$direction * if (name == "spread") 0L else NaN
  x
}

column_names <- function(contributions, columns) {
  shape <- dim(contributions$values)
  if (!is.null(contributions$names)) return(contributions$names[columns])
  if (is.null(shape)) columns else apply(arrayInd(columns, shape), 1, paste, collapse = ",")
}

#' @rdname dak_contributions
#' @export
dak_contributions_top <- function(contributions, k = 10) {
  x <- with_every_field(contributions)
  if (as_whole("k", k) < 0) refuse("k must be at least 0, not ", k)
  chosen_columns(x, utils::head(columns_by(x, -x$values), k))
}

#' @rdname dak_contributions
#' @export
dak_contributions_significant <- function(contributions, fdr = 0.05) {
  x <- with_every_field(contributions)
  if (!isTRUE(as_real("fdr", fdr) > 0 && fdr <= 1)) refuse("fdr must be above 0 and at most 1, not ", fdr)
  columns <- clearest_columns(x)
  chosen_columns(x, columns[which(x$q_values[columns] <= fdr)])
}

clearest_columns <- function(x) columns_by(x, x$p_values, -x$values)

# Equals go in the library's order of columns, as in the other languages.
columns_by <- function(x, ...) {
  columns <- seq_along(x$values)
  if (is.array(x$values)) columns <- c(aperm(array(columns, dim(x$values))))
  columns[do.call(order, lapply(list(...), `[`, columns))]
}

chosen_columns <- function(x, columns) {
  x["names"] <- list(column_names(x, columns))
  x[column_fields] <- lapply(x[column_fields], `[`, columns)
  x
}
