stream <- dak_simulate("cauchy_location", n = 90, d = 60, location = 50)

test_that("saveRDS keeps the state of the moment, in either version", {
  for (version in 2:3) {
    path <- tempfile()
    monitor <- dak_monitor(window = 30)
    saveRDS(monitor, path, version = version)
    dak_monitor_run(monitor, stream[1:57, ])
    saveRDS(list(monitor, dak_calibrate(stream[1:12, ], method = "whitened")), path, version = version)
    expected <- dak_monitor_run(monitor, stream[58:90, ])
    saved <- readRDS(path)
    expect_identical(dak_monitor_run(saved[[1]], stream[58:90, ]), expected)
    expect_identical(dak_monitor(saved[[2]])$threshold, dak_critical_value(12, 0.002))
  }
})

test_that("a rule is overruled aloud only if it was named", {
  sums <- dak_accumulator_add(dak_accumulator("strict", "omit"), stream)
  gappy <- replace(stream[1:12, ], seq(1, 720, by = 7), NA)
  calibration <- dak_calibrate(gappy, method = "whitened", ties = "strict", nan_policy = "omit")
  for (method in list(dak_scan, dak_test, dak_segment, dak_confidence_set, dak_monitor)) {
    stored <- if (identical(method, dak_monitor)) calibration else sums
    expect_no_warning(method(stored))
    expect_warning(method(stored, ties = "midrank"), class = "dak_ignored_option_warning")
    expect_warning(method(stored, nan_policy = "raise"), class = "dak_ignored_option_warning")
  }
})

test_that("refused rows change nothing", {
  monitor <- dak_monitor(window = 30, nan_policy = "raise")
  dak_monitor_run(monitor, array(stream, c(90, 6, 10)))
  before <- dak_monitor_to_bytes(monitor)
  expect_error(dak_monitor_step(monitor, stream[1:3, ]), "batch of 3")
  expect_error(dak_monitor_step(monitor, as.data.frame(stream[1:2, ])), "batch of 2")
  expect_error(dak_monitor_step(monitor, 1:59), "length 59")
  expect_error(dak_monitor_step(monitor, c(1:59, NA)), "column 60")
  expect_error(dak_monitor_step(monitor, matrix(1:60, 10, 6)), "10 x 6")
  expect_identical(dak_monitor_to_bytes(monitor), before)

  dak_monitor_reset(monitor)
  dak_monitor_step(monitor, c(a = 1, b = 2))
  expect_identical(dak_monitor_step(monitor, list(a = 1, b = 2))$time, 2L)
  expect_error(dak_monitor_step(monitor, data.frame(b = 1, c = 2)), "no column 'c'")
})

test_that("closed, stale and wrong objects are errors", {
  monitor <- dak_monitor(window = 30)
  handle <- get("handle", monitor)
  dak_monitor_close(monitor)
  dak_monitor_close(monitor)
  expect_error(dak_monitor_step(monitor, 1), "closed", class = "dak_error")
  assign("handle", handle, envir = monitor)
  expect_error(dak_monitor_step(monitor, 1), "closed", class = "dak_error")
  assign("handle", methods::new("externalptr"), envir = monitor)
  expect_error(dak_monitor_step(monitor, 1), "stale")
  assign("handle", get("handle", dak_accumulator()), envir = monitor)
  expect_error(dak_monitor_step(monitor, 1), "of kind 'accumulator'")
  expect_error(dak_monitor_step(dak_accumulator(), 1), "must be a dak_monitor")
  expect_error(dak_monitor(stream), "must be a dak_calibration")
  expect_error(dak_monitor_from_bytes(dak_monitor_to_bytes(dak_monitor(window = 30))[1:50]), "truncated",
               class = "dak_bad_format_error")
  expect_error(dak_monitor_load(tempfile()), class = "dak_file_error")
})

test_that("the shim survives gctorture", {
  x <- stream[41:60, 1:9]
  work <- function() {
    monitor <- dak_monitor(dak_calibrate(x[1:6, ], method = "whitened", arl = 9))
    sums <- dak_accumulator_merge(dak_accumulator(), dak_accumulator_add(dak_accumulator(), x))
    list(dak_test(x), dak_segment(sums), dak_contributions(x), dak_monitor_run(monitor, x),
         dak_monitor_step(unserialize(serialize(monitor, NULL)), x[1, ]), dak_monitor_to_bytes(monitor),
         dak_build_info(), dak_critical_value(9, 0.1), dak_dimension_needed(9, 4, 0.1),
         tryCatch(dak_scan(1), error = conditionMessage), tryCatch(dak_test(x, permutations = 3), warning = class))
  }
  previous <- compiler::enableJIT(0)
  expected <- work()
  gctorture(TRUE)
  tortured <- work()
  gctorture(FALSE)
  compiler::enableJIT(previous)
  expect_identical(tortured, expected)
})
