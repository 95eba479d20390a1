# `location` is drawn unless it is NA.
plot_curve <- function(time, splits, values, title, word, location, threshold, ...) {
  draw(graphics::plot, c(time_defaults(time, "rows before the split"), list(
    x = axis_at(time, splits), y = values, type = if (length(splits) < 80) "o" else "l", pch = 20, col = blue,
    ylim = range(values, threshold, finite = TRUE), ylab = title
  )), ...)
  add_time_axis(time, ...)
  is_drawn <- c(is.finite(threshold), !is.na(location))
  if (is_drawn[1]) graphics::abline(h = threshold, lty = 2, col = grey)
  if (is_drawn[2]) graphics::abline(v = axis_at(time, location), lty = 3, col = red, lwd = 2)
  legend_above(c("threshold", paste(word, if (is_drawn[2]) describe_location(time, location)))[is_drawn],
               lty = c(2, 3)[is_drawn], lwd = c(1, 2)[is_drawn], col = c(grey, red)[is_drawn])
}

#' Pictures of results
#'
#' Every result has one, on the data's own dates or labels.
#'
#' A detection shows the data with its changes and their intervals: up to ten columns as series with their fitted
#' levels, and of more, those that changed most as a heat map. Detections of many series show the strongest as small
#' panels. A test shows its scan and threshold, and the change if it found one. Segments lie over a heat map of the pair
#' matrix. Contributions are an image if the rows were, and otherwise effect against significance. A monitor's run shows
#' its path, its threshold, its alarms and the estimated changes.
#'
#' @param x A result.
#' @param k How many series to show, or the most contributions to name.
#' @param ... Graphical parameters.
#' @return `x`, invisibly.
#' @examples
#' plot(dak_detect(Nile))
#' plot(dak_test(dak_simulate("sparse_mean")), main = "A sparse change")
#' @export
plot.dak_scan <- function(x, ...) {
  plot_curve(time_axis(context_of(x), x$rows), x$splits, x$z, "standardized scan z", "best split", x$location, NA, ...)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_test <- function(x, ...) {
  time <- time_axis(context_of(x), x$scan$rows)
  location <- if (x$reject) x$location else NA
  if (x$method == "permutation") {
    # With max_lag the threshold belongs to the scan of blocks, not to this curve.
    threshold <- if (x$max_lag == 0) x$critical_value else NA
    plot_curve(time, x$scan$splits, x$scan$z, "standardized scan z", "change", location, threshold, ...)
  } else {
    scaled <- x$scan$statistic * sqrt(x$scan$columns) / if (x$sigma > 0) x$sigma else 1
    plot_curve(time, x$scan$splits, scaled, "studentized scan", "change", location, x$critical_value, ...)
  }
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_segmentation <- function(x, ...) {
  time <- time_axis(context_of(x), x$rows)
  cells <- axis_at(time, seq(0, x$rows, length.out = nrow(x$distances) + 1))
  # A zero diagonal would take up most of the colour range.
  distances <- x$distances
  diag(distances) <- NA
  defaults <- c(time_defaults(time), list(yaxt = "n", ylab = time_defaults(time)$xlab))
  draw_cells(cells, cells, distances, grDevices::hcl.colors(64), "rank distance D", defaults, ...)
  for (side in 1:2) add_time_axis(time, ..., side = side)
  starts <- axis_at(time, c(0, x$locations))
  ends <- axis_at(time, c(x$locations, x$rows))
  graphics::rect(starts, starts, ends, ends, border = red, lwd = 2)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_confidence_set <- function(x, ...) {
  time <- time_axis(context_of(x), max(context_of(x)$rows, x$locations + 2, 2))
  draw(graphics::plot, c(time_defaults(time, "rows before the split"),
                         list(x = range(time$edges), y = 0:1, type = "n", yaxt = "n", ylab = "")), ...)
  add_time_axis(time, ...)
  graphics::abline(v = axis_at(time, x$locations), col = red, lwd = 2)
  legend_above(paste0(100 * x$level, "% confidence set", if (length(x$locations) == 0) " (empty)"), col = red, lwd = 2)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_contributions <- function(x, k = 10, ...) {
  shape <- dim(x$values)
  sides <- sort(utils::tail(order(c(shape, integer())), 2))
  # An axis of at most four holds an image's colours.
  if (sum(shape[sides] > 1) == 2 && all(shape[-sides] <= 4)) {
    titles <- c(names(context_of(x)$axes), character(length(shape)))[sides]
    draw_cells(0:shape[sides[2]] + 0.5, 0:shape[sides[1]] + 0.5, apply(x$values, rev(sides), mean),
               grDevices::hcl.colors(64, "Inferno"), "strength of the change",
               list(xlab = titles[2], ylab = titles[1], asp = 1), ...)
    return(invisible(x))
  }
  plot_volcano(with_every_field(x), length(dak_contributions_top(x, k)$values), ...)
  invisible(x)
}

plot_volcano <- function(x, k, ...) {
  groups <- shortened(c(context_of(x)$groups, "before", "after")[1:2], 24)
  shown <- list(x = x$differences, y = -log10(pmax(x$p_values, 1e-300)), ylab = "significance, -log10 p",
                xlab = paste("difference of means,", groups[2], "less", groups[1]))
  if (all(is.na(shown$y))) {
    shown <- list(x = x$shift, y = x$values, xlab = "shift in ranks", ylab = "strength of the change")
  }
  side <- ifelse(c(x$q_values <= usual_fdr) %in% TRUE, ifelse(shown$x > 0, 2, 3), 1)
  colours <- c("grey65", red, blue)
  draw(graphics::plot, c(shown, list(
    col = colours[side], pch = 20, cex = if (length(side) < 100) 1.3 else 0.6, main = verdict_of_contributions(x),
    xlim = grDevices::extendrange(r = range(0, shown$x, finite = TRUE), f = 0.08),
    ylim = 1.03 * range(0, shown$y, finite = TRUE)
  )), ...)
  graphics::abline(v = 0, col = grey)
  counts <- tabulate(side, 3)
  legend_above(sprintf("%s (%d)", c("not listed", "up", "down"), counts)[counts > 0], pch = 20,
               col = colours[counts > 0])
  named <- utils::head(clearest_columns(x), k)
  name_points(shown$x[named], shown$y[named], shortened(column_names(x, named), 24))
}

#' @rdname plot.dak_scan
#' @export
plot.dak_run <- function(x, ...) {
  if (length(x$time) == 0) refuse("the run has no rows to plot")
  calibrated <- !is.na(x$threshold)
  values <- if (calibrated) x$statistic else 1 / x$p_value
  threshold <- if (calibrated) x$threshold else x$arl
  time <- time_axis(context_of(x), length(x$time), x$time[1] - 0.5)
  drawn <- context_of(x)$drawn
  if (!is.null(drawn)) {
    draw_series(time, drawn$values, drawn, ...)
    mark_events(time, x$events, x$time[1] - 1, has_threshold = FALSE, ...)
    return(invisible(x))
  }
  changes <- axis_at(time, vapply(x$events, `[[`, 0, "location") - x$time[1] + 1)
  draw(graphics::plot, c(time_defaults(time, "rows seen"), list(
    x = time$points, y = values, type = "l", col = blue, xlim = range(time$points, changes),
    ylim = range(values, threshold, finite = TRUE), log = if (calibrated) "" else "y",
    ylab = if (calibrated) "statistic" else "1 / p-value"
  )), ...)
  graphics::abline(h = threshold, lty = 2, col = grey)
  mark_events(time, x$events, x$time[1] - 1, has_threshold = TRUE, ...)
  invisible(x)
}

mark_events <- function(time, events, rows_before, has_threshold, ...) {
  add_time_axis(time, ...)
  for (event in events) {
    at <- axis_at(time, c(event$location, event$start - 1, event$end) - rows_before)
    shade(at[2], at[3], red, 0.15)
    graphics::abline(v = at[1], lty = 3, col = red, lwd = 2)
  }
  is_drawn <- c(has_threshold, rep(length(events) > 0, 2))
  legend_above(c("threshold", "alarms", "estimated change")[is_drawn], lty = c(2, 1, 3)[is_drawn],
               lwd = c(1, 8, 2)[is_drawn], col = c(grey, grDevices::adjustcolor(red, 0.15), red)[is_drawn])
}

#' @rdname plot.dak_scan
#' @export
plot.dak_event <- function(x, ...) {
  drawn <- context_of(x)$drawn
  if (length(drawn$values) > 0) {
    time <- time_axis(drawn, length(drawn$times), drawn$times[1] - 0.5)
    draw(draw_series, list(time, drawn$values, drawn, main = moved(x)), ...)
    marks <- lapply(c(location = x$location, start = x$start, end = x$end), findInterval, drawn$times)
    mark_events(time, list(marks), 0, has_threshold = FALSE, ...)
    return(invisible(x))
  }
  time <- time_axis(NULL, 1, 0.5)
  draw(graphics::plot, c(time_defaults(time, "rows seen"),
                         list(x = c(x$location, x$end) + 0.5, y = 0:1, type = "n", yaxt = "n", ylab = "")), ...)
  mark_events(time, list(x), 0, has_threshold = FALSE, ...)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_result <- function(x, ...) {
  switch(
    kind_of(x),
    expected_scan = plot_curve(time_axis(NULL, max(x$splits) + 2), x$splits, x$mean, "expected W", "peak",
                               x$splits[which.max(x$shape)], NA, ...),
    two_sample = draw_numbers(c(observed = x$statistic, `critical value` = x$critical_value),
                              paste0("z (p = ", number(x$p_value), ")"), ...),
    step = if (x$alarm) {
      plot(x$event, ...)
    } else {
      draw_numbers(c(statistic = x$statistic), paste("no alarm at row", x$time), ...)
    },
    power = draw_numbers(unlist(x[c("power", "power_bound", "localization_bound")]), "probability", ...),
    monitor_bounds = draw_numbers(unlist(x[names(x) != "exceedance"]), "rows", ...),
    refuse("a ", gsub("_", " ", kind_of(x)), " has nothing to plot")
  )
  invisible(x)
}
