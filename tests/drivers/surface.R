# Prints the package's functions, the fields of its results and its warning classes.
library(dakscan)

for (name in getNamespaceExports("dakscan")) {
  defaults <- vapply(formals(name), deparse, "")
  cat("function", name, paste0(names(defaults), ifelse(nzchar(defaults), "=", ""), defaults), "\n")
}

x <- dak_simulate("dirichlet", d = 100)
monitor <- dak_monitor(window = 30)
run <- dak_monitor_run(monitor, x)
results <- list(
  dak_scan(x), dak_test(x), dak_segment(x), dak_confidence_set(x), dak_contributions(x), dak_two_sample(x, x), monitor,
  run, run$events[[1]], dak_monitor_step(dak_monitor(), 1), dak_calibrate(x[1:10, ], method = "whitened"),
  dak_monitor_run(dak_monitor(method = "adaptive"), x)$events[[1]], dak_detect(x), dak_detect(x)$changes[[1]],
  dak_detect_effects(dak_detect(x)), dak_detect_segments(dak_detect(x)), dak_detect_each(x),
  dak_accumulator(), dak_build_info(), dak_expected_scan(9, 4), dak_power(9, 4, 0.1, 9), dak_monitor_bounds(9)
)
for (result in results) cat("fields", class(result)[1], names(result), "\n")

kinds <- c(asNamespace("dakscan")$warning_kinds, "time_order", "repeated_times", "misread_table")
cat("warnings all", paste0(kinds, "_warning"), "\n")
