# Tells whether labels are times, and if so how they run.

year_range <- c(1500, 2100)

# Numbers that rise and repeat are classes if there are fewer than this, and otherwise times.
least_unnamed_times <- 10

is_time_name <- function(names) {
  pattern <- "(?i)^(t|timestep|(.*[_. ])?(times?|dates?|datetime|timestamp|years?|days?))$"
  grepl(pattern, names, perl = TRUE, useBytes = TRUE)
}

is_part_of_a_time <- function(names) {
  grepl("(?i)^(quarter|season|month|week|hour|minute|second)$", names, perl = TRUE, useBytes = TRUE)
}

is_date <- function(values) inherits(values, c("Date", "POSIXt", "yearmon", "yearqtr"))

ends_with_total <- function(labels) {
  last <- labels[length(labels)]
  is.character(labels) && length(labels) > 1 && sum(labels == last, na.rm = TRUE) == 1 &&
    grepl("^ *(All|(?i:(grand |sub)?totals?|sum|overall|mean|average):?) *$", last, perl = TRUE, useBytes = TRUE)
}

# NULL for labels that are not times. `ranks` put the rows in order, with NA for a row that has no time, and `values`
# space them. `unit` is the seconds in a unit of those, if they are of the calendar. With `are_times`, any numbers are.
times_of <- function(labels, are_times = FALSE) {
  if (length(labels) < 2) return(NULL)
  # Labels that are not text come from a time series, or from a column of dates.
  if (!is.character(labels)) return(times_of_numbers(as.numeric(xtfrm(labels)), unit_of(labels)))
  known <- !is.na(labels) & nzchar(labels)
  if (ends_with_total(labels)) known[length(labels)] <- FALSE
  present <- labels[known]
  spread <- function(values) replace(rep(NA_real_, length(labels)), known, values)
  is_number <- function(texts) all(grepl("^[0-9]+$", texts, useBytes = TRUE))
  if (length(present) > 0 && is_number(present[1]) && is_number(present)) {
    if (are_times || are_timelike(as.numeric(present))) times_of_numbers(spread(as.numeric(present)))
  } else if (!is.null(dates <- read_dates(present))) {
    ranked_times(spread(dates$keys), dates$are_exact, spread(dates$seconds), unit = 1)
  }
}

# Of labels that the caller says are times.
given_times <- function(labels) {
  times <- times_of(labels, are_times = TRUE)
  if (is.null(times)) refuse("time must hold numbers, or dates that are all in one form", kind = "invalid_data")
  if (anyNA(times$ranks)) refuse("time is missing in row ", which.max(is.na(times$ranks)), kind = "invalid_data")
  times
}

seconds_in_year <- 365.2425 * 86400

unit_of <- function(labels) {
  if (inherits(labels, "difftime")) return(as.numeric(as.difftime(1, units = units(labels)), units = "secs"))
  units <- c(Date = 86400, POSIXt = 1, yearmon = seconds_in_year, yearqtr = seconds_in_year)
  sum(units[inherits(labels, names(units), which = TRUE) > 0])
}

times_of_numbers <- function(numbers, unit = 0) {
  if (unit > 0 || anyNA(numbers) || !are_days(numbers)) return(ranked_times(numbers, unit = unit))
  ranked_times(numbers, values = as.numeric(as.Date(sprintf("%.0f", numbers), "%Y%m%d")), unit = 86400)
}

are_years <- function(numbers) all(numbers >= year_range[1] & numbers <= year_range[2])

# Such as 20240318.
are_days <- function(numbers) {
  are_years(numbers %/% 1e4) && all(numbers %/% 100 %% 100 %in% 1:12, numbers %% 100 %in% 1:31)
}

# As years, as days, or as numbers that rise and repeat.
are_timelike <- function(numbers) {
  distinct <- length(unique(numbers))
  are_years(numbers) || are_days(numbers) ||
    (!is.unsorted(numbers) && distinct >= least_unnamed_times && distinct < length(numbers))
}

ranked_times <- function(keys, are_exact = TRUE, values = keys, unit = 0) {
  list(ranks = match(keys, sort(unique(keys))), are_exact = are_exact, values = values, unit = unit)
}

steps_of <- function(times) diff(times$ranks[!is.na(times$ranks)])

# Equal for neighbours that are replicates, and for no others.
stamps_of <- function(times) ifelse(!is.na(times$ranks) & times$are_exact, times$ranks, -seq_along(times$ranks))

times_repeat <- function(times) !is.null(times) && any(diff(stamps_of(times)) == 0)

# The rows before time first starts again, if the same times are gone through more than once, and otherwise NULL.
restart_of <- function(times) {
  steps <- steps_of(times)
  turns <- if (sum(steps < 0) <= sum(steps > 0)) which(steps < 0) else which(steps > 0)
  visits <- 1 + sum(steps != 0)
  if (length(turns) > 0 && visits > max(times$ranks, na.rm = TRUE) && 3 * length(turns) <= visits) {
    which(!is.na(times$ranks))[turns[1] + 1] - 1
  }
}
