# Takes a table's one column of dates as the labels of its rows. With several such columns, or with other dates as row
# names, none is taken, and conversion refuses them.
take_date_column <- function(raw) {
  if (raw$form != "columns") return(raw)
  others <- which(raw$is_odd)
  found <- others[vapply(raw$columns[others], are_plain_dates, NA)]
  if (length(found) != 1) return(raw)
  labels <- raw$columns[[found]]
  if (is.factor(labels)) labels <- as.character(labels)
  if (inherits(labels, "POSIXlt")) labels <- as.POSIXct(labels)
  if (are_plain_dates(raw$labels) && !identical(raw$labels, format(labels))) return(raw)
  raw[c("columns", "is_odd", "labels", "date_column")] <- list(raw$columns[-found], raw$is_odd[-found], labels, found)
  raw
}

are_plain_dates <- function(column) {
  if (is_date(column)) return(TRUE)
  if (is.ordered(column) || !(is.character(column) || is.factor(column))) return(FALSE)
  cells <- as.character(column)
  if (ends_with_total(cells)) cells <- utils::head(cells, -1)
  isFALSE(read_dates(cells[!is.na(cells) & nzchar(cells)])$year_is_last)
}
