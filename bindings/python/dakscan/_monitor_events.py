"""The events of a monitor. A time is the number of rows seen."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _data_plots, _plots, _structs
from ._display import listed, place
from ._effects import Effects, as_columns
from ._names import plain
from ._recent_labels import RecentLabels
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

    def _change(self) -> str:
        return f"change {place(self.location, self.label)}"


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveEvent(Event):
    """An event of the adaptive monitor. Its `label` may be of an earlier batch; `start_label` is its first alarm's.

    `kind`, `size` and `columns` are those of a :class:`Change`, or the kind is "frozen" or "missing" for a sensor that
    has stopped. A pixel is named by its indices in the frame. `summary` says what the first column did, and `before`,
    `after` and `percent` are its levels and their difference. All rest on the rows so far, and firm up while the alarm
    lasts.
    """

    start_label: Any
    kind: str
    size: float
    columns: list[Any]
    summary: str = ""
    before: float = math.nan
    after: float = math.nan
    percent: float = math.nan

    def effects(self) -> Effects:
        """What it did to each of its columns, in the data's units. q-values allow for all columns."""
        found = as_columns(self._context.get("effects", []), _structs.Effect)
        summaries = found.pop("summary")
        found |= {"column": self.columns[:len(summaries)], "label": [self.label] * len(summaries)}
        return Effects(**found)._with(summaries=summaries, notes=[])

    def plot(self, ax: Any = None) -> Any:
        """Draw its columns around the change, with the alarms, on a matplotlib Axes, and return it."""
        if not len(self._context.get("values", ())):
            return super().plot(ax)
        times, ax = self._context["times"], _plots.axes(ax, len(self.columns))
        time = TimeAxis(self._context["labels"] or times.tolist(), len(times))
        _data_plots.series(ax, time, self._context["values"], list(map(plain, self.columns)), None, [])
        ax.set_title(self._moved(), fontsize="medium", parse_math=False)
        _plots.events(ax, time, [tuple(np.searchsorted(times, self._marks(0), "right"))])
        ax.set_xlabel("" if self._context["labels"] else "rows seen")
        return ax

    def _change(self) -> str:
        return (f"{super()._change()}, {self.kind}" + (f" in {listed(self.columns)}" if self.columns else "")
                + (f"; {self._moved()}" if self.summary else ""))

    def _moved(self) -> str:
        return f"{'' if isinstance(self.columns[0], str) else 'column '}{plain(self.columns[0])} {self.summary}"


def adaptive_event(event: dict[str, Any], description: dict[str, Any], account: dict[str, Any], labels: RecentLabels,
                   of_stamp: Callable[[float], Any]) -> AdaptiveEvent:
    """From what the library tells. A row whose label is not at hand is labelled by its own time."""
    def label(time: int, stamp: float) -> Any:
        return of_stamp(stamp) if (own := labels.at(time)) is None else own

    effects = [column["effect"] for column in account["columns"]]
    # A NaN is left to its default, so that equal events have equal dicts.
    first = {name: value for effect in effects[:1] for name in ("summary", "before", "after", "percent")
             if (value := effect[name]) == value}
    are_timed = not np.isnan(account["stamps"]).any()
    return AdaptiveEvent(
        **event, **description, **first, label=label(event["location"] + 1, account["stamp"]),
        start_label=label(event["start"], account["start_stamp"]),
    )._with(effects=effects, times=account["times"], labels=list(map(of_stamp, account["stamps"])) * are_timed,
            values=np.array([column["values"] for column in account["columns"]]).T)
