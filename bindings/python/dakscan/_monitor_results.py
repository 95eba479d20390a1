"""Results of a monitor. A time is the number of rows seen."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._record import Record, listed


@dataclass(frozen=True, eq=False, repr=False)
class Event(Record):
    """Alarms that belong together: the times of the first, last and highest, and the `statistic` at that `peak`.

    `location` is the number of rows of the stream before the change, as estimated at the peak. `label` is the
    index value of the next row, when that row is in the batch given to `run`, or was given a label in `step`.
    """

    start: int
    end: int
    peak: int
    location: int
    statistic: float
    label: Any


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveEvent(Event):
    """An event of the adaptive monitor. Its `label` may be of an earlier batch; `start_label` is its first alarm's.

    `kind`, `size` and `columns` are those of a :class:`Change`. They rest on the rows so far, and firm up while the
    alarm lasts. A pixel is named by its indices in the frame.
    """

    start_label: Any
    kind: str
    size: float
    columns: list[Any]


@dataclass(frozen=True, eq=False, repr=False)
class Step(Record):
    """One step. `statistic` is NaN until the monitor is ready, and `p_value` is NaN but for the permutation method.

    `location` is the number of rows of the stream before the window's best split. With an alarm, `event` is the
    event so far.
    """

    time: int
    ready: bool
    statistic: float
    p_value: float
    alarm: bool
    location: int | None
    event: Event | None


@dataclass(frozen=True, eq=False, repr=False)
class Run(Record):
    """The steps of a batch, one entry a row, and the events that they touched. `location` is -1 where there is none.

    An event that goes on in the next batch is given there again, with the same start.
    """

    time: NDArray[np.int64]
    statistic: NDArray[np.float64]
    p_value: NDArray[np.float64]
    alarm: NDArray[np.bool_]
    location: NDArray[np.int64]
    events: list[Event]
    threshold: float
    arl: float

    def plot(self, ax: Any = None) -> Any:
        """Draw the path with its threshold and shaded events on a matplotlib Axes, and return it."""
        bands = [(event.start, event.end, event.peak) for event in self.events]
        if not np.isnan(self.threshold):
            return _plots.path(ax, self.time, self.statistic, "statistic", self.threshold, bands)
        ax = _plots.path(ax, self.time, 1 / self.p_value, "1 / p-value", self.arl, bands)
        ax.set_yscale("log")
        return ax

    def _columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("time", "statistic", "p_value", "alarm", "location")}

    def __repr__(self) -> str:
        lines = [f"\n  {_summary(event)}" for event in self.events[:8]]
        return (f"DAK monitor run of {len(self.time)} rows, {len(self.events)} event{'s' * (len(self.events) != 1)}"
                + "".join(lines) + "\n  ..." * (len(self.events) > 8))


def _summary(event: Event) -> str:
    line = f"alarms from row {event.start} to {event.end}: change after row {event.location}"
    if not isinstance(event, AdaptiveEvent):
        return line
    next_row = "" if event.label is None else f" (next row: {event.label})"
    return f"{line}{next_row}, {event.kind}" + (f" in {listed(event.columns)}" if event.columns else "")
