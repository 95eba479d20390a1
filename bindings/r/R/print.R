most_shown <- 20

show_lines <- function(x, ...) {
  cat(paste(c(...), collapse = "\n  "), "\n", sep = "")
  invisible(x)
}

next_rows <- function(x) if (length(x$labels) > 0) paste("next rows:", listed(plain_in(x, x$labels)))

#' @export
print.dak_result <- function(x, ...) {
  fields <- shown_fields(x)
  show_lines(x, paste("DAK", gsub("_", " ", kind_of(x))), paste0(names(fields), ": ", fields))
}

#' @export
print.dak_scan <- function(x, ...) {
  show_lines(x, paste("DAK scan of", x$rows, "x", x$columns), paste("best split:", place(x)),
             paste0("z = ", number(max(x$z)), ", W = ", number(x$delta)))
}

#' @export
print.dak_test <- function(x, ...) {
  if (!is.null(model_note(x))) {
    return(show_lines(x, title_of_test(x), notes_of_test(x)))
  }
  print(structure(class = "htest", list(
    method = paste("DAK", x$method, "test for a change"), data.name = x$data.name, p.value = x$p_value,
    statistic = stats::setNames(x$statistic, if (x$method == "permutation") "max z" else "S"),
    parameter = c(`critical value` = x$critical_value),
    alternative = paste0("the columns' distributions change\nbest split: ", place(x))
  )), ...)
  invisible(x)
}

#' @export
print.dak_two_sample <- function(x, ...) {
  show_lines(x, "DAK two-sample test", verdict(x, "the groups differ", "no difference"),
             paste0("discrepancy = ", number(x$discrepancy), ", z = ", number(x$statistic)), model_note(x))
}

#' @export
print.dak_segmentation <- function(x, ...) {
  show_lines(x, paste("DAK segmentation of", x$rows, "rows"),
             if (length(x$locations) > 0) paste("changes after rows", listed(x$locations)) else "no change",
             next_rows(x), model_note(x))
}

#' @export
print.dak_detection <- function(x, ...) show_lines(x, display_lines(display_detection(x), most_shown))

#' @export
print.dak_confidence_set <- function(x, ...) {
  empty <- "empty: one change does not explain the data"
  show_lines(x, paste0("DAK ", 100 * x$level, "% confidence set for the change"),
             if (length(x$locations) > 0) paste("after rows", listed(x$locations)) else empty, next_rows(x),
             model_note(x))
}

#' @export
print.dak_contributions <- function(x, ...) show_lines(x, display_lines(display_contributions(x, 10), Inf))

#' @export
print.dak_effects <- function(x, ...) show_lines(x, display_lines(display_effects(x, most_shown), most_shown))

#' @export
print.dak_segments <- function(x, ...) show_lines(x, display_lines(display_segments(x), most_shown))

#' @export
print.dak_detections <- function(x, ...) show_lines(x, display_lines(display_detections(x), most_shown))

described <- function(event) {
  paste0(place(event), if (!is.null(event$kind)) paste(",", event$kind),
         if (length(event$columns) > 0) paste(" in", paste(event$columns, collapse = "; ")),
         if (isTRUE(nzchar(event[["summary"]]))) paste(";", moved(event)))
}

moved <- function(event) paste0(if (!is.character(event$columns)) "column ", event$columns[1], " ", event$summary)

#' @export
print.dak_adaptive_event <- function(x, ...) {
  show_lines(x, paste("DAK event: alarms from row", x$start, "to", x$end), paste("change", described(x)),
             paste0("size ", number(x$size), ", statistic ", number(x$statistic)))
}

#' @export
print.dak_run <- function(x, ...) {
  line <- function(event) paste0("alarms from ", alarms_of(event, x), ": change ", described(event))
  show_lines(x, title_of_run(x), vapply(utils::head(x$events, 8), line, ""), if (length(x$events) > 8) "...")
}

#' @export
print.dak_stored <- function(x, ...) {
  if (is.null(.subset2(x, "handle"))) return(show_lines(x, paste("DAK", kind_of(x), "(closed)")))
  if (kind_of(x) == "accumulator") return(show_lines(x, paste("DAK accumulator of", x$rows, "x", x$columns)))
  show_lines(x, paste0("DAK ", x$method, " ", kind_of(x), ": ",
                       if (x$method != "adaptive") paste0("window ", x$window, ", "), "arl ", number(x$arl),
                       if (!is.na(x$threshold)) paste(", threshold", number(x$threshold)),
                       if (!is.null(x$time)) paste0("; ", x$time, " rows seen"),
                       if (isFALSE(is.na(x$last_time))) paste(", up to", plain(x$last_time))))
}
