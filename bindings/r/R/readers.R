# Recognises the kind of an object, and gives its raw values and labels.
#
# A reader is a function of the object and the need, which is one of
#   "row"     one observation, of any shape;
#   "whole"   observations in rows, all in memory;
#   "blocks"  observations in rows, which may be left as they are and made dense a block at a time.
# It gives raw_array(), raw_columns() or raw_store(), or NULL for a kind that is not its own.

# The first to answer wins.
recognise <- function(x, need) {
  readers <- list(
    read_plain,
    read_zoo,
    read_ts,
    read_data_frame,
    read_listed_row,
    read_matrix_package
  )
  for (reader in readers) {
    raw <- reader(x, need)
    if (!is.null(raw)) return(raw)
  }
  # Factors, tables and the like. What holds no numbers is refused when it is converted.
  raw_array(x)
}

# A vector, matrix or array. Its own names label the rows, unless `labels` are given.
raw_array <- function(values, labels = NULL) list(form = "array", values = values, labels = labels)

# A named list of columns with types of their own. With `one_row`, all of them together are one observation.
raw_columns <- function(columns, rows, labels = NULL, one_row = FALSE) {
  list(form = "columns", columns = columns, rows = rows, labels = labels, one_row = one_row)
}

# A matrix that is left as it is. Only a reader that is asked for "blocks" may give one.
raw_store <- function(values) list(form = "store", values = values)

read_plain <- function(x, need) {
  if (is.atomic(x) && !is.object(x)) raw_array(x)
}

read_zoo <- function(x, need) {
  if (need == "row" || !inherits(x, "zoo")) return(NULL)
  # A series restored by readRDS() comes without its methods.
  loadNamespace(if (inherits(x, "xts")) "xts" else "zoo")
  labels <- zoo::index(x)
  raw_array(zoo::coredata(x), labels)
}

read_ts <- function(x, need) {
  if (need != "row" && stats::is.ts(x)) raw_array(x, labels = as.numeric(stats::time(x)))
}

read_data_frame <- function(x, need) {
  if (!is.data.frame(x)) return(NULL)
  has_own_row_names <- .row_names_info(x) > 0
  raw_columns(as.list(x), nrow(x), labels = if (has_own_row_names) row.names(x))
}

read_listed_row <- function(row, need) {
  if (need != "row" || !is.list(row)) return(NULL)
  frame <- list2DF(row)
  raw_columns(as.list(frame), nrow(frame), one_row = TRUE)
}

read_matrix_package <- function(x, need) {
  if (!inherits(x, "Matrix")) return(NULL)
  loadNamespace("Matrix")
  if (need == "blocks" && prod(dim(x)) > block_cells) raw_store(x) else raw_array(as.matrix(x))
}
