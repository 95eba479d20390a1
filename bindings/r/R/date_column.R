# Takes a table's one column of dates as the labels of its rows. With several such columns, or with other dates as row
# names, none is taken, and conversion refuses them.
take_date_column <- function(raw) {
  if (raw$form != "columns") return(raw)
  others <- which(raw$is_odd)
  found <- others[vapply(raw$columns[others], are_plain_dates, NA)]
  if (length(found) != 1) return(raw)
  if (are_plain_dates(raw$labels) && !identical(raw$labels, format(as_labels(raw$columns[[found]])))) return(raw)
  take_column(raw, found)
}

# `time` is the name of a column, or the times themselves.
take_times <- function(raw, time) {
  rows <- if (raw$form == "columns") raw$rows else NROW(raw$values)
  if (length(time) > 1 || (length(time) == rows && !is.character(time))) {
    return(replace(take_date_column(raw), c("labels", "frequency"), list(as_labels(time), NULL)))
  }
  found <- which((if (raw$form == "columns") names(raw$columns) else colnames(raw$values)) == time)
  if (length(found) != 1 || !is.character(time)) {
    refuse("time = ", shown(time), " must be the name of one column, or the times themselves")
  }
  if (raw$form == "columns") return(take_column(raw, found))
  replace(raw, c("values", "labels", "frequency", "date_column"),
          list(raw$values[, -found, drop = FALSE], as.vector(raw$values[, found]), NULL, found))
}

as_labels <- function(column) {
  if (is.factor(column)) as.character(column) else if (inherits(column, "POSIXlt")) as.POSIXct(column) else column
}

take_column <- function(raw, place) {
  replace(raw, c("columns", "is_odd", "labels", "date_column"),
          list(raw$columns[-place], raw$is_odd[-place], as_labels(raw$columns[[place]]), place))
}

are_plain_dates <- function(column) {
  if (is_date(column)) return(TRUE)
  if (is.ordered(column) || !(is.character(column) || is.factor(column))) return(FALSE)
  cells <- as.character(column)
  if (ends_with_total(cells)) cells <- utils::head(cells, -1)
  isFALSE(read_dates(cells[!is.na(cells) & nzchar(cells)])$year_is_last)
}
