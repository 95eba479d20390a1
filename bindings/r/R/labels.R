# What the labels and names give away: a file that was misread, rows out of order, a table on its side.

# The misreads that leave numbers behind, or nothing.
refuse_misread_file <- function(raw) {
  if (raw$form != "columns" || raw$rows < 2) return(invisible())
  name <- c(names(raw$columns), "")[1]
  marks <- if (length(raw$columns) == 0) "[;\t|]|[0-9][, ]-?[0-9]" else "[;\t|]"
  are_lines <- is.character(raw$labels) && all(grepl(marks, utils::head(raw$labels), useBytes = TRUE))
  if (length(raw$columns) <= 1 && are_lines) {
    refuse(if (nzchar(name)) paste0("column '", name, "' looks like a whole header line, so the cells are shifted; "),
           separator_advice(regmatches(raw$labels[1], regexpr("[;\t|]|[, ](?!.*[;\t|])", raw$labels[1], perl = TRUE))),
           kind = "invalid_data")
  }
  first <- if (length(raw$columns) > 1 && !is.null(names(raw$columns))) raw$columns[[1]]
  if (name %in% c("X", "...1", "") && is.numeric(first) && isTRUE(all(diff(first) == 1))) {
    refuse("column '", name, "' looks like saved row numbers; read the file with row.names = 1, or rename it",
           kind = "invalid_data")
  }
}

# `use` is as in read_table(), and `as_read` is the table with any column of dates still in it.
doubt_labels <- function(raw, times, use, as_read) {
  if (ends_with_total(raw$labels)) {
    doubt(paste0("the last row is labelled '", raw$labels[length(raw$labels)], "', and a total is read as one more ",
                 "observation; drop it"), "misread_table")
  }
  if (!is.null(times) && use != "stream") warn_of_order(times, raw$labels, as_read)
  if (use != "pooled" && times_repeat(times)) {
    advice <- pivot_advice(as_read)
    doubt(paste0("time labels repeat, and rows that share a time are often alike, so changes will be found too ",
                 "readily, even within one time; use dak_detect, which takes such replicates together, or average them",
                 if (!is.null(advice)) "; or else ", advice), "repeated_times")
  }
  if (use != "group" && is.null(times)) {
    warn_if_turned(if (raw$form == "columns") list(names(raw$columns)) else dimnames(raw$values)[-1])
  }
}

warn_of_order <- function(times, labels, as_read) {
  steps <- steps_of(times)
  if (!any(steps < 0)) return(invisible())
  restart <- restart_of(times)
  doubt(kind = "time_order", if (is.null(restart)) {
    paste0("the time index is out of order", if (!any(steps > 0)) " (newest first)",
           ", and rows are read as they stand; sort them by time first")
  } else {
    paste0("time starts again after row ", restart, ", at ", plain(labels[restart + 1]), ", and series that are ",
           "stacked look like changes; ",
           c(pivot_advice(as_read), "if the table is in long format, pivot it to one row for each time")[1])
  })
}

# read.csv() turns the name 2024-03-18 into X2024.03.18. The first columns may name the series.
are_names_of_times <- function(names) {
  as_typed <- function(names) sub("^X(?=[0-9])", "", names, perl = TRUE, useBytes = TRUE)
  first <- 1 + min(2, length(names) %/% 3)
  could_start_date(as_typed(names[first])) && !is.null(times_of(as_typed(names[first:length(names)])))
}

# `axes` are the names along each dimension but the first.
warn_if_turned <- function(axes) {
  if (any(vapply(axes, are_names_of_times, NA), is_time_name(names(axes)))) {
    doubt(paste("the columns are labelled by time and the rows are not; rows must be observations in time order,",
                "so transpose the data"), "transposed")
  }
}
