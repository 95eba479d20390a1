"""Prints Dak's speed and memory as ratios to baselines timed side by side. Run it with `make bench`."""

import itertools
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.spatial.distance import pdist
from threadpoolctl import threadpool_info

import dakscan
import tall
from timing import cauchy, child, extra_megabytes, race, row, scan, table

SHAPES = [(40, 5000), (15, 67744), (40, 1_000_000), (128, 12625)]
NARROWER_BUILDS = ["avx2", "baseline"]


def rank_distances(x: Any) -> Any:
    return pdist(x.argsort(0).argsort(0), "cityblock")


def against_baselines() -> None:
    table("`scan`", "ms", "times faster than ranks + `pdist`", "than `pdist(x)`", "time over `x @ x.T`")
    for shape in SHAPES:
        x = cauchy(*shape)
        own, ranks, plain, gram = race(scan(x), lambda: rank_distances(x), lambda: pdist(x), lambda: x @ x.T, rounds=3)
        row(f"{shape[0]} x {shape[1]}", own * 1e3, ranks / own, plain / own, own / gram)


def speedups(convert: Callable[[Any], Any] | None = None, **options: Any) -> list[str]:
    cells = []
    for shape in SHAPES:
        if shape[1] < 1_000_000:
            plain = cauchy(*shape)
            x = convert(plain) if convert else plain
            own, ranks, base = race(scan(x, **options), lambda: rank_distances(x), scan(plain), rounds=3)
            cells.append(f"{ranks / own:.3g}" + (f" ({own / base:.1f})" if convert or options else ""))
    return cells


def variants() -> None:
    table("times faster than ranks + `pdist` (and time over that of plain float64)",
          "40 x 5000", "15 x 67744", "128 x 12625")
    for build in NARROWER_BUILDS:
        chosen, ratios = child(__file__, "speedups", DAK_VECTOR_BUILD=build)
        row(f"{chosen} build", *ratios)
    row("float32", *speedups(lambda x: x.astype(np.float32)))
    row("column-major, as from R", *speedups(np.asfortranarray))
    row("counts, 90% zeros", *speedups(lambda x: np.floor(np.abs(x) / 6.3)))
    row("rounded to one decimal", *speedups(lambda x: x.round(1)))
    row("uint8", *speedups(lambda x: np.clip(20 * x + 128, 0, 255).astype(np.uint8)))
    row('`ties="strict"`', *speedups(ties="strict"))
    row("20% missing, omitted", *speedups(lambda x: np.where(x * 1e6 % 1 < 0.2, np.nan, x), nan_policy="omit"))


def memory_of_test(order: str, method: str) -> float:
    x = cauchy(40, 1_000_000) if order == "C" else cauchy(1_000_000, 40).T
    return extra_megabytes(lambda: dakscan.test(x, method=method))


def other_work() -> None:
    table("work", "measured")
    x = cauchy(40, 5000)
    levels = itertools.cycle([0.05, 0.051])
    one, two, permuted, hac, fresh = race(
        scan(x), scan(x, 2), lambda: dakscan.test(x, threads=1), lambda: dakscan.test(x, method="hac", threads=1),
        lambda: dakscan.test(x, method="hac", alpha=next(levels), threads=1), rounds=9)
    row("`test` with 999 permutations at 40 x 5000, in scans", permuted / one)
    row("`test` with hac at 40 x 5000, in scans", hac / one)
    row("the same at a new size or level, whose critical value is not remembered", fresh / one)

    stream = cauchy(47, 67744)
    window = stream[:15].copy()
    monitor = dakscan.Monitor(dakscan.calibrate(window, method="whitened"))
    step, read = race(lambda: monitor.step(stream[monitor.time % 47]), window.max)
    row("`Monitor.step`, window 15, d = 67744, in `window.max()`", step / read)

    large, tenth = cauchy(40, 1_000_000), cauchy(40, 100_000)
    serial, parallel, smaller = race(scan(large), scan(large, 2), scan(tenth))
    row("speed of two threads over one at 40 x 1000000", serial / parallel)
    row("the same at 40 x 5000", one / two)
    row("time for ten times the columns, 40 x 100000 to 40 x 1000000", serial / smaller)
    short, long = race(scan(cauchy(200, 5000)), scan(cauchy(2000, 5000)), rounds=3)
    row("time for ten times the rows, 200 x 5000 to 2000 x 5000", long / short)
    memory = max(child(__file__, "memory", order, method) for order in "CF" for method in ("permutation", "hac"))
    row("extra MB for `test` at 40 x 1000000: the most over layouts and methods", memory)


