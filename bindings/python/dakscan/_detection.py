"""What :func:`detect` returns."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _data_plots, _plots
from ._display import Display, listed, table_of_places
from ._names import plain
from ._record import Record
from ._time_axis import TimeAxis
from ._times import times_of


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
        return _draw(_plots.axes(ax), self._context, self._context.get("rows", self.high + 1), [self])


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

    def plot(self, ax: Any = None) -> Any:
        """Draw the data with its changes and their intervals on a matplotlib Axes, and return it.

        Up to ten columns are drawn as series, and of more, those that changed most as a heat map. An accumulator has
        no columns, so its segments are drawn over D.
        """
        ax = _plots.axes(ax)
        if "values" not in self._context:
            return _plots.segments(ax, TimeAxis(None, self.rows), self.distances, self.locations)
        return _draw(ax, self._context, self.rows, self.changes, self.columns)

    def _columns(self) -> dict[str, Any]:
        return {own.name: [getattr(change, own.name) for change in self.changes] for own in fields(Change)}

    def __repr__(self) -> str:
        return self._display().text()

    def _display(self) -> Display:
        count = len(self.changes)
        found = f"{count} change{'s' * (count > 1)}" if count else "no abrupt change"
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
        if count and not any(change.columns for change in self.changes):
            notes.append("sizes, columns and changes in a few columns are left out, as an accumulator keeps no columns")
        return Display(f"DAK detection on {self.rows} x {self.columns}: {found} (p = {self.p_value:.2g})",
                       self._table(), notes)

    def _table(self) -> dict[str, list[str]]:
        labels = self._context.get("labels")
        ends = range(self.rows) if labels is None or times_of(labels) is None else labels
        table = table_of_places(self.locations, self.labels)
        table["95% interval"] = [f"{plain(ends[change.low])} to {plain(ends[change.high])}" for change in self.changes]
        table["p"] = [f"{change.p_value:.2g}" for change in self.changes]
        table["kind"] = [_kind(change) for change in self.changes]
        if any(change.columns for change in self.changes):
            table["size"] = [f"{change.size:.2f}" for change in self.changes]
            table["columns"] = [listed(change.columns) for change in self.changes]
        return table


def _kind(change: Change) -> str:
    return change.kind + f" of {change.duration} rows" * (change.duration > 1) + ", gradual" * change.gradual


def _differ(locations: list[int], changes: list[Change]) -> bool:
    return len(locations) != len(changes) or any(
        not change.low <= location <= change.high for location, change in zip(locations, changes))


def _draw(ax: Any, context: dict[str, Any], rows: int, changes: list[Change], columns: int = 0) -> Any:
    time, is_heat_map = TimeAxis(context.get("labels"), rows), columns > _data_plots.MOST_SERIES
    if is_heat_map:
        names = context["names"]
        title = "the columns that changed most" if changes else f"{len(names)} of {columns} columns"
        _data_plots.heat_map(ax, time, np.column_stack(context["values"]), names, title)
    elif "values" in context:
        _data_plots.series(ax, time, np.column_stack(context["values"]), context["names"])
    else:
        ax.set(xlim=(0, rows), yticks=[])
    _data_plots.mark_changes(ax, time, [(change.location, change.low, change.high) for change in changes], is_heat_map)
    return ax
