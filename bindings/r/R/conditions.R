# In the order of dak_status and of the bits of dak_warning.
error_kinds <- c("invalid_argument", "invalid_data", "missing_value", "degenerate", "limit_exceeded", "out_of_memory",
                 "cancelled", "bad_format", "file", "busy", "internal")
warning_kinds <- c("autocorrelation", "dependent_coordinates", "short_reference", "transposed", "empty_confidence_set",
                   "few_permutations", "no_power", "outlying_row", "uneven_gaps", "ignored_option")

refuse <- function(..., kind = "invalid_argument") {
  stop(errorCondition(paste0(...), class = c(paste0("dak_", kind, "_error"), "dak_error")))
}

doubt <- function(message, kind) {
  warning(warningCondition(message, class = c(paste0("dak_", kind, "_warning"), "dak_warning")))
}

# Signals what a native call reported, and returns its value.
settle <- function(outcome, names = NULL, quiet = FALSE, columns_before = 0) {
  if (outcome$status != 0) {
    kind <- error_kinds[min(outcome$status, length(error_kinds))]
    if (kind == "cancelled") {
      signalCondition(structure(list(message = "interrupted", call = NULL), class = c("interrupt", "condition")))
      invokeRestart("abort")
    }
    named <- kind == "missing_value" && !is.null(names)
    name <- if (named) names[as.numeric(sub(".*, column ([0-9]+),.*", "\\1", outcome$message)) - columns_before] else NA
    refuse(outcome$message, if (!is.na(name)) paste0(" (that is column '", name, "')"), kind = kind)
  }
  for (k in which(!quiet & nzchar(outcome$warnings))) doubt(outcome$warnings[k], warning_kinds[k])
  outcome$value
}
