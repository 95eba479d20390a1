"""Trials of detect on series that are too long for the pair matrix."""

import numpy as np
from scipy.signal import lfilter

import dakscan
from detection import NOISES, just, series
from harness import Array, Table, estimate, repeat

CHANGES, WITHIN = 20, 50
SHAPES = ((20_000, 1), (5000, 10))

# The shapes at which every kind of noise is tried, and the row after which they may step.
NOISY_SHAPES, LOCATION = ((10_000, 1), (3000, 10)), 1100


def with_changes(rng: np.random.Generator, x: Array, count: int, shift: float) -> list[int]:
    """Shifts each column up or down at each change. Changes lie near to even spacing, and are returned."""
    places = (np.arange(1, count + 1) + rng.uniform(-0.3, 0.3, count)) * len(x) / (count + 1)
    changes = [int(place) for place in places]
    for change in changes:
        x[change:] += rng.choice([-shift, shift], x.shape[1])
    return changes


def all_found(seed: int, n: int, d: int, count: int, rho: float) -> bool:
    rng = np.random.default_rng(seed)
    x = lfilter([np.sqrt(1 - rho ** 2)], [1, -rho], rng.standard_normal((n, d)), axis=0)
    changes = with_changes(rng, x, count, 1)
    return just(dakscan.detect(x).locations, changes, WITHIN)


def in_noise(seed: int, noise: str, n: int, d: int) -> list[bool]:
    """Whether a change is reported in the noise, and whether just the one is found that is then added to it."""
    plain, shifted = series(seed, noise, n, d), series(seed, noise, n, d, [LOCATION], 2)
    return [bool(dakscan.detect(plain).changes), just(dakscan.detect(shifted).locations, [LOCATION], WITHIN)]


def long_changes(runs: int) -> Table:
    def row(n: int, d: int) -> list[object]:
        alarms = (1 - repeat(all_found, runs, n, d, 0, rho) for rho in (0, 0.9))
        return [f"{n} x {d}", *(estimate(rates, 2) for rates in (repeat(all_found, runs, n, d, CHANGES, 0), *alarms))]

    return Table(["shape", f"all {CHANGES} found", "false alarms, independent", "false alarms, AR(1) 0.9"],
                 (row(*shape) for shape in SHAPES))


def long_noises(runs: int) -> Table:
    def row(noise: str) -> list[object]:
        alarms, found = zip(*(repeat(in_noise, runs, noise, *shape).T for shape in NOISY_SHAPES))
        return [noise, *(estimate(rates, 2) for rates in (*alarms, *found))]

    return Table(["noise", *(f"{what}, d = {d}" for what in ("false alarms", "found") for _, d in NOISY_SHAPES)],
                 map(row, NOISES))


STUDIES = (long_changes, long_noises)
