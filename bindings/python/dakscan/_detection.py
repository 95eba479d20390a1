"""What :func:`detect` returns."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _data_plots, _plots, _structs
from ._display import MOST_ROWS, Display, listed, table_of_places
from ._effects import Effects, Segments, as_columns, estimate
from ._errors import DakError
from ._kept import Data, at_hand, read_again
from ._names import are_row_numbers, builtin, plain
from ._record import Record
from ._time_axis import TimeAxis


@dataclass(frozen=True, eq=False, repr=False)
class Change(Record):
    """A change after `location` rows, judged beside the others.

    `label` is the index value of the next row. `low` and `high` end a 95% interval for the location. `kind` is what
    changed: "level", "ramp", "slope", "spread", "dependence", "few_columns" or else "distribution". A ramp starts at
    its location and takes `duration` rows. A change is `gradual` if drift explains it nearly as well.

    `columns` are up to five that carry the change, the strongest first, by name or by index. `size` is how far those
    columns separate the two sides: 1 if the sides do not overlap, and for a shift about
    |P(after > before) - P(after < before)|. For dependence it is the root mean square change in their correlations
    with the other columns, and for a slope their correlation with the bend.
    """

    location: int
    label: Any
    p_value: float
    low: int
    high: int
    kind: str
    size: float
    columns: list[Any]
    duration: int = 1
    gradual: bool = False

    def plot(self, ax: Any = None) -> Any:
        """Draw the change on its own columns, on a matplotlib Axes, and return it."""
        ax = _plots.axes(ax, len(self.columns))
        return _plots.legend_on_top(_draw(ax, self._context, self._context.get("rows", self.high + 1), [self]))


@dataclass(frozen=True, eq=False, repr=False)
class Detection(Record):
    """The `changes` in a series, with their `locations` and `labels`.

    `p_value` is that of no change at all. `serial` says whether the rows were taken as "independent" or "dependent",
    and for dependent rows `alternative` has the locations that independent ones would give. `exact` says whether every
    p-value is a share of permutations, and `drifts` whether the rows move slowly apart from the changes. `periods` are
    those of the seasons that were fitted, in rows. `outliers` are lone rows, counting from 0. `top_columns` are up to
    30 that changed most, change by change.

    Rows that share a time are taken together. `times` counts the distinct ones, and `rows_used` is less than `rows` if
    their numbers had to be evened out. `distances` is the pair matrix D of the times, averaged down to 512 x 512.

    For its effects it keeps a copy of data of up to 2 million values. Of more, or of data that was read in blocks, it
    keeps the columns that it names or draws, and its methods take the data again as `x` for the rest.
    """

    rows: int
    columns: int
    locations: list[int]
    labels: list[Any] | None
    changes: list[Change]
    p_value: float
    serial: str
    exact: bool
    drifts: bool
    outliers: list[int]
    times: int
    rows_used: int
    top_columns: list[Any]
    distances: NDArray[np.float64]
    periods: list[float] = field(default_factory=list)
    alternative: list[int] | None = None

    def effects(self, x: Any = None) -> Effects:
        """What each change did to each column, in the data's units. It allows for autocorrelation, trend and season."""
        data = self._data(x)
        found = as_columns(estimate(self, data.values, data.design, "effects"), _structs.Effect)
        labels, summaries = {change.location: change.label for change in self.changes}, found.pop("summary")
        found |= {"column": data.names_of(found["column"]), "label": [labels[at] for at in found["location"]]}
        return Effects(**found)._with(summaries=summaries, notes=self._lack(data))

    def segments(self, x: Any = None) -> Segments:
        """The level, slope and spread of each column between the changes."""
        data = self._data(x)
        found = as_columns(estimate(self, data.values, data.design, "segments"), _structs.FittedSegment)
        labels = None if are_row_numbers(data.labels) else data.labels
        for name, rows in (("start_label", found["start"]), ("end_label", found["end"] - 1)):
            found[name] = None if labels is None else [builtin(labels[row]) for row in rows]
        found["column"] = data.names_of(found["column"])
        return Segments(**found)._with(notes=self._lack(data))

    def fitted(self, x: Any = None) -> Any:
        """Level and trend without noise or season, shaped and labelled like the data. It goes on through gaps."""
        data = self._data(x)
        if x is None and self._lack(data):
            raise DakError(self._lack(data)[0])
        return data.shaped(estimate(self, data.values, data.design, "fitted"))

    def plot(self, ax: Any = None) -> Any:
        """Draw the data with its changes and their intervals on a matplotlib Axes, and return it.

        Up to ten columns are drawn as series with their fitted levels, and of more, those that changed most as a heat
        map. An accumulator has no columns, so its segments are drawn over D.
        """
        ax = _plots.axes(ax, self.columns if self.columns <= _data_plots.MOST_SERIES else 4)
        if "values" not in self._context:
            _plots.segments(ax, TimeAxis(None, self.rows), self.distances, self.locations)
        elif self.columns <= _data_plots.MOST_SERIES and "kept" in self._context:
            _plots.legend_on_top(self._draw(ax, self._context["places"], self.changes))
        else:
            _plots.legend_on_top(_draw(ax, self._context, self.rows, self.changes, self.columns))
        summaries = self._summaries() if self.columns == len(self.changes) == 1 else []
        ax.set_title(": ".join([self._verdict().capitalize(), *summaries]), fontsize="medium")
        return ax

    def _draw(self, ax: Any, places: list[int], changes: list[Change]) -> Any:
        """Some columns, with their fitted levels."""
        data = at_hand(self._context["kept"], self._context["labels"], places)
        names = [""] if self._context["names"] == [""] else list(map(plain, data.names_of(np.arange(len(places)))))
        context = {"labels": data.labels, "values": list(data.values.T), "names": names}
        return _draw(ax, context, self.rows, changes, fitted=estimate(self, data.values, data.design, "fitted"),
                     breaks=self.locations)

    def _data(self, x: Any) -> Data:
        kept = self._context.get("kept")
        return at_hand(kept, self._context.get("labels")) if x is None else read_again(x, kept)

    def _lack(self, data: Data) -> list[str]:
        return [f"only {len(data.places)} of the {self.columns} columns are at hand, as large data is not kept; pass "
                "the data as x for all of them"] * (len(data.places) < self.columns)

    def _summaries(self) -> list[str]:
        """Of the changes that are printed, each in its strongest column."""
        changes = self.changes[:MOST_ROWS]
        firsts = [change._context.get("places", [None])[0] for change in changes]
        places = sorted(set(firsts) - {None})
        if not places or "kept" not in self._context:
            return []
        data = at_hand(self._context["kept"], None, places)
        words = {(effect["location"], places[effect["column"]]): effect["summary"]
                 for effect in estimate(self, data.values, data.design, "effects")}
        return [f"correlations moved by {change.size:.2f}" if change.kind == "dependence"
                else words.get((change.location, first), "") for change, first in zip(changes, firsts)]

    def _verdict(self) -> str:
        count = len(self.changes)
        return (f"{count} change{'s' * (count > 1)}" if count else "no abrupt change") + f" (p = {self.p_value:.2g})"

    def _columns(self) -> dict[str, Any]:
        return {own.name: [getattr(change, own.name) for change in self.changes] for own in fields(Change)}

    def __repr__(self) -> str:
        return self._display().text()

    def _display(self) -> Display:
        notes = ["rows are dependent, so p-values are approximate" if self.serial == "dependent"
                 else "rows are independent, so p-values are exact" if self.exact
                 else "rows are independent, and p-values are bounds or approximations"]
        if self.alternative is not None and _differ(self.alternative, self.changes):
            other = f"changes after rows {listed(self.alternative)}" if self.alternative else "no change"
            notes.append(f"independent rows would give {other}")
        if self.periods:
            notes.append(f"seasons of {listed([float(f'{period:.5g}') for period in self.periods])} rows are fitted")
        if any(change.gradual for change in self.changes):
            notes.append("a gradual change is one that drift explains nearly as well")
        if self.times < self.rows:
            notes.append(f"rows that share a time are taken together, which leaves {self.times}")
        if self.rows_used < self.rows:
            notes.append(f"only {self.rows_used} rows are used, as the number at a time changes and would look like a "
                         "change of spread")
        if self.drifts:
            notes.append("the rows drift, and a steady trend or a walk is not counted as a change")
        if self.outliers:
            notes.append(f"outlying rows, counting from 0: {listed(self.outliers)}")
        if self.changes and not any(change.columns for change in self.changes):
            notes.append("sizes, columns and changes in a few columns are left out, as an accumulator keeps no columns")
        return Display(f"DAK detection on {self.rows} x {self.columns}: {self._verdict()}", self._table(), notes,
                       len(self.changes))

    def _table(self) -> dict[str, list[str]]:
        labels = self._context.get("labels")
        ends = range(self.rows) if labels is None else labels
        table = table_of_places(self.locations, self.labels)
        table["95% interval"] = [f"{plain(ends[change.low])} to {plain(ends[change.high])}" for change in self.changes]
        table["p"] = [f"{change.p_value:.2g}" for change in self.changes]
        table["kind"] = [_kind(change) for change in self.changes]
        table["effect" if self.columns == 1 else "effect on the first column"] = self._summaries()
        if self.columns > 1 and any(change.columns for change in self.changes):
            table["columns"] = [listed(change.columns) for change in self.changes]
        return table


def _kind(change: Change) -> str:
    return change.kind + f" of {change.duration} rows" * (change.duration > 1) + ", gradual" * change.gradual


def _differ(locations: list[int], changes: list[Change]) -> bool:
    return len(locations) != len(changes) or any(
        not change.low <= location <= change.high for location, change in zip(locations, changes))


def _draw(ax: Any, context: dict[str, Any], rows: int, changes: list[Change], columns: int = 0,
          fitted: NDArray[Any] | None = None, breaks: list[int] | None = None) -> Any:
    time, is_heat_map = TimeAxis(context.get("labels"), rows), columns > _data_plots.MOST_SERIES
    if is_heat_map:
        names = context["names"]
        title = "the columns that changed most" if changes else f"{len(names)} of {columns} columns"
        _data_plots.heat_map(ax, time, np.column_stack(context["values"]), names, title)
    elif "values" in context:
        _data_plots.series(ax, time, np.column_stack(context["values"]), context["names"], fitted, breaks or [])
    else:
        ax.set(xlim=(0, rows), yticks=[])
    _data_plots.mark_changes(ax, time, [(change.location, change.low, change.high) for change in changes], is_heat_map)
    return ax
