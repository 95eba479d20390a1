x <- round(20 * atan(dak_simulate("gaussian_location", n = 20, d = 12, location = 8))) + 40 + 20 * (1:20 > 8)
clean <- dak_scan(x)$z
dates <- as.Date("2020-01-01") + 0:19
genes <- paste0("gene", 1:12)
named <- structure(x, dimnames = list(NULL, genes))

test_that("every container gives the result of the clean matrix", {
  whole <- array(as.integer(x), dim(x))
  mixed <- data.frame(ordered(x[, 1], labels = paste0("c", -seq_along(unique(x[, 1])))), whole[, 2:6], I(x[, 7:12]))
  for (data in list(whole, array(x, c(20, 3, 4)), as.data.frame(x), mixed, tibble::as_tibble(named), ts(x),
                    zoo::zoo(x, dates), xts::xts(x, dates), Matrix::Matrix(x), Matrix::Matrix(x, sparse = TRUE))) {
    expect_identical(dak_scan(data)$z, clean)
  }
  expect_identical(dak_scan(x > 50), dak_scan((x > 50) * 1))
  for (series in list(x[, 1], ts(x[, 1]), zoo::zoo(x[, 1]), array(x[, 1]), ordered(x[, 1]))) {
    expect_identical(dak_scan(series)$z, dak_scan(x[, 1, drop = FALSE])$z)
  }
})

test_that("NA is missing in every type", {
  gaps <- replace(x > 50, seq(1, 240, by = 7), NA)
  expected <- dak_scan(replace(gaps * 1, is.na(gaps), NaN), nan_policy = "omit")$z
  for (data in list(gaps, gaps * 1L, gaps * 1, as.data.frame(gaps), Matrix::Matrix(gaps * 1, sparse = TRUE))) {
    expect_identical(dak_scan(data, nan_policy = "omit")$z, expected)
    expect_error(dak_scan(data), "row 1, column 1", class = "dak_missing_value_error")
  }
})

test_that("a large sparse matrix is read in blocks", {
  cells <- seq(1, 30 * 3e5, by = 97)
  rows <- cells %% 30 + 1
  sparse <- Matrix::sparseMatrix(rows, cells %/% 30 + 1, x = ifelse(rows > 12, 1, -1), dims = c(30, 3e5))
  expect_identical(dak_scan(sparse), dak_scan(as.matrix(sparse)))
  expect_identical(dak_contributions(sparse), dak_contributions(as.matrix(sparse)))
  expect_identical(dak_scan(dak_accumulator_add(dak_accumulator(), sparse)), dak_scan(sparse))
  expect_error(dak_test(sparse, method = "hac"), "blocks")

  # Reading would stop at the missing value, so these are refused before it starts.
  sparse[1, 1] <- NA
  expect_error(dak_scan(sparse), "row 1, column 1,")
  expect_error(dak_test(sparse, max_lag = 9), "max_lag=9 needs at least")
  expect_error(dak_contributions(sparse, 29), "location must be from 2 to 28")
  expect_error(dak_accumulator_add(dak_accumulator_add(dak_accumulator(), x), sparse), "must hold all the rows")
})

test_that("a missing value in a later block is named rightly", {
  sums <- dak_accumulator_add(dak_accumulator(), x[, 1:2])
  expect_error(dak_accumulator_add(sums, data.frame(a = x[, 1], b = NA, c = x[, 2])), "column 4,.*'b'")
})

test_that("labels and names travel", {
  expect_identical(dak_scan(zoo::zoo(x, dates))$label, dates[9])
  expect_equal(dak_test(xts::xts(x, dates))$label, dates[9], ignore_attr = TRUE)
  expect_identical(dak_scan(ts(x, start = 2000, frequency = 4))$label, 2002)
  expect_identical(dak_segment(data.frame(x, row.names = letters[1:20]), 1)$labels, "i")
  expect_identical(dak_scan(x)$label, NA)
  expect_identical(dak_contributions(tibble::as_tibble(named))$names, genes)
  expect_identical(dak_monitor_run(dak_monitor(window = 14), zoo::zoo(x, dates))$events[[1]]$label, dates[9])
})

test_that("contributions have the shape of an image", {
  images <- array(x, c(20, 3, 4))
  parts <- dak_contributions(images)
  expect_identical(parts$values, matrix(dak_contributions(x)$values, 3, 4))
  expect_identical(dak_contributions_top(parts, 1)$values, max(parts$values))
})

