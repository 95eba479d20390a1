dated <- data.frame(day = days, shifted)
wide <- dak_simulate("gaussian_location", d = 3000, location = 40)
wide[26:40, 1001:1040] <- wide[26:40, 1001:1040] + 4

# The arguments of each call of a graphics routine, such as C_abline, that the result's picture makes.
drawn <- function(result, routine) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  plot(result)
  calls <- lapply(grDevices::recordPlot()[[1]], function(step) as.list(step[[2]]))
  lapply(Filter(function(call) is.list(call[[1]]) && identical(call[[1]]$name, routine), calls), `[`, -1)
}

words <- function(result) {
  parts <- unlist(lapply(c("C_axis", "C_text", "C_mtext", "C_title"), drawn, result = result), recursive = FALSE)
  paste(unlist(lapply(parts, Filter, f = is.character)), collapse = " ")
}

verticals <- function(result) as.numeric(unlist(lapply(drawn(result, "C_abline"), `[[`, 4)))

results_of <- function(x) {
  found <- dakscan::dak_detect(x)
  list(found, found$changes[[1]], dakscan::dak_scan(x), dakscan::dak_test(x), dakscan::dak_segment(x),
       dakscan::dak_confidence_set(x), dakscan::dak_monitor_run(dakscan::dak_monitor(window = 14), x))
}

test_that("axes, printouts and summaries have the labels", {
  cases <- list(
    list(dated, "Apr", "2024-03-26"), list(ts(shifted, start = 1981, frequency = 12), "198", "Feb 1983"),
    list(ts(shifted, start = 1981, frequency = 4), "1986", "1987 Q2"), list(ts(shifted, start = 1981), "1990", "2006"),
    list(zoo::zoo(shifted, zoo::as.yearmon(1981 + 0:39 / 12)), "198", "Feb 1983"),
    list(xts::xts(shifted, as.POSIXct("2024-01-01", tz = "Asia/Tokyo") + 1200 * 0:39), "07:00", "2024-01-01 08:20"),
    list(data.frame(shifted, row.names = paste0("p", 1:40)), "p38", "p26")
  )
  for (case in cases) {
    for (result in results_of(case[[1]])) {
      expect_match(words(result), case[[2]])
      expect_output(print(result), case[[3]])
      expect_output(print(summary(result)), case[[3]])
      expect_match(repr::repr_html(result), paste0("<table>.*", case[[3]]))
    }
  }
})

test_that("a detection shows the data, with its change", {
  expect_identical(drawn(dak_detect(Nile), "C_plotXY")[[2]][[1]]$y, as.numeric(Nile))
  expect_identical(verticals(dak_detect(dated)), as.numeric(days[26]))
  expect_identical(drawn(dak_detect(Nile), "C_plotXY")[[4]][[1]]$y, as.numeric(fitted(dak_detect(Nile)))[1:28])
  expect_match(words(dak_detect(shifted + rep(1:6 * 1000, each = 40))), "1000.*6000.* a b c d e f")
  found <- dak_detect(wide)
  expect_true(all(found$top_columns %in% 1001:1040))
  expect_match(words(found), paste0("percentile.*", paste(found$changes[[1]]$columns, collapse = " ")))
  expect_match(words(dak_segment(wide)), "rank distance D")
})

test_that("nothing found draws no change, and a run marks its estimate", {
  for (result in list(dak_test(noise), dak_detect(noise), dak_detect(wide[1:25, ]))) expect_length(verticals(result), 0)
  run <- dak_monitor_run(dak_monitor(window = 14), shifted)
  expect_identical(c(verticals(dak_test(shifted)), verticals(run), verticals(run$events[[1]])), c(25, 25.5, 25.5))
})

test_that("contributions are an image if the rows were, and say when a spread changed", {
  expect_match(words(dak_contributions(array(wide, c(40, 50, 60)))), "strength of the change")
  x <- noise
  x[21:40, 1:3] <- data.frame(30 * x$a, x$b / 30, x$c + 9)[21:40, ]
  expect_identical(dak_contributions(x, 20)$spread[1:3], c(1L, -1L, 0L))
  expect_output(print(dak_contributions(x, 20)), "\n  a [-+.e0-9 ]* wider spread")
})

test_that("pictures of many series and of contributions have their verdicts and plain titles", {
  found <- dak_detect_each(wide[, 996:1010])
  expect_length(drawn(found, "C_plot_new"), 9)
  expect_match(words(found), paste0("false discovery rate.*", found$series[1], "\nrose from"))
  expect_match(words(dak_detect_each(noise)), "No change in any of 6")
  expect_match(words(dak_detect(noise)), "No abrupt change")
  expect_match(words(dak_contributions(wide)), "difference of means, after less before significance")
})

test_that("two groups get a verdict", {
  expect_output(print(dak_two_sample(shifted[1:25, ], shifted[26:40, ])),
                "the groups differ at alpha = 0.05: p = 0.001")
  expect_output(print(dak_two_sample(noise, noise)), "no difference at alpha = 0.05")
})

test_that("every result has a picture and a summary, on awkward data too", {
  awkward <- list(transform(shifted, a = NA, b = 1, c = Inf), replace(wide, cbind(1:40, 1001), NA), matrix(1, 9),
                  transform(dated, day = replace(day, 3, NA)),
                  dak_accumulator_add(dak_accumulator("midrank", "omit"), wide))
  found <- lapply(awkward, dak_detect, nan_policy = "omit")
  others <- list(dak_two_sample(noise, noise), dak_monitor_step(dak_monitor(window = 30), 1:2), dak_expected_scan(9, 4),
                 dak_power(40, 15, 0.01, 99), dak_monitor_bounds(10),
                 dak_monitor_run(dak_monitor(window = 30), noise[1, ]),
                 dak_contributions(array(1, c(9, 2, 2))), suppressWarnings(dak_confidence_set(rbind(shifted, shifted))))
  for (result in c(found, unlist(lapply(found, `[[`, "changes"), recursive = FALSE), others)) {
    expect_no_warning(expect_length(drawn(result, "C_plot_new"), 1))
    expect_output(print(summary(result)), "^DAK")
    expect_match(repr::repr_html(result), "^<div>")
  }
})
