# Words for labels and lists, and each result as a title, a table and notes.

number <- function(value) format(value, digits = 4)

numbers <- function(values) sprintf(c("%.4g", "%.0f")[1 + (abs(values) >= 1e4 & abs(values) < 1e12) %in% TRUE], values)

# Long names often differ only at one end.
shortened <- function(texts, most) {
  texts <- gsub("[[:space:]]+", " ", enc2utf8(as.character(texts)))
  size <- nchar(texts)
  ifelse(size <= most, texts, paste0(substr(texts, 1, most / 2 - 2), "...", substring(texts, size - most / 2 + 2)))
}

capitalized <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))

# What a result keeps of the user's data, such as its `labels`, beside its fields.
context_of <- function(x) attr(x, "context")

with_context <- function(result, table, ...) {
  context <- Filter(Negate(is.null), list(labels = table$labels, frequency = table$frequency, ...))
  structure(result, context = if (length(context) > 0) context)
}

# Labels as text. Those of a ts are numbers, which its frequency turns into months or quarters.
plain <- function(labels, frequency = NULL) {
  if (is.object(labels) || !is.numeric(labels)) return(format(labels, trim = TRUE, justify = "none"))
  if (!isTRUE(frequency > 1)) return(format(labels, digits = 10, trim = TRUE, scientific = FALSE, drop0trailing = TRUE))
  year <- floor(labels + 1e-5)
  period <- floor((labels + 1e-5 - year) * frequency) + 1
  if (frequency == 12) return(paste(month.abb[period], year))
  sprintf(if (frequency == 4) "%d Q%d" else "%d period %d", as.integer(year), as.integer(period))
}

plain_in <- function(x, labels) plain(labels, context_of(x)$frequency)

place <- function(x) {
  if (is.na(x$location)) return("none, as the data has nothing to find")
  paste0("after row ", x$location, if (!is.na(x$label)) paste0(" (next row: ", plain_in(x, x$label), ")"))
}

listed <- function(values, most = 12) {
  paste0(toString(plain(utils::head(values, most))),
         if (length(values) > most) paste0(", ... (", length(values), " in all)"))
}

# As text, for the fields that are one value or name some columns.
shown_fields <- function(x) {
  is_shown <- function(name) name == "columns" || (!is.list(x[[name]]) && length(x[[name]]) == 1)
  unremarkable <- c(if (isTRUE(x[["duration"]] == 1)) "duration", if (isFALSE(x[["gradual"]])) "gradual")
  vapply(Filter(is_shown, setdiff(names(x), c("p.value", "data.name", unremarkable))), function(name) {
    value <- x[[name]]
    if (name == "columns") return(listed(value))
    if (endsWith(name, "label") && !is.na(value)) plain_in(x, value) else number(value)
  }, "")
}

new_display <- function(title, table, notes = NULL) {
  table <- data.frame(Filter(Negate(is.null), table), check.names = FALSE, row.names = NULL)
  structure(list(title = title, table = table, notes = as.character(notes)), class = "summary.dak_result")
}

display_lines <- function(display, most) {
  table <- utils::head(display$table, most)
  padded <- lapply(names(table), function(title) format(c(title, table[[title]])))
  c(display$title, if (nrow(table) > 0) trimws(do.call(paste, c(padded, sep = "  ")), "right"),
    notes_after(display, most))
}

# What follows a table that is cut to so many rows.
notes_after <- function(display, most) {
  c(if (nrow(display$table) > most) paste("... and", nrow(display$table) - most, "more"), display$notes)
}

table_of_places <- function(x) {
  list(`after row` = x$locations, `next row` = if (length(x$labels) > 0) plain_in(x, x$labels))
}

verdict_of_detection <- function(x) {
  count <- length(x$changes)
  found <- if (count == 0) "no abrupt change" else paste(count, ngettext(count, "change", "changes"))
  sprintf("%s (p = %.2g)", found, x$p_value)
}

display_detection <- function(x) {
  changes <- as.data.frame(x)
  is_described <- any(lengths(changes$columns) > 0)
  labels <- context_of(x)$labels
  end <- function(locations) if (is.null(labels)) locations else plain_in(x, labels[locations + 1])
  table <- c(table_of_places(x), list(
    `95% interval` = sprintf("%s to %s", end(changes$low), end(changes$high)), p = sprintf("%.2g", changes$p_value),
    kind = paste0(changes$kind, ifelse(changes$duration > 1, paste(" of", changes$duration, "rows"), ""),
                  ifelse(changes$gradual, ", gradual", ""))
  ))
  table[[if (x$columns == 1) "effect" else "effect on the first column"]] <- summaries_of(x)
  table$columns <- if (is_described && x$columns > 1) vapply(changes$columns, listed, "")
  new_display(sprintf("DAK detection on %s x %s: %s", x$rows, x$columns, verdict_of_detection(x)), table,
              c(notes_of_model(x, changes), notes_of_rows(x, lacks_columns = nrow(changes) > 0 && !is_described)))
}

# Of more than `most`, each change shows its clearest columns.
display_effects <- function(x, most = Inf) {
  count <- length(unique(x$location))
  ranks <- sequence(rle(x$location)$lengths)
  rows <- order(rank(ranks, ties.method = "first") > most)
  table <- list(`after row` = x$location, `next row` = if (!all(is.na(x$label))) plain_in(x, x$label),
                column = x$column, effect = context_of(x)$summaries, difference = numbers(x$difference),
                `95% interval` = sprintf("%s to %s", numbers(x$difference_low), numbers(x$difference_high)),
                q = sprintf("%.2g", x$q_value))
  new_display(paste("DAK effects of", count, ngettext(count, "change", "changes")), lapply(table, `[`, rows),
              context_of(x)$notes)
}

