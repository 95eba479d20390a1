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

# NULL for labels that are not times. `ranks` put the rows in order, with NA for a row that has no time.
times_of <- function(labels) {
  if (length(labels) < 2) return(NULL)
  # Labels that are not text come from a time series, or from a column of dates.
  if (!is.character(labels)) return(ranked_times(as.numeric(xtfrm(labels))))
  known <- !is.na(labels) & nzchar(labels)
  if (ends_with_total(labels)) known[length(labels)] <- FALSE
  present <- labels[known]
  is_number <- function(texts) all(grepl("^[0-9]+$", texts, useBytes = TRUE))
  dates <- if (length(present) > 0 && is_number(present[1]) && is_number(present)) {
    if (are_timelike(as.numeric(present))) list(keys = as.numeric(present), are_exact = TRUE)
  } else {
    read_dates(present)
  }
  if (!is.null(dates)) ranked_times(replace(rep(NA, length(labels)), known, dates$keys), dates$are_exact)
}

# As years, as dates such as 20240318, or as numbers that rise and repeat.
are_timelike <- function(numbers) {
  are_years <- function(years) all(years >= year_range[1] & years <= year_range[2])
  distinct <- length(unique(numbers))
  are_days <- are_years(numbers %/% 1e4) && all(numbers %/% 100 %% 100 %in% 1:12, numbers %% 100 %in% 1:31)
  are_years(numbers) || are_days ||
    (!is.unsorted(numbers) && distinct >= least_unnamed_times && distinct < length(numbers))
}

ranked_times <- function(keys, are_exact = TRUE) list(ranks = match(keys, sort(unique(keys))), are_exact = are_exact)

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
