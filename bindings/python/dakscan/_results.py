"""Results of the offline methods."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._display import Display, listed, place, table_of_places
from ._record import Record
from ._time_axis import TimeAxis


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
        return self._draw(ax, self.z, "standardized scan z", ("best split", self.location))

    def _draw(self, ax: Any, values: NDArray[Any], title: str, mark: tuple[str, int | None],
              threshold: float = np.nan) -> Any:
        ax = _plots.axes(ax)
        time = TimeAxis(self._context.get("labels"), self.rows)
        return _plots.curve(ax, time, self.splits, values, title, mark, threshold)

    def _columns(self) -> dict[str, Any]:
        return {"split": self.splits, "statistic": self.statistic, "z": self.z}

    def __repr__(self) -> str:
        return (f"DAK scan of {self.rows} x {self.columns}\n"
                f"  best split: {place(self.location, self.label)}\n"
                f"  z = {self.z.max():.4g}, W = {self.delta:.4g}")


@dataclass(frozen=True, eq=False, repr=False)
class ChangeTest(Record):
    """A test for one change. `location` is the best split whether or not the test rejects.

    If `serial` is "dependent", the p-value and the location are from the model of :func:`detect`, and there is no
    critical value.
    """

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
    serial: str = "independent"

    def plot(self, ax: Any = None) -> Any:
        """Draw the scan with its threshold, and the change if there is one, on a matplotlib Axes, and return it."""
        scan, mark = self.scan, ("change", self.location if self.reject else None)
        if self.method != "permutation":
            scaled = scan.statistic * np.sqrt(scan.columns) / (self.sigma or 1)
            return scan._draw(ax, scaled, "studentized scan", mark, self.critical_value)
        # With max_lag the threshold belongs to the scan of blocks, not to this curve.
        return scan._draw(ax, scan.z, "standardized scan z", mark, np.nan if self.max_lag else self.critical_value)

    def __repr__(self) -> str:
        name = "model" if self.serial == "dependent" else self.method
        numbers = f"\n  statistic = {self.statistic:.4g}, critical value = {self.critical_value:.4g}"
        return (f"DAK {name} test on {self.scan.rows} x {self.scan.columns}\n"
                f"  {'change' if self.reject else 'no change'} at alpha = {self.alpha:g}: p = {self.p_value:.4g}"
                f"{_model_note(self.serial) or numbers}\n"
                f"  best split: {place(self.location, self.label)}")


@dataclass(frozen=True, eq=False, repr=False)
class Segmentation(Record):
    """Several changes. `distances` is the pair matrix D, averaged down to 512 x 512 for longer data."""

    rows: int
    locations: list[int]
    distances: NDArray[np.float64]
    labels: list[Any] | None
    serial: str = "independent"

    def plot(self, ax: Any = None) -> Any:
        """Draw the segments over a heat map of D on a matplotlib Axes, and return it."""
        ax = _plots.axes(ax)
        return _plots.segments(ax, TimeAxis(self._context.get("labels"), self.rows), self.distances, self.locations)

    def _display(self) -> Display:
        return _display_places(self)

    def _columns(self) -> dict[str, Any]:
        return {"location": self.locations, "label": self.labels}

    def __repr__(self) -> str:
        found = f"changes after rows {listed(self.locations)}" if self.locations else "no change"
        return (f"DAK segmentation of {self.rows} rows\n  {found}"
                + (f"\n  next rows: {listed(self.labels)}" if self.labels else "") + _model_note(self.serial))


@dataclass(frozen=True, eq=False, repr=False)
class ConfidenceSet(Record):
    """The splits that could be the one change. It is empty when one change does not explain the data."""

    locations: list[int]
    level: float
    labels: list[Any] | None
    serial: str = "independent"

    def plot(self, ax: Any = None) -> Any:
        """Draw the splits along the whole series on a matplotlib Axes, and return it."""
        ax = _plots.axes(ax)
        time = TimeAxis(self._context.get("labels"), self._context.get("rows", max(self.locations, default=0) + 2))
        title = f"{100 * self.level:g}% confidence set" + " (empty)" * (not self.locations)
        return _plots.splits(ax, time, self.locations, title)

    def _display(self) -> Display:
        return _display_places(self)

    def _columns(self) -> dict[str, Any]:
        return {"location": self.locations, "label": self.labels}

    def __repr__(self) -> str:
        found = (f"after rows {listed(self.locations)}" if self.locations
                 else "empty: one change does not explain the data")
        return (f"DAK {100 * self.level:g}% confidence set for the change\n  {found}"
                + (f"\n  next rows: {listed(self.labels)}" if self.labels else "") + _model_note(self.serial))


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
    serial: str = "independent"

    def plot(self, ax: Any = None) -> Any:
        """Draw the statistic beside its critical value on a matplotlib Axes, and return it."""
        values = {"observed": self.statistic, "critical value": self.critical_value}
        return _plots.numbers(_plots.axes(ax), f"z (p = {self.p_value:.4g})", values)

    def __repr__(self) -> str:
        return (f"DAK two-sample test\n"
                f"  {'the groups differ' if self.reject else 'no difference'} at alpha = {self.alpha:g}: "
                f"p = {self.p_value:.4g}\n  discrepancy = {self.discrepancy:.4g}, z = {self.statistic:.4g}"
                + _model_note(self.serial))


def _model_note(serial: str) -> str:
    return "\n  rows are dependent, so this is from the model of detect, and approximate" * (serial == "dependent")


def _display_places(result: Segmentation | ConfidenceSet) -> Display:
    title, *notes = repr(result).split("\n  ")
    kept = notes[-1:] * (result.serial == "dependent") if result.locations else notes
    return Display(title, table_of_places(result.locations, result.labels), kept)
