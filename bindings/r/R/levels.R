# Gives ordered factors numbers that agree between the tables that are compared, by their labels.
#
# A scale is a column's numbers in order, named by their labels. `levels` is a list of them, named by column number.

one_type <- "give the column the same ordered levels everywhere"

as_number <- function(labels) suppressWarnings(as.numeric(labels))

# Numbers in rising order stand for themselves, and then agree with rows that have lost their factors.
are_their_own_numbers <- function(labels) !anyNA(as_number(labels)) && !is.unsorted(as_number(labels), strictly = TRUE)

is_own_scale <- function(scale) identical(as_number(names(scale)), as.numeric(scale))

# Raw values with numbers for categories, and in `levels` what is known with their own added.
recode_levels <- function(raw, known) {
  raw$levels <- known
  if (raw$form == "array" && length(known) > 0) raw$values <- recode_array(raw$values, known, raw$one_row)
  if (raw$form != "columns") return(raw)
  ordered <- Filter(function(k) is.ordered(raw$columns[[k]]), which(raw$is_odd))
  for (k in union(ordered, intersect(as.integer(names(known)), seq_along(raw$columns)))) {
    column <- raw$columns[[k]]
    scale <- known[[as.character(k)]]
    title <- column_title(names(raw$columns), k)
    if (is.ordered(column)) raw$levels[[as.character(k)]] <- scale <- merged_scale(scale, levels(column), title)
    raw$columns[[k]] <- on_scale(column, scale, title, may_be_codes = FALSE)
  }
  raw
}

recode_array <- function(values, known, one_row) {
  if (!is.atomic(values) || length(dim(values)) > 2) return(values)
  cells <- matrix(values, if (one_row) 1 else NROW(values))
  for (k in intersect(as.integer(names(known)), seq_len(ncol(cells)))) {
    cells[, k] <- on_scale(cells[, k], known[[as.character(k)]], column_title(NULL, k), may_be_codes = TRUE)
  }
  values[] <- cells
  values
}

on_scale <- function(cells, scale, title, may_be_codes) {
  numbers <- unname(scale)[match(cells, if (is.numeric(cells)) as_number(names(scale)) else names(scale))]
  # A matrix of numbers can only hold the codes.
  if (may_be_codes && is.numeric(cells) && all(is.na(as_number(names(scale))))) numbers <- scale[match(cells, scale)]
  unknown <- cells[is.na(numbers) & !is.na(cells)]
  if (length(unknown) > 0) {
    refuse(title, " holds '", unknown[1], "', which is not among its levels ", listed_levels(names(scale)), "; ",
           one_type, kind = "invalid_data")
  }
  replace(unname(numbers), is.na(cells), NA)
}

# Known labels keep their numbers. A new one must have only one possible place among them.
merged_scale <- function(known, labels, title) {
  if (are_their_own_numbers(labels) && is_own_scale(known)) {
    return(sort(c(known, stats::setNames(as_number(labels), labels)[!labels %in% names(known)])))
  }
  if (length(known) == 0) return(stats::setNames(as.numeric(seq_along(labels)), labels))
  own <- c(0, which(labels %in% names(known)), length(labels) + 1)
  places <- c(0, match(labels[labels %in% names(known)], names(known)), length(known) + 1)
  if (any(diff(places) < 1 | (diff(own) > 1 & diff(places) > 1))) {
    refuse(title, " has the levels ", listed_levels(labels), ", which cannot be aligned with the earlier ",
           listed_levels(names(known)), "; ", one_type, kind = "invalid_data")
  }
  ends <- c(known[1] - diff(own)[1], known, known[length(known)] + diff(own)[length(own) - 1])
  numbers <- stats::setNames(stats::approx(own, ends[places + 1], seq_along(labels))$y, labels)
  sort(c(known, numbers[!labels %in% names(known)]))
}

# For factors in a column whose earlier rows had none.
check_new_levels <- function(table, known, were_kept) {
  new <- setdiff(names(Filter(Negate(is_own_scale), table$levels)), names(known))
  if (length(new) == 0) return(invisible())
  title <- column_title(table$names, as.integer(new[1]))
  if (were_kept) {
    refuse(title, " is an ordered factor, and held plain numbers before; ", one_type, kind = "invalid_data")
  }
  doubt(paste(title, "is an ordered factor, and the levels of the earlier rows are not known, so they are taken to be",
              "the same"), "misread_table")
}

# The first release held numeric levels as codes too. A stored monitor's window shows where it did.
levels_held_as_codes <- function(levels, window) {
  is_coded <- function(k) {
    held <- stats::na.omit(window[, as.integer(k)])
    is_own_scale(levels[[k]]) && all(held %in% seq_along(levels[[k]])) && !all(held %in% levels[[k]])
  }
  lapply(levels[Filter(is_coded, names(levels))], function(scale) replace(scale, TRUE, seq_along(scale)))
}

listed_levels <- function(labels) paste(c(utils::head(labels, 8), if (length(labels) > 8) "..."), collapse = " < ")
