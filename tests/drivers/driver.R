# Runs cases through the R binding. See README.md.
library(dakscan)

codes <- c(midrank = 0, strict = 1, raise = 0, omit = 1, permutation = 1, hac = 2, whitened = 3, resample = 4,
           empirical = 5, independent = 1, dependent = 2, distribution = 0, level = 1, spread = 2,
           dependence = 3, few_columns = 4, slope = 5, ramp = 6, frozen = 7, missing = 8)
skipped <- c("label", "labels", "start_label", "names", "p.value", "data.name")

parse_word <- function(name, value) {
  if (name %in% c("x", "reference")) {
    numbers <- readBin(value, "double", file.size(value) / 8)
    return(matrix(numbers[-(1:2)], numbers[1], numbers[2], byrow = TRUE))
  }
  if (grepl("^[-0-9]", value)) as.numeric(value) else value
}

lines_of <- function(path, value) {
  if (grepl("[.](events|changes|effects|segments|discoveries|unusable)$", path)) {
    return(unlist(lapply(value, function(item) fields_of(path, item))))
  }
  if (grepl("[.](summary|reason)$", path)) return(paste(path, value))
  if (grepl("[.]column$", path)) value <- value - 1
  if (grepl("[.](outliers|top_columns|(changes|events?).columns)$", path)) value <- value - 1
  if (is.null(value) || is.list(value)) return(fields_of(path, value))
  if (is.raw(value)) return(paste(path, paste(value, collapse = "")))
  numbers <- as.double(if (is.character(value)) codes[[value]] else t(value))
  hex <- vapply(numbers, function(number) paste(writeBin(number, raw(), endian = "big"), collapse = ""), "")
  paste(c(path, ifelse(is.na(numbers), "nan", hex)), collapse = " ")
}

fields_of <- function(path, record) {
  unlist(lapply(setdiff(names(record), skipped), function(name) lines_of(paste0(path, ".", name), record[[name]])))
}

days <- function(x, hole) as.Date("2024-01-01") + seq_len(nrow(x)) - 1 + 20 * (seq_len(nrow(x)) > hole)

records <- function(columns, names) unname(do.call(Map, c(list, columns[strsplit(names, " ")[[1]]])))

detect <- function(x, hole = NULL, time = if (!is.null(hole)) days(x, hole), ...) {
  fields <- as.list(dak_detect(x, time = time, ...))
  replace(replace(fields, "alternative", list(as.integer(fields$alternative))), "locations", NULL)
}

operations <- list(
  detect = detect,
  effects = function(x, hole = NULL, ...) {
    found <- dak_detect(x, time = if (!is.null(hole)) days(x, hole), ...)
    table <- dak_detect_effects(found)
    names <- paste("location column before after difference difference_low difference_high percent slope_before",
                   "slope_after spread_ratio q_value summary")
    list(effects = records(c(table, list(summary = attr(table, "context")$summaries)), names),
         segments = records(unclass(dak_detect_segments(found)), "start end rows column level slope spread"),
         fitted = fitted(found))
  },
  each = function(x, length = NULL, ...) {
    found <- dak_detect_each(x, by = if (!is.null(length)) (seq_len(nrow(x)) - 1) %/% length + 1, ...)
    columns <- replace(unclass(found), c("series", "summary", "column"),
                       list(as.numeric(found$series) - 1, attr(found, "context")$summaries,
                            attr(found, "context")$columns + 1))
    list(discoveries = records(columns, "series location kind column before after percent summary p_value q_value"),
         unusable = records(list(series = as.numeric(names(found$unusable)) - 1, reason = unname(found$unusable)),
                            "series reason"))
  },
  replicates = function(x, singles, ...) {
    rows <- seq_len(nrow(x)) - 1
    detect(x, time = ifelse(rows < singles, rows, singles + (rows - singles) %/% 3), ...)
  },
  watch = function(x, reference = NULL, state = NULL, ...) {
    results <- list()
    monitor <- if (!is.null(state)) {
      dak_monitor_load(state)
    } else if (!is.null(reference)) {
      calibration <- dak_calibration_from_bytes(dak_calibration_to_bytes(dak_calibrate(reference, ...)))
      results$settings <- as.list(calibration)
      dak_monitor(calibration)
    } else {
      dak_monitor(...)
    }
    c(results, list(run = dak_monitor_run(monitor, x), step = dak_monitor_step(monitor, x[nrow(x), ]),
                    scan = dak_monitor_scan(monitor), bytes = dak_monitor_to_bytes(monitor)))
  },
  resume = function(x, rows, ...) {
    days <- .Date(seq_len(nrow(x)) - 1 + 20 * (seq_len(nrow(x)) > rows))
    colnames(x) <- letters[1:4]
    monitor <- dak_monitor(...)
    dak_monitor_run(monitor, x[1:rows, ], time = days[1:rows])
    monitor <- dak_monitor_from_bytes(dak_monitor_to_bytes(monitor))
    run <- as.list(dak_monitor_run(monitor, x[, 4:2], time = days))
    for (k in seq_along(run$events)) {
      if (!is.null(run$events[[k]]$columns)) run$events[[k]]$columns <- match(run$events[[k]]$columns, letters)
    }
    list(run = run, bytes = dak_monitor_to_bytes(monitor))
  },
  blocks = function(x, ties = "midrank", nan_policy = "raise", ...) {
    sums <- dak_accumulator_add(dak_accumulator(ties, nan_policy), x[, 1:7])
    right <- dak_accumulator_add(dak_accumulator(ties, nan_policy), x[, -(1:7)])
    dak_accumulator_merge(sums, dak_accumulator_from_bytes(dak_accumulator_to_bytes(right)))
    list(test = dak_test(sums, ...), segment = dak_segment(sums), detect = detect(sums),
         confidence_set = dak_confidence_set(sums), scan = dak_scan(sums), bytes = dak_accumulator_to_bytes(sums))
  },
  overrule = function(x, ...) {
    sums <- dak_accumulator_add(dak_accumulator("strict"), x)
    list(named = dak_scan(sums, ...), unnamed = dak_scan(sums))
  },
  two_sample = function(x, location, ...) {
    dak_two_sample(x[1:location, , drop = FALSE], x[-(1:location), , drop = FALSE], ...)
  }
)

run_case <- function(words) {
  names <- sub("=.*", "", words[-1])
  arguments <- Map(parse_word, names, sub("^[^=]*=", "", words[-1]))
  action <- if (words[1] %in% names(operations)) operations[[words[1]]] else get(paste0("dak_", words[1]))
  doubts <- character()
  tryCatch({
    result <- withCallingHandlers(do.call(action, arguments), dak_warning = function(warning) {
      doubts <<- c(doubts, paste("warning", conditionMessage(warning)))
      invokeRestart("muffleWarning")
    })
    c(doubts, lines_of("result", result))
  }, dak_error = function(error) {
    place <- c(error$row, error$column)
    c(paste("error", conditionMessage(error)), paste(c("place", replace(place, is.na(place), 0)), collapse = " "))
  })
}

cases <- strsplit(readLines(commandArgs(TRUE)[1]), " ")
for (k in seq_along(cases)) writeLines(paste(k - 1, run_case(cases[[k]])))
