# What the labels and names give away: a file that was misread, rows out of order, a table on its side.

# The two misreads that leave numbers behind.
refuse_misread_file <- function(raw) {
  if (raw$form != "columns" || length(raw$columns) == 0 || raw$rows < 2) return(invisible())
  name <- names(raw$columns)[1]
  first <- raw$columns[[1]]
  alone <- length(raw$columns) == 1
  if (alone && !is.null(raw$labels) && all(grepl("[;\t]", utils::head(raw$labels), useBytes = TRUE))) {
    refuse("column '", name, "' looks like a whole header line, so the cells are shifted; ",
           "read the file with read.csv2() or read.delim()", kind = "invalid_data")
  }
  if (name %in% c("X", "...1", "") && !alone && is.numeric(first) && isTRUE(all(diff(first) == 1))) {
    refuse("column '", name, "' looks like saved row numbers; read the file with row.names = 1, or rename it",
           kind = "invalid_data")
  }
}

doubt_labels <- function(table, need) {
  warn_if_unordered(table$labels)
  if (need != "whole" && nrow(table$values) > 1) warn_if_turned(table$names, table$labels)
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
