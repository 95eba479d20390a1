#' Summaries of results
#'
#' A result as a table, with the data's own dates or labels written plainly. Jupyter shows every result in this way.
#' For numbers to compute with, use `as.data.frame()`.
#'
#' @param object A result.
#' @param ... Ignored.
#' @return A list of a `title`, a data frame of text as `table`, and `notes`.
#' @examples
#' summary(dak_detect(UKDriverDeaths, n_changes = 2))
#' @export
summary.dak_result <- function(object, ...) {
  printed <- function() trimws(utils::capture.output(print(object)))
  fields <- function(values = shown_fields(object)) list(field = names(values), value = values)
  switch(
    kind_of(object),
    detection = display_detection(object),
    detections = display_detections(object),
    effects = display_effects(object),
    segments = display_segments(object),
    contributions = display_contributions(object),
    run = display_run(object),
    segmentation = ,
    confidence_set = new_display(printed()[1], table_of_places(object),
                                 if (length(object$locations) == 0) printed()[-1] else model_note(object)),
    test = new_display(title_of_test(object), fields(), notes_of_test(object)),
    scan = ,
    two_sample = new_display(printed()[1], fields(), printed()[-1]),
    new_display(printed()[1], fields())
  )
}

#' @export
print.summary.dak_result <- function(x, ...) show_lines(x, display_lines(x, Inf))

#' @exportS3Method repr::repr_html
repr_html.dak_result <- function(obj, ...) { # nolint: object_name_linter.
  display <- summary(obj)
  tagged <- function(tag, text) {
    escaped <- gsub(">", "&gt;", gsub("<", "&lt;", gsub("&", "&amp;", text)))
    sprintf("<%s>%s</%s>", tag, escaped, tag)
  }
  table <- utils::head(display$table, most_shown)
  heading <- paste(tagged("th", names(table)), collapse = "")
  rows <- paste0("<tr>", do.call(paste0, unname(lapply(table, tagged, tag = "td"))), "</tr>", collapse = "")
  paste0("<div><p>", tagged("strong", display$title), "</p>",
         if (nrow(table) > 0) paste0("<table><thead><tr>", heading, "</tr></thead><tbody>", rows, "</tbody></table>"),
         paste(tagged("p", notes_after(display, most_shown)), collapse = ""), "</div>")
}
