"""Trials of the offline methods. Each takes a seed and returns numbers to be averaged."""

from pathlib import Path

import numpy as np

import dakscan
import rivals
from harness import Array, Table, autoregressive, estimate, gaussian, repeat, warns

CHANGE = 15
DIMENSIONS = (200, 1000, 5000)
METHODS = ("permutation", "hac", "whitened")
PAPER_RIVALS = ("MMD, Gaussian", "MMD, energy", "sliced Wasserstein")
FAIR_RIVALS = ("kernel segmentation", "weighted energy")

# The paper's rates of exact location, at the three dimensions.
HEAVY_TAILED = {
    "cauchy_location": (0.98, 1, 1), "cauchy_scale": (0.13, 0.68, 0.99), "dirichlet": (1, 1, 1),
    "sparse_mean": (0.03, 0.33, 0.90), "cauchy_gaussian_mix": (1, 1, 1),
}
LIGHT_TAILED = {
    "gaussian_location": (1, 1, 1), "gaussian_scale": (0.70, 0.99, 1), "spiked_covariance": (0, 0, 0),
    "same_marginals": (0, 0, 0), "laplace_location": (1, 1, 1), "bernoulli_gaussian": (0.99, 1, 1),
    "gaussian_mixture": (0.02, 0.24, 0.86),
}
MARGINAL = [name for name in {**HEAVY_TAILED, **LIGHT_TAILED} if name not in ("spiked_covariance", "same_marginals")]


def located(seed: int, example: str, d: int) -> list[bool]:
    x = dakscan.simulate(example, d=d, seed=seed)
    scan, squared = dakscan.scan(x, threads=1), rivals.squared_distances(x)
    kernel = rivals.gaussian_kernel(squared)
    detected, = dakscan.detect(x, n_changes=1, seed=seed, threads=1).locations
    found = (scan.raw_location, scan.location, detected, rivals.mmd_scan(kernel), rivals.mmd_scan(-np.sqrt(squared)),
             rivals.sliced_wasserstein_scan(x), rivals.kernel_segmentation(kernel), rivals.divisive_scan(squared))
    return [location == CHANGE for location in found]


def rejected(seed: int, columns: str, scale: float) -> list[bool]:
    x = gaussian(np.random.default_rng(seed), 40, 1000, columns)
    x[CHANGE:] *= scale
    doubted = warns(dakscan.DependentCoordinatesWarning, lambda: dakscan.test(x, method="hac"))
    return [*(dakscan.test(x, method=method, seed=seed).reject for method in METHODS), doubted]


def three_changes_found(seed: int) -> bool:
    x = np.random.default_rng(seed).standard_cauchy((120, 1000))
    x[30:45] += 1
    x[90:] *= 3
    return dakscan.segment(x, seed=seed).locations == [30, 45, 90]


def unequal_spreads_found(seed: int) -> bool:
    x = np.random.default_rng(seed).standard_normal((120, 2000))
    x[30:60] += 0.2
    x[60:] *= 3
    return dakscan.segment(x, seed=seed).locations == [30, 60]


def any_change_found(seed: int, columns: str) -> bool:
    return bool(dakscan.segment(gaussian(np.random.default_rng(seed), 60, 300, columns), seed=seed).locations)


def covered(seed: int, example: str) -> tuple[bool, int]:
    locations = dakscan.confidence_set(dakscan.simulate(example, seed=seed), seed=seed).locations
    return CHANGE in locations, len(locations)


def top_share(seed: int) -> float:
    top = dakscan.contributions(dakscan.simulate("sparse_mean", seed=seed)).top(50)
    return float(np.mean(np.array(top.names) < 50))


def located_with_gaps(seed: int) -> bool:
    x = dakscan.simulate("cauchy_location", d=300, seed=seed)
    x[np.random.default_rng(seed).random(x.shape) < 0.2] = np.nan
    return dakscan.scan(x, nan_policy="omit").location == CHANGE


def doubted_by_each(x: Array) -> list[bool]:
    return [warns(dakscan.AutocorrelationWarning, lambda: dakscan.test(x, serial="independent")),
            warns(dakscan.AutocorrelationWarning, lambda: dakscan.segment(x, serial="independent"))]


def autocorrelation_warned(seed: int, rho: float, shift: float, columns: str) -> list[bool]:
    x = autoregressive(gaussian(np.random.default_rng(seed), 40, 500, columns), rho)
    x[CHANGE:] += shift
    return doubted_by_each(x)


