"""The parts of `make bench` that are about many rows."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.signal import lfilter

import dakscan
from timing import cauchy, child, extra_megabytes, race, row, scan, table

# The time that detect takes varies with the sample.
SAMPLES = 7


def stepped(rows: int, columns: int, changes: int, memory: float = 0, seed: int = 0) -> Any:
    """Gaussian AR(1) rows. At evenly spaced changes, each column moves up or down by a standard deviation."""
    rng = np.random.default_rng(seed)
    x = rng.standard_normal((rows, columns))
    if memory:
        x = np.ascontiguousarray(lfilter([np.sqrt(1 - memory ** 2)], [1, -memory], x, axis=0))
    levels = rng.choice([-1.0, 1.0], (changes + 1, columns)).cumsum(0)
    return x + levels[np.arange(rows) * (changes + 1) // rows]


def taller_scans() -> None:
    table("`scan`", "ms", "time over `x @ x.T`", "with 20% missing, time over complete data")
    for shape in ((40, 5000), (15, 67744), (128, 12625), (250, 10880), (500, 5000), (513, 5000), (1000, 5000),
                  (2000, 768), (1000, 10)):
        x = cauchy(*shape)
        gappy = np.where(np.random.default_rng(1).random(shape) < 0.2, np.nan, x)
        own, gram, omitting = race(scan(x), lambda: x @ x.T, scan(gappy, nan_policy="omit"))
        row(f"{shape[0]} x {shape[1]}", own * 1e3, own / gram, omitting / own)


def against_penalized_kernel() -> None:
    table('time over `KernelCPD("rbf")` with the penalty log N', "4 changes", "none")
    try:
        import ruptures
    except ImportError:
        row("ruptures", "not installed", "")
        return

    def ratio(function: Callable[..., object], x: Any) -> float:
        own, theirs = race(lambda: function(x, threads=1),
                           lambda: ruptures.KernelCPD("rbf").fit(x).predict(pen=np.log(len(x))), rounds=1)
        return own / theirs

    def median_and_most(function: Callable[..., object], shape: tuple[int, int], changes: int) -> str:
        ratios = [ratio(function, stepped(*shape, changes, seed=seed)) for seed in range(SAMPLES)]
        return f"{np.median(ratios):.2f} ({max(ratios):.2f})"

    for name, shapes in (("segment", [(200, 10), (1000, 1), (1000, 10)]), ("detect", [(1000, 10), (1000, 768)])):
        for shape in shapes:
            row(f"`{name}`, {shape[0]} x {shape[1]}",
                *(median_and_most(getattr(dakscan, name), shape, changes) for changes in (4, 0)))


def permutations() -> None:
    table("work", "ms", "over", "ratio", "speed of two threads over one")

    def compare(name: str, work: Callable[[int], object], base_name: str, base: Callable[[], object]) -> None:
        one, two, theirs = race(lambda: work(1), lambda: work(2), base)
        row(name, one * 1e3, base_name, one / theirs, one / two)

    x = stepped(3000, 10, 4)
    compare("`test`, 3000 x 10", lambda threads: dakscan.test(x, threads=threads),
            "`segment(n_changes=4)`", lambda: dakscan.segment(x, n_changes=4, threads=1))
    for rows in (1000, 3000):
        x = stepped(rows, 5, 1)
        compare(f"`confidence_set`, {rows} x 5", lambda threads: dakscan.confidence_set(x, threads=threads),
                "`test`", lambda: dakscan.test(x, threads=1))
    x = stepped(3000, 5, 0)
    x[1500:] += 0.12
    compare("`segment`, 3000 x 5 with a faint change", lambda threads: dakscan.segment(x, threads=threads),
            "`test`", lambda: dakscan.test(x, threads=1))


def long_series() -> None:
    table("`detect`", "s", "time over `np.sort` of the columns", "over that for a tenth of the rows",
          "extra memory over the data's")
    for rows, columns, changes, memory in (
            (10 ** 5, 1, 20, 0), (10 ** 5, 1, 0, 0), (10 ** 5, 1, 0, 0.9),
            (10 ** 4, 10, 20, 0), (10 ** 4, 10, 0, 0), (10 ** 4, 10, 0, 0.9)):
        x, tenth = stepped(rows, columns, changes, memory), stepped(rows // 10, columns, changes, memory)
        own, sort, shorter = race(lambda: dakscan.detect(x, threads=1), lambda: np.sort(x, axis=0),
                                  lambda: dakscan.detect(tenth, threads=1), rounds=3)
        megabytes = child(__file__, *map(str, (rows, columns, changes, memory)))
        kind = f"AR(1) {memory}" if memory else f"{changes or 'no'} changes"
        row(f"{rows} x {columns}, {kind}", own, own / sort, own / shorter, megabytes * 1e6 / x.nbytes)


def large_reference() -> None:
    table("`two_sample`, 100000 rows against 200", "s", "time over `np.sort` of the columns")
    for columns in (1, 100):
        reference, batch = np.split(stepped(100_200, columns, 0), [100_000])
        own, sort = race(lambda: dakscan.two_sample(reference, batch, threads=1), lambda: np.sort(reference, axis=0),
                         rounds=3)
        row(f"d = {columns}", own, own / sort)


SECTIONS = (taller_scans, against_penalized_kernel, permutations, long_series, large_reference)

if __name__ == "__main__":
    series = stepped(int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]))
    print(extra_megabytes(lambda: dakscan.detect(series, threads=1)))
