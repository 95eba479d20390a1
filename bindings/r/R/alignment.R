# Compares labels that should agree: of blocks of the same rows, and of the frames of one stream.

# "same", "reordered", "shifted" (some in common, and not all of those in the same places) or "unrelated".
match_labels <- function(given, known) {
  if (identical(given, known)) return("same")
  if (setequal(given, known)) return("reordered")
  if (any(given != known & given %in% known)) "shifted" else "unrelated"
}

are_row_numbers <- function(labels) is.null(labels) || identical(as.character(labels), as.character(seq_along(labels)))

# The labels to keep, for a block of columns that must hold the known rows. A wrong count is not refused here.
check_same_rows <- function(labels, known) {
  given <- if (!is.null(labels)) paste(labels)
  if (is.null(known) || length(given) != length(known)) return(if (is.null(known)) given else known)
  found <- match_labels(given, known)
  if (found == "same" || (found == "unrelated" && (are_row_numbers(given) || are_row_numbers(known)))) {
    return(if (are_row_numbers(known)) given else known)
  }
  row <- which(given != known)[1]
  message <- paste0("row ", row, " of the new columns is labelled ", given[row], ", and that of the earlier ones ",
                    known[row], "; rows are matched by place, so give every block the same rows in the same order")
  # Whole numbers shift when a table is filtered and only one part of it is numbered afresh.
  if (found == "reordered" || (found == "shifted" && !grepl("^[0-9]+$", given[row]))) {
    refuse(message, kind = "invalid_data")
  }
  doubt(message, "misread_table")
  known
}

# Refuses images whose pixels are in another order. Axes are the dimnames of a frame.
check_same_axes <- function(given, known) {
  if (is.null(given) || length(given) != length(known)) return(invisible())
  if (!is.null(names(given)) && match_labels(paste(names(given)), paste(names(known))) == "reordered") {
    refuse("a frame has the dimensions ", toString(names(given)), ", and the earlier ones ", toString(names(known)),
           "; put them in that order with aperm()", kind = "invalid_data")
  }
  for (k in which(lengths(given) > 0 & lengths(given) == lengths(known))) {
    found <- match_labels(paste(given[[k]]), paste(known[[k]]))
    if (found == "same") next
    place <- which(paste(given[[k]]) != paste(known[[k]]))[1]
    message <- paste0("a frame's dimension ", k, " has ", given[[k]][place], " where the earlier ones have ",
                      known[[k]][place], "; pixels are matched by place, so give the same dimnames in the same order")
    if (found == "reordered") refuse(message, kind = "invalid_data") else doubt(message, "misread_table")
  }
}
