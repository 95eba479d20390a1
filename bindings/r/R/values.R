# Turns raw values into numbers that the library reads, refusing what is not a measurement.

# Numbers in the shape and with the names that they came in.
as_numbers <- function(raw) {
  switch(raw$form,
    array = array_numbers(raw$values),
    columns = join_columns(raw$columns, raw$rows, raw$labels),
    store = raw$values
  )
}

array_numbers <- function(x) {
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

join_columns <- function(columns, rows, labels) {
  for (k in which(vapply(columns, is.object, NA) | !vapply(columns, is.numeric, NA))) {
    if (is.ordered(columns[[k]])) columns[[k]] <- as.integer(columns[[k]])
    check_numeric(columns[[k]], paste0("column '", names(columns)[k], "'"))
  }
  widths <- vapply(columns, function(column) prod(dim(column)[-1]), 0)
  names <- rep(names(columns), widths)
  nested <- rep(widths > 1, widths)
  names[nested] <- paste0(names, ".", sequence(widths))[nested]
  matrix(as.double(unlist(columns, use.names = FALSE)), rows, sum(widths), dimnames = list(labels, names))
}

check_numeric <- function(values, title) {
  as_index <- "if it labels the rows, make it the index with rownames(x) <- or zoo::zoo(), and otherwise drop it"
  problem <- if (inherits(values, "integer64")) {
    "holds integer64 values; convert them with as.numeric(), or with rank() if they pass 2^53"
  } else if (is.numeric(values) || is.logical(values)) {
    return(invisible())
  } else if (is.complex(values)) {
    "holds complex numbers, which have no order"
  } else if (is.factor(values)) {
    paste("is an unordered factor; give it an order with ordered(), or,", as_index)
  } else if (inherits(values, c("Date", "POSIXt", "difftime"))) {
    paste("holds dates or times;", as_index)
  } else if (is.character(values)) {
    describe_text(values[!is.na(values) & nzchar(values)], as_index)
  } else {
    paste0("holds values of type ", typeof(values), ", which are not numbers")
  }
  refuse(title, " ", problem, kind = "invalid_data")
}

describe_text <- function(cells, as_index) {
  words <- cells[is.na(suppressWarnings(as.numeric(cells)))]
  advice <- if (any(grepl("[;\t]", words, useBytes = TRUE))) {
    "the file seems to use another separator: read it with read.csv2() or read.delim()"
  } else if (length(words) > 0 && all(grepl("^ *[-+]?[0-9.]*,[0-9]+ *$", words, useBytes = TRUE))) {
    "it seems to have decimal commas: read the file with dec = ','"
  } else if (length(words) < length(cells)) {
    "convert it with as.numeric(); skip a title row with skip, and name marks for missing values with na.strings"
  } else {
    as_index
  }
  paste0("holds the text '", c(words, cells, "")[1], "'; ", advice)
}

# The last index runs fastest, as in Python and C, so that a monitor of images can move between them.
flatten <- function(x, shape) {
  if (length(shape) == 2 && identical(dim(x), shape)) return(x)
  if (length(shape) > 2) x <- aperm(array(x, shape), c(1, length(shape):2))
  matrix(x, shape[1], prod(shape[-1]))
}

unflatten <- function(values, shape) if (length(shape) < 2) values else aperm(array(values, rev(shape)))
