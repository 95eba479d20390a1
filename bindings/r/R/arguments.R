# Types are checked here. Ranges are the library's to check.

shown <- function(value) deparse(value, nlines = 1, width.cutoff = 40)

is_number <- function(value) is.numeric(value) && length(value) == 1 && !inherits(value, "integer64")

as_real <- function(name, value) {
  if (!is_number(value) || identical(value[[1]], -2^63)) refuse(name, " must be a number, not ", shown(value))
  as.double(value)
}

as_whole <- function(name, value) {
  if (!is_number(value) || !is.finite(value) || value != round(value)) {
    refuse(name, " must be a whole number, not ", shown(value))
  }
  if (abs(value) >= 2^63) refuse(name, " must be less than 2^63 in size, not ", shown(value))
  as.double(value)
}

as_text <- function(name, value) {
  if (!is.character(value) || length(value) != 1 || is.na(value)) refuse(name, " must be a string, not ", shown(value))
  value
}

converters <- list(choice = as_text, real = as_real, whole = as_whole)
rules <- c("ties", "nan_policy")

options_of <- function(...) {
  given <- list(...)
  # A rule that the user left out is not sent, so that an accumulator's or a calibration's applies without a warning.
  for (name in intersect(rules, names(given))) {
    if (eval(call("missing", as.name(name)), parent.frame())) given[name] <- NULL
  }
  setting <- Sys.getenv("DAK_PROGRESS")
  chosen <- list(progress = if (nzchar(setting)) setting != "0" else interactive())
  for (name in names(given)) {
    if (!is.null(given[[name]]) || !name %in% optional_options) {
      chosen[[name]] <- converters[[option_kinds[[name]]]](name, given[[name]])
    }
  }
  chosen
}
