# Finds the pivot that turns a table in long format into one with a row for each time.

# A table with more columns is not searched for keys among its numbers.
most_searched <- 50

# A sentence with the call to make, for a table as its reader gave it. NULL if it is not in long format.
pivot_advice <- function(raw) {
  if (raw$form != "columns") return(NULL)
  is_text <- !vapply(raw$columns, function(column) is.numeric(column) || is.logical(column), NA)
  searched <- utils::head(which(is_text | length(is_text) <= most_searched), most_searched)
  cells <- lapply(Filter(function(column) is.null(dim(column)), raw$columns[searched]), as.character)
  keys <- names(Filter(function(column) anyDuplicated(column) > 0 && length(unique(column)) > 1, cells))
  texts <- intersect(keys, names(raw$columns)[is_text])
  times <- keys[is_time_name(keys) | vapply(keys, function(key) key %in% texts && !is.null(times_of(cells[[key]])), NA)]
  if (length(times) > 0) times <- union(times, keys[is_part_of_a_time(keys)])
  found <- find_pivot(cells, keys, texts, times)
  if (is.null(found)) return(NULL)
  values <- setdiff(names(raw$columns)[!is_text], unlist(found))
  quoted <- function(names) paste(deparse(names, width.cutoff = 500), collapse = "")
  paste0("the table seems to be in long format, so pivot it: tidyr::pivot_wider(x, id_cols = ", quoted(found$rows),
         ", names_from = ", quoted(found$columns), ", values_from = ",
         if (length(values) > 5) "where(is.numeric)" else quoted(values), if (found$averages) ", values_fn = mean", ")")
}

find_pivot <- function(cells, keys, texts, times) {
  for (rows in if (length(times) > 0) list(times) else keys) {
    own_texts <- setdiff(texts, rows)
    for (columns in Filter(length, c(own_texts, list(own_texts), setdiff(keys, c(rows, texts))))) {
      is_likely <- length(times) > 0 && all(columns %in% texts)
      if (fill_a_grid(cells[rows], cells[columns], is_likely)) {
        return(list(rows = rows, columns = columns, averages = FALSE))
      }
    }
  }
  own_texts <- setdiff(texts, times)
  if (length(times) > 0 && length(own_texts) > 0) list(rows = times, columns = own_texts[1], averages = TRUE)
}

# No cell of the wide table is given twice, and enough of it is filled.
fill_a_grid <- function(rows, columns, is_likely) {
  joined <- function(keys) do.call(paste, c(unname(keys), sep = "\r"))
  down <- joined(rows)
  across <- joined(columns)
  is_full <- prod(length(unique(down)), length(unique(across))) <= 2 * length(down)
  anyDuplicated(joined(list(down, across))) == 0 && (is_likely || is_full)
}
