#' Which columns changed
#'
#' Each column's own statistic at the change. Their mean is W. `dak_contributions_top` keeps the largest, in order,
#' and names columns that have no name by their index.
#'
#' @inheritParams dak_scan
#' @param x The data, as for [dak_scan()], but not an accumulator.
#' @param location The rows before the change. By default the scan's.
#' @param contributions A result of `dak_contributions`.
#' @param k How many to keep.
#' @return `values`, `shift` (the chance that a later value is greater than an earlier one, less the reverse) and its
#'   sign, `direction`, and `spread` (1 where it clearly grew, -1 where it clearly shrank, and otherwise 0), each in the
#'   shape of one observation; the columns' `names`; `location` and `label`.
#' @examples
#' contributions <- dak_contributions(dak_simulate("sparse_mean"))
#' dak_contributions_top(contributions, 5)
#' plot(contributions)
#' @export
dak_contributions <- function(x, location = NULL, ties = "midrank", nan_policy = "raise", threads = NULL) {
  if (inherits(x, "dak_accumulator")) {
    refuse("contributions need the columns, which an accumulator does not keep; pass each block with location")
  }
  options <- options_of(location = location, ties = ties, nan_policy = nan_policy, threads = threads)
  table <- read_table(x)
  fields <- if (table$lazy) {
    contributions_in_blocks(table, options)
  } else {
    settle(.Call(call_offline, "contributions", table$values, options), table)
  }
  fields[column_fields] <- lapply(fields[column_fields], unflatten, table$row_shape)
  more <- list(names = table$names, label = label_at(table, fields$location))
  with_context(new_result(c(fields, more), "contributions"), table["frequency"], axes = table$axes)
}

column_fields <- c("values", "shift", "direction", "spread")

contributions_in_blocks <- function(table, options) {
  check_blocks("contributions", table, options)
  # Scanning first also names a missing value by its place in the whole, not in its block.
  location <- run_offline("scan", accumulate(table, options), options)$fields$location
  if (!is.null(options$location)) location <- options$location
  options$location <- if (is.na(location)) 2 else location
  blocks <- map_blocks(table, function(block) {
    settle(.Call(call_offline, "contributions", block, options), quiet = TRUE)
  })
  join <- function(name) unlist(lapply(blocks, `[[`, name)) * !is.na(location)
  c(list(location = as.integer(location)), sapply(column_fields, join, simplify = FALSE))
}

# A result that the first release saved has none.
spread_of <- function(x) if (is.null(x$spread)) 0L * x$direction else x$spread

column_names <- function(contributions, columns) {
  shape <- dim(contributions$values)
  if (!is.null(contributions$names)) return(contributions$names[columns])
  if (is.null(shape)) columns else apply(arrayInd(columns, shape), 1, paste, collapse = ",")
}

#' @rdname dak_contributions
#' @export
dak_contributions_top <- function(contributions, k = 10) {
  if (!inherits(contributions, "dak_contributions")) refuse("contributions must come from dak_contributions()")
  if (as_whole("k", k) < 0) refuse("k must be at least 0, not ", k)
  # Equal values go in the library's order of columns, as in the other languages.
  columns <- seq_along(contributions$values)
  if (is.array(contributions$values)) columns <- c(aperm(array(columns, dim(contributions$values))))
  columns <- utils::head(columns[order(-contributions$values[columns])], k)
  contributions["names"] <- list(column_names(contributions, columns))
  contributions$spread <- spread_of(contributions)
  contributions[column_fields] <- lapply(contributions[column_fields], `[`, columns)
  contributions
}
