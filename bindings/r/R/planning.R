plan <- function(name, ..., options = options_of()) settle(.Call(call_planning, name, list(...), options))

as_matrix <- function(array) matrix(array$values, array$rows, array$columns, byrow = TRUE)

plan_study <- function(name, n, location, delta, sigma, variance_bound, last, options) {
  plan(name, as_whole("n", n), as_whole("location", location), as_real("delta", delta),
       if (!is.null(sigma)) as_real("sigma", sigma), as_real("variance_bound", variance_bound), last, options = options)
}

#' Which library runs
#'
#' @return The `version`, the `vector_build` chosen for this CPU (`"avx512"`, `"avx2"` or `"baseline"`), its
#'   `vector_bits`, and the default cap on `threads`.
#' @examples
#' dak_build_info()
#' @export
dak_build_info <- function() new_result(plan("build_info"), "build_info")

#' The paper's examples
#'
#' A seeded draw, with the same numbers in every language.
#'
#' @param example `"cauchy_location"`, `"cauchy_scale"`, `"dirichlet"`, `"sparse_mean"`, `"cauchy_gaussian_mix"`,
#'   `"gaussian_location"`, `"gaussian_scale"`, `"spiked_covariance"`, `"same_marginals"`, `"laplace_location"`,
#'   `"bernoulli_gaussian"` or `"gaussian_mixture"`.
#' @param n,d The numbers of rows and columns.
#' @param location The rows before the change. `location = n` gives no change.
#' @inheritParams dak_test
#' @return A matrix.
#' @examples
#' dak_simulate("cauchy_location", n = 6, d = 3, location = 3)
#' @export
dak_simulate <- function(example, n = 40, d = 1000, location = 15, seed = 0) {
  as_matrix(plan("simulate", as_text("example", example), as_whole("n", n), as_whole("d", d),
                 as_whole("location", location), options = options_of(seed = seed)))
}

#' The scan's null law and expected curve
#'
#' `dak_critical_value` is the paper's threshold: the `1 - alpha` quantile of the maximum of the scan's Gaussian
#' limit. `dak_null_covariance` is that limit's covariance, over the splits 2 to `n - 2`. `dak_expected_scan` is the
#' mean of the scan under a change, and `dak_signal_factor` the height of that mean in closed form.
#'
#' @param n The number of rows. In `dak_signal_factor` it multiplies the population value by `(n - 1) / n`.
#' @param alpha The level.
#' @param location The rows before the change.
#' @param delta The signal factor. [dak_scan()] estimates it from data.
#' @param change `"gaussian_shift"`, with `size` in standard deviations, or `"cauchy_scale"`, with `size` a ratio.
#' @param size One size for all columns, or one for each.
#' @return A number or a matrix. `dak_expected_scan` gives `shape` (Lambda) and `mean` at each of `splits`, and the
#'   `gap` between the two largest shapes.
#' @examples
#' dak_critical_value(40, 0.05)
#' dak_null_covariance(6)
#' dak_expected_scan(40, 15, dak_signal_factor("cauchy_scale", 2, n = 40))
#' @export
dak_critical_value <- function(n, alpha) plan("critical_value", as_whole("n", n), as_real("alpha", alpha))

#' @rdname dak_critical_value
#' @export
dak_null_covariance <- function(n) as_matrix(plan("null_covariance", as_whole("n", n)))

#' @rdname dak_critical_value
#' @export
dak_expected_scan <- function(n, location, delta = 1) {
  fields <- plan("expected_scan", as_whole("n", n), as_whole("location", location), as_real("delta", delta))
  new_result(fields, "expected_scan")
}

#' @rdname dak_critical_value
#' @export
dak_signal_factor <- function(change, size, n = NULL) {
  if (!is.numeric(size)) refuse("size must be a number or a vector of numbers, not ", shown(size))
  plan("signal_factor", as_text("change", change), as.double(size), if (!is.null(n)) as_whole("n", n))
}

#' Is the study big enough?
#'
#' The local power of a test under the Gaussian null law, and the fewest columns at which it reaches the power wanted.
#'
#' @inheritParams dak_test
#' @param n,d The numbers of rows and columns.
#' @param location The rows before the change.
#' @param delta The signal factor, as from [dak_signal_factor()].
#' @param sigma The null scale, such as the `sigma` of a scan of pilot data with no change and the same `d`. By default
#'   that of independent continuous columns.
#' @param variance_bound A bound on `d` times the variance of W, for the paper's bounds. 16 holds for independent
#'   columns.
#' @param power The power wanted.
#' @return `dak_power` gives `power`, `sigma`, and the paper's very cautious lower bounds on the power of its own test
#'   and on the chance that `raw_location` is exact: `power_bound` and `localization_bound`.
#' @examples
#' delta <- dak_signal_factor("gaussian_shift", 0.2, n = 40)
#' dak_power(40, 15, delta, d = 300)
#' dak_dimension_needed(40, 15, delta)
#' @export
dak_power <- function(n, location, delta, d, alpha = 0.05, method = "permutation", sigma = NULL, variance_bound = 16) {
  options <- options_of(alpha = alpha, method = method)
  new_result(plan_study("power", n, location, delta, sigma, variance_bound, as_whole("d", d), options), "power")
}

#' @rdname dak_power
#' @export
dak_dimension_needed <- function(n, location, delta, power = 0.8, alpha = 0.05, method = "permutation", sigma = NULL) {
  options <- options_of(alpha = alpha, method = method)
  plan_study("dimension_needed", n, location, delta, sigma, 16, as_real("power", power), options)
}

#' What the paper's monitor will do
#'
#' @param window The rows scanned at each step.
#' @param arl,alpha The level of each window is `alpha` or `1 / arl`, by default 1 / 500.
#' @param detection The chance of an alarm while the window holds the change.
#' @param sigma_ratio The null scale after the change over that before it.
#' @return Bounds on the mean run length (`run_length_lower`, `run_length_upper`), the conditional delay
#'   (`delay_upper`) and the worst-case delay (`worst_delay_lower`, `worst_delay_upper`), and `exceedance`, the chance
#'   that a window wholly after the change alarms.
#' @examples
#' dak_monitor_bounds(10, arl = 500, detection = 0.99)
#' @export
dak_monitor_bounds <- function(window, arl = NULL, alpha = NULL, detection = 0, sigma_ratio = 1) {
  fields <- plan("monitor_bounds", as_real("detection", detection), as_real("sigma_ratio", sigma_ratio),
                 options = options_of(window = window, arl = arl, alpha = alpha))
  new_result(fields, "monitor_bounds")
}
