"""Trials of detect, on rows that are correlated, drift or follow a season."""

from collections.abc import Callable, Sequence

import numpy as np

import dakscan
from harness import Array, Table, autoregressive, estimate, repeat

ROWS, LOCATION = 120, 43

# The shift of every column, for each number of columns.
SHIFTS = {1: 3.0, 10: 1.5, 500: 0.5}

# Rows and columns at which only false alarms are counted.
OTHER_SHAPES = ((40, 10), (40, 500), (400, 1), (400, 10))

Noise = Callable[[np.random.Generator, int, int], Array]


def remembering(rho: float) -> Noise:
    return lambda rng, n, d: autoregressive(rng.standard_normal((n, d)), rho)


def mixed(rng: np.random.Generator, n: int, d: int) -> Array:
    return autoregressive(rng.standard_normal((n, d)), rng.uniform(0, 0.95, d))


def heavy(rng: np.random.Generator, n: int, d: int) -> Array:
    return autoregressive(rng.standard_t(2, (n, d)) / 2, 0.6)


def walk(rng: np.random.Generator, n: int, d: int) -> Array:
    return np.asarray(rng.normal(0, 0.15, (n, d)).cumsum(0) + rng.normal(0, 0.5, (n, d)))


def trend(rng: np.random.Generator, n: int, d: int) -> Array:
    return np.asarray(np.outer(np.linspace(0, 1, n), rng.normal(0, 4, d)) + rng.standard_normal((n, d)))


def season(rng: np.random.Generator, n: int, d: int) -> Array:
    angles = np.add.outer(2 * np.pi * np.arange(n) / rng.uniform(4, n / 5), rng.uniform(0, 2 * np.pi, d))
    return np.asarray(1.5 * np.sin(angles) + rng.standard_normal((n, d)))


def factors(rng: np.random.Generator, n: int, d: int) -> Array:
    return np.asarray(remembering(0.95)(rng, n, 3) @ rng.normal(0, 0.6, (3, d)) + rng.standard_normal((n, d)))


NOISES: dict[str, Noise] = {
    "independent": remembering(0), "AR(1) 0.3": remembering(0.3), "AR(1) 0.6": remembering(0.6),
    "AR(1) 0.9": remembering(0.9), "mixed AR(1)": mixed, "heavy tails": heavy, "random walk": walk, "trend": trend,
    "season": season, "slow factors": factors,
}


def series(seed: int, noise: str, n: int, d: int, changes: Sequence[int] = (), shift: float = 0) -> Array:
    """At each change every column moves by the shift, up or down."""
    rng = np.random.default_rng(seed)
    x = NOISES[noise](rng, n, d)
    for change in changes:
        x[change:] += rng.choice([-shift, shift], d)
    return x


def just(found: Sequence[int], known: Sequence[int], within: int = 2) -> bool:
    return len(found) == len(known) and all(abs(a - b) <= within for a, b in zip(found, known))


def false_alarm(seed: int, noise: str, n: int, d: int) -> bool:
    return bool(dakscan.detect(series(seed, noise, n, d), seed=seed, threads=1).changes)


def found_alone(seed: int, noise: str, d: int) -> bool:
    x = series(seed, noise, ROWS, d, [LOCATION], SHIFTS[d])
    return just(dakscan.detect(x, seed=seed, threads=1).locations, [LOCATION])


def in_independent_rows(seed: int, d: int, shift: float) -> list[bool]:
    changes = [30, 45, 90]
    x = series(seed, "independent", ROWS, d, changes, shift)
    found = dakscan.detect(x, seed=seed, threads=1)
    return [found.serial == "independent", just(found.locations, changes),
            just(dakscan.segment(x, seed=seed, threads=1).locations, changes)]


def weak_step_seen(seed: int, n: int, d: int, shift: float) -> list[bool]:
    x = series(seed, "independent", n, d, [n // 2], shift)
    found = dakscan.detect(x, seed=seed, threads=1)
    return [bool(found.changes), any(change.gradual for change in found.changes),
            bool(dakscan.detect(x, serial="independent", seed=seed, threads=1).changes)]


def classes_found(seed: int) -> bool:
    rng = np.random.default_rng(seed)
    raised = rng.random((4, 2000)) < 0.1
    x = remembering(0.2)(rng, 64, 2000) + raised.repeat(16, axis=0)
    return dakscan.detect(x, seed=seed, threads=1).locations == [16, 32, 48]


def interval_covers(seed: int, noise: str, d: int, shift: float) -> list[float]:
    """Whether it does, and its length. NaN unless one change is found."""
    changes = dakscan.detect(series(seed, noise, ROWS, d, [LOCATION], shift), seed=seed, threads=1).changes
    if len(changes) != 1:
        return [np.nan, np.nan]
    return [changes[0].low <= LOCATION <= changes[0].high, changes[0].high - changes[0].low + 1]


def detect_false_alarms(runs: int) -> Table:
    shapes = [*((ROWS, d) for d in SHIFTS), *OTHER_SHAPES]

    def row(noise: str) -> list[object]:
        return [noise, *(estimate(repeat(false_alarm, runs, noise, *shape), 2) for shape in shapes)]

    return Table(["noise", *(f"{n} x {d}" for n, d in shapes)], map(row, NOISES))


def detect_power(runs: int) -> Table:
    return Table(["noise", *(f"d = {d}, shift {shift:g}" for d, shift in SHIFTS.items())],
                 ([noise, *(estimate(repeat(found_alone, runs, noise, d), 2) for d in SHIFTS)] for noise in NOISES))


def detect_independent(runs: int) -> Table:
    return Table(["d", "shift", "taken as independent", "`detect` finds them", "`segment` finds them"],
                 ([d, shift, *(estimate(rates, 2) for rates in repeat(in_independent_rows, runs, d, shift).T)]
                  for d, shift in ((1000, 0.5), (1000, 0.2), (10, 1), (1, 3))))


def detect_weak_steps(runs: int) -> Table:
    return Table(["rows", "d", "shift", "a change", "marked `gradual`", 'a change with `serial="independent"`'],
                 ([*design, *(estimate(rates, 2) for rates in repeat(weak_step_seen, runs, *design).T)]
                  for design in ((120, 1, 1), (60, 10, 0.6), (40, 200, 0.3), (40, 1000, 0.25))))


def detect_classes(runs: int) -> Table:
    return Table(["found"], [[estimate(repeat(classes_found, runs), 2)]])


def detect_intervals(runs: int) -> Table:
    def row(noise: str, d: int, shift: float) -> list[object]:
        covers, length = repeat(interval_covers, runs, noise, d, shift).T
        return [noise, d, shift, estimate(covers, 2), estimate(length, 1)]

    designs = {"independent": ((1, 1.5), (10, 0.6), (500, 0.15)), "AR(1) 0.6": ((1, 3), (10, 1.2), (500, 0.3))}
    return Table(["noise", "d", "shift", "coverage", "mean splits"],
                 (row(noise, d, shift) for noise in designs for d, shift in designs[noise]))


STUDIES = (detect_false_alarms, detect_power, detect_independent, detect_weak_steps, detect_classes, detect_intervals)
