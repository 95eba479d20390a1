# Looks for changes in the Nile's flow and in Mauna Loa's CO2, tests the Golub leukemia data (27 ALL patients, then 11
# AML), and steps a monitor until it alarms.
library(dakscan)

cat(dak_build_info()$vector_build, "build\n")

# Without their calendars, which would suggest seasons, as Python and C get them.
series <- list(Nile = as.vector(Nile), CO2 = as.vector(co2))
for (name in names(series)) {
  found <- dak_detect(series[[name]])
  cat(sprintf("%s: %s rows%s, p = %.17g\n", name, found$serial, if (found$drifts) " that drift" else "", found$p_value))
  for (change in found$changes) {
    cat(sprintf("  a change after row %d, from %d to %d\n", change$location, change$low, change$high))
  }
  if (length(found$changes) == 0) cat("  no abrupt change\n")
}

data(golub, package = "multtest")
result <- dak_test(t(golub))
cat(sprintf("Golub: a change after patient %d, p = %g, z = %.17g\n", result$location, result$p_value, result$statistic))

monitor <- dak_monitor()
stream <- dak_simulate("cauchy_scale", n = 120, location = 70)
for (i in seq_len(nrow(stream))) {
  step <- dak_monitor_step(monitor, stream[i, ])
  if (step$alarm) {
    cat(sprintf("Monitor: alarm at row %d, for a change after row %d\n", step$time, step$location))
    break
  }
}
