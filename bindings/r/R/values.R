# Turns raw values into numbers that the library reads, refusing what is not a measurement.

# Numbers in the shape and with the names that they came in.
as_numbers <- function(raw) {
  switch(raw$form,
    array = array_numbers(raw$values),
    columns = join_columns(raw$columns, raw$is_odd, raw$rows),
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
    check_numeric(x[, column], column_title(colnames(x), column))
  }
  check_numeric(x, "the data")
  without_codes(x)
}

# haven keeps the values that SPSS declares missing, and lists them beside the column.
without_codes <- function(values) {
  if (!inherits(values, "haven_labelled")) return(values)
  numbers <- as.vector(unclass(values))
  span <- c(attr(values, "na_range"), Inf, -Inf)
  replace(numbers, which(numbers %in% attr(values, "na_values") | (numbers >= span[1] & numbers <= span[2])), NA)
}

column_title <- function(names, k) if (is.null(names)) paste("column", k) else paste0("column '", names[k], "'")

join_columns <- function(columns, is_odd, rows) {
  for (k in which(is_odd)) {
    columns[k] <- list(without_codes(columns[[k]]))
    check_numeric(columns[[k]], column_title(names(columns), k))
  }
  widths <- vapply(columns, function(column) prod(dim(column)[-1]), 0)
  names <- if (!is.null(names(columns))) rep(names(columns), widths)
  nested <- rep(widths > 1, widths)
  if (any(nested)) names[nested] <- paste0(names, ".", sequence(widths))[nested]
  matrix(as.double(unlist(columns, use.names = FALSE)), rows, sum(widths), dimnames = list(NULL, names))
}

one_date_column <- "only a table's one such column labels its rows, and only if its row names are not dates"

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
  } else if (is_date(values)) {
    paste0("holds dates or times, and ", one_date_column, "; ", as_index)
  } else if (inherits(values, "difftime")) {
    paste("holds durations; convert them with as.numeric(), or,", as_index)
  } else if (is.character(values)) {
    describe_text(values[!is.na(values) & nzchar(values)], as_index)
  } else {
    paste0("holds values of type ", typeof(values), ", which are not numbers")
  }
  refuse(title, " ", problem, kind = "invalid_data")
}

describe_text <- function(cells, as_index) {
  words <- cells[is.na(suppressWarnings(as.numeric(cells)))]
  dates <- read_dates(words)
  mark <- separator_in(words)
  is_no_date <- function(word) is.null(read_dates(word))
  stray <- if (is.null(dates) && !is_no_date(words[ceiling((length(words) + 1) / 2)])) Find(is_no_date, words)
  all_match <- function(pattern) length(words) > 0 && all(grepl(pattern, words, useBytes = TRUE))
  advice <- if (isTRUE(dates$year_is_last)) {
    paste("these seem to be dates, with the day or the month first: convert them with as.Date() and a format such as",
          "'%d.%m.%Y', and they will label the rows")
  } else if (!is.null(dates) && length(words) == length(cells)) {
    paste0("these are dates, and ", one_date_column, "; ", as_index)
  } else if (!is.null(stray)) {
    "the rest are dates, so drop that row, or skip a title or units with skip"
  } else if (all_match("^ *[-+]?[0-9]{1,3}(,[0-9]{3})+[.][0-9]* *$")) {
    "it seems to have commas between thousands: convert it with as.numeric(gsub(',', '', column))"
  } else if (all_match("^ *[-+]?[0-9.]*,[0-9]+ *$")) {
    "it seems to have decimal commas: read the file with dec = ',', or with sep = ',' if they part two columns"
  } else if (!is.null(mark)) {
    separator_advice(mark)
  } else if (length(words) < length(cells)) {
    "convert it with as.numeric(); skip a title row with skip, and name marks for missing values with na.strings"
  } else {
    as_index
  }
  paste0("holds the text '", c(stray, words, cells, "")[1], "'; ", advice)
}

# The mark that cuts most of the cells into parts, of which the last is a number.
separator_in <- function(cells) {
  for (mark in c(";", "\t", "|", ",", " ")) {
    before <- if (mark == " ") "[0-9] +" else paste0("[", mark, "] *")
    pattern <- paste0(before, "\"?[-+]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?\"?[", mark, " ]*$")
    if (2 * sum(grepl(pattern, cells, useBytes = TRUE)) > length(cells)) return(mark)
  }
}

separator_advice <- function(mark) {
  reader <- switch(mark, `;` = "read.csv2(), or sep = ';' if it has decimal points", `\t` = "read.delim()",
                   `,` = "read.csv()", ` ` = "read.table(header = TRUE)", paste0("sep = '", mark, "'"))
  paste("the file seems to use another separator: read it with", reader)
}

# The last index runs fastest, as in Python and C, so that a monitor of images can move between them.
flatten <- function(x, shape) {
  if (length(shape) == 2 && identical(dim(x), shape)) return(x)
  if (length(shape) > 2) x <- aperm(array(x, shape), c(1, length(shape):2))
  matrix(x, shape[1], prod(shape[-1]))
}

unflatten <- function(values, shape) if (length(shape) < 2) values else aperm(array(values, rev(shape)))
