# Whether sums over blocks can serve. A series with too many rows for them must be loaded.
fits_blocks <- function(table, options) {
  check_blocks("detect_loaded", table, options)
  tryCatch({
    check_blocks("detect", table, options)
    TRUE
  }, dak_limit_exceeded_error = function(error) FALSE)
}

# Takes dak_detect through data that is read in blocks: for its sums, its chosen columns and its descriptions.
detect_in_blocks <- function(table, options) {
  sums <- handle_of(accumulate(table, options), "accumulator", "x")
  total <- ncol(table$values)
  # The sums have already refused any gap that was not allowed.
  lenient <- list(nan_policy = "omit", progress = FALSE)
  kept <- pick_in_blocks(table, function(values) settle(.Call(call_choose, values, total, lenient))$columns)
  fields <- settle(.Call(call_handle, "detect_with", sums, read_columns(table, kept + 1), options))
  fields$top_columns <- kept[fields$top_columns + 1]
  if (length(kept) < total && length(fields$changes) > 0) {
    fields$changes <- describe_in_blocks(table, fields$changes, kept, c(lenient, serial = fields$serial))
  }
  list(fields = fields, table = table)
}

describe_in_blocks <- function(table, changes, kept, options) {
  locations <- vapply(changes, `[[`, 0L, "location")
  kinds <- vapply(changes, function(change) change$description$kind, "")
  describe <- function(values) settle(.Call(call_describe, values, locations, kinds, options))$descriptions
  # The first column keeps the selection from being empty.
  pick <- function(values) sort(unique(c(0L, unlist(lapply(describe(values), `[[`, "columns")))))
  named <- pick_in_blocks(table, pick)
  placed <- function(description, places) replace(description, "columns", list(places[description$columns + 1]))
  Map(function(change, description) {
    is_named <- length(description$columns) > 0
    change$description <- if (is_named) placed(description, named) else placed(change$description, kept)
    change
  }, changes, describe(read_columns(table, named + 1)))
}

# `pick` gives the places of some columns, from 0. Those it gives of the whole, it gives of any part that has them.
pick_in_blocks <- function(table, pick) {
  places <- integer()
  width <- 0L
  for (block in map_blocks(table, function(values) list(places = pick(values), width = ncol(values)))) {
    places <- c(places, width + block$places)
    places <- places[pick(read_columns(table, places + 1)) + 1]
    width <- width + block$width
  }
  places
}