display_segments <- function(x) {
  table <- c(unclass(x)[c("start", "end", "rows", "column")],
             lapply(unclass(x)[c("level", "slope", "spread")], numbers))
  if (!is.null(x$start_label)) {
    table[c("start label", "end label")] <- list(plain_in(x, x$start_label), plain_in(x, x$end_label))
  }
  new_display("DAK segments", table, context_of(x)$notes)
}

notes_of_model <- function(x, changes) {
  other <- x[["alternative"]]
  differs <- !is.null(other) && (length(other) != nrow(changes) || any(other < changes$low | other > changes$high))
  law <- if (x$exact) "so p-values are exact" else "and p-values are bounds or approximations"
  given <- if (length(other) > 0) paste("changes after rows", listed(other)) else "no change"
  c(paste0("rows are ", x$serial, ", ", if (x$serial == "dependent") "so p-values are approximate" else law),
    if (differs) paste("independent rows would give", given),
    if (length(x$periods) > 0) paste("seasons of", listed(signif(x$periods, 5)), "rows are fitted"),
    if (any(changes$gradual)) "a gradual change is one that drift explains nearly as well")
}

model_note <- function(x) {
  if (identical(x[["serial"]], "dependent")) "rows are dependent, so this is from the model of detect, and approximate"
}

notes_of_rows <- function(x, lacks_columns) {
  c(if (x$times < x$rows) paste("rows that share a time are taken together, which leaves", x$times),
    if (x$rows_used < x$rows) {
      paste("only", x$rows_used, "rows are used, as the number at a time changes and would look like a",
            "change of spread")
    },
    if (x$drifts) "the rows drift, and a steady trend or a walk is not counted as a change",
    if (length(x$outliers) > 0) paste("outlying rows:", listed(x$outliers)),
    if (lacks_columns) "sizes, columns and changes in a few columns are left out, as an accumulator keeps no columns")
}

verdict_of_contributions <- function(x) {
  if (all(is.na(x$q_values))) return("no column was tested")
  paste(sum(x$q_values <= usual_fdr, na.rm = TRUE), "of", length(x$values),
        "columns differ, at a false discovery rate of", usual_fdr)
}

display_contributions <- function(x, most = most_shown) {
  x <- with_every_field(x)
  top <- chosen_columns(x, utils::head(clearest_columns(x), most))
  moves <- ifelse(top$spread == 0, c("down", "no shift", "up")[top$direction + 2],
                  ifelse(top$spread > 0, "wider spread", "narrower spread"))
  table <- list(column = paste(top$names), difference = numbers(top$differences), average = numbers(top$averages),
                shift = sprintf("%+.2f", top$shift), p = sprintf("%.2g", top$p_values),
                q = sprintf("%.2g", top$q_values), change = moves)
  groups <- context_of(x)$groups
  where <- if (is.null(groups)) place(x) else paste(groups[2], "against", groups[1])
  new_display(paste0("DAK contributions of ", length(x$values), " columns, ", where),
              Filter(function(cells) !all(cells == "NaN"), table),
              c(if (length(x$values) > most) paste("... and", length(x$values) - most, "more"),
                verdict_of_contributions(x),
                if (identical(x[["serial"]], "dependent")) "rows are dependent, so p-values are approximate",
                if (isTRUE(x[["sought"]])) "chance may have chosen the location, so p-values allow for every split"))
}

title_of_run <- function(x) {
  paste0("DAK monitor run of ", length(x$time), " rows, ", length(x$events),
         ngettext(length(x$events), " event", " events"),
         if (isTRUE(x[["skipped"]] > 0)) paste("; skipped", x$skipped, "that it had seen"))
}

alarms_of <- function(event, run) {
  rows <- paste("row", event$start, "to", event$end)
  labels <- context_of(run)$labels
  ends <- c(event$start, event$end) - run$time[1] + 1
  if (are_row_numbers(labels) || ends[2] < 1) return(rows)
  paste0(rows, " (", if (ends[1] < 1) "until ", paste(plain_in(run, labels[ends[ends >= 1]]), collapse = " to "), ")")
}

display_run <- function(x) {
  each <- function(text_of) vapply(x$events, text_of, "")
  labels <- each(function(event) if (is.na(event$label)) "" else plain_in(event, event$label))
  table <- list(alarms = each(function(event) alarms_of(event, x)),
                `after row` = each(function(event) plain(event$location)), `next row` = if (any(nzchar(labels))) labels)
  if (length(x$events) > 0 && inherits(x$events[[1]], "dak_adaptive_event")) {
    table$kind <- each(function(event) event$kind)
    table[["effect on the first column"]] <- each(function(event) c(event[["summary"]], "")[1])
    table$columns <- each(function(event) paste(event$columns, collapse = "; "))
  }
  new_display(title_of_run(x), table)
}

verdict <- function(x, yes, no) {
  paste0(if (x$reject) yes else no, " at alpha = ", x$alpha, ": p = ", number(x$p_value))
}

title_of_test <- function(x) {
  paste("DAK", if (is.null(model_note(x))) x$method else "model", "test on", x$scan$rows, "x", x$scan$columns)
}

notes_of_test <- function(x) c(verdict(x, "change", "no change"), model_note(x), paste("best split:", place(x)))
