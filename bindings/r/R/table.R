# Users' data as list(values, row_shape, lazy, labels, names). `values` is a plain matrix or, when lazy, a large
# sparse one that is made dense a block at a time.

block_cells <- 2^23

read_table <- function(x, whole = FALSE) {
  labels <- NULL
  if (inherits(x, "zoo")) {
    loadNamespace(if (inherits(x, "xts")) "xts" else "zoo")
    labels <- zoo::index(x)
    x <- zoo::coredata(x)
  } else if (stats::is.ts(x)) {
    labels <- as.numeric(stats::time(x))
  }
  if (inherits(x, "Matrix")) loadNamespace("Matrix")
  lazy <- !whole && inherits(x, "Matrix") && prod(dim(x)) > block_cells
  if (!lazy) x <- as_numbers(x)

  shape <- if (length(dim(x)) < 2) c(length(x), 1L) else dim(x)
  if (is.null(labels)) labels <- if (length(dim(x)) < 2) names(x) else rownames(x)
  warn_if_unordered(labels)
  if (!whole && length(dim(x)) == 2 && nrow(x) > 1) warn_if_turned(colnames(x), labels)
  list(values = if (lazy) x else flatten(x, shape), row_shape = shape[-1], lazy = lazy, labels = labels,
       names = if (length(dim(x)) == 2) colnames(x))
}

# One observation of any shape. A data frame is taken as rows, so that a batch can be refused.
read_row <- function(row) {
  if (is.data.frame(row)) return(read_table(row))
  row <- as_numbers(if (is.list(row)) list2DF(row) else row)
  shape <- if (is.null(dim(row))) length(row) else dim(row)
  names <- if (length(shape) == 1) names(row) else if (length(shape) == 2 && shape[1] == 1) colnames(row)
  list(values = flatten(unclass(row), c(1L, shape)), row_shape = shape, names = names)
}

# The last index runs fastest, as in Python and C, so that a monitor of images can move between them.
flatten <- function(x, shape) {
  if (length(shape) == 2 && identical(dim(x), shape)) return(x)
  if (length(shape) > 2) x <- aperm(array(x, shape), c(1, length(shape):2))
  matrix(x, shape[1], prod(shape[-1]))
}

unflatten <- function(values, shape) if (length(shape) < 2) values else aperm(array(values, rev(shape)))

# The function's value on each block of columns.
map_blocks <- function(table, action) {
  step <- max(1, block_cells %/% nrow(table$values))
  lapply(seq(1, ncol(table$values), by = step), function(first) {
    action(as.matrix(table$values[, first:min(first + step - 1, ncol(table$values)), drop = FALSE]))
  })
}

# A rehearsal on one column of zeros has bad options and row counts refused before every block is made dense.
stand_in <- function(table) matrix(0, nrow(table$values), 1)

label_at <- function(table, location) if (is.null(table$labels)) NA else table$labels[location + 1]

as_numbers <- function(x) {
  if (is.data.frame(x)) return(frame_values(x))
  if (inherits(x, "Matrix")) return(as.matrix(x))
  if (is.ordered(x)) return(structure(as.integer(x), names = names(x), dim = dim(x)))
  if (is.null(x) || !is.atomic(x)) {
    refuse("the data must be a matrix, array or data frame with observations in rows, not of class '", class(x)[1], "'",
           kind = "invalid_data")
  }
  if (is.character(x) && is.matrix(x)) {
    worded <- colSums(is.na(suppressWarnings(matrix(as.numeric(x), nrow(x)))) & !is.na(x)) > 0
    column <- which.max(worded)
    name <- if (is.null(colnames(x))) column else sQuote(colnames(x)[column], FALSE)
    check_numeric(x[, column], paste("column", name))
  }
  check_numeric(x, "the data")
  x
}

are_dates <- function(labels, pattern = "^[0-9]{4}-[0-9]{2}-[0-9]{2}") {
  is.character(labels) && all(grepl(pattern, labels))
}

# read.csv() turns the name 2024-03-18 into X2024.03.18. Labels that are not text come from a time series.
warn_if_turned <- function(names, labels) {
  timed_rows <- are_dates(labels) || !(is.null(labels) || is.character(labels))
  if (length(names) > 1 && are_dates(names, "^X?[0-9]{4}[-.][0-9]{2}[-.][0-9]{2}") && !timed_rows) {
    doubt(paste("the columns are labelled by time and the rows are not; rows must be observations in time order,",
                "so transpose the data"), "transposed")
  }
}

warn_if_unordered <- function(labels) {
  if (are_dates(labels) && is.unsorted(order(labels, method = "radix"))) {
    doubt("the time index is out of order, and rows are read as they stand; sort them first", "time_order")
  }
}
