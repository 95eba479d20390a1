# Cuts a table into the series of dak_detect_each, and its rows into groups.

# Each as a table with values of its own, or as the error that says why it has none. The list is named.
read_series <- function(x, by, time) {
  as_read <- recognise(x, "whole")
  taken <- if (is.null(by)) list(raw = as_read) else take_keys(as_read, by, "by")
  raw <- if (is.null(time)) take_date_column(taken$raw) else take_times(taken$raw, time)
  refuse_misread_file(raw)
  times <- if (is.null(time)) times_of(raw$labels) else given_times(raw$labels)
  if (is.null(by)) {
    if (any(raw$is_odd) && !is.null(pivot_advice(as_read))) {
      refuse("the table seems to be in long format, so name the column that tells its series apart in by")
    }
    doubt_labels(raw, times, "pooled", as_read)
    return(series_of_columns(raw, times))
  }
  keys <- as.character(taken$keys)
  if (!is.null(raw$labels) && length(raw$labels) != length(keys)) {
    refuse("there are ", length(raw$labels), " times for ", length(keys), " rows; give one for each row")
  }
  if (length(keys) == 0) refuse("the table has no rows", kind = "invalid_data")
  series_of_groups(raw, times, split(seq_along(keys), factor(keys, unique(keys))))
}

# With the rows of one group first, and the number in each as `sizes`.
read_two_groups <- function(x, groups) {
  taken <- take_keys(recognise(x, "whole"), groups, "groups")
  keys <- factor(taken$keys, sort(unique(taken$keys), method = "radix"))
  if (nlevels(keys) != 2) refuse("groups must have two distinct values, not ", nlevels(keys))
  c(in_rows(convert_raw(take_date_column(taken$raw), NULL), order(keys)), list(sizes = c(table(keys))))
}

# `by` is the names of columns, or a key for each row.
take_keys <- function(raw, by, argument) {
  shape <- if (raw$form == "columns") c(raw$rows, length(raw$columns)) else c(NROW(raw$values), NCOL(raw$values))
  keys <- list(by)
  if (is.character(by) && length(by) %in% seq_along(raw$columns) && all(by %in% names(raw$columns))) {
    keys <- unname(raw$columns[by])
    raw <- with_raw_columns(raw, -match(by, names(raw$columns)))
  } else if (!is.atomic(by) || length(by) != shape[1]) {
    is_turned <- length(by) > 1 && (shape[2] - length(by)) %in% 0:1
    refuse(argument, " must name columns of a data frame, or have a key for each of the ", shape[1], " rows",
           if (is_turned) "; if the samples are in columns, transpose the table")
  }
  is_missing <- Reduce(`|`, lapply(keys, is.na))
  if (any(is_missing)) refuse("the key of row ", which.max(is_missing), " is missing", kind = "invalid_data")
  list(raw = raw, keys = if (length(keys) == 1) keys[[1]] else do.call(paste, c(keys, sep = ", ")))
}

with_raw_columns <- function(raw, places) {
  replace(raw, c("columns", "is_odd"), list(raw$columns[places], raw$is_odd[places]))
}

converted <- function(raw) tryCatch(convert_raw(raw, NULL), dak_error = identity)

in_rows <- function(table, rows) {
  replace(table, c("values", "labels"), list(table$values[rows, , drop = FALSE], table$labels[rows]))
}

# A column of text is one bad series, so those of a data frame are converted one by one.
series_of_columns <- function(raw, times) {
  alone <- function(table) {
    if (inherits(table, "error")) return(list(table))
    warn_of_columns_like_time(table, raw_array(NULL))
    lapply(seq_len(ncol(table$values)), function(k) {
      own <- list(table$values[, k, drop = FALSE], 1L, table$names[k], times)
      replace(table, c("values", "row_shape", "names", "times"), own)
    })
  }
  if (raw$form == "columns" && any(raw$is_odd)) {
    tables <- lapply(seq_along(raw$columns), function(k) converted(with_raw_columns(raw, k)))
    names <- unlist(Map(function(table, name) if (inherits(table, "error")) name else table$names, tables,
                        names(raw$columns)))
  } else {
    tables <- list(convert_raw(raw, NULL))
    names <- name_columns(seq_len(ncol(tables[[1]]$values)) - 1L, tables[[1]])
  }
  if (anyDuplicated(names) > 0) {
    refuse("each series needs a name of its own, and '", names[anyDuplicated(names)], "' is repeated")
  }
  stats::setNames(do.call(c, lapply(tables, alone)), names)
}

series_of_groups <- function(raw, times, groups) {
  table <- convert_raw(raw, NULL)
  warn_of_columns_like_time(in_rows(table, groups[[which.max(lengths(groups))]]), raw_array(NULL))
  lapply(groups, function(rows) {
    if (is.null(times)) return(in_rows(table, rows))
    rows <- rows[order(times$ranks[rows])]
    own <- replace(times, c("ranks", "values"), list(times$ranks[rows], times$values[rows]))
    c(in_rows(table, rows), list(times = own))
  })
}
