"""Trials of the monitors. A trial draws one reference and watches several streams, so errors count both."""

import itertools
from collections.abc import Iterator

import numpy as np

import dakscan
from harness import Array, Table, autoregressive, estimate, gaussian, repeat

CHANGE, HORIZON, BATCH = 50, 2000, 50
NAMES = ("paper's", "self-calibrating", "`resample`")

# The paper's run length, false alarms, delay and non-detection, at d = 200, 1000 and 5000.
PUBLISHED = {
    "cauchy_location": ((502.2, .12, 42.73, .01), (494.6, .09, 1.99, 0), (518.1, .07, 2.00, 0)),
    "cauchy_scale": ((502.2, .12, 393.65, .05), (494.6, .09, 386.99, .03), (518.1, .07, 62.82, 0)),
    "dirichlet": ((485.6, .12, 1.99, 0), (537.6, .08, 2.00, 0), (531.0, .08, 2.00, 0)),
    "sparse_mean": ((521.9, .12, 402.93, .05), (518.1, .09, 432.24, .04), (529.6, .07, 292.91, .02)),
    "cauchy_gaussian_mix": ((490.9, .10, 1.99, 0), (542.5, .09, 2.00, 0), (532.3, .07, 2.00, 0)),
}


def first_alarms(monitors: list[dakscan.Monitor], batches: Iterator[Array]) -> Array:
    """The time of each monitor's first alarm on the same stream, or NaN if the stream ends first."""
    times = np.full(len(monitors), np.nan)
    for batch in batches:
        for k in np.flatnonzero(np.isnan(times)):
            events = monitors[k].run(batch).events
            times[k] = events[0].start if events else np.nan
        if not np.isnan(times).any():
            break
    return times


def example_stream(rng: np.random.Generator, example: str, d: int, changes: bool) -> Iterator[Array]:
    for seen in range(0, HORIZON, BATCH) if changes else itertools.count(0, BATCH):
        before = 0 if changes and seen >= CHANGE else BATCH
        yield dakscan.simulate(example, n=BATCH, d=d, location=before, seed=int(rng.integers(2 ** 62)))


def mean_delay(times: Array) -> float:
    late = times[times > CHANGE]
    return float(late.mean() - CHANGE) if len(late) else np.nan


def operating(seed: int, example: str, d: int, streams: int) -> list[list[float]]:
    """For each monitor: run length, false alarms before the change, delay and non-detection."""
    rng = np.random.default_rng(seed)

    def reference(rows: int) -> Array:
        return dakscan.simulate(example, n=rows, d=d, location=rows, seed=int(rng.integers(2 ** 62)))

    def watch(changes: bool) -> Array:
        monitors = [dakscan.Monitor(dakscan.calibrate(reference(10), method="hac", alpha=0.002)),
                    dakscan.Monitor(window=30, seed=int(rng.integers(2 ** 62))), dakscan.Monitor(resampled)]
        return first_alarms(monitors, example_stream(rng, example, d, changes))

    resampled = dakscan.calibrate(reference(200), method="resample", seed=seed)
    quiet, changed = (np.array([watch(changes) for _ in range(streams)]).T for changes in (False, True))
    return [[lengths.mean(), np.mean(times <= CHANGE), mean_delay(times), np.isnan(times).mean()]
            for lengths, times in zip(quiet, changed)]


def window_monitor(calibration: dakscan.Calibration | None) -> dakscan.Monitor:
    return dakscan.Monitor(window=30) if calibration is None else dakscan.Monitor(calibration)


def run_lengths(seed: int, columns: str, d: int, streams: int) -> Array:
    """Mean run lengths: self-calibrating, resample on 200 and on 100 rows, hac and whitened."""
    rng = np.random.default_rng(seed)
    reference = gaussian(rng, 200, d, columns)
    references = reference, reference[:100]
    calibrations = [None, *(dakscan.calibrate(rows, method="resample", seed=seed) for rows in references),
                    dakscan.calibrate(reference[:10], method="hac"),
                    dakscan.calibrate(reference, window=10, method="whitened")]
    batches = (gaussian(rng, BATCH, d, columns) for _ in itertools.count())
    return np.asarray(np.mean([first_alarms([window_monitor(c) for c in calibrations], batches)
                               for _ in range(streams)], axis=0))


def empirical_run_length(seed: int, rows: int, rho: float, streams: int) -> float:
    """The mean run length on 20 columns, each an AR(1) in time."""
    rng = np.random.default_rng(seed)

    def batches(size: int) -> Iterator[Array]:
        last = gaussian(rng, 1, 20)
        while True:
            last = autoregressive(np.vstack([last[-1:], gaussian(rng, size, 20)]), rho)[1:]
            yield last

    calibration = dakscan.calibrate(next(batches(rows)), method="empirical")
    return float(np.mean([first_alarms([dakscan.Monitor(calibration)], batches(BATCH)) for _ in range(streams)]))


def delay_and_events(seed: int, example: str) -> tuple[float, bool]:
    """The self-calibrating monitor's delay at d = 1000, and whether the change gave exactly one event."""
    rng = np.random.default_rng(seed)
    delay = mean_delay(first_alarms([dakscan.Monitor(window=30, seed=seed)], example_stream(rng, example, 1000, True)))
    stream = dakscan.simulate(example, n=CHANGE + 30, location=CHANGE, seed=seed)
    run = dakscan.Monitor(window=30, seed=seed).run(stream)
    return delay, sum(event.end > CHANGE for event in run.events) == 1


def comparison(references: int, streams: int) -> Table:
    rows = []
    for example, published in PUBLISHED.items():
        for d, (length, false, delay, missed) in zip((200, 1000, 5000), published):
            cell = repeat(operating, references, example, d, streams)
            rows.append([f"`{example}`", d, "as published", f"{length:.0f}", f"{false:.2f}", f"{delay:.1f}",
                         f"{missed:.2f}"])
            rows += [[f"`{example}`", d, name,
                      *(estimate(cell[:, k, m], digits) for m, digits in enumerate((0, 2, 1, 2)))]
                     for k, name in enumerate(NAMES)]
    return Table(["example", "d", "monitor", "run length", "false alarms", "delay", "not detected"], rows)


def false_alarm_rates(references: int, streams: int) -> Table:
    header = ["columns", "self-calibrating", "`resample`, 200 rows", "`resample`, 100 rows", "`hac`, 10 rows",
              "`whitened`, 200 rows"]
    return Table(header, ([columns, *(estimate(c, 0) for c in repeat(run_lengths, references, columns, 200, streams).T)]
                          for columns in ("independent", "equicorrelated")))


def empirical_run_lengths(references: int, streams: int) -> Table:
    cells = ((rows, rho, repeat(empirical_run_length, references, rows, rho, streams))
             for rows in (500, 1000, 5000) for rho in (0, 0.5))
    return Table(["reference rows", "AR(1) of rows", "mean run length", "middle half of the references"],
                 ([rows, rho, estimate(cell, 0), "{:.0f} to {:.0f}".format(*np.percentile(cell, [25, 75]))]
                  for rows, rho, cell in cells))


def delays(runs: int) -> Table:
    cells = ((example, repeat(delay_and_events, runs, example)) for example in ("cauchy_scale", "sparse_mean"))
    return Table(["example", "mean delay", "exactly one event"],
                 ([f"`{example}`", estimate(cell[:, 0], 2), estimate(cell[:, 1])] for example, cell in cells))
