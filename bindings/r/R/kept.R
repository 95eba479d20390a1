# What a detection keeps of its data, for its effects and its pictures. Data is a list as in table.R, with the `places`
# of its columns from 0, and its times as the library takes them in `design`.

# A table with more values is not kept whole.
most_values <- 2e6

# `columns` are copies of those that the result names or draws.
keep <- function(x, table, columns, options, time) {
  has_all <- length(columns) == ncol(table$values)
  is_kept <- !has_all && !table$lazy && length(table$values) <= most_values
  places <- as.integer(names(columns))
  names <- if (has_all || is_kept) table$names else table$names[places + 1]
  list(columns = columns, whole = if (is_kept) table$values, names = names, row_shape = table$row_shape,
       form = if (has_all || is_kept) form_of(x, table), time = if (length(time) == 1) time,
       design = options[intersect(c("times", "time_unit", "threads"), names(options))])
}

data_of <- function(detection, x) {
  if (!inherits(detection, "dak_detection")) refuse("detection must come from dak_detect()")
  if (is.null(x)) return(at_hand(detection))
  kept <- context_of(detection)$kept
  table <- read_table(x, whole = TRUE, use = "pooled", time = kept$time)
  c(table, list(places = seq_len(ncol(table$values)) - 1L, form = form_of(x, table),
                design = if (is.null(kept)) clock_of(table) else kept$design))
}

all_data_of <- function(detection, x) {
  data <- data_of(detection, x)
  if (is.null(x) && !is.null(lack_of(detection, data))) refuse(lack_of(detection, data))
  data
}

# Some of the columns that were kept, or all of them.
at_hand <- function(detection, places = NULL) {
  context <- context_of(detection)
  kept <- context$kept
  if (is.null(kept)) {
    refuse("this result keeps no data, as it came from an accumulator's sums or an earlier release; pass the data ",
           "that it was found in, as x")
  }
  own <- as.integer(names(kept$columns))
  if (is.null(places)) places <- if (is.null(kept$whole)) sort(own) else seq_len(ncol(kept$whole)) - 1L
  values <- if (is.null(kept$whole)) {
    do.call(cbind, unname(kept$columns[match(places, own)]))
  } else {
    kept$whole[, places + 1, drop = FALSE]
  }
  if (is.null(kept$form) && !is.null(kept$names)) kept$names <- replace(character(), own + 1, kept$names)
  c(kept[c("names", "row_shape", "form", "design")],
    list(values = values, places = places, labels = context$labels, frequency = context$frequency))
}

lack_of <- function(detection, data) {
  if (length(data$places) < detection$columns) {
    paste("only", length(data$places), "of the", detection$columns, "columns are at hand, as large data is not kept;",
          "pass the data as x for all of them")
  }
}

# The attributes of a vector, matrix, array or time series, or what a data frame has beside its measurements.
form_of <- function(x, table) {
  if (is.data.frame(x)) return(list(frame = as.data.frame(x)[table$date_column], place = table$date_column))
  is_numbers <- (is.numeric(x) || is.logical(x)) && length(x) == length(table$values)
  list(attributes = if (is_numbers) attributes(x) else list(dim = dim(table$values), dimnames = dimnames(table$values)))
}

shaped_like <- function(values, data) {
  form <- data$form
  if (!is.null(form$frame)) {
    columns <- stats::setNames(lapply(seq_len(ncol(values)), function(k) values[, k]), data$names)
    frame <- list2DF(append(columns, form$frame, max(0, form$place - 1)))
    return(structure(frame, row.names = .row_names_info(form$frame, 0L)))
  }
  shape <- data$row_shape
  if (length(shape) > 1) values <- aperm(array(values, c(nrow(values), rev(shape))), c(1, (length(shape) + 1):2))
  `attributes<-`(values, form$attributes)
}
