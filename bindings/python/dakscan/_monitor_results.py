"""Results of a monitor. A time is the number of rows seen."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._display import Display, listed, place, table_of_places
from ._names import are_row_numbers, plain
from ._record import Record
from ._time_axis import TimeAxis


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

    def plot(self, ax: Any = None) -> Any:
        """Draw the estimated change and the alarms that followed on a matplotlib Axes, and return it."""
        ax = _plots.axes(ax)
        ax.set(yticks=[])
        return _plots.events(ax, TimeAxis(None, 1, 0.5), [self._marks(0)])

    def _marks(self, rows_before: int) -> tuple[int, int, int]:
        return self.location - rows_before, self.start - 1 - rows_before, self.end - rows_before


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

    def plot(self, ax: Any = None) -> Any:
        """Draw the event so far, or else the statistic, on a matplotlib Axes, and return it."""
        if self.event is not None:
            return self.event.plot(ax)
        return _plots.numbers(_plots.axes(ax), f"no alarm at row {self.time}", {"statistic": self.statistic})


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
        """Draw the path with its threshold, alarms and estimated changes on a matplotlib Axes, and return it."""
        ax = _plots.axes(ax)
        time = TimeAxis(self._context.get("labels"), len(self.time), self._rows_before + 0.5)
        if np.isnan(self.threshold):
            _plots.path(ax, time, 1 / self.p_value, "1 / p-value", self.arl).set_yscale("log")
        else:
            _plots.path(ax, time, self.statistic, "statistic", self.threshold)
        return _plots.events(ax, time, [event._marks(self._rows_before) for event in self.events])

    @property
    def _rows_before(self) -> int:
        return int(self.time[0]) - 1 if len(self.time) else 0

    def _columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("time", "statistic", "p_value", "alarm", "location")}

    def __repr__(self) -> str:
        lines = [f"alarms from {self._alarms(event)}: change {place(event.location, event.label)}{_described(event)}"
                 for event in self.events[:8]]
        return "\n  ".join([self._title(), *lines, *["..."] * (len(self.events) > 8)])

    def _display(self) -> Display:
        labels = ["" if event.label is None else plain(event.label) for event in self.events]
        table = {"alarms": [self._alarms(event) for event in self.events]}
        table |= table_of_places([event.location for event in self.events], labels if any(labels) else None)
        if adaptive := [event for event in self.events if isinstance(event, AdaptiveEvent)]:
            table["kind"] = [event.kind for event in adaptive]
            table["size"] = [f"{event.size:.2f}" for event in adaptive]
            table["columns"] = [listed(event.columns) for event in adaptive]
        return Display(self._title(), table, [])

    def _title(self) -> str:
        return f"DAK monitor run of {len(self.time)} rows, {len(self.events)} event{'s' * (len(self.events) != 1)}"

    def _alarms(self, event: Event) -> str:
        rows, labels = f"row {event.start} to {event.end}", self._context.get("labels")
        first, last = event.start - 1 - self._rows_before, event.end - 1 - self._rows_before
        if labels is None or are_row_numbers(labels) or last < 0:
            return rows
        return f"{rows} ({f'{plain(labels[first])} to' if first >= 0 else 'until'} {plain(labels[last])})"


def _described(event: Event) -> str:
    if not isinstance(event, AdaptiveEvent):
        return ""
    return f", {event.kind}" + (f" in {listed(event.columns)}" if event.columns else "")