def trend_warned(seed: int, n: int, d: int, slope: float, shift: float) -> list[bool]:
    x = np.random.default_rng(seed).standard_normal((n, d)) + slope * np.arange(n)[:, None]
    x[2 * n // 5:] += shift
    return doubted_by_each(x)


def rejected_with_lag(seed: int, shift: float, change: int) -> tuple[bool, bool]:
    x = autoregressive(gaussian(np.random.default_rng(seed), 120, 500), 0.5)
    x[change:] += shift
    result = dakscan.test(x, max_lag=5, seed=seed)
    return result.reject, result.location == change


def localization(runs: int) -> Table:
    header = ["example", "d", "paper", "`raw_location`", "`location`", "`detect`", *PAPER_RIVALS, *FAIR_RIVALS]
    published = {**HEAVY_TAILED, **LIGHT_TAILED}
    return Table(header, ([f"`{example}`", d, f"{rate:.2f}", *map(estimate, repeat(located, runs, example, d).T)]
                          for example, rates in published.items() for d, rate in zip(DIMENSIONS, rates)))


def size_and_power(runs: int) -> Table:
    return Table(["columns", "change", *(f"`{method}`" for method in METHODS), "`hac` warns"],
                 ([columns, change, *map(estimate, repeat(rejected, runs, columns, scale).T)]
                  for columns in ("independent", "autoregressive", "equicorrelated")
                  for change, scale in (("none", 1), ("scale 1.2", 1.2))))


def coverage(runs: int) -> Table:
    cells = ((example, repeat(covered, runs, example)) for example in MARGINAL)
    return Table(["example", "coverage", "mean splits", "95th percentile of splits"],
                 ([f"`{example}`", estimate(cell[:, 0]), estimate(cell[:, 1], 2), int(np.percentile(cell[:, 1], 95))]
                  for example, cell in cells))


def other_questions(runs: int) -> Table:
    rows = [["`segment` gives exactly [30, 45, 90]: Cauchy, 120 x 1000, a shift of 1 and a tripled scale",
             estimate(repeat(three_changes_found, runs))],
            ["`segment` gives exactly [30, 60]: Gaussian, 120 x 2000, a shift of 0.2 and a tripled scale",
             estimate(repeat(unequal_spreads_found, runs))]]
    rows += [[f"`segment` reports any change: none, 60 x 300, {columns} columns",
              estimate(repeat(any_change_found, runs, columns))] for columns in ("independent", "equicorrelated")]
    rows += [["share of the top 50 `contributions` that changed: `sparse_mean`", estimate(repeat(top_share, runs))],
             ["exact `location` with 20% missing: `cauchy_location`, d = 300",
              estimate(repeat(located_with_gaps, runs))]]
    return Table(["question", "rate"], rows)


def autocorrelation(runs: int) -> Table:
    cases = [(0.3, 0, "independent"), (0.3, 1, "independent"), (0.1, 0, "independent"), (0, 0, "independent"),
             (0, 0.2, "independent"), (0, 1, "independent"), (0, 0, "equicorrelated"), (0, 1, "equicorrelated")]
    return Table(["AR(1) of rows", "shift", "columns", "`test` warns", "`segment` warns"],
                 ([*case, *map(estimate, repeat(autocorrelation_warned, runs, *case).T)] for case in cases))


def trends(runs: int) -> Table:
    cases = [(200, 1, 0.02, 0), (200, 1, 0.01, 0), (60, 50, 0.02, 0), (60, 50, 0.01, 0), (40, 1000, 0.01, 0),
             (200, 1, 0, 0), (200, 1, 0, 1), (60, 50, 0, 0), (60, 50, 0, 0.2), (60, 50, 0, 1)]
    return Table(["rows", "columns", "slope", "shift", "`test` warns", "`segment` warns"],
                 ([*case, *map(estimate, repeat(trend_warned, runs, *case).T)] for case in cases))


def lagged(runs: int) -> Table:
    rows = [["none", estimate(repeat(rejected_with_lag, runs, 0, 60)[:, 0]), ""]]
    rows += [[f"0.3 after row {change}", *map(estimate, repeat(rejected_with_lag, runs, 0.3, change).T)]
             for change in (60, 43, 20)]
    return Table(["shift", "rejects", "exact `location`"], rows)


def curve(seed: int, location: int) -> list[float]:
    return list(dakscan.scan(dakscan.simulate("cauchy_scale", d=8000, location=location, seed=seed)).statistic)


def draw_envelopes(path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    ax, splits = figure.subplots(), np.arange(2, 39)
    for location, colour, label in ((40, "#1f5fa8", "no change"), (CHANGE, "#c8402f", "scale doubles after row 15")):
        curves = repeat(curve, 100, location)
        ax.plot(splits, curves.T, color=colour, alpha=0.07, linewidth=0.6)
        ax.fill_between(splits, *np.percentile(curves, [2.5, 97.5], axis=0), color=colour, alpha=0.2, linewidth=0)
        ax.plot(splits, curves.mean(0), color=colour, label=label)
    expected = dakscan.expected_scan(40, CHANGE, dakscan.signal_factor("cauchy_scale", 2, n=40))
    ax.plot(splits, expected.mean, "k:", label="expected_scan")
    ax.set(xlabel="rows before the split", ylabel="W", title="Cauchy data, 40 x 8000: 100 scans and their 95% envelope")
    ax.legend(frameon=False)
    figure.savefig(path, dpi=100)
