months <- seq(as.Date("2021-06-01"), by = "month", length.out = 40)
hours <- as.POSIXct("2024-03-30", tz = "Europe/Paris") + 3600 * 0:39
forms <- c("%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%Y/%m/%d", "%b %d, %Y", "%d %B %Y", "%d-%b-%y",
           "%a, %d %b %Y", "%Y%m%d", "%Y-%m-%d_a")
texts <- c(lapply(forms, format, x = days),
           lapply(c("%Y-%m", "%m/%Y", "%b %Y", "%d/%m/%Y", "%YM%m"), format, x = months),
           list(format(hours, "%Y-%m-%dT%H:%M:%S%z"), format(hours, "%m/%d/%Y %I:%M %p"), 1981:2020,
                paste0(rep(2010:2019, each = 4), "Q", 1:4)))
tidy <- data.frame(date = days, sensor = rep(c("a", "b", "c"), each = 40),
                   value = c(noise$a, noise$b + 5, noise$c + 10))

labelled <- function(x, labels) `rownames<-`(as.matrix(x), labels)

pivoted <- function(message, x) eval(str2lang(sub(" [|] .*", "", sub(".*?pivot it: ", "", message))))

read_text <- function(lines, reader = utils::read.csv, ...) {
  path <- tempfile()
  writeLines(lines, path)
  reader(path, ...)
}

test_that("newest first, and times as columns, are noticed in every form", {
  for (labels in texts) {
    x <- data.frame(noise, row.names = labels)
    expect_identical(doubts(dak_scan(x)), "")
    expect_match(doubts(dak_scan(x[40:1, ])), "^dak_time_order_warning: [^|]*newest first[^|]*$")
    expect_match(doubts(dak_scan(t(x))), "dak_transposed_warning")
  }
  for (labels in texts[c(1:6, 12, 19)]) {
    expect_match(doubts(dak_scan(data.frame(t(labelled(noise, labels))))), "dak_transposed_warning")
  }
})

test_that("a stack of images with time last is noticed", {
  for (axes in list(list(NULL, NULL, format(days)), list(y = NULL, x = NULL, time = NULL))) {
    expect_match(doubts(dak_scan(array(0, c(5, 6, 40), axes))), "dak_transposed_warning")
  }
})

test_that("other labels are left alone", {
  for (labels in list(40:1, 1:40 %% 20, 1:40 %/% 20, rep(c("AML", "ALL"), 20), rep("total", 40), rep("caf\xe9", 40))) {
    expect_identical(doubts(expect_identical(dak_detect(labelled(noise, labels))$times, 40L)), "")
  }
})

test_that("a total is noticed", {
  for (word in c("Total", "TOTAL", "Grand Total", "All", "Sum")) {
    labels <- c(format(days[-40]), word)
    for (x in list(labelled(noise, labels), data.frame(noise, day = labels))) {
      expect_match(doubts(dak_scan(x)),
                   paste0("^dak_misread_table_warning: the last row is labelled '", word, "'[^|]*$"))
    }
  }
})

test_that("a monotone column is named", {
  saved <- utils::capture.output(utils::write.csv(noise[noise$a > -1, ]))
  cases <- list(year = data.frame(noise, year = 1981:2020), t = cbind(as.matrix(noise), t = 45000 - 1:40 / 2),
                Year = data.frame(Year = 1980 + 1:40 %/% 12, noise), X = read_text(saved),
                V1 = read_text(saved, data.table::fread), n = data.frame(noise, n = replace(1:40, 3, NA)))
  for (name in names(cases)) {
    expect_match(doubts(dak_test(cases[[name]], nan_policy = "omit")), paste0("column '", name, "' rises or falls"))
  }
  short <- data.frame(dak_simulate("gaussian_location", n = 7, d = 5000, location = 7))
  for (x in list(short, cumsum(abs(noise)), data.frame(noise, time = noise$a, step = 1:40 %/% 20))) {
    expect_false(grepl("misread", doubts(dak_scan(x))))
  }
})

