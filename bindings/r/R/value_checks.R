# Numbers that are likely not measurements: times and indexes among the columns.

# So many rows rule out nearly every column, which spares a pass over the data.
first_rows <- 12

# The chance that noise would give a monotone column must be below this.
by_chance <- 1e-3

# A column with a time's name may repeat and start again, if this share of its moves go one way.
one_way <- 0.85

# Those that are strictly monotone, or nearly so and named as a time, unless all are.
columns_like_time <- function(values, names) {
  if (nrow(values) < 4 || ncol(values) < 2) return(integer())
  candidates <- if (is_beyond_chance(nrow(values), ncol(values))) monotone_at_first(values)
  # Times are put first or last, and a search of every name would take longer than a scan.
  ends <- union(utils::head(seq_along(names), 25), utils::tail(seq_along(names), 25))
  found <- union(Filter(function(column) is_monotone(values[, column], ncol(values)), candidates),
                 Filter(function(column) goes_one_way(values[, column]), ends[is_time_name(names[ends])]))
  if (length(found) < ncol(values)) sort(found) else integer()
}

# Each row rules out most of the columns that are left.
monotone_at_first <- function(values) {
  columns <- seq_len(ncol(values))
  rises <- falls <- TRUE
  for (row in 2:min(nrow(values), first_rows)) {
    later <- unname(values[row, columns])
    earlier <- unname(values[row - 1, columns])
    rises <- rises & later > earlier
    falls <- falls & later < earlier
    # A missing value leaves NA, which rules nothing out.
    left <- which(is.na(rises | falls) | rises | falls)
    columns <- columns[left]
    rises <- rises[left]
    falls <- falls[left]
  }
  columns
}

warn_of_columns_like_time <- function(table, as_read, most = 5) {
  columns <- if (!table$lazy && !is.null(table$names)) columns_like_time(table$values, table$names)
  if (length(columns) == 0) return(invisible())
  doubt(paste0(
    ngettext(length(columns), "column ", "columns "), toString(sQuote(table$names[utils::head(columns, most)], FALSE)),
    if (length(columns) > most) paste(" and", length(columns) - most, "more"),
    ngettext(length(columns), " rises or falls", " rise or fall"),
    " steadily, as a time or an index does, and as a measurement that looks like a change; ",
    c(pivot_advice(as_read), "make a time the row names, or a column of class Date, and drop row numbers")[1]
  ), "misread_table")
}

# Between observed values.
moves_of <- function(column) {
  seen <- as.numeric(column[!is.na(column)])
  later <- seen[-1]
  earlier <- seen[-length(seen)]
  list(up = sum(later > earlier), down = sum(later < earlier), all = length(later))
}

is_monotone <- function(column, columns) {
  moves <- moves_of(column)
  max(moves$up, moves$down) == moves$all && is_beyond_chance(moves$all + 1, columns)
}

# Of the orders of so many values, two are monotone.
is_beyond_chance <- function(values, columns) log(2 * columns) - lfactorial(values) < log(by_chance)

goes_one_way <- function(column) {
  moves <- moves_of(column)
  max(moves$up, moves$down) >= max(1, one_way * (moves$up + moves$down)) &&
    (min(moves$up, moves$down) == 0 || moves$all >= first_rows)
}
