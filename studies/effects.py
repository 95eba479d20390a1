"""Trials of effects, of many series at once, and of lists of columns."""

import numpy as np

import dakscan
from harness import Array, Table, autoregressive, estimate, gaussian, repeat

LENGTHS = (100, 400)
SERIES, SERIES_ROWS, STEPPED = 300, 400, 45
GENES, SHIFTED, PATIENTS, FIRST_GROUP = 2000, 100, 40, 15

# For each noise, the true model: its AR coefficient, the period of its free season, and whether it has a trend.
MODELS = {"independent": (0, 1, False), "AR(1) 0.5": (0.5, 1, False), "t with 3 degrees": (0, 1, False),
          "a sine of 12 rows": (0, 12, False), "a random profile of 12 rows": (0, 12, False),
          "a trend": (0, 1, True), "AR(1) 0.8": (0.8, 1, False)}


def noise_of(rng: np.random.Generator, noise: str, n: int) -> Array:
    rows = np.arange(n)
    if noise == "t with 3 degrees":
        # Its maximum likelihood estimate is then as precise as a mean of standard normal values.
        return np.asarray(rng.standard_t(3, n) / np.sqrt(1.5))
    patterns = {"a sine of 12 rows": 3 * np.sin(rows * np.pi / 6), "a trend": rows / 10,
                "a random profile of 12 rows": 3 * rng.standard_normal(12)[rows % 12]}
    return np.asarray(autoregressive(rng.standard_normal(n), MODELS[noise][0]) + patterns.get(noise, 0))


def true_width(noise: str, n: int, location: int) -> float:
    """Of the 95% interval of generalized least squares, with the noise's variance known."""
    (rho, period, has_trend), rows = MODELS[noise], np.arange(n)
    design = np.column_stack([rows >= location, np.eye(period)[rows % period], *[rows] * has_trend])
    covariance = float(rho) ** np.abs(rows[:, None] - rows)
    return float(2 * 1.96 * np.sqrt(np.linalg.inv(design.T @ np.linalg.solve(covariance, design))[0, 0]))


def interval(seed: int, noise: str, n: int, is_known: bool) -> list[float]:
    """Whether it covers, and its width. They are NaN if the change is not found within 3 rows."""
    location, size = 3 * n // 5, 1 if is_known else 8
    x = noise_of(np.random.default_rng(seed), noise, n) + size * (np.arange(n) >= location)
    found = dakscan.detect(x, at=location if is_known else None, threads=1).effects()
    near = np.flatnonzero(np.abs(found.location - location) <= 3)
    if len(near) == 0:
        return [np.nan, np.nan]
    low, high = found.difference_low[near[0]], found.difference_high[near[0]]
    return [low <= size <= high, high - low]


def effect_intervals(runs: int) -> Table:
    def cells(noise: str, n: int, is_known: bool) -> list[object]:
        covers, widths = repeat(interval, runs, noise, n, is_known).T
        return [estimate(covers), f"{np.nanmean(widths) / true_width(noise, n, 3 * n // 5):.2f}"]

    return Table(["noise", "rows", "covers, known", "width, known", "covers, found", "width, found"],
                 ([noise, n, *cells(noise, n, True), *cells(noise, n, False)] for noise in MODELS for n in LENGTHS))


def listed_series(seed: int) -> list[float]:
    rng = np.random.default_rng(seed)
    x = rng.standard_t(3, (SERIES_ROWS, SERIES))
    x[:, ::2] = autoregressive(rng.standard_normal((SERIES_ROWS, SERIES // 2)), 0.4)
    any_without = len(dakscan.detect_each(x, threads=1).series) > 0
    locations = rng.integers(20, SERIES_ROWS - 20, STEPPED)
    x[:, :STEPPED] += 5 * (np.arange(SERIES_ROWS)[:, None] >= locations)
    found = dakscan.detect_each(x, threads=1)
    right = {name for name, at in zip(found.series, found.location)
             if name < STEPPED and abs(at - locations[name]) <= 5}
    return [len(right) / STEPPED, 1 - len(right) / max(1, len(found.series)), any_without]


def many_series(runs: int) -> Table:
    return Table(["steps found", "false share", "any listed without steps"],
                 [list(map(estimate, repeat(listed_series, runs).T))])


def listed_columns(seed: int, columns: str, is_known: bool) -> list[float]:
    def listed() -> Array:
        return dakscan.contributions(x, FIRST_GROUP if is_known else None, threads=1).q_values <= 0.05

    x = gaussian(np.random.default_rng(seed), PATIENTS, GENES, columns)
    any_without = bool(listed().any())
    x[FIRST_GROUP:, :SHIFTED] += 2
    found = listed()
    return [found[:SHIFTED].mean(), found[SHIFTED:].sum() / max(1, found.sum()), any_without]


def column_lists(runs: int) -> Table:
    return Table(["columns", "location", "shifted columns listed", "false share", "any listed without a change"],
                 ([columns, "known" if is_known else "found",
                   *map(estimate, repeat(listed_columns, runs, columns, is_known).T)]
                  for columns in ("independent", "autoregressive", "equicorrelated") for is_known in (True, False)))


STUDIES = (effect_intervals, many_series, column_lists)
