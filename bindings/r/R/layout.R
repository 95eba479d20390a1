# What a monitor knows of its rows, and checks of the next ones. The library keeps their names and levels.

describe_monitor <- function(monitor) settle(.Call(call_handle, "monitor", handle_of(monitor, "monitor"), NULL, NULL))

# As the library's options.
heading_of <- function(names, levels) {
  scales <- unname(as.list(levels))
  list(names = enc2utf8(paste(names)),
       levels = list(rep(as.numeric(names(levels)) - 1, lengths(scales)), enc2utf8(paste(names(unlist(scales)))),
                     as.numeric(unlist(scales))))
}

# Those that a monitor has kept, by their places among these columns.
levels_for <- function(names, kept) {
  fields <- as_columns(kept, column = 0L, label = "", value = 0, name = "")
  places <- if (is.null(names) || !any(nzchar(fields$name))) fields$column + 1 else match(fields$name, names)
  split(stats::setNames(fields$value, fields$label), places)
}

# `reader` is a function of the levels that are known.
read_for <- function(monitor, info, reader) {
  table <- reader(if (length(info$levels) > 0) function(names) levels_for(names, info$levels))
  check_layout(monitor, table)
  if (length(table$levels) == 0 || info$time == 0) return(table)
  known <- levels_for(table$names, info$levels)
  if (length(table$levels) == length(known)) return(table)
  were_kept <- info$named && !isTRUE(.subset2(monitor, "layout")$lost_levels)
  check_new_levels(table, known, were_kept)
  settings <- info$settings
  if (were_kept || settings$method == "adaptive" || ncol(table$values) != settings$columns) return(table)
  # The saved bytes end with the window and a checksum.
  cells <- settings$window * settings$columns
  bytes <- utils::tail(utils::head(dak_monitor_to_bytes(monitor), -4), 8 * cells)
  window <- matrix(readBin(bytes, "double", cells, endian = "little"), settings$window, byrow = TRUE)
  codes <- levels_held_as_codes(table$levels, window)
  if (length(codes) > 0) reader(codes) else table
}

# RDS files of formats 1 and 2 held names and levels beside the saved bytes. A batch without rows hands them on.
migrate_layout <- function(monitor) {
  old <- .subset2(monitor, "layout")
  if (is.null(old$names) && is.null(old$levels)) return(monitor)
  assign("layout", list(shape = old$shape, axes = old$axes, lost_levels = is.null(old$levels)), envir = monitor)
  options <- c(options_of(), heading_of(old$names, old$levels))
  settle(.Call(call_handle, "run", .subset2(monitor, "handle"), matrix(0, 0, max(1, monitor$columns)), options))
  monitor
}

squeezed <- function(table) table$row_shape[table$row_shape != 1]

# Enough to catch turned frames.
remember_layout <- function(object, table) {
  known <- .subset2(object, "layout")
  layout <- list(shape = if (length(known$shape) < 2) squeezed(table) else known$shape,
                 axes = if (is.null(known$axes)) table$axes else known$axes,
                 lost_levels = isTRUE(known$lost_levels) && is.null(table$names))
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
}