def step_times(x: Any) -> Any:
    """Seconds for each row, of a window monitor and of the adaptive monitor. They take turns, 50 rows at a time."""
    monitors = [dakscan.Monitor(window=30), dakscan.Monitor()]
    times = np.empty((2, len(x)))
    for first, (k, monitor) in itertools.product(range(0, len(x), 50), enumerate(monitors)):
        for i in range(first, first + 50):
            start = time.perf_counter()
            monitor.step(x[i])
            times[k, i] = time.perf_counter() - start
    return times


def adaptive_steps() -> None:
    table("adaptive `step`", "mean ms", "over that of a window of 30", "slowest ms", "slowest of a window of 30")
    for rows, columns, unit in ((4000, 50, "sensors"), (400, 68_000, "pixels")):
        x = np.random.default_rng(0).standard_normal((rows, columns))
        changing = x.cumsum(0) + 5 * (np.arange(rows)[:, None] // 100)
        for name, stream in (("independent", x), ("a walk that jumps every 100 rows", changing)):
            # The window monitor does little until its window is full.
            plain, own = 1e3 * step_times(stream)
            row(f"{columns} {unit}, {name}", own[50:].mean(), own[50:].mean() / plain[50:].mean(), own.max(),
                plain.max())


def compressed_frames() -> None:
    table("60 frames of 700 x 700 in HDF5, a gzip chunk each", "s", "time over loading it first")
    frames = np.random.default_rng(0).integers(0, 900, (60, 700, 700)).astype(np.float32)
    with tempfile.TemporaryDirectory() as folder, h5py.File(Path(folder, "frames.h5"), "w") as file:
        stored = file.create_dataset("x", data=frames, chunks=(1, 700, 700), compression="gzip")
        in_blocks, loaded = race(scan(stored), lambda: scan(stored[:])(), rounds=3)
    row("`scan`", in_blocks, in_blocks / loaded)


def peers() -> None:
    table("one change at 40 x 5000", "ms", "times Dak's time")
    x = dakscan.simulate("cauchy_location", d=5000)
    try:
        import ruptures
    except ImportError:
        row("ruptures", "not installed", "")
    else:
        theirs, segmented, detected = race(
            lambda: ruptures.KernelCPD("rbf").fit(x).predict(n_bkps=1),
            lambda: dakscan.segment(x, n_changes=1, threads=1), lambda: dakscan.detect(x, threads=1))
        row('ruptures `KernelCPD("rbf")`, against `segment(n_changes=1)`', theirs * 1e3, theirs / segmented)
        row("the same against `detect`, which also tests, counts and describes", theirs * 1e3, theirs / detected)
    script = str(Path(__file__).with_name("ecp.R"))
    times = subprocess.check_output(["Rscript", script], text=True).split() if shutil.which("Rscript") else []
    if times:
        row("ecp `e.divisive(min.size = 2)`, against `dak_segment`, in R", float(times[0]) * 1e3,
            float(times[0]) / float(times[1]))
    else:
        row("ecp", "not installed", "")


if __name__ == "__main__":
    if sys.argv[1:2] == ["speedups"]:
        print(json.dumps([dakscan.build_info().vector_build, speedups()]))
    elif sys.argv[1:2] == ["memory"]:
        print(memory_of_test(*sys.argv[2:]))
    else:
        print(dakscan.build_info())
        for blas in threadpool_info():
            print(f"{blas['internal_api']} {blas['version']}: kernel {blas.get('architecture')}, "
                  f"threads {blas['num_threads']}")
        for section in (against_baselines, other_work, adaptive_steps, variants, compressed_frames, peers,
                        *tall.SECTIONS):
            if section.__name__ in sys.argv[1:] or not sys.argv[1:]:
                section()
