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
    read_ordered,
    read_listed_row,
    read_matrix_package,
    read_bioconductor
  )
  for (reader in readers) {
    raw <- reader(x, need)
    if (!is.null(raw)) return(raw)
  }
  # Tables and the like. What holds no numbers is refused when it is converted.
  raw_array(x)
}

# A vector, matrix or array. Its own names label the rows, unless `labels` are given. Those of a ts have a `frequency`.
raw_array <- function(values, labels = NULL, frequency = NULL) {
  if (is.null(labels) && (is.atomic(values) || length(dim(values)) == 2)) {
    labels <- if (length(dim(values)) < 2) names(values) else rownames(values)
  }
  list(form = "array", values = values, labels = labels, frequency = frequency, one_row = FALSE)
}

# A list of columns with types of their own. With `one_row`, all of them together are one observation.
raw_columns <- function(columns, rows, labels = NULL, one_row = FALSE) {
  # Only these need a closer look, which spares a wide table's thousands of plain numbers.
  is_odd <- vapply(columns, function(column) is.object(column) || !is.numeric(column), NA, USE.NAMES = FALSE)
  list(form = "columns", columns = columns, is_odd = is_odd, rows = rows, labels = labels, one_row = one_row)
}

# A matrix that is left as it is. Only a reader that is asked for "blocks" may give one.
raw_store <- function(values) replace(raw_array(values), "form", "store")

read_plain <- function(x, need) {
  if (is.atomic(x) && !is.object(x)) raw_array(x)
}

read_zoo <- function(x, need) {
  if (need == "row" || !inherits(x, "zoo")) return(NULL)
  # A series restored by readRDS() comes without its methods.
  loadNamespace(if (inherits(x, "xts")) "xts" else "zoo")
  labels <- zoo::index(x)
  raw_array(zoo::coredata(x), labels, frequency = attr(x, "frequency"))
}

read_ts <- function(x, need) {
  if (need != "row" && stats::is.ts(x)) raw_array(x, as.numeric(stats::time(x)), stats::frequency(x))
}

read_data_frame <- function(x, need) {
  if (!is.data.frame(x)) return(NULL)
  has_own_row_names <- .row_names_info(x) > 0
  raw_columns(as.list(x), nrow(x), labels = if (has_own_row_names) row.names(x))
}

read_ordered <- function(x, need) {
  if (!is.ordered(x) || length(dim(x)) > (if (need == "row") 1 else 2)) return(NULL)
  if (need == "row") return(raw_columns(as.list(x), 1, one_row = TRUE))
  if (length(dim(x)) < 2) return(raw_columns(list(x), length(x), names(x)))
  raw_columns(stats::setNames(lapply(seq_len(ncol(x)), function(k) x[, k]), colnames(x)), nrow(x), rownames(x))
}

read_listed_row <- function(row, need) {
  if (need != "row" || !is.list(row)) return(NULL)
  frame <- list2DF(row)
  raw_columns(stats::setNames(as.list(frame), names(row)), nrow(frame), one_row = TRUE)
}

read_matrix_package <- function(x, need) {
  if (!inherits(x, "Matrix")) return(NULL)
  loadNamespace("Matrix")
  if (need == "blocks" && prod(dim(x)) > block_cells) raw_store(x) else raw_array(as.matrix(x))
}

# These hold their samples in columns. Of several assays the first is read, as assay() does.
read_bioconductor <- function(x, need) {
  features <- if (inherits(x, "SummarizedExperiment")) {
    SummarizedExperiment::assay(x)
  } else if (inherits(x, "ExpressionSet")) {
    Biobase::exprs(x)
  }
  if (is.null(features)) return(NULL)
  if (inherits(features, "Matrix")) return(read_matrix_package(Matrix::t(features), need))
  raw_array(t(as.matrix(features)))
}
