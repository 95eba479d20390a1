codes <- 1 + round(abs(9 * dak_simulate("gaussian_location", n = 100, d = 12, location = 100))) %% 3
two <- 1 + codes %% 2

graded <- function(codes, levels) {
  columns <- lapply(seq_len(ncol(codes)), function(k) ordered(levels[codes[, k]], levels))
  data.frame(stats::setNames(columns, paste0("q", seq_along(columns))))
}

test_that("levels are aligned by label", {
  cases <- list(list(c("a", "b"), c("b", "c"), 2:3), list(c("b", "c"), c("a", "b"), 0:1),
                list(c("a", "c"), c("a", "b", "c"), c(1, 1.5)), list(c("a", "b"), c("x", "y", "a", "b"), -1:0),
                list(c(10, 20), c(15, 30), c(1.5, 3)), list(c(20, 10), c(10, 5), 2:3))
  for (case in cases) {
    x <- graded(two[1:40, ], case[[1]])
    y <- graded(two[41:100, ], case[[2]])
    numbers <- matrix(case[[3]][two[41:100, ]], 60)
    expect_identical(dak_two_sample(x, y), dak_two_sample(two[1:40, ], numbers))
    expect_identical(dak_two_sample(x$q1, y$q1), dak_two_sample(two[1:40, 1], numbers[, 1]))
    monitor <- dak_monitor(window = 30)
    dak_monitor_run(monitor, x)
    expect_identical(dak_monitor_run(unserialize(serialize(monitor, NULL)), y)$statistic,
                     dak_monitor_run(dak_monitor(window = 30), rbind(two[1:40, ], numbers))$statistic[41:100])
  }
})

test_that("levels that cannot be aligned are refused", {
  x <- graded(two, c("a", "b"))
  monitor <- dak_monitor(window = 30)
  dak_monitor_run(monitor, x)
  for (levels in list(c("c", "d"), c("b", "a"), c("a", "c"), 1:2)) {
    expect_error(dak_two_sample(x, graded(two, levels)), "'q1'.*cannot be aligned")
    expect_error(dak_monitor_step(monitor, graded(two, levels)[1, ]), "'q1'.*cannot be aligned")
  }
  expect_identical(monitor$time, 100L)
  numbers <- stats::setNames(data.frame(two), names(x))
  expect_error(dak_two_sample(x, numbers), "'q1'.*same ordered levels")
  expect_error(dak_two_sample(numbers, x), "'q1'.*same ordered levels")
  plain <- dak_monitor(window = 30)
  dak_monitor_run(plain, numbers)
  dak_monitor_step(plain, two[1, ])
  expect_error(dak_monitor_run(plain, x), "'q1'.*held plain numbers")
  loaded <- dak_monitor_from_bytes(dak_monitor_to_bytes(monitor))
  expect_identical(dak_monitor_run(loaded, rev(x))$statistic, dak_monitor_run(monitor, x)$statistic)
  unnamed <- dak_monitor(window = 30)
  dak_monitor_run(unnamed, codes)
  expect_match(doubts(dak_monitor_run(unnamed, x)), "levels of the earlier rows are not known")
})

test_that("rows step as their frame runs", {
  for (levels in list(c(10, 20, 30), c(3, 1, 2), c("low", "mid", "high"))) {
    x <- graded(codes, levels)
    forms <- list(function(k) x[k, ], function(k) droplevels(x[k, ]), function(k) rev(as.list(x[k, ])),
                  function(k) as.list(stats::setNames(levels[codes[k, ]], names(x))),
                  function(k) if (is.numeric(levels)) levels[codes[k, ]] else codes[k, ])
    monitor <- dak_monitor(window = 30)
    dak_monitor_run(monitor, x[1:50, ])
    stepped <- vapply(51:100, function(k) dak_monitor_step(monitor, forms[[k %% 5 + 1]](k))$statistic, 0)
    expect_identical(stepped, dak_monitor_run(dak_monitor(window = 30), x)$statistic[51:100])
    expect_error(dak_monitor_step(monitor, replace(as.list(x[1, ]), "q3", "huge")), "'q3' holds 'huge'")
  }
})

test_that("a stored monitor goes on with the numbers that it holds, which in the first release were codes", {
  for (held in list(codes, 10 * codes)) {
    monitor <- dak_monitor(window = 30)
    dak_monitor_run(monitor, held[1:20, ])
    loaded <- dak_monitor_from_bytes(dak_monitor_to_bytes(monitor))
    suppressWarnings(dak_monitor_run(loaded, graded(codes, c(10, 20, 30))[21:100, ]))
    dak_monitor_run(monitor, held[21:100, ])
    # The saved bytes end with the window and a checksum.
    window_of <- function(saved) utils::tail(utils::head(dak_monitor_to_bytes(saved), -4), 8 * 30 * ncol(codes))
    expect_true(identical(window_of(loaded), window_of(monitor)))
  }
})

test_that("a named list is a row, and its date labels it", {
  x <- data.frame(day = days, shifted)
  monitor <- dak_monitor(window = 14)
  steps <- lapply(1:40, function(k) dak_monitor_step(monitor, (if (k %% 2 == 0) rev else identity)(as.list(x[k, ]))))
  last <- utils::tail(Filter(function(step) step$alarm, steps), 1)[[1]]
  expect_identical(last$event, dak_monitor_run(dak_monitor(window = 14), x)$events[[1]])
  expect_error(dak_monitor_step(monitor, list(a = 1, other = 2)), "no column 'other'")
})

test_that("turned frames are refused", {
  frames <- array(codes, c(75, 4, 4), list(NULL, y = 1:4, x = 1:4))
  monitor <- dak_monitor(window = 30)
  dak_monitor_run(monitor, frames)
  expect_error(dak_monitor_step(monitor, frames[1, 4:1, ]), "dimension 1 has 4 where")
  expect_error(dak_monitor_step(monitor, t(frames[1, , ])), "dimensions x, y")
  expect_error(dak_two_sample(frames, frames[, , 4:1]), "dimension 2 has 4 where")
  expect_identical(dak_monitor_step(monitor, frames[1, , , drop = FALSE])$time, 76L)
})

test_that("a block with its rows in another order is refused", {
  x <- data.frame(noise, row.names = paste0("p", 1:40))
  sums <- unserialize(serialize(dak_accumulator_add(dak_accumulator(), x), NULL))
  expect_error(dak_accumulator_add(sums, x[40:1, ]), "row 1 of the new columns is labelled p40")
  expect_error(dak_accumulator_merge(sums, dak_accumulator_add(dak_accumulator(), x[40:1, ])), "same order")
  expect_error(dak_accumulator_add(dak_accumulator_add(dak_accumulator(), noise), noise[40:1, ]), "same order")
  expect_identical(dak_accumulator_add(dak_accumulator_add(sums, x), noise)$columns, 18L)
  expect_match(doubts(dak_accumulator_add(sums, data.frame(noise, days))), "dak_misread_table_warning")
})
