# What a monitor remembers of its rows, and checks of the next ones.

squeezed <- function(table) table$row_shape[table$row_shape != 1]

# `reader` is a function of the levels that are known.
read_for <- function(monitor, reader) {
  known <- .subset2(monitor, "layout")$levels
  table <- reader(known)
  if (length(table$levels) == 0 || !is.null(known)) return(table)
  if (monitor$time == 0 || monitor$method == "adaptive" || ncol(table$values) != monitor$columns) return(table)
  # The saved bytes end with the window and a checksum.
  cells <- monitor$window * monitor$columns
  bytes <- utils::tail(utils::head(dak_monitor_to_bytes(monitor), -4), 8 * cells)
  window <- matrix(readBin(bytes, "double", cells, endian = "little"), monitor$window, byrow = TRUE)
  codes <- levels_held_as_codes(table$levels, window)
  if (length(codes) > 0) reader(codes) else table
}

# A named list's order says nothing, so it is given that of the columns.
in_order <- function(row, names) {
  if (!is.list(row) || is.data.frame(row) || is.null(names(row)) || anyDuplicated(names) > 0) return(row)
  row[order(match(names(row), names))]
}

# Enough to catch reordered columns, turned frames and other levels. `levels` is NULL until a table with names is seen.
remember_layout <- function(object, table) {
  known <- .subset2(object, "layout")
  says_nothing <- is.null(table$names) && length(table$levels) == 0
  layout <- list(names = if (is.null(known$names)) table$names else known$names,
                 shape = if (length(known$shape) < 2) squeezed(table) else known$shape,
                 axes = if (is.null(known$axes)) table$axes else known$axes,
                 levels = if (says_nothing) known$levels else as.list(table$levels))
  assign("layout", layout, envir = object)
  object
}

# A wrong length is the library's to refuse.
check_layout <- function(monitor, table) {
  known <- .subset2(monitor, "layout")
  shape <- squeezed(table)
  frames <- min(length(shape), length(known$shape)) > 1
  if (frames && prod(shape) == prod(known$shape) && !identical(shape, known$shape)) {
    refuse("a frame is ", paste(shape, collapse = " x "), ", and the monitor's frames are ",
           paste(known$shape, collapse = " x "), kind = "invalid_data")
  }
  check_same_axes(table$axes, known$axes)
  if (!is.null(table$names) && !is.null(known$names)) check_names(table$names, known$names)
  if (length(table$levels) > length(known$levels) && monitor$time > 0) {
    check_new_levels(table, known$levels, were_named = !is.null(known$levels))
  }
}

check_names <- function(names, known) {
  both <- seq_len(max(length(names), length(known)))
  moved <- which(names[both] != known[both] | both > min(length(names), length(known)))[1]
  if (is.na(moved)) return(invisible())
  refuse("found ", if (moved > length(names)) "no column" else column_title(names, moved), " where the monitor has ",
         if (moved > length(known)) "no column" else sQuote(known[moved], FALSE),
         "; give the same columns in the same order", kind = "invalid_data")
}
