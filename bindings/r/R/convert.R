#' @export
as.list.dak_result <- function(x, ...) {
  plain <- function(value) if (is.list(value)) lapply(unclass(value), plain) else value
  plain(x)
}

#' @export
as.data.frame.dak_result <- function(x, ...) {
  labels <- if (is.null(x[["labels"]])) rep(NA, length(x[["locations"]])) else x$labels
  data.frame(switch(
    class(x)[1],
    dak_scan = list(split = x$splits, statistic = x$statistic, z = x$z),
    dak_expected_scan = list(split = x$splits, shape = x$shape, mean = x$mean),
    dak_segmentation = ,
    dak_confidence_set = list(location = x$locations, label = labels),
    dak_contributions = list(name = column_names(x, seq_along(x$values)), value = c(x$values), shift = c(x$shift),
                             direction = c(x$direction)),
    dak_run = unclass(x)[c("time", "statistic", "p_value", "alarm", "location")],
    unclass(x)[setdiff(names(x), c("scan", "event", "p.value", "data.name"))]
  ))
}
