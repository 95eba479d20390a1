# The times, `period` and `at` of dak_detect, as the library takes them.
design_of <- function(table, period, at) {
  Filter(Negate(is.null), c(clock_of(table), list(periods = periods_of(period), at = locations_of(at, table))))
}

# Where the times cannot be spaced, only their order is told.
clock_of <- function(table) {
  times <- table$times
  if (is.null(times)) return(NULL)
  moves <- sign(diff(stamps_of(times)))
  if (!isTRUE(all(sign(diff(times$values)) == moves))) return(list(times = cumsum(c(0, abs(moves)))))
  # A time series counts its cycles as years.
  is_cyclic <- times$unit == 0 && isTRUE(table$frequency > 1)
  list(times = times$values, time_unit = if (is_cyclic) seconds_in_year else times$unit)
}

# NULL leaves it to the library to find them.
periods_of <- function(period) {
  if (identical(period, "auto")) return(NULL)
  if (!is.null(period) && (!is.numeric(period) || anyNA(period))) {
    refuse("period must be 'auto', NULL, or numbers of rows, not ", shown(period))
  }
  sort(unique(as.double(period)))
}

locations_of <- function(at, table) {
  if (is.null(at)) return(NULL)
  if (length(at) == 0) refuse("at names no change; leave it at NULL to search for changes")
  if (anyNA(at) || is.logical(at)) refuse("at must hold labels of rows, not ", shown(at))
  sort(unique(vapply(seq_along(at), function(k) location_of(at[[k]], table), 0)))
}

location_of <- function(label, table) {
  labels <- table$labels
  are_numbers <- is.numeric(labels) && !is.object(labels)
  if (is.numeric(label) && !is.object(label) && !are_numbers) return(as_whole("at", label))
  if (is.null(labels)) refuse("the rows have no labels, so at must hold whole numbers of rows, not ", shown(label))
  row <- row_of_time(label, table, are_numbers)
  if (is.na(row)) row <- match(plain(label), plain(labels, table$frequency))
  if (is.na(row) || row == 1) {
    refuse("at = ", plain(label), " is not the label of a row after the first; they run from ",
           paste(plain(labels[c(1, length(labels))], table$frequency), collapse = " to "))
  }
  row - 1
}

# A time that falls between two rows belongs to the later.
row_of_time <- function(label, table, are_numbers) {
  times <- table$times
  if (is.null(times) || any(steps_of(times) < 0)) return(NA)
  if (are_numbers && is.numeric(label)) return(first_from(table$labels, label))
  if (inherits(table$labels, "POSIXct") && inherits(label, "POSIXt")) {
    return(first_from(times$values, as.numeric(label)))
  }
  dates <- lapply(c(plain(table$labels[1], table$frequency), plain(label)), read_dates)
  if (!all(vapply(dates, function(date) isFALSE(date$year_is_last), NA))) return(NA)
  unit <- if (times$unit > 0) times$unit else seconds_in_year
  # Months are counted as equal, so a date may lie a little after its own month's row.
  first_from((times$values - times$values[1]) * unit, dates[[2]]$seconds - dates[[1]]$seconds,
             slack = if (unit == seconds_in_year) 0.2 else 0.01)
}

# A month typed as 1983.083 is a little short of its row.
first_from <- function(times, wanted, slack = 0.01) {
  which(times >= wanted - slack * diff(range(times, na.rm = TRUE)) / length(times))[1]
}
