# Loads dakscan from a checkout: source("bindings/r/dakscan.R").
# The package is installed under build/ the first time, and again when its sources change.
local({
  sourced <- unlist(lapply(rev(sys.frames()), function(frame) {
    Filter(is.character, mget(c("ofile", "file"), frame, ifnotfound = list(NULL)))
  }))
  # With chdir = TRUE a relative path no longer leads here, but the bare name does.
  candidates <- c(sourced, basename(as.character(sourced)))
  candidates <- candidates[basename(candidates) == "dakscan.R" & file.exists(candidates)]
  if (length(candidates) == 0) stop("load this file with source(), by its path in the checkout")

  package <- dirname(normalizePath(candidates[[1]]))
  checkout <- dirname(dirname(package))
  home <- file.path(checkout, "build", "r-library")
  files <- list.files(c(package, file.path(checkout, "src")), recursive = TRUE, full.names = TRUE)
  stamp <- unname(tools::md5sum(files[!grepl("/tools/core/|/src/native/|/Makevars$|[.](s?o|dll)$", files)]))
  stamp_file <- file.path(home, "dakscan", "sources.md5")
  if (!file.exists(stamp_file) || !identical(readLines(stamp_file), stamp)) {
    message("Building dakscan, which takes about a minute the first time")
    dir.create(home, recursive = TRUE, showWarnings = FALSE)
    arguments <- c("CMD", "INSTALL", "--clean", "-l", shQuote(home), shQuote(package))
    output <- suppressWarnings(system2(file.path(R.home("bin"), "R"), arguments, stdout = TRUE, stderr = TRUE))
    if (!is.null(attr(output, "status"))) stop("dakscan did not build:\n", paste(utils::tail(output), collapse = "\n"))
    writeLines(stamp, stamp_file)
  }
  library("dakscan", lib.loc = home)
})
