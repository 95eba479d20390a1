days <- as.Date("2024-03-01") + 0:159
sensors <- dak_simulate("gaussian_location", n = 160, d = 12, location = 160)
sensors[101:160, 8] <- sensors[101:160, 8] + 20
dimnames(sensors) <- list(format(days), letters[1:12])

adaptive <- function() dak_monitor(method = "adaptive", arl = 20000)

last_event <- function(take) {
  monitor <- adaptive()
  steps <- lapply(1:160, function(row) take(monitor, row))
  utils::tail(Filter(Negate(is.null), lapply(steps, `[[`, "event")), 1)[[1]]
}

test_that("an event has the stream's labels and names however it is fed", {
  run <- dak_monitor_run(adaptive(), sensors)
  expect_length(run$events, 1)
  whole <- run$events[[1]]
  expect_identical(unclass(whole)[c("location", "label", "start_label", "kind", "columns")],
                   list(location = 100L, label = "2024-06-09", start_label = format(days[whole$start]),
                        kind = "few_columns", columns = "h"))
  expect_output(print(run), "after row 100 (next row: 2024-06-09), few_columns in h", fixed = TRUE)
  expect_output(print(whole), "few_columns in h")
  expect_identical(as.data.frame(whole)$columns[[1]], "h")

  monitor <- adaptive()
  dak_monitor_run(monitor, sensors[1:101, ])
  expect_identical(dak_monitor_run(unserialize(serialize(monitor, NULL)), sensors[102:160, ])$events, list(whole))
  expect_identical(last_event(function(monitor, row) dak_monitor_step(monitor, sensors[row, , drop = FALSE])), whole)
  frame <- as.data.frame(sensors)
  expect_identical(last_event(function(monitor, row) dak_monitor_step(monitor, frame[row, ])), whole)
})

test_that("pixels are named by their place, and labels keep their class", {
  frames <- array(sensors, c(160, 4, 3))
  event <- last_event(function(monitor, row) dak_monitor_step(monitor, frames[row, , ], label = days[row]))
  expect_identical(event$columns, "4,2")
  expect_identical(event$label, days[101])

  series <- zoo::zoo(unname(sensors), days)
  expect_identical(last_event(function(monitor, row) dak_monitor_step(monitor, series[row, ]))$label, days[101])
  expect_identical(dak_monitor_run(adaptive(), series)$events[[1]]$columns, 8L)
})

test_that("a wrong method or label is refused", {
  expect_error(dak_monitor(method = "hac"), "'permutation', 'adaptive', not 'hac'", class = "dak_error")
  calibration <- dak_calibrate(unname(sensors[1:20, ]), method = "whitened")
  expect_error(dak_monitor(calibration, method = "adaptive"), "not both")
  expect_error(dak_monitor_step(adaptive(), 1:3, label = 1:2), "one value")
})
