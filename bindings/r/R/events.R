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

# The table's labels go with the rows at `times`. Without what a run `told` of them, there is one, and it is the latest.
present_events <- function(events, told, monitor, table, times) {
  info <- if (length(events) > 0) describe_monitor(monitor)
  if (is.null(told)) told <- info
  label_at_time <- function(time) label_of_time(monitor, table$labels, times, time)
  lapply(seq_along(events), function(k) {
    event <- events[[k]]
    event$label <- label_at_time(event$location + 1)
    if (info$settings$method != "adaptive") return(with_context(new_result(event, "event"), table["frequency"]))
    event$start_label <- label_at_time(event$start)
    adaptive_event(event, told$descriptions[[k]], told$accounts[[k]], info, .subset2(monitor, "layout")$shape, table)
  })
}

# A row whose label is not at hand is labelled by its own time.
adaptive_event <- function(event, description, account, info, shape, table) {
  of_stamps <- function(stamps) labels_of_stamps(stamps, info, as_text = is.character(table$labels))
  if (is.na(event$label)) event$label <- of_stamps(account$stamp)
  if (is.na(event$start_label)) event$start_label <- of_stamps(account$start_stamp)
  columns <- if (info$named) {
    vapply(account$columns, `[[`, "", "name")
  } else {
    name_columns(description$columns, list(row_shape = shape))
  }
  effects <- lapply(account$columns, `[[`, "effect")
  first <- c(effects, list(unsaid))[[1]]
  fields <- c(event, description[c("kind", "size")], list(columns = columns), first[names(unsaid)])
  drawn <- list(times = account$times, labels = if (!anyNA(account$stamps)) labels_of_stamps(account$stamps, info),
                values = do.call(cbind, lapply(account$columns, `[[`, "values")), names = paste(columns))
  with_context(new_result(fields, c("adaptive_event", "event")), table["frequency"], effects = effects, drawn = drawn)
}

# What an event that was stored without these fields has for them.
unsaid <- list(summary = "", before = NaN, after = NaN, percent = NaN)

most_drawn <- 6

# A run keeps a few columns for its picture: the first of each event's, the highest event's first.
columns_to_draw <- function(run, table, taken) {
  width <- ncol(table$values)
  ranked <- order(-vapply(run$events, `[[`, 0, "statistic"))
  places <- lapply(ranked, function(k) {
    named <- run$events[[k]]$columns
    if (is.character(named) && !is.null(table$names)) match(named, table$names) else run$descriptions[[k]]$columns + 1
  })
  named <- stats::na.omit(as.numeric(unlist(places)[order(sequence(lengths(places)))]))
  others <- if (width <= most_drawn || length(named) == 0) seq_len(width)
  drawn <- sort(utils::head(unique(c(named, others)), most_drawn))
  list(values = table$values[taken, drawn, drop = FALSE],
       names = if (width == 1 && is.null(table$names)) "" else paste(name_columns(drawn - 1L, table)))
}

#' @rdname dak_monitor
#' @export
dak_run_events_frame <- function(run) {
  if (!inherits(run, "dak_run")) refuse("run must be a result of dak_monitor_run, not of class '", class(run)[1], "'")
  if (length(run$events) > 0) return(do.call(rbind, lapply(run$events, as.data.frame)))
  none <- list(start = 0L, end = 0L, peak = 0L, location = 0L, statistic = 0, label = NA)
  more <- c(list(start_label = NA, kind = "", size = 0, columns = I(list(NULL))), unsaid)
  data.frame(c(none, if (!is.null(context_of(run)$drawn)) more))[0, ]
}

#' @rdname dak_monitor
#' @export
dak_event_effects <- function(event) {
  if (!inherits(event, "dak_adaptive_event")) refuse("event must be one of an adaptive monitor's events")
  effects <- context_of(event)$effects
  new_effects(effects, rep(event$label, length(effects)), event$columns[seq_along(effects)], context_of(event))
}

# That of a data frame, matrix or time series of one row.
label_of_row <- function(row, table) {
  if (!is.null(table$labels)) return(table$labels)
  if (NROW(row) != 1) return(NULL)
  if (inherits(row, "zoo")) zoo::index(row) else if (is.matrix(row)) rownames(row)
}

reads_labels <- function(info, table) !is.null(table$date_column) || info$settings$method == "adaptive"