test_that("one date column labels the rows", {
  for (dates in list(days, hours, data.table::as.IDate(days), format(days), zoo::as.yearmon(months))) {
    for (form in list(identity, tibble::as_tibble, data.table::as.data.table)) {
      x <- form(data.frame(shifted[1:2], when = dates, shifted[3:6]))
      expect_identical(z_of(x), z_of(shifted))
      expect_identical(dak_detect(x)$labels, dates[26])
      expect_identical(dak_contributions(x)$names, letters[1:6])
      expect_match(doubts(dak_scan(x[40:1, ])), "newest first")
    }
  }
  x <- data.frame(when = days, a = 1:40 %% 3, b = NA)
  expect_identical(names(x)[expect_error(dak_scan(x), "that is column 'b'")$column], "b")
  expect_error(dak_scan(data.frame(noise, Datum = format(days, "%d.%m.%Y"))), "'Datum'.*dates.*as.Date")
  expect_error(dak_scan(data.frame(noise, day = c(format(days[-1]), "units"))), "'units'; the rest are dates")
  expect_error(dak_scan(transform(noise, a = "1,338.23")), "commas between thousands")
})

test_that("a wrong separator is named", {
  cases <- list(c(";", ",", "read.csv2"), c("\t", ",", "read.delim"), c("|", ",", "sep = '[|]'"),
                c(" ", ",", "read.table"), c(",", ";", "read.csv[(]"), c(",", "\t", "read.csv[(]"))
  for (case in cases) {
    lines <- c(paste(c("day", names(noise)), collapse = case[1]), do.call(paste, c(list(days), noise, sep = case[1])))
    expect_error(dak_scan(read_text(lines, sep = case[2])), paste0("separator.*", case[3]))
    expect_error(dak_scan(read_text(lines, sep = case[2], row.names = 1)), paste0("separator.*", case[3]))
  }
})

test_that("a table in long format comes with its pivot", {
  numbered <- transform(tidy, sensor = rep(1:3, each = 40))
  message <- doubts(dak_detect(numbered))
  expect_match(message, "time starts again after row 40, at 2024-03-01")
  expect_identical(z_of(pivoted(message, numbered)), z_of(noise[1:3]))
  many <- data.frame(day = rep(days, each = 300), sensor = 1:300, v = 0)
  expect_error(suppressWarnings(dak_scan(many)), "12000 rows.*pivot_wider")
  for (x in list(tidy, tidy[order(tidy$date), ], transform(tidy, sensor = factor(sensor)), rbind(tidy, tidy),
                 data.frame(tidy, unit = "mm"), transform(tidy, date = format(date)),
                 data.table::as.data.table(tidy))) {
    error <- expect_error(suppressWarnings(dak_detect(x)), "long format", class = "dak_invalid_data_error")
    expect_identical(z_of(pivoted(conditionMessage(error), x)), z_of(noise[1:3]))
  }
})

test_that("replicates are taken together", {
  copies <- rep(1:40, each = 3)
  x <- as.matrix(shifted)[copies, ] + dak_simulate("gaussian_location", n = 120, d = 6, location = 120, seed = 1)
  for (data in list(data.frame(day = days[copies], x), xts::xts(x, days[copies]), labelled(x, format(days[copies])),
                    data.frame(x, row.names = make.unique(format(days[copies]))))) {
    found <- dak_detect(data)
    expect_identical(unlist(found[c("locations", "times", "rows_used")], use.names = FALSE), c(75L, 40L, 120L))
    expect_output(print(found), "2024-03-26.*taken together, which leaves 40")
    for (method in list(dak_scan, dak_test, dak_segment, dak_confidence_set, dak_contributions,
                        function(x) dak_calibrate(x, method = "resample"))) {
      expect_match(doubts(method(data)), "dak_repeated_times_warning")
    }
  }
})

test_that("SPSS's missing codes are missing", {
  coded <- replace(round(9 * noise$a), 31:40, c(99, -77))
  columns <- list(haven::labelled_spss(coded, c(refused = 99), na_values = c(99, -77)),
                  haven::labelled_spss(coded, na_values = 99, na_range = c(-Inf, -70)))
  for (column in columns) {
    expect_identical(z_of(tibble::tibble(a = column, b = noise$b), nan_policy = "omit"),
                     z_of(cbind(replace(coded, 31:40, NA), noise$b), nan_policy = "omit"))
    expect_error(dak_scan(column), "row 31", class = "dak_missing_value_error")
  }
  expect_identical(z_of(haven::labelled(coded, c(many = 99))), z_of(coded))
})

test_that("a time limit is an error that can be caught", {
  x <- dak_simulate("dirichlet", n = 2000, d = 5, location = 0)
  limited <- function() {
    setTimeLimit(elapsed = 0.5, transient = TRUE)
    on.exit(setTimeLimit())
    dak_test(x, permutations = 1e7)
  }
  for (attempt in 1:2) expect_error(limited(), "elapsed time limit")
  expect_identical(dak_scan(x[1:9, ])$rows, 9L)
})
