x <- dak_simulate("cauchy_location", d = 300)
dimnames(x) <- list(paste0("p", 1:40), paste0("g", 1:300))
stream <- dak_simulate("cauchy_location", n = 60, d = 100, location = 35)
flat <- matrix(1, 9, 2)
plotted <- list(dak_scan(x), dak_test(x), dak_test(x, "hac"), dak_test(flat), dak_segment(x, 2), dak_segment(flat),
                dak_contributions(x), dak_monitor_run(dak_monitor(window = 30), stream), dak_detect(x),
                dak_detect(flat))

test_that("results print briefly and convert", {
  results <- c(plotted, list(dak_confidence_set(flat), dak_two_sample(x, x),
                     dak_monitor_step(dak_monitor(window = 30), 1:2),
                             dak_expected_scan(9, 4), dak_power(40, 15, 0.01, 99), dak_build_info(),
                             dak_detect(x)$changes[[1]]))
  rows <- c(37, 1, 1, 1, 2, 0, 300, 60, 1, 0, 6, 1, 1, 6, 1, 1, 1)
  for (k in seq_along(results)) {
    # Contributions are a table of their first ten columns.
    expect_lte(length(utils::capture.output(print(results[[k]]))), if (k == 7) 14 else 9)
    expect_equal(nrow(as.data.frame(results[[k]])), rows[k])
    expect_identical(class(as.list(results[[k]])), "list")
  }
})

test_that("a test is an htest", {
  result <- dak_test(x)
  expect_s3_class(result, "htest")
  expect_output(print(result), "DAK permutation test.*data:  x.*p-value = 0.001.*after row 15 \\(next row: p16\\)")
})

test_that("plots draw, take graphical parameters and restore the margins", {
  for (result in plotted) {
    grDevices::pdf(NULL)
    grDevices::dev.control("enable")
    margins <- graphics::par("mai")
    expect_identical(plot(result, main = "Title", xlab = "mine"), result)
    expect_gt(length(grDevices::recordPlot()[[1]]), 3)
    expect_equal(graphics::par("mai"), margins)
    grDevices::dev.off()
  }
})
