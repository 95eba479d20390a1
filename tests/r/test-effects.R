set.seed(1)
wide <- data.frame(day = as.Date("2024-01-01") + 0:119, matrix(50 + stats::rnorm(120 * 12), 120))
wide$X4 <- wide$X4 + 15 * (1:120 > 40)
wide$X9 <- wide$X9 - 5 * (1:120 > 90)
long <- data.frame(day = wide$day, name = rep(names(wide)[-1], each = 120), value = unlist(wide[-1], use.names = FALSE))

test_that("the seat-belt law is a fall, with an interval that excludes zero", {
  drivers <- Seatbelts[, "drivers"]
  found <- dak_detect(drivers, at = "Feb 1983")
  effects <- as.data.frame(dak_detect_effects(found))
  expect_true(effects$percent > -22 && effects$percent < -9)
  expect_output(print(found), "fell from 1[0-9]{3} to 1[0-9]{3} [(]-")
  expect_identical(coef(found), c(`Feb 1983` = effects$difference))
  expect_identical(confint(found)[1, ], c(`2.5 %` = effects$difference_low, `97.5 %` = effects$difference_high))
  expect_lt(effects$difference_high, 0)
  expect_lt(confint(found, "Feb 1983", level = 0.5)[2], effects$difference_high)
  expect_equal(fitted(found) + residuals(found), drivers)
  expect_output(print(dak_detect_segments(found)), "Jan 1969 +Jan 1983")
})

test_that("the fit is shaped and labelled like the data", {
  images <- outer(wide$X4, matrix(1:12, 3))
  for (x in list(wide$X4, as.matrix(wide[-1]), images, zoo::zoo(wide$X4, wide$day), xts::xts(wide[-1], wide$day))) {
    fit <- fitted(dak_detect(x))
    expect_mapequal(as.list(attributes(fit)), as.list(attributes(x)))
    expect_lt(max(abs(as.numeric(fit) / as.numeric(x) - 1)), 0.1)
  }
  fit <- fitted(dak_detect(wide[c(5, 1, 2)]))
  expect_identical(fit[2], wide[1])
  expect_equal(unique(fit$X4), c(mean(wide$X4[1:40]), mean(wide$X4[41:120])))
})

test_that("no change has no effects", {
  found <- dak_detect(wide$X1)
  expect_identical(dim(as.data.frame(dak_detect_effects(found))), c(0L, 13L))
  expect_output(print(dak_detect_effects(found)), "0 changes")
  expect_length(coef(found), 0)
})

test_that("sums and large data ask for the data again", {
  x <- matrix(stats::rnorm(20 * 100001), 20, dimnames = list(NULL, paste0("g", 1:100001)))
  x[11:20, 501:2500] <- x[11:20, 501:2500] + 3
  found <- dak_detect(x)
  expect_lt(length(serialize(found, NULL)), 1e5)
  expect_true(all(found$changes[[1]]$columns %in% dak_detect_effects(found)$column))
  expect_error(fitted(found), "only 30 of the 100001 columns", class = "dak_error")
  from_sums <- dak_detect(dak_accumulator_add(dak_accumulator(), x[, 1:600]))
  expect_error(coef(from_sums), "keeps no data", class = "dak_error")
  expect_equal(mean(coef(from_sums, x[, 501:600])), 3, tolerance = 0.1)
})

test_that("each series is searched alone, in a wide table or a long one", {
  found <- dak_detect_each(wide)
  table <- as.data.frame(found)
  expect_named(table, c("series", "location", "label", "kind", "before", "after", "percent", "p_value", "q_value"))
  expect_identical(table[1:3], data.frame(series = c("X4", "X9"), location = c(40L, 90L), label = wide$day[c(41, 91)]))
  expect_identical(as.data.frame(dak_detect_each(long[sample(nrow(long)), ], by = "name")), table)
  expect_identical(as.data.frame(found["X4"]), as.data.frame(dak_detect(wide[c("day", "X4")])))
  expect_identical(found[["X9"]]$locations, 90L)
  expect_output(print(found), "2 changes in 2 of 12 series.*rose from")
  expect_warning(dak_detect_each(transform(long, day = 1:120), by = "name"), "'day'")
  later <- dak_detect_each(long[-(361:370), ], by = "name", at = "2024-02-10")
  expect_identical(c(later$location[1], later["X4"]$locations), c(30L, 30L))
})

test_that("an unusable series is listed, and stops nothing", {
  found <- dak_detect_each(cbind(wide, empty = NA, words = "timeout"))
  expect_identical(found$series, c("X4", "X9"))
  expect_named(found$unusable, c("empty", "words"))
  expect_error(found["words"], "could not be searched.*timeout")
  expect_error(dak_detect_each(long), "long format")
  expect_error(dak_detect_each(long, by = "nome"), "by must name columns")
  expect_error(dak_detect_each(replace(long, cbind(5, 2), NA), by = "name"), "key of row 5")
})

test_that("Golub's genes give a list of about the usual length, in any order of the patients", {
  genes <- new.env()
  utils::data("golub", package = "multtest", envir = genes)
  parts <- dak_contributions(t(genes$golub))
  listed <- as.data.frame(dak_contributions_significant(parts))
  expect_true(nrow(listed) > 600 && nrow(listed) < 700 && !is.unsorted(listed$p_value))
  expect_equal(parts$q_values, stats::p.adjust(parts$p_values, "BH"))
  order <- sample(38)
  grouped <- dak_contributions(t(genes$golub)[order, ], groups = c("ALL", "AML")[genes$golub.cl[order] + 1])
  expect_equal(grouped[c("differences", "q_values")], parts[c("differences", "q_values")])
  expect_output(print(grouped), "AML against ALL")
  expect_error(dak_contributions(genes$golub, groups = genes$golub.cl), "transpose")
})
