#' Pair sums over blocks of columns
#'
#' An accumulator stands in for the data in [dak_scan()], [dak_test()], [dak_segment()] and [dak_confidence_set()],
#' which then give the bits that the whole matrix would, whatever the blocks and their order, unless a
#' `dak_uneven_gaps_warning` says otherwise. It is changed in place, and has the fields `rows`, `columns`, `ties`
#' and `nan_policy`. [dak_detect()] takes it too, and leaves out what needs the columns.
#'
#' @inheritParams dak_scan
#' @param accumulator,other Accumulators.
#' @param block Columns that hold all the rows. They are matched by place, and row names that show another order are
#'   refused. A refused block changes nothing.
#' @return The accumulator.
#' @seealso [dak_accumulator_save()]
#' @examples
#' x <- dak_simulate("cauchy_scale")
#' parts <- lapply(list(1:400, 401:1000), function(columns) dak_accumulator_add(dak_accumulator(), x[, columns]))
#' dak_test(Reduce(dak_accumulator_merge, parts))
#' @export
dak_accumulator <- function(ties = "midrank", nan_policy = "raise") {
  options <- options_of(ties = ties, nan_policy = nan_policy)
  new_stored("accumulator", settle(.Call(call_create, "accumulator", NULL, options)))
}

#' @rdname dak_accumulator
#' @export
dak_accumulator_add <- function(accumulator, block, threads = NULL) {
  handle <- handle_of(accumulator, "accumulator")
  table <- read_table(block)
  own <- if (is.null(table$labels) && is.data.frame(block)) row.names(block) else table$labels
  labels <- check_same_rows(own, .subset2(accumulator, "labels"))
  if (table$lazy) {
    check_blocks("scan", table, options_of(threads = threads), handle)
    dak_accumulator_merge(accumulator, accumulate(table, c(as.list(accumulator), threads = threads)))
  } else {
    settle(.Call(call_handle, "add", handle, table$values, options_of(threads = threads)), table)
  }
  assign("labels", labels, envir = accumulator)
  invisible(accumulator)
}

#' @rdname dak_accumulator
#' @export
dak_accumulator_merge <- function(accumulator, other) {
  handle <- handle_of(accumulator, "accumulator")
  other_handle <- handle_of(other, "accumulator", "other")
  labels <- check_same_rows(.subset2(other, "labels"), .subset2(accumulator, "labels"))
  settle(.Call(call_handle, "merge", handle, other_handle, NULL))
  assign("labels", labels, envir = accumulator)
  invisible(accumulator)
}

# Has bad options and shapes refused before every block is made dense.
check_blocks <- function(name, table, options, handle = NULL) {
  settle(.Call(call_check_blocks, name, as.integer(dim(table$values)), handle, options), quiet = TRUE)
}

accumulate <- function(table, options) {
  total <- do.call(dak_accumulator, options[intersect(rules, names(options))])
  place_in_whole <- function(error) {
    error$column <- error$column + total$columns
    stop(error)
  }
  tryCatch(map_blocks(table, function(block) dak_accumulator_add(total, unname(block), options$threads)),
           dak_missing_value_error = place_in_whole)
  total
}
