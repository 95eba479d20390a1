number <- function(value) format(value, digits = 4)

place <- function(location, label) {
  if (is.na(location)) return("none, as the data has nothing to find")
  paste0("after row ", location, if (!is.na(label)) paste0(" (next row: ", format(label), ")"))
}

listed <- function(values, most = 12) {
  paste0(toString(format(utils::head(values, most), trim = TRUE, justify = "none")),
         if (length(values) > most) paste0(", ... (", length(values), " in all)"))
}

show_lines <- function(x, title, ...) {
  cat(paste(c(title, ...), collapse = "\n  "), "\n", sep = "")
  invisible(x)
}

#' @export
print.dak_result <- function(x, ...) {
  fields <- Filter(function(value) !is.list(value) && length(value) == 1, unclass(x))
  show_lines(x, paste("DAK", gsub("_", " ", kind_of(x))), paste0(names(fields), ": ", vapply(fields, number, "")))
}

#' @export
print.dak_scan <- function(x, ...) {
  show_lines(x, paste("DAK scan of", x$rows, "x", x$columns), paste("best split:", place(x$location, x$label)),
             paste0("z = ", number(max(x$z)), ", W = ", number(x$delta)))
}

#' @export
print.dak_test <- function(x, ...) {
  print(structure(class = "htest", list(
    method = paste("DAK", x$method, "test for a change"), data.name = x$data.name, p.value = x$p_value,
    statistic = stats::setNames(x$statistic, if (x$method == "permutation") "max z" else "S"),
    parameter = c(`critical value` = x$critical_value),
    alternative = paste0("the columns' distributions change\nbest split: ", place(x$location, x$label))
  )), ...)
  invisible(x)
}

#' @export
print.dak_segmentation <- function(x, ...) {
  show_lines(x, paste("DAK segmentation of", x$rows, "rows"),
             if (length(x$locations) > 0) paste("changes after rows", listed(x$locations)) else "no change",
             if (length(x$labels) > 0) paste("next rows:", listed(x$labels)))
}

#' @export
print.dak_detection <- function(x, ...) {
  count <- length(x$changes)
  found <- if (count == 0) "no abrupt change" else paste(count, ngettext(count, "change", "changes"))
  is_described <- any(lengths(lapply(x$changes, `[[`, "columns")) > 0)
  show_lines(
    x, sprintf("DAK detection on %s x %s: %s (p = %.2g)", x$rows, x$columns, found, x$p_value),
    if (count > 0) table_of_changes(x, is_described),
    paste0("rows are ", x$serial, ", so p-values are ", if (x$serial == "independent") "exact" else "approximate"),
    if (x$drifts) "the rows drift, and gradual movement is not counted as a change",
    if (length(x$outliers) > 0) paste("outlying rows:", listed(x$outliers)),
    if (count > 0 && !is_described) {
      "sizes, columns and changes in a few columns are left out, as an accumulator keeps no columns"
    }
  )
}

table_of_changes <- function(x, is_described, most = 20) {
  shown <- utils::head(as.data.frame(x), most)
  cells <- c(
    list(`after row` = shown$location), if (!is.null(x$labels)) list(`next row` = format(shown$label, trim = TRUE)),
    list(`95% interval` = paste(shown$low, "to", shown$high), p = sprintf("%.2g", shown$p_value)),
    list(kind = shown$kind),
    if (is_described) list(size = sprintf("%.2f", shown$size), columns = vapply(shown$columns, listed, ""))
  )
  padded <- lapply(names(cells), function(title) format(c(title, cells[[title]])))
  c(trimws(do.call(paste, c(padded, sep = "  ")), "right"),
    if (length(x$changes) > most) paste("... and", length(x$changes) - most, "more"))
}

#' @export
print.dak_confidence_set <- function(x, ...) {
  empty <- "empty: one change does not explain the data"
  show_lines(x, paste0("DAK ", 100 * x$level, "% confidence set for the change"),
             if (length(x$locations) > 0) paste("after rows", listed(x$locations)) else empty)
}

#' @export
print.dak_contributions <- function(x, ...) {
  top <- dak_contributions_top(x, if (length(x$values) <= 10) 10 else 5)
  show_lines(x, paste0("DAK contributions of ", length(x$values), " columns, ", place(x$location, x$label)),
             sprintf("%s: %.4g (%s)", top$names, top$values, c("down", "no shift", "up")[top$direction + 2]))
}

described <- function(event) {
  paste0(place(event$location, event$label), ", ", event$kind,
         if (length(event$columns) > 0) paste(" in", paste(event$columns, collapse = "; ")))
}

#' @export
print.dak_adaptive_event <- function(x, ...) {
  show_lines(x, paste("DAK event: alarms from row", x$start, "to", x$end), paste("change", described(x)),
             paste0("size ", number(x$size), ", statistic ", number(x$statistic)))
}

#' @export
print.dak_run <- function(x, ...) {
  lines <- vapply(utils::head(x$events, 8), function(event) {
    change <- if (is.null(event$kind)) paste("after row", event$location) else described(event)
    paste0("alarms from row ", event$start, " to ", event$end, ": change ", change)
  }, "")
  count <- length(x$events)
  show_lines(x, paste("DAK monitor run of", length(x$time), "rows,", count, ngettext(count, "event", "events")), lines,
             if (count > 8) "...")
}

#' @export
print.dak_stored <- function(x, ...) {
  if (is.null(.subset2(x, "handle"))) return(show_lines(x, paste("DAK", kind_of(x), "(closed)")))
  if (kind_of(x) == "accumulator") return(show_lines(x, paste("DAK accumulator of", x$rows, "x", x$columns)))
  show_lines(x, paste0("DAK ", x$method, " ", kind_of(x), ": ",
                       if (x$method != "adaptive") paste0("window ", x$window, ", "), "arl ", number(x$arl),
                       if (!is.na(x$threshold)) paste(", threshold", number(x$threshold)),
                       if (!is.null(x$time)) paste0("; ", x$time, " rows seen")))
}
