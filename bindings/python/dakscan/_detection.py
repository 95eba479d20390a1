"""What :func:`detect` returns."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._record import Record, listed

_MOST_SHOWN = 20


@dataclass(frozen=True, eq=False, repr=False)
class Change(Record):
    """An abrupt change after `location` rows, judged between its neighbours.

    `label` is the index value of the next row. `low` and `high` end a 95% interval for the location. `columns` are up
    to five that carry the change, the strongest first, by name or by index. `kind` is what changed: "level",
    "spread", "dependence", "few_columns" or else "distribution". `size` is how far those columns separate the two
    sides: 1 if the sides do not overlap, and for a shift about |P(after > before) - P(after < before)|. For dependence
    it is the root mean square change in their correlations with the other columns.
    """

    location: int
    label: Any
    p_value: float
    low: int
    high: int
    kind: str
    size: float
    columns: list[Any]


@dataclass(frozen=True, eq=False, repr=False)
class Detection(Record):
    """The `changes` in a series, with their `locations` and `labels`.

    `p_value` is that of no change at all. `serial` says whether the rows were taken as "independent" or "dependent",
    and `drifts` whether they move slowly apart from the changes. `outliers` are lone wild rows, counting from 0.
    `distances` is the pair matrix D, averaged down to 512 x 512 for longer data.
    """

    rows: int
    columns: int
    locations: list[int]
    labels: list[Any] | None
    changes: list[Change]
    p_value: float
    serial: str
    drifts: bool
    outliers: list[int]
    distances: NDArray[np.float64]

    def plot(self, ax: Any = None) -> Any:
        """Draw the segments over a heat map of D on a matplotlib Axes, and return it."""
        return _plots.segments(ax, self.distances, [0, *self.locations, self.rows])

    def _columns(self) -> dict[str, Any]:
        return {field.name: [getattr(change, field.name) for change in self.changes] for field in fields(Change)}

    def __repr__(self) -> str:
        count = len(self.changes)
        found = f"{count} change{'s' * (count > 1)}" if count else "no abrupt change"
        law = "exact" if self.serial == "independent" else "approximate"
        lines = [f"DAK detection on {self.rows} x {self.columns}: {found} (p = {self.p_value:.2g})",
                 *self._table(), f"rows are {self.serial}, so p-values are {law}"]
        if self.drifts:
            lines.append("the rows drift, and gradual movement is not counted as a change")
        if self.outliers:
            lines.append(f"outlying rows, counting from 0: {listed(self.outliers)}")
        if count and not any(change.columns for change in self.changes):
            lines.append("sizes, columns and changes in a few columns are left out, as an accumulator keeps no columns")
        return "\n  ".join(lines)

    def _table(self) -> list[str]:
        shown = self.changes[:_MOST_SHOWN]
        if not shown:
            return []
        table = {"after row": [str(change.location) for change in shown]}
        if self.labels is not None:
            table["next row"] = [str(change.label) for change in shown]
        table["95% interval"] = [f"{change.low} to {change.high}" for change in shown]
        table["p"] = [f"{change.p_value:.2g}" for change in shown]
        table["kind"] = [change.kind for change in shown]
        if any(change.columns for change in shown):
            table["size"] = [f"{change.size:.2f}" for change in shown]
            table["columns"] = [listed(change.columns) for change in shown]
        padded = [[cell.ljust(max(map(len, [title, *cells]))) for cell in [title, *cells]]
                  for title, cells in table.items()]
        lines = ["  ".join(cells).rstrip() for cells in zip(*padded)]
        return lines + [f"... and {len(self.changes) - len(shown)} more"] * (len(self.changes) > len(shown))
