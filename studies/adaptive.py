"""Trials of the adaptive monitor."""

from collections.abc import Callable
from typing import cast

import numpy as np

import dakscan
from detection import NOISES, Noise, series
from harness import Array, Estimate, Table, estimate, gaussian, repeat

# The rows of a stream with no change, and the rows that are watched after a change.
ROWS, HORIZON = 2000, 60

# For each number of columns, the streams in a run. Narrow ones cost less.
STREAMS = {1: 4, 10: 2, 200: 1}

INDEPENDENT_ROWS: dict[str, Noise] = {
    "independent": NOISES["independent"],
    "independent, AR(1) columns": lambda rng, n, d: gaussian(rng, n, d, "autoregressive"),
    "independent, equicorrelated": lambda rng, n, d: gaussian(rng, n, d, "equicorrelated"),
    "independent, Cauchy": lambda rng, n, d: rng.standard_cauchy((n, d)),
}
QUIET = INDEPENDENT_ROWS | NOISES

# From a seed, the rows before the change and all the rows, it makes a stream.
Stream = Callable[[int, int, int], Array]


def example(name: str, d: int) -> Stream:
    return lambda seed, location, n: dakscan.simulate(name, n=n, d=d, location=location, seed=seed)


def three_columns(seed: int, location: int, n: int) -> Array:
    x = series(seed, "independent", n, 200)
    x[location:, :3] += 2.5
    return x


def shifted(noise: str, d: int = 200, size: float = 1) -> Stream:
    return lambda seed, location, n: series(seed, noise, n, d, [location], size)


# Each with the rows before it, and its kind.
CHANGES: dict[str, tuple[Stream, int, str]] = {
    "`cauchy_scale`": (example("cauchy_scale", 200), 200, "spread"),
    "`sparse_mean`": (example("sparse_mean", 200), 200, "level"),
    "`same_marginals`": (example("same_marginals", 200), 200, "dependence"),
    "three columns by 2.5": (three_columns, 200, "few_columns"),
    "`cauchy_location`, d = 1000, after row 50": (example("cauchy_location", 1000), 50, "level"),
    **{f"shift under {noise}": (shifted(noise), 200, "level")
       for noise in ("AR(1) 0.6", "AR(1) 0.9", "mixed AR(1)", "random walk", "season", "slow factors")},
    "shift under AR(1) 0.6, d = 10": (shifted("AR(1) 0.6", 10), 200, "level"),
    "one series, a step of 1": (shifted("independent", 1), 200, "level"),
    "one series, a step of 30": (shifted("independent", 1, 30), 200, "level"),
    "one series, a step of 3 under AR(1) 0.6": (shifted("AR(1) 0.6", 1, 3), 200, "level"),
}


def false_events(seed: int, noise: str, d: int, arl: float) -> tuple[int, float]:
    """Their number, and the share of rows in alarm."""
    run = dakscan.Monitor(arl=arl).run(QUIET[noise](np.random.default_rng(seed), ROWS, d))
    return len(run.events), run.alarm.mean()


def first_event(seed: int, change: str) -> tuple[float, bool, bool, bool]:
    """Its delay, whether that is at most 40, whether it is alone in those rows, and whether it has the right kind."""
    stream, location, kind = CHANGES[change]
    monitor = dakscan.Monitor()
    x = stream(seed, location, location + HORIZON)
    soon = [event for event in monitor.run(x[:location + 40]).events if event.start > location]
    events = soon or [event for event in monitor.run(x[location + 40:]).events if event.start > location]
    is_right = bool(soon) and cast(dakscan.AdaptiveEvent, soon[0]).kind == kind
    return events[0].start - location if events else HORIZON, bool(soon), len(soon) == 1, is_right


def rows_between(events: Array) -> Estimate | str:
    """From the events of each stream. Too few of them give only a bound, at about 99%."""
    if events.sum() < 10:
        return f"over {ROWS * len(events) // 20}"
    rate = estimate(events / ROWS)
    return Estimate(1 / rate.mean, rate.error / rate.mean ** 2, 0)


def adaptive_false_events(runs: int) -> Table:
    cells = {noise: [repeat(false_events, runs * times, noise, d, 500) for d, times in STREAMS.items()]
             for noise in QUIET}
    in_alarm = {noise: max(cell[:, 1].mean() for cell in both) for noise, both in cells.items()}
    return Table(["rows", "d = 1", "d = 10", "d = 200", "share in alarm"],
                 ([noise, *(rows_between(cell[:, 0]) for cell in both), f"{in_alarm[noise]:.3f}"]
                  for noise, both in cells.items()))


def adaptive_other_run_lengths(runs: int) -> Table:
    cells = {arl: repeat(false_events, runs, "independent", 50, arl) for arl in (100, 200, 2000)}
    return Table(["`arl`", *map(str, cells)], [["measured", *(rows_between(cell[:, 0]) for cell in cells.values())]])


def adaptive_delays(runs: int) -> Table:
    cells = ((change, repeat(first_event, runs, change)) for change in CHANGES)
    return Table(["change", "mean delay", "found in 40 rows", "as one event", "with its kind"],
                 ([change, estimate(cell[:, 0], 1), *(f"{share:.2f}" for share in cell[:, 1:].mean(0))]
                  for change, cell in cells))


STUDIES = (adaptive_false_events, adaptive_other_run_lengths, adaptive_delays)
