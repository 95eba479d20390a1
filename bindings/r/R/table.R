# Users' data as list(values, row_shape, lazy, labels, names). `values` is a plain matrix or, when lazy, a large
# sparse one that is made dense a block at a time.
#
# All of it takes one road, and no stage calls an earlier one: readers.R recognises the kind of object and gives raw
# values and labels, values.R makes the values numbers, and labels.R judges the labels.

block_cells <- 2^23

read_table <- function(x, whole = FALSE) read_input(x, if (whole) "whole" else "blocks")

# One observation of any shape. A data frame is taken as rows, so that a batch can be refused.
read_row <- function(row) read_input(row, "row")

read_input <- function(x, need) {
  raw <- recognise(x, need)
  # A misread file explains a bad column better than the column can, so it is looked for before they are converted.
  refuse_misread_file(raw)
  numbers <- as_numbers(raw)
  one_row <- if (raw$form == "columns") raw$one_row else need == "row"
  if (one_row) return(table_of_one_row(numbers))
  table <- table_of_rows(numbers, raw$labels, lazy = raw$form == "store")
  doubt_labels(table, need)
  table
}

table_of_rows <- function(x, labels, lazy) {
  shape <- if (length(dim(x)) < 2) c(length(x), 1L) else dim(x)
  if (is.null(labels)) labels <- if (length(dim(x)) < 2) names(x) else rownames(x)
  list(values = if (lazy) x else flatten(x, shape), row_shape = shape[-1], lazy = lazy, labels = labels,
       names = if (length(dim(x)) == 2) colnames(x))
}

table_of_one_row <- function(row) {
  shape <- if (is.null(dim(row))) length(row) else dim(row)
  names <- if (length(shape) == 1) names(row) else if (length(shape) == 2 && shape[1] == 1) colnames(row)
  list(values = flatten(unclass(row), c(1L, shape)), row_shape = shape, lazy = FALSE, labels = NULL, names = names)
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
