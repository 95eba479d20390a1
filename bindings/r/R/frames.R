# Data frames, read column by column, refusing what is not a measurement.

frame_values <- function(frame) {
  refuse_misread_file(frame)
  labels <- if (.row_names_info(frame) > 0) row.names(frame)
  columns <- as.list(frame)
  for (k in which(vapply(columns, is.object, NA) | !vapply(columns, is.numeric, NA))) {
    if (is.ordered(columns[[k]])) columns[[k]] <- as.integer(columns[[k]])
    check_numeric(columns[[k]], paste0("column '", names(columns)[k], "'"))
  }
  widths <- vapply(columns, function(column) prod(dim(column)[-1]), 0)
  names <- rep(names(columns), widths)
  nested <- rep(widths > 1, widths)
  names[nested] <- paste0(names, ".", sequence(widths))[nested]
  matrix(as.double(unlist(columns, use.names = FALSE)), nrow(frame), sum(widths), dimnames = list(labels, names))
}

check_numeric <- function(values, title) {
  as_index <- "if it labels the rows, make it the index with rownames(x) <- or zoo::zoo(), and otherwise drop it"
  problem <- if (inherits(values, "integer64")) {
    "holds integer64 values; convert them with as.numeric(), or with rank() if they pass 2^53"
  } else if (is.numeric(values) || is.logical(values)) {
    return(invisible())
  } else if (is.complex(values)) {
    "holds complex numbers, which have no order"
  } else if (is.factor(values)) {
    paste("is an unordered factor; give it an order with ordered(), or,", as_index)
  } else if (inherits(values, c("Date", "POSIXt", "difftime"))) {
    paste("holds dates or times;", as_index)
  } else if (is.character(values)) {
    describe_text(values[!is.na(values) & nzchar(values)], as_index)
  } else {
    paste0("holds values of type ", typeof(values), ", which are not numbers")
  }
  refuse(title, " ", problem, kind = "invalid_data")
}

describe_text <- function(cells, as_index) {
  words <- cells[is.na(suppressWarnings(as.numeric(cells)))]
  advice <- if (any(grepl("[;\t]", words, useBytes = TRUE))) {
    "the file seems to use another separator: read it with read.csv2() or read.delim()"
  } else if (length(words) > 0 && all(grepl("^ *[-+]?[0-9.]*,[0-9]+ *$", words, useBytes = TRUE))) {
    "it seems to have decimal commas: read the file with dec = ','"
  } else if (length(words) < length(cells)) {
    "convert it with as.numeric(); skip a title row with skip, and name marks for missing values with na.strings"
  } else {
    as_index
  }
  paste0("holds the text '", c(words, cells, "")[1], "'; ", advice)
}

# The two misreads that leave numbers behind.
refuse_misread_file <- function(frame) {
  if (ncol(frame) == 0 || nrow(frame) < 2) return(invisible())
  name <- names(frame)[1]
  if (ncol(frame) == 1 && all(grepl("[;\t]", c(utils::head(row.names(frame))), useBytes = TRUE))) {
    refuse("column '", name, "' looks like a whole header line, so the cells are shifted; ",
           "read the file with read.csv2() or read.delim()", kind = "invalid_data")
  }
  if (name %in% c("X", "...1", "") && ncol(frame) > 1 && is.numeric(frame[[1]]) && isTRUE(all(diff(frame[[1]]) == 1))) {
    refuse("column '", name, "' looks like saved row numbers; read the file with row.names = 1, or rename it",
           kind = "invalid_data")
  }
}