test_that("what is not a measurement is named", {
  expect_error(dak_scan(data.frame(x, when = dates, end = dates)), "'when'.*index", class = "dak_error")
  expect_error(dak_scan(data.frame(x, lag = dates - dates[1])), "'lag'.*durations")
  expect_error(dak_scan(data.frame(x, who = "Ann")), "'who'.*index")
  expect_error(dak_scan(data.frame(x, arm = factor(1:20))), "'arm'.*unordered.*index")
  expect_error(dak_scan(as.matrix(data.frame(x, who = "Ann"))), "'who'.*index")
  expect_error(dak_scan(data.frame(x, dose = NA)), "column 13.*'dose'")
  expect_error(dak_scan(tibble::tibble(a = 1:5, b = as.list(1:5))), "'b'.*list")
  expect_error(dak_scan(structure(x, class = "integer64")), "integer64")
  expect_error(dak_scan(x + 1i), "complex")
  expect_error(dak_scan(list(1, 2)), "class 'list'")
  expect_error(dak_scan(NULL), "NULL")
  expect_error(dak_scan(data.frame()), "no columns")
  expect_error(dak_test(x, alpha = "0.05"), "alpha must be a number")
  expect_error(dak_test(x, permutations = NA), "permutations must be a whole number")
  expect_error(dak_test(x, method = c("hac", "whitened")), "method must be a string")
  expect_error(dak_two_sample(named, named[, 12:1]), "same columns")
})

test_that("doubtful layouts warn", {
  expect_warning(dak_scan(data.frame(x, row.names = format(rev(dates)))), class = "dak_time_order_warning")
  tall <- dak_simulate("gaussian_location", n = 6000, d = 40, location = 6000)
  expect_no_warning(dak_scan(tall))
  expect_warning(dak_scan(tall + 9 * tall[, 1]), "6000 x 40", class = "dak_transposed_warning")
  turned <- t(structure(x, dimnames = list(format(dates), NULL)))
  for (table in list(turned, data.frame(turned))) {
    expect_warning(dak_scan(table), "labelled by time", class = "dak_transposed_warning")
  }
})

test_that("saved tables read well or name the column", {
  table <- data.frame(low = x[, 1] + 0.5, mid = x[, 2] + 0.5, high = x[, 3] + 0.5)
  lines <- c("low,mid,high", do.call(paste, c(table, sep = ",")))
  european <- chartr(",.", ";,", lines)
  scan_file <- function(text, ...) {
    path <- tempfile()
    writeLines(text, path, useBytes = TRUE)
    dak_scan(utils::read.csv(path, ...))$z
  }
  expect_identical(scan_file(c(paste0("\ufeff", lines[1]), lines[-1])), dak_scan(table)$z)
  expect_identical(scan_file(c(rbind(lines, ""))), dak_scan(table)$z)
  expect_error(scan_file(european, sep = ";"), "'low'.*dec = ','")
  expect_error(scan_file(chartr(",", ";", lines)), "'low.mid.high'.*read.csv2")
  expect_error(scan_file(c("day;level", paste0(1:9, ";", 1:9, ",5"))), "'day.level'.*shifted")
  expect_error(scan_file(c("Levels,,", lines)), "'Levels'.*title row")
  expect_error(scan_file(c(lines, ",,")), "row 21.*'low'")
  expect_error(scan_file(utils::capture.output(utils::write.csv(table))), "'X'.*row.names = 1")
})

test_that("errors carry their place in the data that was passed, and their errno", {
  facts <- function(code) unlist(tryCatch(code, dak_error = identity)[c("row", "column", "errno")], use.names = FALSE)
  holed <- matrix(c(1:5, NA, 7:8), 4)
  expect_equal(facts(dak_scan(holed)), c(2, 2, NA))
  expect_equal(facts(dak_accumulator_add(dak_accumulator_add(dak_accumulator(), diag(4)), holed)), c(2, 2, NA))
  sparse <- Matrix::sparseMatrix(7, 399999, x = NA_real_, dims = c(24, 400000))
  expect_equal(facts(dak_scan(sparse)), c(7, 399999, NA))
  expect_equal(facts(dak_monitor_load(tempfile())), c(NA, NA, 2))
  expect_equal(facts(dak_scan(1:2)), c(NA, NA, NA))
})
