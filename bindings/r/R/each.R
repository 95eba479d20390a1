#' Find the changes in each of many series
#'
#' Runs [dak_detect()] on each series, and lists the changes that hold the false discovery rate over them all. A series
#' that cannot be searched stops nothing.
#'
#' @inheritParams dak_detect
#' @param x A wide table, whose columns are the series, or a long one with `by`.
#' @param by The name of the column that tells the series of a long table apart, several names, or a key for each row.
#'   The series may differ in length and in their times, by which each is sorted.
#' @param fdr The expected share of false changes among those that are listed.
#' @return For each change, the strongest first: its `series`; its `location` among that one's rows, and its `label`;
#'   its `kind`; `before`, `after` and `percent`, as in [dak_detect_effects()]; its `p_value` and `q_value`; and, where
#'   a series has several columns, the `column` that is described. `as.data.frame()` gives that table. Beside it are
#'   `fdr`, the `names` of all the series, and the reason for each that is `unusable`. `result[name]` is the detection
#'   of one series, for which the result keeps a copy of the data.
#' @examples
#' found <- dak_detect_each(Seatbelts[, c("drivers", "front", "rear")], at = "Feb 1983")
#' found
#' found["front"]
#' plot(found)
#' @export
dak_detect_each <- function(x, by = NULL, fdr = 0.05, time = NULL, period = "auto", at = NULL, serial = "auto",
                            min_size = 2, seed = 0, nan_policy = "omit", threads = NULL) {
  options <- c(options_of(fdr = fdr, serial = serial, min_size = min_size, seed = seed, threads = threads),
               nan_policy = as_text("nan_policy", nan_policy))
  options$periods <- periods_of(period)
  read <- lapply(read_series(x, by, time), function(table) {
    if (inherits(table, "error")) table else tryCatch(with_design(table, at), dak_error = identity)
  })
  is_refused <- vapply(read, inherits, NA, "error")
  reasons <- vapply(read[is_refused], conditionMessage, "")
  if (all(is_refused)) refuse("no series can be searched; the first because ", reasons[1], kind = "invalid_data")

  tables <- read[!is_refused]
  ends <- cumsum(vapply(tables, function(table) nrow(table$values), 0))
  joined <- function(part) unlist(Map(part, lapply(tables, `[[`, "design"), c(0, utils::head(ends, -1))), FALSE, FALSE)
  design <- list(times = joined(function(own, start) own$times), at = joined(function(own, start) own$at + start),
                 time_unit = max(0, joined(function(own, start) own$time_unit)))
  values <- do.call(rbind, lapply(unname(tables), `[[`, "values"))
  result <- settle(.Call(call_each, values, ends, c(options, Filter(length, design))))

  unusable <- as_columns(result$unusable, series = 0L, reason = "")
  reasons <- c(reasons, stats::setNames(unusable$reason, names(tables)[unusable$series + 1]))
  options[c("alpha", "time_unit")] <- list(fdr, design$time_unit)
  new_detections(result$discoveries, tables, options, list(
    fdr = fdr, names = names(read), unusable = reasons[order(match(names(reasons), names(read)))]
  ))
}

with_design <- function(table, at) {
  design <- design_of(table, "auto", at)
  outside <- design$at[design$at < 1 | design$at >= nrow(table$values)]
  if (length(outside) > 0) refuse("at = ", outside[1], " does not have rows on both sides")
  c(table[names(table) != "times"], list(design = design))
}

new_detections <- function(discoveries, tables, options, rest) {
  found <- as_columns(discoveries, series = 0L, location = 0L, kind = "", before = 0, after = 0, percent = 0,
                      p_value = 0, q_value = 0, column = 0L, summary = "")
  first <- tables[[1]]
  labels <- do.call(c, c(list(first$labels[0]), unname(Map(label_at, tables[found$series + 1], found$location))))
  fields <- c(list(series = names(tables)[found$series + 1], location = found$location,
                   label = if (is.null(labels)) logical() else labels),
              found[c("kind", "before", "after", "percent", "p_value", "q_value")],
              list(column = if (ncol(first$values) > 1) name_columns(found$column, first)), rest)
  with_context(new_result(fields, "detections"), first["frequency"], tables = tables, options = options,
               summaries = found$summary, columns = found$column)
}

#' @rdname dak_detect_each
#' @param name The name of a series.
#' @export
`[.dak_detections` <- function(x, name) {
  if (length(name) != 1 || !paste(name) %in% x$names) refuse("no series is named ", shown(name))
  place <- match(paste(name), names(x$unusable))
  if (!is.na(place)) refuse("the series '", name, "' could not be searched: ", x$unusable[[place]])
  context <- context_of(x)
  table <- context$tables[[match(paste(name), names(context$tables))]]
  detect_in_table(drop(table$values), table, utils::modifyList(table$design, context$options), time = NULL)
}

#' @export
`[[.dak_detections` <- function(x, name, ...) if (is.character(name) && name %in% x$names) x[name] else NextMethod()

title_of_detections <- function(x) {
  count <- length(x$series)
  found <- paste(count, ngettext(count, "change", "changes"), "in", length(unique(x$series)))
  paste(if (count == 0) "no change in any" else found, "of", length(x$names) - length(x$unusable),
        "series, at a false discovery rate of", x$fdr)
}

display_detections <- function(x, most_unusable = 5) {
  notes <- sprintf("%s was not searched: %s", names(x$unusable), x$unusable)
  more <- length(notes) - most_unusable
  new_display(paste("DAK detections:", title_of_detections(x)), list(
    series = x$series, `after row` = x$location, `next row` = if (!all(is.na(x$label))) plain_in(x, x$label),
    kind = x$kind, column = x$column, effect = context_of(x)$summaries, q = sprintf("%.2g", x$q_value)
  ), c(utils::head(notes, most_unusable), if (more > 0) paste("... nor were", more, "more; see unusable")))
}
