"""Results of a monitor. A time is the number of rows seen."""

from dataclasses import dataclass, fields
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _data_plots, _plots
from ._display import Display, listed, table_of_places
from ._monitor_events import AdaptiveEvent, Event
from ._names import are_row_numbers, builtin, column_names, plain
from ._record import Record
from ._row_layout import squeezed
from ._table import Table
from ._time_axis import TimeAxis

_MOST_DRAWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class Step(Record):
    """One step. `statistic` is NaN until the monitor is ready, and `p_value` is NaN but for the permutation method.

    `location` is the number of rows of the stream before the window's best split. With an alarm, `event` is the
    event so far. A row is `skipped` if the monitor had seen its time.
    """

    time: int
    ready: bool
    statistic: float
    p_value: float
    alarm: bool
    location: int | None
    event: Event | None
    skipped: bool = False

    def plot(self, ax: Any = None) -> Any:
        """Draw the event so far, or else the statistic, on a matplotlib Axes, and return it."""
        if self.event is not None:
            return self.event.plot(ax)
        return _plots.numbers(_plots.axes(ax), f"no alarm at row {self.time}", {"statistic": self.statistic})


@dataclass(frozen=True, eq=False, repr=False)
class Run(Record):
    """The steps of a batch, one entry a row, and the events that they touched. `location` is -1 where there is none.

    An event that goes on in the next batch is given there again, with the same start. `skipped` counts the rows
    whose times the monitor had seen, which have no entry.
    """

    time: NDArray[np.int64]
    statistic: NDArray[np.float64]
    p_value: NDArray[np.float64]
    alarm: NDArray[np.bool_]
    location: NDArray[np.int64]
    events: list[Event]
    threshold: float
    arl: float
    skipped: int = 0

    @property
    def labels(self) -> list[Any] | None:
        """The rows' own times or labels, if they have any."""
        labels = self._context.get("labels")
        return None if are_row_numbers(labels) else list(map(builtin, self._context["labels"]))

    def events_frame(self) -> Any:
        """The events as a pandas DataFrame, one to a row."""
        import pandas

        names = [field.name for field in fields(self.events[0] if self.events else self._context.get("event", Event))]
        return pandas.DataFrame({name: [getattr(event, name) for event in self.events] for name in names})

    def plot(self, ax: Any = None) -> Any:
        """Draw the run with its alarms and estimated changes on a matplotlib Axes, and return it.

        An adaptive monitor's shows the columns that its events name, and a window monitor's its path and threshold.
        """
        names = self._context.get("names", [])
        ax = _plots.axes(ax, len(names))
        time = TimeAxis(self._context.get("labels"), len(self.time), self._rows_before + 0.5)
        if names:
            _data_plots.series(ax, time, self._context["values"], names, None, [])
        elif np.isnan(self.threshold):
            _plots.path(ax, time, 1 / self.p_value, "1 / p-value", self.arl).set_yscale("log")
        else:
            _plots.path(ax, time, self.statistic, "statistic", self.threshold)
        return _plots.events(ax, time, [event._marks(self._rows_before) for event in self.events])

    def _with_data(self, table: Table, rows: NDArray[np.int64]) -> "Run":
        """It keeps a few columns for its picture: the first of each event's, the highest event's first."""
        width, events = table.values.shape[1], sorted(self.events, key=lambda event: -event.statistic)
        ranks = zip_longest(*(event.columns for event in events if isinstance(event, AdaptiveEvent)))
        places = [place for rank in ranks for name in rank if (place := _place(name, table)) is not None]
        if width <= _MOST_DRAWN or not places:
            places += range(min(width, _MOST_DRAWN))
        drawn = np.sort(list(dict.fromkeys(places))[:_MOST_DRAWN])
        names = [""] if table.names is None and width == 1 else column_names(table.names, _shape(table), drawn)
        return self._with(**self._context, event=AdaptiveEvent, values=table.values[:, drawn][rows].astype(float),
                          names=list(map(plain, names)) if len(rows) else [])

    @property
    def _rows_before(self) -> int:
        return int(self.time[0]) - 1 if len(self.time) else 0

    def _columns(self) -> dict[str, Any]:
        columns = {name: getattr(self, name) for name in ("time", "statistic", "p_value", "alarm", "location")}
        return columns if self.labels is None else columns | {"label": self.labels}

    def __repr__(self) -> str:
        lines = [f"alarms from {self._alarms(event)}: {event._change()}" for event in self.events[:8]]
        return "\n  ".join([self._title(), *lines, *["..."] * (len(self.events) > 8)])

    def _display(self) -> Display:
        labels = ["" if event.label is None else plain(event.label) for event in self.events]
        table = {"alarms": [self._alarms(event) for event in self.events]}
        table |= table_of_places([event.location for event in self.events], labels if any(labels) else None)
        if adaptive := [event for event in self.events if isinstance(event, AdaptiveEvent)]:
            table["kind"] = [event.kind for event in adaptive]
            table["effect on the first column"] = [event.summary for event in adaptive]
            table["columns"] = [listed(event.columns) for event in adaptive]
        return Display(self._title(), table, [])

    def _title(self) -> str:
        return (f"DAK monitor run of {len(self.time)} rows, {len(self.events)} event{'s' * (len(self.events) != 1)}"
                + f"; skipped {self.skipped} that it had seen" * (self.skipped > 0))

    def _alarms(self, event: Event) -> str:
        rows, labels = f"row {event.start} to {event.end}", self._context.get("labels")
        first, last = event.start - 1 - self._rows_before, event.end - 1 - self._rows_before
        if labels is None or are_row_numbers(labels) or last < 0:
            return rows
        return f"{rows} ({f'{plain(labels[first])} to' if first >= 0 else 'until'} {plain(labels[last])})"


def _place(name: Any, table: Table) -> int | None:
    """Of a column that an event names. The batch may lack it, or have no names."""
    if table.names is not None:
        return next((place for place, own in enumerate(table.names) if own == name), None)
    if isinstance(name, tuple) and len(name) == len(_shape(table)):
        return int(np.ravel_multi_index(name, _shape(table)))
    return name if isinstance(name, int) else None


def _shape(table: Table) -> tuple[int, ...]:
    return squeezed(table.row_shape) or (1,)
