blue <- "#1f5fa8"
red <- "#c8402f"
grey <- "#555555"

# Calls a plotting function with defaults that the user's arguments override.
draw <- function(action, defaults, ...) do.call(action, utils::modifyList(defaults, list(...)))

plot_curve <- function(splits, values, title, location, threshold, ...) {
  draw(graphics::plot, list(
    x = splits, y = values, type = if (length(splits) < 80) "o" else "l", pch = 20, col = blue,
    ylim = range(values, threshold, finite = TRUE), xlab = "rows before the split", ylab = title
  ), ...)
  if (is.finite(threshold)) graphics::abline(h = threshold, lty = 2, col = grey)
  if (!is.na(location)) {
    graphics::abline(v = location, lty = 3, col = red, lwd = 2)
    graphics::mtext(paste("after row", location), at = location, col = red, cex = 0.9)
  }
}

#' Pictures of results
#'
#' A scan with its location, a test with its threshold too, segments over a heat map of the pair matrix, the largest
#' contributions, and a monitor's path with its threshold and shaded events.
#'
#' @param x A result.
#' @param k How many contributions to show.
#' @param ... Graphical parameters.
#' @return `x`, invisibly.
#' @examples
#' plot(dak_test(dak_simulate("sparse_mean")), main = "A sparse change")
#' @export
plot.dak_scan <- function(x, ...) {
  plot_curve(x$splits, x$z, "standardized scan z", x$location, NA, ...)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_test <- function(x, ...) {
  if (x$method == "permutation") {
    # With max_lag the threshold belongs to the scan of blocks, not to this curve.
    threshold <- if (x$max_lag == 0) x$critical_value else NA
    plot_curve(x$scan$splits, x$scan$z, "standardized scan z", x$location, threshold, ...)
  } else {
    scaled <- x$scan$statistic * sqrt(x$scan$columns) / if (x$sigma > 0) x$sigma else 1
    plot_curve(x$scan$splits, scaled, "studentized scan", x$location, x$critical_value, ...)
  }
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_segmentation <- function(x, ...) {
  cells <- seq(0, x$rows, length.out = nrow(x$distances) + 1)
  # A zero diagonal would take up most of the colour range.
  distances <- x$distances
  diag(distances) <- NA
  draw(graphics::image, list(
    x = cells, y = cells, z = distances, ylim = c(x$rows, 0), col = grDevices::hcl.colors(64), xlab = "row",
    ylab = "row", main = "Rank distance D (dark is near)", font.main = 1, cex.main = 1
  ), ...)
  starts <- c(0, x$locations)
  ends <- c(x$locations, x$rows)
  graphics::rect(starts, starts, ends, ends, border = red, lwd = 2)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_detection <- function(x, ...) plot.dak_segmentation(x, ...)

#' @rdname plot.dak_scan
#' @export
plot.dak_contributions <- function(x, k = 10, ...) {
  top <- dak_contributions_top(x, k)
  margins <- graphics::par("mai")
  margins[2] <- min(max(graphics::strwidth(top$names, "inches")) + 0.4, graphics::par("fin")[1] / 2)
  previous <- graphics::par(mai = margins)
  on.exit(graphics::par(previous))
  draw(graphics::barplot, list(
    height = rev(top$values), names.arg = rev(top$names), horiz = TRUE, las = 1, border = NA,
    col = c(blue, grey, red)[rev(top$direction) + 2], xlab = "contribution to W"
  ), ...)
  graphics::legend("bottomright", c("up", "down"), fill = c(red, blue), border = NA, bty = "n", horiz = TRUE,
                   inset = c(0, 1), xpd = TRUE)
  invisible(x)
}

#' @rdname plot.dak_scan
#' @export
plot.dak_run <- function(x, ...) {
  if (length(x$time) == 0) refuse("the run has no rows to plot")
  calibrated <- !is.na(x$threshold)
  values <- if (calibrated) x$statistic else 1 / x$p_value
  threshold <- if (calibrated) x$threshold else x$arl
  draw(graphics::plot, list(
    x = x$time, y = values, type = "l", col = blue, ylim = range(values, threshold, finite = TRUE),
    log = if (calibrated) "" else "y", xlab = "rows seen", ylab = if (calibrated) "statistic" else "1 / p-value"
  ), ...)
  graphics::abline(h = threshold, lty = 2, col = grey)
  height <- graphics::grconvertY(0:1, "npc")
  for (event in x$events) {
    graphics::rect(event$start - 0.5, height[1], event$end + 0.5, height[2], border = NA,
                   col = grDevices::adjustcolor(red, 0.15))
    graphics::abline(v = event$peak, lty = 3, col = red)
  }
  invisible(x)
}
