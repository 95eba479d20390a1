# Dates written as text, read as far as is needed to put them in order and to space them.

date_parts <- c(
  Y = "(?<year>[12]\\d{3})", y = "(?<year>[12]\\d{3}|\\d\\d)", m = "(?<month>0?[1-9]|1[0-2])",
  d = "(?<day>0?[1-9]|[12]\\d|3[01])",
  b = paste0("(?<month>", paste(tolower(month.abb), collapse = "|"), ")[a-z]{0,6}"),
  n = "(?<month>\\d\\d?)", Q = "(?<quarter>q)", W = "(?<week>w)", M = "m",
  `-` = "[-/._]", ` ` = "[-/.,_ ]*", `+` = "[-/.,_ ]+"
)
weekday <- "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+)?"
clock <- paste0("(?:[t ,]+(?<hour>\\d\\d?)[:.](?<minute>\\d\\d)(?:[:.](?<second>\\d\\d(?:\\.\\d+)?))? ?(?<half>[ap]m)?",
                " ?(?:z|utc|gmt|(?<sign>[-+])(?<hours>\\d\\d):?(?<minutes>\\d\\d)?)?)?")

date_form <- function(layout, end = clock) {
  paste0("^", weekday, paste(date_parts[strsplit(layout, "")[[1]]], collapse = ""), end, "$")
}

# Days and months, then quarters and weeks. R adds ".1" to a row name that repeats.
plain_forms <- c(date_form("Y-m-d", paste0(clock, "(?:\\.\\d+)?")), vapply(c("b d+y", "d b y", "Y b d"), date_form, ""),
                 vapply(c("Y-m", "m-Y", "b Y", "Y b", "Y Qn", "Qn+Y", "Y Wn", "YMn"), date_form, "", end = ""))
day_or_month_first <- c(date_form("d-m-y"), date_form("m-d-y"))
date_and_more <- date_form("Y-m-d", "\\D.*")

# Most names are ruled out by this, which spares trying every form.
first_words <- tolower(c(month.abb, "mon", "tue", "wed", "thu", "fri", "sat", "sun"))
date_start <- paste0("(?i)^\\s*(\\d|q\\d|", paste(first_words, collapse = "|"), ")")
could_start_date <- function(text) isTRUE(grepl(date_start, text, perl = TRUE, useBytes = TRUE))

# NULL unless all are dates of one form. `keys` order the texts, by the more orderly reading if there are two, and
# `seconds` space them.
# `year_is_last` is as in 01/02/2024, which people read in two ways. With `are_exact`, equal keys are equal times.
read_dates <- function(texts) {
  if (!could_start_date(texts[1]) || anyNA(texts) || !all(validUTF8(texts))) return(NULL)
  texts <- tolower(trimws(texts))
  for (form in plain_forms) {
    dates <- date_keys(form, texts)
    if (!is.null(dates)) return(c(dates, year_is_last = FALSE, are_exact = TRUE))
  }
  readings <- Filter(length, lapply(day_or_month_first, date_keys, texts))
  if (length(readings) > 0) {
    descents <- vapply(readings, function(dates) sum(diff(dates$keys) < 0), 0)
    return(c(readings[[which.min(descents)]], year_is_last = TRUE, are_exact = TRUE))
  }
  dates <- date_keys(date_and_more, texts)
  if (!is.null(dates)) c(dates, year_is_last = FALSE, are_exact = FALSE)
}

# The keys are seconds in a calendar whose months have 31 days, for climate models, with room for 53 weeks.
date_keys <- function(form, texts) {
  if (!grepl(form, texts[1], perl = TRUE)) return(NULL)
  found <- regexpr(form, texts, perl = TRUE)
  if (any(found < 0)) return(NULL)
  text_of <- function(name) {
    if (!name %in% attr(found, "capture.names")) return("")
    start <- attr(found, "capture.start")[, name]
    substring(texts, start, start + attr(found, "capture.length")[, name] - 1)
  }
  part <- function(name) as.numeric(paste0("0", text_of(name)))
  year <- part("year") + ifelse(part("year") > 99, 0, ifelse(part("year") > 68, 1900, 2000))
  month <- match(text_of("month"), tolower(month.abb))
  if (anyNA(month)) month <- part("month")
  hour <- part("hour") - 12 * (nzchar(text_of("half")) & part("hour") == 12) + 12 * (text_of("half") == "pm")
  offset <- ifelse(text_of("sign") == "-", -1, 1) * (60 * part("hours") + part("minutes"))
  time <- (hour * 60 + part("minute") - offset) * 60 + part("second")
  is_week <- nzchar(text_of("week"))
  months <- (!is_week) * (month - 1) * (1 + 2 * nzchar(text_of("quarter")))
  days <- as.numeric(ISOdate(year + months %/% 12, months %% 12 + 1, 1, 0)) / 86400 +
    pmax(part("day") - 1, is_week * 7 * (month - 1), 0)
  list(keys = ((year * 54 + month) * 31 + part("day")) * 86400 + time, seconds = days * 86400 + time)
}
