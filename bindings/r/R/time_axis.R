# Where rows lie along a picture's axis: at their own dates or numbers if they can, and otherwise by their order.

# `edges` are where each row begins, and where the last ends. A change after `location` rows is at that edge.
time_axis <- function(context, rows, first_edge = 0) {
  labels <- if (!are_row_numbers(context$labels)) context$labels
  places <- if (is.numeric(unclass(labels)) && !is.factor(labels)) as.numeric(labels)
  is_own <- length(places) > 1 && !anyNA(places) && !is.unsorted(places) && places[1] < places[rows]
  edges <- if (is_own) spread_edges(places) else first_edge + 0:rows
  list(labels = labels, frequency = context$frequency, is_own = is_own, edges = edges,
       points = utils::head(edges, -1) + if (is_own) 0 else 0.5)
}

# Rows that share a time are spread up to the next.
spread_edges <- function(places) {
  distinct <- unique(places)
  end <- max(distinct) + stats::median(diff(distinct))
  stats::approx(c(match(distinct, places), length(places) + 1), c(distinct, end), seq_len(length(places) + 1))$y
}

# Locations beyond the rows go on at the mean pace.
axis_at <- function(time, locations) {
  rows <- length(time$points)
  within <- pmin(pmax(locations, 0), rows)
  stats::approx(0:rows, time$edges, within)$y + (locations - within) * diff(range(time$edges)) / rows
}

describe_location <- function(time, location) {
  if (is.null(time$labels)) return(paste("after row", location))
  paste("at", plain(time$labels[location + 1], time$frequency))
}

# The defaults of a plot whose axis add_time_axis() will draw. `title` is for rows without labels.
time_defaults <- function(time, title = "row") list(xaxt = "n", xlab = if (is.null(time$labels)) title else "")

add_time_axis <- function(time, ..., side = 1) {
  given <- list(...)
  if (isFALSE(given$axes) || !is.null(given[[c("xaxt", "yaxt")[side]]])) return(invisible())
  if (time$is_own && inherits(time$labels, c("Date", "POSIXt"))) return(graphics::Axis(time$labels, side = side))
  ticks <- time_ticks(time, sort(graphics::par("usr")[2 * side - 1:0]))
  graphics::axis(side, ticks$at, ticks$text)
}

time_ticks <- function(time, limits) {
  at <- pretty(limits)
  if (is.null(time$labels)) return(list(at = at[at == round(at)], text = plain(at[at == round(at)])))
  has_periods <- is.object(time$labels) || isTRUE(time$frequency > 1)
  if (time$is_own && (all(at == round(at)) || !has_periods)) return(list(at = at, text = plain(at)))
  texts <- shortened(plain(time$labels, time$frequency), 24)
  count <- max(1, min(8, floor(graphics::par("pin")[1] / (1.3 * max(graphics::strwidth(texts[1], "inches"), 0.1)))))
  # Each is in the middle of its share of the axis, so that none overhangs an end.
  rows <- unique(ceiling(length(texts) * (seq_len(count) - 0.5) / count))
  list(at = time$points[rows], text = texts[rows])
}
