# A monitor's events, with the stream's own labels and names.

# More than any change is behind its alarm.
kept_labels <- 256

# The labels of the stream's last rows are kept, so that an event can name a row of an earlier step or batch.
keep_labels <- function(monitor, labels, times) {
  if (length(labels) == 0) return(invisible())
  last <- utils::tail(seq_along(times), kept_labels)
  kept <- .subset2(monitor, "recent")
  both <- list(times = c(kept$times, times[last]), labels = c(kept$labels, lapply(last, function(row) labels[row])))
  assign("recent", lapply(both, utils::tail, kept_labels), envir = monitor)
}

label_of_time <- function(monitor, labels, times, time) {
  if (length(labels) > 0 && time >= times[1]) return(labels[time - times[1] + 1])
  kept <- .subset2(monitor, "recent")
  if (time %in% kept$times) kept$labels[[match(time, kept$times)]] else NA
}

# The table's labels go with the rows at `times`. Only an adaptive monitor gives a description.
present_event <- function(event, description, monitor, table, times) {
  labels <- table$labels
  event$label <- label_of_time(monitor, labels, times, event$location + 1)
  if (is.null(description)) return(with_context(new_result(event, "event"), table["frequency"]))
  layout <- .subset2(monitor, "layout")
  more <- list(start_label = label_of_time(monitor, labels, times, event$start), kind = description$kind,
               size = description$size,
               columns = name_columns(description$columns, list(names = layout$names, row_shape = layout$shape)))
  with_context(new_result(c(event, more), c("adaptive_event", "event")), table["frequency"])
}

latest_description <- function(handle) {
  descriptions <- settle(.Call(call_handle, "monitor", handle, NULL, NULL))$descriptions
  if (length(descriptions) > 0) descriptions[[1]]
}

# That of a data frame, matrix or time series of one row.
label_of_row <- function(row, table) {
  if (!is.null(table$labels)) return(table$labels)
  if (NROW(row) != 1) return(NULL)
  if (inherits(row, "zoo")) zoo::index(row) else if (is.matrix(row)) rownames(row)
}

reads_labels <- function(monitor, table) !is.null(table$date_column) || monitor$method == "adaptive"
