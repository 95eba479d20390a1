"""Trials with known answers, on data that is awkward in several ways at once."""

import itertools
from collections.abc import Sequence

import numpy as np

import dakscan
from harness import Array, Table, estimate, repeat, warns

COLUMNS = 200
TROUBLES = ("spreads", "gaps", "ties", "outliers")
EVERY_MIX = [mix for count in range(len(TROUBLES) + 1) for mix in itertools.combinations(TROUBLES, count)]
GAP_PATTERNS = ("scattered", "70% after row 8", "90% after row 8", "80% of columns end", "columns take over",
                "growing", "columns drop out")
QUESTIONS = ("`segment`: both changes, no others", "the same with `n_changes`", "`segment`: a false change",
             "`confidence_set` covers", "`two_sample`: false rejection", "`two_sample`: power or a warning",
             "`Monitor(window=30)`: an event for each change", "`Monitor(window=30)`: false alarm")


def gap_mask(rng: np.random.Generator, pattern: str, n: int, d: int) -> Array:
    row, column, chance = np.arange(n)[:, None], np.arange(d), rng.random((n, d))
    masks = (chance < 0.3, (row >= 8) & (chance < 0.7), (row >= 8) & (chance < 0.9),
             (row >= 0.75 * n) & (column < 0.8 * d), (row >= n / 2) == (column < d / 2), chance < 0.9 * row / n,
             row > rng.integers(4, 5 * n // 4, d))
    return np.asarray(masks[GAP_PATTERNS.index(pattern)])


def series(rng: np.random.Generator, n: int, changes: Sequence[int], mix: Sequence[str]) -> Array:
    """Gaussian rows in which each change shifts every column by 1, up or down."""
    x = rng.standard_normal((n, COLUMNS))
    if "spreads" in mix:
        x *= rng.uniform(0.7, 1.4, (n, 1))
        x[changes[-1] if changes else n:] *= 3
    for change in changes:
        x[change:] += rng.choice([-1, 1], COLUMNS)
    if "outliers" in mix:
        # Away from the changes, where an outlying row could belong to either side.
        x[rng.choice([row for row in range(n) if all(abs(row - change) > 3 for change in changes)], 2, False)] += 4
    if "ties" in mix:
        x = np.maximum(0, np.round(x))
    if "gaps" in mix:
        x[rng.random(x.shape) < 0.1] = np.nan
        x[int(0.8 * n):, :COLUMNS // 2] = np.nan
    return x


def near(found: Sequence[int], known: Sequence[int]) -> bool:
    return len(found) == len(known) and all(abs(a - b) <= 1 for a, b in zip(found, known))


def answers(seed: int, mix: Sequence[str]) -> list[bool]:
    rng = np.random.default_rng(seed)
    none, one, two = series(rng, 60, [], mix), series(rng, 60, [25], mix), series(rng, 60, [15, 35], mix)

    def segment(x: Array, count: int | None = None) -> list[int]:
        return dakscan.segment(x, n_changes=count, nan_policy="omit", seed=seed).locations

    def differ(x: Array, split: int) -> bool:
        return dakscan.two_sample(x[:split], x[split:], nan_policy="omit", seed=seed).reject

    def watch(x: Array) -> list[int]:
        events = dakscan.Monitor(window=30, seed=seed).run(x).events
        return [event.location for event in events]

    changes = [40, 65, 90]
    events = watch(series(rng, 130, changes, mix))
    return [near(segment(two), [15, 35]), near(segment(two, 2), [15, 35]), bool(segment(none)),
            25 in dakscan.confidence_set(one, nan_policy="omit", seed=seed).locations, differ(none, 48),
            differ(one, 25) or warns(dakscan.OutlyingRowWarning, lambda: differ(one, 25)),
            all(sum(abs(event - change) <= 3 for event in events) == 1 for change in changes), bool(watch(none))]


def rejected_for_gaps(seed: int, pattern: str) -> list[bool]:
    """With no change: the three tests, the test on correlated columns and with max_lag, and one monitor step."""
    rng = np.random.default_rng(seed)
    x = np.where(gap_mask(rng, pattern, 40, 300), np.nan, rng.standard_normal((40, 300)))
    tests = [dakscan.test(x, nan_policy="omit", seed=seed, method=name) for name in ("permutation", "hac", "whitened")]
    tests += [dakscan.test(x + rng.standard_normal((40, 1)), nan_policy="omit", seed=seed),
              dakscan.test(x, nan_policy="omit", seed=seed, max_lag=1)]
    monitor = dakscan.Monitor(window=40, arl=20, nan_policy="omit", seed=seed)
    return [*(test.reject for test in tests), bool(monitor.run(x).alarm[-1])]


def awkward_data(runs: int) -> Table:
    mixes = [(), *((trouble,) for trouble in TROUBLES), TROUBLES]
    cells = [repeat(answers, runs, mix) for mix in mixes]
    return Table(["question", "plain", *TROUBLES, "all four"],
                 ([question, *(estimate(cell[:, k], 2) for cell in cells)] for k, question in enumerate(QUESTIONS)))


def size_with_gaps(runs: int) -> Table:
    header = ["missing", "`permutation`", "`hac`", "`whitened`", "correlated columns", "`max_lag=1`",
              "`Monitor(window=40)`"]
    return Table(header,
                 ([pattern, *map(estimate, repeat(rejected_for_gaps, runs, pattern).T)] for pattern in GAP_PATTERNS))
