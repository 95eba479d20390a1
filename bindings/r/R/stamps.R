# The times of a monitor's rows, on one scale for all its batches.

seconds_in_day <- 86400

# As the library's options, or NULL. Dates count from 1970 in UTC, and a unit of 0 is for plain numbers. Numbers are
# times only if the caller says so, or if they are the years of a ts, since row numbers start again in every batch.
stamps_for <- function(labels, are_times = FALSE, frequency = NULL) {
  if (length(labels) == 0) return(NULL)
  labels <- if (inherits(labels, c("yearmon", "yearqtr"))) zoo::as.Date(labels) else as_labels(labels)
  stamps <- if (is.character(labels)) {
    stamps_of_texts(labels)
  } else if (inherits(labels, "Date")) {
    list(times = as.numeric(labels), time_unit = seconds_in_day)
  } else if (inherits(labels, "POSIXct")) {
    zone <- c(attr(labels, "tzone"), "")[1]
    list(times = round(as.numeric(labels) * 1e6) / 1e6, time_unit = 1, time_zone = if (nzchar(zone)) zone else "local")
  } else if (is.numeric(labels) && (are_times || (!is.null(frequency) && are_years(labels)))) {
    # The times of a ts differ in their last bits from one window of it to another.
    times <- times_of_numbers(if (is.null(frequency)) as.numeric(labels) else round(labels, 8))
    list(times = times$values, time_unit = times$unit)
  }
  if (is.null(stamps) && are_times) {
    refuse("time must hold numbers, or dates that can be read in only one way", kind = "invalid_data")
  }
  stamps
}

stamps_of_texts <- function(texts) {
  known <- !is.na(texts) & nzchar(texts)
  dates <- read_dates(texts[known])
  if (is.null(dates) || dates$year_is_last || !dates$are_exact) return(NULL)
  list(times = replace(rep(NA_real_, length(texts)), known, round(dates$seconds * 1e6) / 1e6), time_unit = 1)
}

# The inverse, for stamps that are in seconds if they have a unit. `info` describes the monitor.
labels_of_stamps <- function(stamps, info, as_text = FALSE) {
  if (all(is.na(stamps))) return(rep(NA, length(stamps)))
  if (info$time_unit == 0) return(stamps)
  if (info$time_unit == seconds_in_day) return(.Date(stamps / seconds_in_day))
  zone <- if (info$time_zone == "local") "" else if (info$time_zone %in% c("", "UTC")) "UTC" else info$time_zone
  moments <- .POSIXct(stamps, if (zone %in% c("", "UTC") || zone %in% OlsonNames()) zone else "UTC")
  if (as_text) format(moments) else moments
}
