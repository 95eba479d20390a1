days <- as.Date("2024-03-01") + 0:159
sensors <- dak_simulate("gaussian_location", n = 160, d = 12, location = 160)
sensors[101:160, 8] <- sensors[101:160, 8] + 20
dimnames(sensors) <- list(format(days), letters[1:12])

adaptive <- function() dak_monitor(arl = 20000)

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

test_that("a job takes each row once, with its columns in any order", {
  frame <- data.frame(day = days, sensors, row.names = NULL)
  for (make in list(adaptive, function() dak_monitor(window = 14))) {
    whole <- dak_monitor_run(make(), frame)
    monitor <- make()
    expect_true(is.na(monitor$last_time))
    dak_monitor_run(monitor, frame[101:1, ])
    monitor <- dak_monitor_from_bytes(dak_monitor_to_bytes(monitor))
    expect_identical(monitor$last_time, days[101])
    expect_output(print(dak_monitor_run(monitor, frame[1:30, ])), "0 rows, 0 events; skipped 30")
    expect_true(dak_monitor_step(monitor, frame[101, ])$skipped)
    expect_error(dak_monitor_run(monitor, cbind(frame, other = sensors[, 1])), "no column 'other'", class = "dak_error")
    rest <- dak_monitor_run(monitor, frame[90:160, 13:1])
    expect_identical(rest$statistic, whole$statistic[102:160])
    expect_identical(as.data.frame(rest)$label, days[102:160])
    expect_identical(monitor$skipped, 43L)
  }
})

test_that("the years of a ts are times, and its row numbers are not", {
  monthly <- ts(sensors[, 1], start = 1990, frequency = 12)
  monitor <- adaptive()
  dak_monitor_run(monitor, window(monthly, end = c(1995, 5)))
  expect_identical(dak_monitor_run(monitor, window(monthly, start = c(1994, 2)))$skipped, 16L)
  monitor <- adaptive()
  expect_identical(replicate(2, dak_monitor_run(monitor, ts(sensors[1:9, 1]))$skipped), c(0L, 0L))
})

test_that("an event says how far its columns moved, in a table and in a picture", {
  monitor <- adaptive()
  dak_monitor_run(monitor, sensors[1:101, ] + 50, time = days[1:101])
  run <- dak_monitor_run(dak_monitor_from_bytes(dak_monitor_to_bytes(monitor)), sensors + 50, time = days)
  table <- dak_run_events_frame(run)
  expect_identical(table$label, days[101])
  expect_equal(table$percent, 40, tolerance = 0.05)
  expect_named(dak_run_events_frame(dak_monitor_run(adaptive(), sensors[1:20, ])), names(table))
  expect_equal(dak_event_effects(run$events[[1]])$difference, 20, tolerance = 0.05)
  expect_output(print(run), "h rose from")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  plot(run$events[[1]])
  expect_equal(mean(graphics::par("usr")[3:4]), 60, tolerance = 0.05)
  expect_invisible(plot(run))
})
