# Prints the seconds that ecp and Dak take to segment the same matrix, or nothing if ecp is not installed.
if (requireNamespace("ecp", quietly = TRUE)) {
  x <- dakscan::dak_simulate("cauchy_location", d = 5000)
  seconds <- function(work, calls) system.time(for (k in seq_len(calls)) work())[["elapsed"]] / calls
  rounds <- replicate(5, c(seconds(function() ecp::e.divisive(x, min.size = 2), 5),
                           seconds(function() dakscan::dak_segment(x, threads = 1), 200)))
  cat(apply(rounds, 1, median))
}
