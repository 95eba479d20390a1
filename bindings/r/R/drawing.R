# The parts that pictures share.

blue <- "#1f5fa8"
red <- "#c8402f"
grey <- "#555555"

# Calls a plotting function with defaults that the user's arguments override.
draw <- function(painter, defaults, ...) do.call(painter, utils::modifyList(defaults, list(...)))

# Gives the margins to restore.
make_room_for <- function(names, cex = 1, extra = 0.4) {
  margins <- graphics::par("mai")
  needed <- max(0, graphics::strwidth(names, "inches", cex = cex)) + extra
  graphics::par(mai = replace(margins, 2, min(max(needed, margins[2]), graphics::par("fin")[1] / 2)))
}

legend_above <- function(texts, ..., side = "bottomright") {
  if (length(texts) == 0) return(invisible())
  # Only from R 4.2 can each entry take its own width.
  graphics::legend(side, legend = shortened(texts, 44), ..., bty = "n", horiz = TRUE, inset = c(0, 1),
                   xpd = TRUE, cex = 0.8, text.width = if (getRversion() >= "4.2") NA, seg.len = 1.2)
}

# It lies in the upper margin, so that the user can still draw on the picture afterwards.
colour_key <- function(colours, limits, title) {
  top <- graphics::grconvertY(1, "npc", "inches")
  height <- graphics::grconvertY(top + graphics::par("csi") * c(0.45, 0.7, 0.95), "inches")
  across <- graphics::grconvertX(seq(0.76, 0.94, length.out = length(colours) + 1), "npc")
  graphics::rect(utils::head(across, -1), height[1], across[-1], height[3], col = colours, border = colours, xpd = TRUE)
  ends <- sprintf("%.3g", limits)
  graphics::text(across[c(1, length(across))], height[2], c(paste0(title, "  ", ends[1]), ends[2]), pos = c(2, 4),
                 offset = 0.3, cex = 0.8, xpd = TRUE)
}

draw_cells <- function(across, down, cells, colours, title, defaults, ..., limits = range(cells, finite = TRUE)) {
  given <- list(...)
  if (!is.null(given[["col"]])) colours <- given[["col"]]
  if (!is.null(given[["zlim"]])) limits <- given[["zlim"]]
  steps <- c(diff(across) / diff(across)[1], diff(down) / diff(down)[1])
  # Rectangles leave seams, and a raster needs equal cells.
  is_raster <- all(abs(steps - 1) < 1e-9) && identical(grDevices::dev.capabilities()$rasterImage, "yes")
  draw(graphics::image, c(defaults, list(x = across, y = down, z = cells, ylim = rev(range(down)), zlim = limits,
                                         col = colours, useRaster = is_raster)), ...)
  graphics::box()
  colour_key(colours, limits, title)
}

# In order, and not where a name would cover an earlier one.
name_points <- function(x, y, names, cex = 0.7) {
  is_left <- x < mean(graphics::par("usr")[1:2])
  half <- graphics::strwidth(paste0(names, "m"), cex = cex) / 2
  middle <- x + ifelse(is_left, half, -half)
  is_drawn <- logical(length(x))
  for (k in which(is.finite(x + y))) {
    is_near <- abs(middle - middle[k]) < half + half[k] & abs(y - y[k]) < 1.5 * graphics::strheight("M", cex = cex)
    is_drawn[k] <- !any(is_drawn & is_near)
    if (is_drawn[k]) graphics::text(middle[k], y[k], names[k], cex = cex)
  }
}

shade <- function(from, to, colour, opacity) {
  height <- graphics::grconvertY(0:1, "npc")
  graphics::rect(from, height[1], to, height[2], border = NA, col = grDevices::adjustcolor(colour, opacity))
}

# A bar for each. One that is not finite has only its text.
draw_numbers <- function(values, title, ...) {
  previous <- make_room_for(names(values))
  on.exit(graphics::par(previous))
  lengths <- rev(replace(values, !is.finite(values), 0))
  at <- draw(graphics::barplot, list(height = lengths, horiz = TRUE, las = 1, col = blue, border = NA, space = 0.6,
                                     xlab = title, xlim = 1.2 * range(0, lengths, all(lengths == 0))), ...)
  graphics::text(pmax(lengths, 0), at, sprintf("%.4g", rev(values)), pos = 4, xpd = TRUE)
}
