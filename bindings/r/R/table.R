# Users' data as a list. `values` is a plain matrix or, when `lazy`, a large sparse one that is made dense a block at a
# time. Beside it are `row_shape`, `labels` with their `times` and `frequency`, `names`, `axes`, `levels` and the place
# of a `date_column`. `as_read` is what its reader gave.
#
# All of it takes one road, and no stage calls an earlier one: readers.R recognises the kind of object and gives raw
# values and labels, labels.R judges the labels, levels.R and values.R make the values numbers, and value_checks.R
# judges those.

block_cells <- 2^23

# `use` is "series", "pooled" if rows that share a time will be taken together, "stream" if a monitor will put them
# in order, or "group" for one of two groups, whose columns may well be times. `levels` are those of earlier rows, or a
# function that places them among the names of the new ones.
read_table <- function(x, whole = FALSE, use = "series", levels = NULL, time = NULL) {
  as_read <- recognise(x, if (whole) "whole" else "blocks")
  raw <- if (is.null(time)) take_date_column(as_read) else take_times(as_read, time)
  # A misread file explains a bad column better than the column can, so it is looked for before they are converted.
  refuse_misread_file(raw)
  # A batch of a stream may have one row, or none.
  times <- if (is.null(time) || use == "stream") times_of(raw$labels) else given_times(raw$labels)
  doubt_labels(raw, times, use, as_read)
  table <- withCallingHandlers(convert_raw(raw, levels), dak_invalid_data_error = function(error) {
    advice <- pivot_advice(as_read)
    if (!is.null(advice)) refuse(conditionMessage(error), "; but ", advice, kind = "invalid_data")
  })
  warn_of_columns_like_time(table, as_read)
  c(table, list(times = times, as_read = as_read))
}

# One observation of any shape. A data frame is taken as rows, so that a batch can be refused.
read_row <- function(row, levels = NULL) {
  # The commonest input has nothing to recognise.
  if (is.numeric(row) && !is.object(row) && length(levels) == 0) return(table_of_one_row(row))
  raw <- take_date_column(recognise(row, "row"))
  if (raw$form == "array") raw$one_row <- TRUE
  convert_raw(raw, levels)
}

convert_raw <- function(raw, levels) {
  if (is.function(levels)) {
    is_vector <- raw$one_row && length(dim(raw$values)) < 2
    levels <- levels(if (raw$form == "columns") names(raw$columns) else if (is_vector) names(raw$values) else
                       if (length(dim(raw$values)) == 2) colnames(raw$values))
  }
  raw <- recode_levels(raw, levels)
  numbers <- as_numbers(raw)
  table <- if (raw$one_row) table_of_one_row(numbers) else table_of_rows(numbers, lazy = raw$form == "store")
  labels <- if (!raw$one_row || !is.null(raw$date_column)) raw$labels
  c(table, list(labels = labels, frequency = raw$frequency, date_column = raw$date_column, levels = raw$levels))
}

table_of_rows <- function(x, lazy) {
  shape <- if (length(dim(x)) < 2) c(length(x), 1L) else dim(x)
  list(values = if (lazy) x else flatten(x, shape), row_shape = shape[-1], lazy = lazy,
       names = if (length(dim(x)) == 2) colnames(x), axes = if (length(shape) > 2) dimnames(x)[-1][shape[-1] != 1])
}

table_of_one_row <- function(row) {
  shape <- if (is.null(dim(row))) length(row) else dim(row)
  names <- if (length(shape) == 1) names(row) else if (length(shape) == 2 && shape[1] == 1) colnames(row)
  list(values = flatten(unclass(row), c(1L, shape)), row_shape = shape, lazy = FALSE, names = names,
       axes = if (sum(shape != 1) > 1) dimnames(row)[shape != 1])
}

read_columns <- function(table, columns) as.matrix(table$values[, columns, drop = FALSE])

# The function's value on each block of columns.
map_blocks <- function(table, action) {
  step <- max(1, block_cells %/% nrow(table$values))
  lapply(seq(1, ncol(table$values), by = step), function(first) {
    action(read_columns(table, first:min(first + step - 1, ncol(table$values))))
  })
}

label_at <- function(table, location) if (is.null(table$labels)) NA else table$labels[location + 1]
