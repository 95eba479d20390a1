"""Results of the offline methods."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._errors import DakError
from ._names import column_names
from ._options import whole
from ._record import Record, listed


def _place(location: int | None, label: Any) -> str:
    if location is None:
        return "none, as the data has nothing to find"
    return f"after row {location}" + ("" if label is None else f" (next row: {label})")


@dataclass(frozen=True, eq=False, repr=False)
class Scan(Record):
    """The scan: `statistic` (W) and `z` at each of `splits`.

    `location` maximizes z and `raw_location` maximizes W; both are None when there is nothing to find. `label` is
    the index value of the first row after the change. `sigma` is the permutation-whitened scale, and `delta`
    estimates the signal factor.
    """

    rows: int
    columns: int
    splits: NDArray[np.int64]
    statistic: NDArray[np.float64]
    z: NDArray[np.float64]
    location: int | None
    raw_location: int | None
    sigma: float
    delta: float
    label: Any

    def plot(self, ax: Any = None) -> Any:
        """Draw z and the location on a matplotlib Axes, and return it."""
        return _plots.curve(ax, self.splits, self.z, "standardized scan z", self.location)

    def _columns(self) -> dict[str, Any]:
        return {"split": self.splits, "statistic": self.statistic, "z": self.z}

    def __repr__(self) -> str:
        return (f"DAK scan of {self.rows} x {self.columns}\n"
                f"  best split: {_place(self.location, self.label)}\n"
                f"  z = {self.z.max():.4g}, W = {self.delta:.4g}")


@dataclass(frozen=True, eq=False, repr=False)
class ChangeTest(Record):
    """A test for one change. `location` is the best split whether or not the test rejects."""

    statistic: float
    p_value: float
    critical_value: float
    reject: bool
    location: int | None
    sigma: float
    method: str
    alpha: float
    permutations: int
    bandwidth: int | None
    max_lag: int
    scan: Scan
    label: Any

    def plot(self, ax: Any = None) -> Any:
        """Draw the scan with its threshold and location on a matplotlib Axes, and return it."""
        scan = self.scan
        if self.method != "permutation":
            scaled = scan.statistic * np.sqrt(scan.columns) / (self.sigma or 1)
            return _plots.curve(ax, scan.splits, scaled, "studentized scan", self.location, self.critical_value)
        # With max_lag the threshold belongs to the scan of blocks, not to this curve.
        threshold = np.nan if self.max_lag else self.critical_value
        return _plots.curve(ax, scan.splits, scan.z, "standardized scan z", self.location, threshold)

    def __repr__(self) -> str:
        return (f"DAK {self.method} test on {self.scan.rows} x {self.scan.columns}\n"
                f"  {'change' if self.reject else 'no change'} at alpha = {self.alpha:g}: p = {self.p_value:.4g}\n"
                f"  statistic = {self.statistic:.4g}, critical value = {self.critical_value:.4g}\n"
                f"  best split: {_place(self.location, self.label)}")


@dataclass(frozen=True, eq=False, repr=False)
class Segmentation(Record):
    """Several changes. `distances` is the pair matrix D, averaged down to 512 x 512 for longer data."""

    rows: int
    locations: list[int]
    distances: NDArray[np.float64]
    labels: list[Any] | None

    def plot(self, ax: Any = None) -> Any:
        """Draw the segments over a heat map of D on a matplotlib Axes, and return it."""
        return _plots.segments(ax, self.distances, [0, *self.locations, self.rows])

    def _columns(self) -> dict[str, Any]:
        return {"location": self.locations, "label": self.labels}

    def __repr__(self) -> str:
        found = f"changes after rows {listed(self.locations)}" if self.locations else "no change"
        return (f"DAK segmentation of {self.rows} rows\n  {found}"
                + (f"\n  next rows: {listed(self.labels)}" if self.labels else ""))


@dataclass(frozen=True, eq=False, repr=False)
class ConfidenceSet(Record):
    """The splits that could be the one change. It is empty when one change does not explain the data."""

    locations: list[int]
    level: float
    labels: list[Any] | None

    def _columns(self) -> dict[str, Any]:
        return {"location": self.locations, "label": self.labels}

    def __repr__(self) -> str:
        found = (f"after rows {listed(self.locations)}" if self.locations
                 else "empty: one change does not explain the data")
        return f"DAK {100 * self.level:g}% confidence set for the change\n  {found}"


@dataclass(frozen=True, eq=False, repr=False)
class Contributions(Record):
    """Each column's own statistic at `location`, in the shape of one observation. Their mean is W.

    `shift` is P(after > before) - P(after < before), and `direction` is its sign.
    """

    location: int | None
    values: NDArray[np.float64]
    shift: NDArray[np.float64]
    direction: NDArray[np.int64]
    names: list[Any] | None
    label: Any

    def top(self, k: int = 10) -> "Contributions":
        """The k largest, in order. Columns without names are named by their index."""
        if whole("k", k).value < 0:
            raise DakError(f"k must be at least 0, not {k}")
        order = np.argsort(-self.values.ravel(), kind="stable")[:int(k)]
        values, shift, direction = self.values.ravel()[order], self.shift.ravel()[order], self.direction.ravel()[order]
        return Contributions(self.location, values, shift, direction, self._names(order), self.label)

    def plot(self, ax: Any = None, k: int = 10) -> Any:
        """Draw the k largest as bars on a matplotlib Axes, and return it."""
        top = self.top(k)
        return _plots.bars(ax, [str(name) for name in top.names or []], top.values, top.direction)

    def _names(self, columns: NDArray[np.intp]) -> list[Any]:
        return column_names(self.names, self.values.shape, columns)

    def _columns(self) -> dict[str, Any]:
        return {"name": self._names(np.arange(self.values.size)), "value": self.values.ravel(),
                "shift": self.shift.ravel(), "direction": self.direction.ravel()}

    def __len__(self) -> int:
        return self.values.size

    def __repr__(self) -> str:
        top = self.top(10 if len(self) <= 10 else 5)
        rows = [f"\n  {name}: {value:.4g} ({('down', 'no shift', 'up')[direction + 1]})"
                for name, value, direction in zip(top.names or [], top.values, top.direction)]
        return f"DAK contributions of {len(self)} columns, {_place(self.location, self.label)}" + "".join(rows)


@dataclass(frozen=True, eq=False, repr=False)
class TwoSample(Record):
    """The `discrepancy` (W) between two groups, and the permutation test of its z, the `statistic`."""

    discrepancy: float
    statistic: float
    p_value: float
    critical_value: float
    reject: bool
    alpha: float
    permutations: int

    def __repr__(self) -> str:
        return (f"DAK two-sample test\n"
                f"  {'the groups differ' if self.reject else 'no difference'} at alpha = {self.alpha:g}: "
                f"p = {self.p_value:.4g}\n  discrepancy = {self.discrepancy:.4g}, z = {self.statistic:.4g}")
