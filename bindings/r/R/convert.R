#' @export
as.list.dak_result <- function(x, ...) {
  bare <- function(value) if (is.list(value)) lapply(unclass(value), bare) else value
  bare(x)
}

columns_of_changes <- function(changes, labels) {
  # A change that was stored before a field was added takes its default.
  each <- function(name, default) vapply(changes, function(change) c(change[[name]], default)[1], default)
  list(location = each("location", 0L), label = labels, p_value = each("p_value", 0), low = each("low", 0L),
       high = each("high", 0L), kind = each("kind", ""), size = each("size", 0),
       columns = I(lapply(changes, `[[`, "columns")), duration = each("duration", 1L),
       gradual = each("gradual", FALSE))
}

#' @export
as.data.frame.dak_result <- function(x, ...) {
  labels <- if (is.null(.subset2(x, "labels"))) rep(NA, length(.subset2(x, "locations"))) else x$labels
  data.frame(switch(
    class(x)[1],
    dak_scan = list(split = x$splits, statistic = x$statistic, z = x$z),
    dak_expected_scan = list(split = x$splits, shape = x$shape, mean = x$mean),
    dak_segmentation = ,
    dak_confidence_set = list(location = x$locations, label = labels),
    dak_detection = columns_of_changes(x$changes, labels),
    dak_change = columns_of_changes(list(x), x$label),
    dak_contributions = c(list(name = column_names(x, seq_along(x$values))),
                          lapply(column_fields, function(name) c(with_every_field(x)[[name]]))),
    dak_effects = ,
    dak_segments = ,
    dak_detections = Filter(Negate(is.null), unclass(x)[setdiff(names(x), c("fdr", "names", "unusable"))]),
    dak_adaptive_event = replace(unclass(x), "columns", list(I(list(x$columns)))),
    dak_run = c(unclass(x)[c("time", "statistic", "p_value", "alarm", "location")],
                if (!are_row_numbers(context_of(x)$labels)) list(label = context_of(x)$labels)),
    unclass(x)[setdiff(names(x), c("scan", "event", "p.value", "data.name"))]
  ))
}
