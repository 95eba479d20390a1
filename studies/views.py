"""Trials of detect on changes of each kind."""

from collections.abc import Callable

import numpy as np

import dakscan
import detection
from harness import Array, Table, estimate, gaussian, repeat

ROWS, CHANGE = 40, 15

Case = Callable[[np.random.Generator, int], Array]


def example(name: str) -> Case:
    return lambda rng, d: dakscan.simulate(name, d=d, seed=int(rng.integers(2 ** 31)))


def factors(rng: np.random.Generator, n: int, d: int, count: int) -> Array:
    """Noise in which the columns share some factors, each with a quarter of a column's own variance."""
    return np.asarray(gaussian(rng, n, d) + gaussian(rng, n, count) @ rng.normal(0, 0.5, (count, d)))


def moved(x: Array, shift: float | Array, columns: int | None = None) -> Array:
    x[CHANGE:, :columns] += shift
    return x


def widened(rng: np.random.Generator, d: int) -> Array:
    x = gaussian(rng, ROWS, d, "equicorrelated")
    x[CHANGE:] *= 1.2
    return x


def with_offset_row(rng: np.random.Generator, d: int) -> Array:
    x = moved(gaussian(rng, ROWS, d), 0.2)
    x[7] += 2
    return x


# Each with its number of columns, and the kind that describes it.
CASES: dict[str, tuple[Case, int, str | None]] = {
    "none": (lambda rng, d: gaussian(rng, ROWS, d), 200, None),
    "none, correlated columns": (lambda rng, d: gaussian(rng, ROWS, d, "equicorrelated"), 200, None),
    "every column shifts by 0.27, up or down":
        (lambda rng, d: moved(gaussian(rng, ROWS, d), rng.choice([-0.27, 0.27], d)), 200, "level"),
    "`sparse_mean`": (example("sparse_mean"), 200, "level"),
    "shifts of N(0, 0.3^2) under five factors":
        (lambda rng, d: moved(factors(rng, ROWS, d, 5), rng.normal(0, 0.3, d)), 200, "level"),
    "a shift of 0.2, and a row offset by 2": (with_offset_row, 1000, "level"),
    "correlated columns spread by a fifth": (widened, 200, "spread"),
    "`gaussian_mixture`": (example("gaussian_mixture"), 200, "spread"),
    "`same_marginals`": (example("same_marginals"), 200, "dependence"),
    "three factors give way to three others":
        (lambda rng, d: np.vstack([factors(rng, CHANGE, d, 3), factors(rng, ROWS - CHANGE, d, 3)]), 200, "dependence"),
    "three columns shift by 2.5": (lambda rng, d: moved(gaussian(rng, ROWS, d), 2.5, 3), 200, "few_columns"),
    "one column shifts by 10": (lambda rng, d: moved(gaussian(rng, ROWS, d), 10, 1), 100, "few_columns"),
}

# The columns of a series of 120 dependent rows, and what is done to the later rows, given a shared series.
DEPENDENT_CASES: dict[str, tuple[int, Callable[[Array, Array], Array]]] = {
    "one of 200 columns shifts by 10": (200, lambda x, _: np.asarray(x + 10 * (np.arange(200) == 0))),
    "200 columns spread by 2.5": (200, lambda x, _: 2.5 * x),
    "10 columns spread by 2.5": (10, lambda x, _: 2.5 * x),
    "200 columns become correlated at 0.5": (200, lambda x, shared: np.asarray(np.sqrt(0.5) * (x + shared))),
}
DEPENDENT_NOISES = ("AR(1) 0.3", "AR(1) 0.6", "AR(1) 0.9")


def seen(seed: int, case: str) -> list[bool]:
    """Whether test rejects, whether detect finds a change, and whether its one change is exact and of the kind."""
    draw, d, kind = CASES[case]
    x = draw(np.random.default_rng(seed), d)
    change, = dakscan.detect(x, n_changes=1, seed=seed, threads=1).changes
    return [dakscan.test(x, seed=seed, threads=1).reject, bool(dakscan.detect(x, seed=seed, threads=1).changes),
            change.location == CHANGE, change.kind == kind]


def seen_in_dependent_rows(seed: int, case: str, noise: str) -> bool:
    d, alter = DEPENDENT_CASES[case]
    x = detection.series(seed, noise, detection.ROWS, d + 1)
    x[detection.LOCATION:, :d] = alter(x[detection.LOCATION:, :d], x[detection.LOCATION:, d:])
    return detection.just(dakscan.detect(x[:, :d], seed=seed, threads=1).locations, [detection.LOCATION])


def late_jump_seen(seed: int) -> bool:
    x = np.random.default_rng(seed).standard_normal(200)
    x[-3:] += 50
    return 197 in dakscan.detect(x, seed=seed, threads=1).locations


def detect_kinds(runs: int) -> Table:
    def row(case: str) -> list[object]:
        _, d, kind = CASES[case]
        tested, found, exact, named = (estimate(rates, 2) for rates in repeat(seen, runs, case).T)
        return [case, d, tested, found, *([exact, f"{named} `{kind}`"] if kind else ["", ""])]

    return Table(["change", "d", "`test` rejects", "`detect` finds one", "exact location", "kind"], map(row, CASES))


def detect_dependent_kinds(runs: int) -> Table:
    def row(case: str) -> list[object]:
        return [case, *(estimate(repeat(seen_in_dependent_rows, runs, case, noise), 2) for noise in DEPENDENT_NOISES)]

    return Table(["change", *DEPENDENT_NOISES], map(row, DEPENDENT_CASES))


def detect_late_jump(runs: int) -> Table:
    return Table(["found"], [[estimate(repeat(late_jump_seen, runs), 2)]])


STUDIES = (detect_kinds, detect_dependent_kinds, detect_late_jump)
