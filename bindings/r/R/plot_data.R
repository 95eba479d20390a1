# Pictures of the user's own data, with changes marked on it.

most_series <- 10

#' @rdname plot.dak_scan
#' @export
plot.dak_detection <- function(x, ...) {
  # An accumulator has no columns to show.
  if (is.null(context_of(x)$values)) return(plot.dak_segmentation(x, ...))
  plot_changes(context_of(x), x$changes, if (x$columns > most_series) x$columns, ...)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_change <- function(x, ...) {
  plot_changes(context_of(x), list(x), NULL, ...)
  invisible(x)
}

# With the number of all the `columns`, those in the context are drawn as a heat map.
plot_changes <- function(context, changes, columns, ...) {
  time <- time_axis(context, context$rows)
  values <- do.call(cbind, as.list(context$values))
  size <- if (length(context$names) > 20) 0.65 else 0.9
  previous <- make_room_for(if (length(context$names) > 1) context$names, size, if (is.null(columns)) 0.3 else 0.5)
  on.exit(graphics::par(previous))
  if (is.null(columns)) {
    draw_series(time, values, context$names, ...)
  } else {
    some <- paste(ncol(values), "of", columns, "columns")
    draw_heat_map(time, values, if (length(changes) > 0) "the columns that changed most" else some, ...)
  }
  if (length(context$names) > 1) {
    graphics::mtext(context$names, 2, 0.4, at = seq_along(context$names), las = 1, cex = size * graphics::par("cex"))
  }
  add_time_axis(time, ...)
  mark_changes(time, changes, over_colours = !is.null(columns))
}

# One series has its own scale. Several are stacked, and each fills its lane.
draw_series <- function(time, values, names, ...) {
  values <- replace(matrix(as.numeric(values), length(time$points)), !is.finite(values), NA)
  is_alone <- length(names) == 1
  for (lane in which(!is_alone & colSums(!is.na(values)) > 0)) {
    ends <- range(values[, lane] / 2, na.rm = TRUE)
    values[, lane] <- lane - 0.9 * (values[, lane] / 2 - mean(ends)) / if (ends[1] < ends[2]) diff(ends) else 1
  }
  heights <- if (is_alone && !all(is.na(values))) range(values, na.rm = TRUE) else c(length(names) + 0.5, 0.5)
  draw(graphics::plot, c(time_defaults(time), list(
    x = range(time$points), y = heights, ylim = heights, type = "n", yaxt = if (is_alone) "s" else "n",
    ylab = if (is_alone) names else ""
  )), ...)
  colour <- c(list(...)[["col"]], blue)[1]
  for (lane in seq_along(names)) {
    graphics::lines(time$points, values[, lane], col = colour)
    # A value between two gaps has no line.
    is_gap <- c(TRUE, is.na(values[, lane]), TRUE)
    lone <- utils::head(is_gap, -2) & utils::tail(is_gap, -2)
    graphics::points(time$points[lone], values[lone, lane], pch = 20, cex = 0.4, col = colour)
  }
}

draw_heat_map <- function(time, values, title, ...) {
  percentiles <- apply(values, 2, function(column) 100 * (rank(column, na.last = "keep") - 0.5) / sum(!is.na(column)))
  draw_cells(time$edges, 0:ncol(values) + 0.5, percentiles, grDevices::hcl.colors(64, "RdBu", rev = TRUE), "percentile",
             c(time_defaults(time), list(yaxt = "n", ylab = "")), ..., limits = c(0, 100))
  # White is the middle of the colours, so gaps are grey.
  if (anyNA(values)) {
    graphics::image(time$edges, 0:ncol(values) + 0.5, ifelse(is.na(values), 1, NA), col = "grey60", add = TRUE)
  }
  if (is.null(list(...)[["ylab"]])) graphics::title(ylab = title, line = graphics::par("mar")[2] - 1.2)
}

mark_changes <- function(time, changes, over_colours) {
  if (length(changes) == 0) return(invisible())
  colour <- if (over_colours) "black" else red
  opacity <- if (over_colours) 0.25 else 0.15
  for (change in changes) {
    shade(axis_at(time, change$low), axis_at(time, change$high), colour, opacity)
    graphics::abline(v = axis_at(time, change$location), col = colour, lwd = 2)
  }
  # Beside a heat map's key there is no room for the date.
  where <- if (length(changes) == 1 && !over_colours) describe_location(time, changes[[1]]$location)
  legend_above(c(paste(c("change", where), collapse = " "), "95% interval"), lwd = c(2, 8),
               col = c(colour, grDevices::adjustcolor(colour, opacity)), side = "bottomleft")
}
