refuse <- function(..., kind = "invalid_argument", row = NA, column = NA, errno = NA) {
  stop(errorCondition(paste0(...), row = row, column = column, errno = errno,
                      class = c(paste0("dak_", kind, "_error"), "dak_error")))
}

doubt <- function(message, kind) {
  warning(warningCondition(message, class = c(paste0("dak_", kind, "_warning"), "dak_warning")))
}

# Signals what a native call reported, and returns its value.
settle <- function(outcome, table = NULL, quiet = FALSE) {
  if (outcome$status != 0) raise(outcome, table)
  for (k in which(!quiet & nzchar(outcome$warnings))) doubt(outcome$warnings[k], warning_kinds[k])
  outcome$value
}

raise <- function(outcome, table) {
  kind <- error_kinds[min(outcome$status, length(error_kinds))]
  if (!is.null(outcome$interruption)) stop(outcome$interruption)
  if (kind == "cancelled") {
    signalCondition(structure(list(message = "interrupted", call = NULL), class = c("interrupt", "condition")))
    invokeRestart("abort")
  }
  info <- lapply(outcome$info, function(fact) if (fact == 0) NA else fact)
  name <- if (is.null(table$names) || is.na(info$column)) NA else table$names[info$column]
  if (isTRUE(table$date_column <= info$column)) info$column <- info$column + 1L
  advice <- if (kind == "limit_exceeded" && !is.null(table$as_read)) pivot_advice(table$as_read)
  refuse(outcome$message, if (!is.na(name)) paste0(" (that is column '", name, "')"), if (!is.null(advice)) "; but ",
         advice, kind = kind, row = info$row, column = info$column, errno = info$system_error)
}
