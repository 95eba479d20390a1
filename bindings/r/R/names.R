# Written by `make generate` from the declarations in Dak.Core. Do not edit.

# In the order of dak_status.
error_kinds <- c(
  "invalid_argument", "invalid_data", "missing_value", "degenerate", "limit_exceeded", "out_of_memory", "cancelled",
  "bad_format", "file", "busy", "internal"
)

# In the order of the bits of dak_warning.
warning_kinds <- c(
  "autocorrelation", "dependent_coordinates", "short_reference", "transposed", "empty_confidence_set",
  "few_permutations", "no_power", "outlying_row", "uneven_gaps", "ignored_option"
)

option_kinds <- c(
  ties = "choice", nan_policy = "choice", method = "choice", threads = "whole", seed = "whole", alpha = "real",
  permutations = "whole", bandwidth = "whole", max_lag = "whole", n_changes = "whole", min_size = "whole",
  level = "real", location = "whole", window = "whole", arl = "real", serial = "choice", time_unit = "real",
  fdr = "real", sought = "whole", autocorrelation = "real"
)

# Those for which NULL leaves the choice to the library.
optional_options <- c(
  "threads", "alpha", "bandwidth", "n_changes", "location", "window", "arl", "autocorrelation"
)

#' @name dakscan-package
#' @section Warnings from the library:
#' - `dak_autocorrelation_warning`: Neighbouring rows are more alike than chance allows.
#' - `dak_dependent_coordinates_warning`: The coordinates are too dependent for the HAC scale.
#' - `dak_short_reference_warning`: The reference is too short for a reliable threshold.
#' - `dak_transposed_warning`: The rows look like coordinates, not observations.
#' - `dak_empty_confidence_set_warning`: One change does not explain the data.
#' - `dak_few_permutations_warning`: There are too few permutations ever to reject.
#' - `dak_no_power_warning`: No change could be found in the data, or in a part, whatever it held.
#' - `dak_outlying_row_warning`: One or two rows dominate the null variance, and can hide a change.
#' - `dak_uneven_gaps_warning`: An accumulator's sums cannot allow for where its missing values lie.
#' - `dak_ignored_option_warning`: An accumulator or a calibration overrules an option.
NULL
