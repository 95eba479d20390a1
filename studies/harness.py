"""Runs seeded trials on every core, and formats their results with Monte Carlo errors."""

import multiprocessing
import sys
import warnings
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import dakscan

Array = NDArray[Any]


def _run_trial(trial: Callable[..., Any], arguments: tuple[Any, ...], seed: int) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dakscan.DakWarning)
        return trial(seed, *arguments)


def repeat(trial: Callable[..., Any], runs: int, *arguments: Any) -> Array:
    """trial(seed, *arguments) for each run. The seeds follow from the trial's name and arguments alone."""
    name = f"{trial.__name__}{arguments}"
    first = zlib.crc32(name.encode()) * 10 ** 6
    print(f"{runs} x {name}", file=sys.stderr, flush=True)
    with multiprocessing.get_context("fork").Pool(dakscan.build_info().threads) as pool:
        return np.array(pool.map(partial(_run_trial, trial, arguments), range(first, first + runs)), dtype=float)


def warns(category: type[Warning], work: Callable[[], object]) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        work()
    return any(issubclass(warning.category, category) for warning in caught)


@dataclass(frozen=True)
class Estimate:
    """A mean. It prints with its standard error in brackets."""

    mean: float
    error: float
    digits: int

    def __float__(self) -> float:
        return float(self.mean)

    def __str__(self) -> str:
        return "none" if np.isnan(self.mean) else f"{self.mean:.{self.digits}f} ({self.error:.{self.digits}f})"


def estimate(values: Array, digits: int = 3) -> Estimate:
    """NaN entries are left out."""
    kept = values[~np.isnan(values)]
    if len(kept) < 2:
        return Estimate(np.nan, np.nan, digits)
    return Estimate(float(kept.mean()), float(kept.std(ddof=1) / np.sqrt(len(kept))), digits)


class Table:
    """Results that can be looked up by their headings. It prints as Markdown."""

    def __init__(self, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        self.header, self.rows = list(header), [list(row) for row in rows]

    def cells(self, *headings: str) -> list[Any]:
        """Those of the given columns, row by row."""
        return [row[self.header.index(heading)] for row in self.rows for heading in headings]

    def where(self, heading: str, *values: object) -> "Table":
        """The rows that have one of the values in a column."""
        return Table(self.header, (row for row, cell in zip(self.rows, self.cells(heading)) if cell in values))

    def __str__(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def autoregressive(noise: Array, rho: float | Array) -> Array:
    """A stationary AR(1) with unit variance along the first axis."""
    series = noise.copy()
    for k in range(1, len(series)):
        series[k] = rho * series[k - 1] + np.sqrt(1 - rho ** 2) * noise[k]
    return series


def gaussian(rng: np.random.Generator, n: int, d: int, columns: str = "independent") -> Array:
    """Independent rows, whose columns are independent, AR(1) at 0.5, or all correlated at 0.3."""
    noise = rng.standard_normal((n, d))
    if columns == "equicorrelated":
        return np.asarray(np.sqrt(0.7) * noise + np.sqrt(0.3) * rng.standard_normal((n, 1)))
    return autoregressive(noise.T, 0.5).T if columns == "autoregressive" else noise
