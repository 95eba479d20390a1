test_that("the Nile falls in 1899, and the printout says so", {
  found <- dak_detect(Nile)
  expect_identical(found$locations, 28L)
  expect_identical(found$changes[[1]][c("label", "kind", "columns")], list(label = 1899, kind = "level", columns = 1L))
  expect_output(print(found), "1 change.*after row  next row  95% interval.*\n  28 +1899 .*are approximate")
  expect_identical(as.data.frame(found), as.data.frame(found$changes[[1]]))
})

test_that("a trend with a season only drifts", {
  expect_output(print(dak_detect(co2)), "no abrupt change.*approximate.*the rows drift")
})

test_that("columns, pixels and outliers count from 1", {
  x <- dak_simulate("gaussian_location", n = 60, d = 12, location = 60)
  x[31:60, 8] <- x[31:60, 8] + 9
  x[11, ] <- 50
  columns_of <- function(data) dak_detect(data, serial = "independent")$changes[[1]]$columns
  expect_identical(dak_detect(x)$outliers, 11L)
  expect_identical(columns_of(x), 8L)
  expect_identical(columns_of(data.frame(x)), "X8")
  expect_identical(columns_of(array(x, c(60, 3, 4))), "2,3")
})

test_that("a change has its kind", {
  kind_of <- function(example) dak_detect(dak_simulate(example), n_changes = 1)$changes[[1]]$kind
  expect_identical(vapply(c("cauchy_location", "cauchy_scale", "same_marginals"), kind_of, "", USE.NAMES = FALSE),
                   c("level", "spread", "dependence"))
})

test_that("a sparse matrix in blocks gives the result of the whole, and its sums say what they left out", {
  cells <- seq(1, 30 * 3e5, by = 97)
  rows <- cells %% 30 + 1
  sparse <- Matrix::sparseMatrix(rows, cells %/% 30 + 1, x = ifelse(rows > 12, 1, -1), dims = c(30, 3e5))
  sparse[13:30, c(5, 299999)] <- 2
  found <- dak_detect(sparse, n_changes = 1)
  expect_identical(found, dak_detect(as.matrix(sparse), n_changes = 1))
  expect_identical(found$changes[[1]]$columns, c(5L, 299999L))
  expect_output(print(dak_detect(dak_accumulator_add(dak_accumulator(), sparse), n_changes = 1)), "keeps no columns")
})

test_that("the seat-belt law is significant beside the season", {
  found <- dak_detect(Seatbelts[, "drivers"], at = 1983 + 1 / 12)
  expect_identical(found$locations, 169L)
  expect_identical(found$periods, 12)
  expect_lt(found$changes[[1]]$p_value, 0.01)
  expect_length(dak_detect(Seatbelts[, "drivers"], period = NULL)$periods, 0)
})

test_that("a hole in the dates is a gap, and missing values are omitted", {
  days <- as.Date("2024-01-01") + c(0:99, 131:239)
  noise <- dak_simulate("gaussian_location", n = 209, d = 1, location = 209)[, 1]
  sales <- replace(noise + 6 * (format(days, "%u") > "5"), c(9, 50), NA)
  found <- dak_detect(data.frame(days, sales))
  expect_identical(found[c("locations", "periods")], list(locations = integer(), periods = 7))
  expect_identical(dak_detect(sales, time = days)$p_value, found$p_value)
  expect_error(dak_detect(sales, nan_policy = "raise"), "missing")
})

test_that("walks are cut only where they are called independent", {
  x <- apply(dak_simulate("gaussian_location", n = 120, d = 20, location = 120), 2, cumsum)
  modelled <- dak_segment(x)
  expect_identical(modelled$serial, "dependent")
  expect_identical(modelled$locations, dak_detect(x)$locations)
  expect_warning(cut <- dak_segment(x, serial = "independent"), class = "dak_autocorrelation_warning")
  expect_gt(length(cut$locations), length(modelled$locations) + 3)
  expect_output(print(dak_detect(x)), "independent rows would give")
})
