#' Change points in few observations of very many coordinates
#'
#' Rows are observations in time order. A location is the number of rows before the change, so `x[1:location, ]` is
#' the data before it. Start with [dak_detect()], [dak_test()] or [dak_monitor()].
#'
#' @section Conditions:
#' Errors have class `dak_error`. Where the library found one cell or row at fault, the fields `row` and `column` are
#' its place in the data, and a file's error has an `errno`; otherwise these are `NA`. Warnings have class
#' `dak_warning`, and one of those below or of these three: `dak_time_order_warning` for times that are out of order or
#' start again, `dak_repeated_times_warning` for rows that share a time, and `dak_misread_table_warning` for a part of a
#' table that is likely not what it is read as.
#'
#' @references Jyotishka Ray Choudhury and Yao Xie (2026). High-Dimensional Robust Change-Point Detection via Angular
#'   Kernel Statistics. arXiv:2605.25855.
#' @name dakscan-package
#' @aliases dakscan
#' @useDynLib dakscan, .registration = TRUE
NULL

.onLoad <- function(libname, pkgname) {
  found <- .Call(call_planning, "version", NULL, NULL)
  if (found != getNamespaceVersion(pkgname)) {
    refuse("dakscan ", getNamespaceVersion(pkgname), " found version ", found,
           " of libdak; restart R after an upgrade, and keep any other libdak out of this process")
  }
}
