# Pictures of the user's own data, with changes marked on it.

most_series <- 10

#' @rdname plot.dak_scan
#' @export
plot.dak_detection <- function(x, ...) {
  context <- context_of(x)
  summary <- if (x$columns == 1 && length(x$changes) == 1) summaries_of(x)
  titled <- list(main = paste(c(capitalized(verdict_of_detection(x)), summary), collapse = ": "))
  if (is.null(context$values)) {
    # An accumulator has no columns to show.
    draw(plot.dak_segmentation, c(list(x), titled), ...)
  } else if (x$columns <= most_series && !is.null(context$kept)) {
    draw(plot_changes, c(list(with_fit(x, context$places), x$changes, NULL), titled), ...)
  } else {
    draw(plot_changes, c(list(context, x$changes, if (x$columns > most_series) x$columns), titled), ...)
  }
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_change <- function(x, ...) {
  plot_changes(context_of(x), list(x), NULL, ...)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_detections <- function(x, k = 9, ...) {
  if (as_whole("k", k) < 1) refuse("k must be at least 1, not ", k)
  rows <- utils::head(which(!duplicated(x$series)), k)
  across <- max(1, min(length(rows), 3))
  previous <- graphics::par(mfrow = c(max(1, ceiling(length(rows) / across)), across), oma = c(0, 0, 2, 0),
                            mar = c(2.5, 3.5, 3, 1))
  on.exit(graphics::par(previous))
  if (length(rows) == 0) graphics::plot.new()
  for (row in rows) {
    found <- x[x$series[row]]
    context <- replace(with_fit(found, context_of(x)$columns[row]), "names", "")
    titles <- c(shortened(x$series[row], 30), paste(c(shortened(x$column[row], 16), context_of(x)$summaries[row]),
                                                    collapse = " "))
    changes <- found$changes[found$locations %in% x$location[x$series == x$series[row]]]
    draw(plot_changes, list(context, changes, NULL, has_legend = FALSE, xlab = "", cex.main = 0.95,
                            main = paste(titles, collapse = "\n")), ...)
  }
  graphics::mtext(capitalized(title_of_detections(x)), outer = TRUE, line = 0.4)
  invisible(x)
}

# The context for a picture of some columns, with their fitted levels.
with_fit <- function(detection, places) {
  data <- at_hand(detection, places)
  names <- if (identical(context_of(detection)$names, "")) "" else paste(name_columns(places, data))
  replace(context_of(detection), c("values", "names", "fitted", "breaks"),
          list(list(data$values), names, fitted_levels(detection, data), detection$locations))
}

# With the number of all the `columns`, those in the context are drawn as a heat map.
plot_changes <- function(context, changes, columns, has_legend = TRUE, ...) {
  time <- time_axis(context, context$rows)
  values <- do.call(cbind, as.list(context$values))
  if (is.null(columns)) {
    draw_series(time, values, context, ...)
  } else {
    names <- shortened(context$names, 24)
    size <- if (length(names) > 20) 0.65 else 0.9
    previous <- make_room_for(names, size, 0.5)
    on.exit(graphics::par(previous))
    some <- paste(ncol(values), "of", columns, "columns")
    draw_heat_map(time, values, if (length(changes) > 0) "the columns that changed most" else some, ...)
    graphics::mtext(names, 2, 0.4, at = seq_along(names), las = 1, cex = size * graphics::par("cex"))
  }
  add_time_axis(time, ...)
  mark_changes(time, changes, over_colours = !is.null(columns))
  if (has_legend) legend_of_changes(time, changes, !is.null(columns), has_fit = !is.null(context$fitted))
}

# Several are stacked in lanes, each with a value axis of its own.
draw_series <- function(time, values, context, ...) {
  names <- context$names
  values <- replace(matrix(as.numeric(values), length(time$points)), !is.finite(values), NA)
  is_alone <- length(names) == 1
  heights <- if (is_alone && !all(is.na(values))) range(values, na.rm = TRUE) else c(1 - length(names), 1)
  draw(graphics::plot, c(time_defaults(time), list(
    x = range(time$points), y = heights, type = "n", yaxt = if (is_alone) "s" else "n",
    yaxs = if (is_alone) "r" else "i", ylab = if (is_alone) shortened(names, 40) else ""
  )), ...)
  colour <- c(list(...)[["col"]], grDevices::adjustcolor(blue, 0.7))[1]
  for (lane in seq_along(names)) {
    height <- if (is_alone) identity else draw_lane(values[, lane], names[lane], bottom = 1 - lane)
    graphics::lines(time$points, height(values[, lane]), col = colour)
    # A value between two gaps has no line.
    is_gap <- c(TRUE, is.na(values[, lane]), TRUE)
    lone <- utils::head(is_gap, -2) & utils::tail(is_gap, -2)
    graphics::points(time$points[lone], height(values[lone, lane]), pch = 20, cex = 0.4, col = colour)
    for (rows in if (!is.null(context$fitted)) split(seq_len(nrow(values)), findInterval(seq_len(nrow(values)) - 1,
                                                                                         context$breaks))) {
      graphics::lines(time$points[rows], height(context$fitted[rows, lane]), lwd = 1.6)
    }
  }
}

# Draws its axis and its name, which goes above the values. Returns the function that takes a value to its height.
draw_lane <- function(values, name, bottom, filled = 0.68) {
  halves <- if (all(is.na(values))) c(0, 0) else range(values / 2, na.rm = TRUE)
  height <- function(y) bottom + 0.07 + filled * (y / 2 - halves[1]) / if (diff(halves) > 0) diff(halves) else 1
  within <- function(count) Filter(function(tick) tick >= halves[1] && tick <= halves[2], pretty(halves * 2, count) / 2)
  ticks <- 2 * c(Find(function(ticks) length(ticks) > 1, lapply(2:5, within)), if (diff(halves) == 0) halves[1])
  if (!all(is.na(values))) {
    graphics::axis(2, height(ticks), sprintf("%.10g", ticks), las = 1, cex.axis = 0.75, gap.axis = 0)
  }
  graphics::abline(h = bottom, col = "grey60")
  graphics::text(graphics::grconvertX(0.005, "npc"), bottom + 0.97, shortened(name, 60), adj = 0:1, cex = 0.8)
  height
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

# Over colours, a line has a white edge and its interval is a bar along the top.
mark_changes <- function(time, changes, over_colours) {
  for (change in changes) {
    at <- axis_at(time, c(change$location, change$low, change$high))
    if (over_colours) {
      heights <- graphics::grconvertY(c(0, 1, 1.015), "npc")
      graphics::rect(at[2], heights[2], at[3], heights[3], col = "black", xpd = TRUE)
      graphics::segments(at[1], heights[1], y1 = heights[2], col = "white", lwd = 5, lend = "butt")
    } else {
      shade(at[2], at[3], red, 0.15)
    }
    graphics::abline(v = at[1], col = if (over_colours) "black" else red, lwd = 2)
  }
}

legend_of_changes <- function(time, changes, over_colours, has_fit) {
  # Beside a heat map's key there is no room for the date.
  where <- if (length(changes) == 1 && !over_colours) describe_location(time, changes[[1]]$location)
  colours <- if (over_colours) c("black", "black") else c(red, grDevices::adjustcolor(red, 0.15))
  is_drawn <- c(has_fit, rep(length(changes) > 0, 2))
  legend_above(c("fitted level", paste(c("change", where), collapse = " "), "95% interval")[is_drawn],
               lwd = c(1.6, 2, 8)[is_drawn], col = c("black", colours)[is_drawn], side = "bottomleft")
}
