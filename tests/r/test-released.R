# What users stored with each release opens whole. tests/fixtures has the files, and the script that wrote them.
values <- dak_simulate("gaussian_location", n = 90, d = 12, location = 90) + 3 * (1:90 > 60)
colnames(values) <- paste0("sensor", 0:11)
stream <- xts::xts(values, as.Date("2024-01-01") + 0:89)
released <- function(release) readRDS(file.path("../fixtures", release, "results.rds"))
has_method <- function(generic, item) any(paste0(generic, ".", class(item)) %in% ls(asNamespace("dakscan")))

for (release in dir("../fixtures", "^format_")) {
  test_that(paste("results of", release, "print, convert and draw"), {
    grDevices::pdf(NULL)
    on.exit(grDevices::dev.off())
    stored <- released(release)
    for (name in names(stored)) {
      item <- stored[[name]]
      expect_output(print(item), info = name)
      if (has_method("summary", item)) expect_output(print(summary(item)), info = name)
      if (has_method("as.data.frame", item)) expect_gt(nrow(as.data.frame(item)), 0, label = name)
      if (has_method("plot", item) && !inherits(item, "dak_build_info")) expect_no_error(plot(item))
    }
    expect_output(print(stored$test), "2024-03-01")
    expect_identical(as.data.frame(stored$scan)$z, dak_scan(stream[46:75, ])$z)
  })

  test_that(paste("objects of", release, "go on"), {
    stored <- released(release)
    events <- dak_monitor_run(stored$monitor, stream[68:90, ])$events
    expect_equal(lapply(events, function(event) c(event$start, event$location)), list(c(65, 60)))
    expect_error(dak_monitor_step(stored$monitor, c(sensor3 = 1, other = 2)), "no column 'other'")
    expect_true(any(dak_monitor_run(dak_monitor(stored$calibration), stream[51:90, ])$alarm))
    expect_identical(dak_scan(stored$accumulator)$z, dak_scan(stream[46:75, ])$z)
  })
}

test_that("a released adaptive monitor finishes its event", {
  event <- dak_monitor_run(released("format_2")$adaptive_monitor, stream[64:90, ])$events[[1]]
  loaded <- dak_monitor_run(dak_monitor_load("../fixtures/format_2/mid_event.dak"), stream[64:90, ])$events[[1]]
  expect_equal(unclass(event)[c("start", "location", "kind")], list(start = 62, location = 60, kind = "level"))
  expect_identical(format(event$label), "2024-03-01")
  expect_gt(event$end, 63)
  expect_identical(c(loaded$start, loaded$end, loaded$statistic), c(event$start, event$end, event$statistic))
})

test_that("a released accumulator keeps its gaps", {
  gappy <- replace(values[46:75, ], outer(0:29, 0:11, function(i, k) i > 9 & (i + k) %% 3 == 0), NA)
  expected <- dak_accumulator_to_bytes(dak_accumulator_add(dak_accumulator(nan_policy = "omit"), gappy))
  expect_identical(dak_accumulator_to_bytes(released("format_2")$accumulator_with_gaps), expected)
  expect_identical(dak_accumulator_to_bytes(dak_accumulator_load("../fixtures/format_2/gaps.dak")), expected)
})
