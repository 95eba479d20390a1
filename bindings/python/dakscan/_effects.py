"""What the changes of a detection did to each column, in the data's units."""

import ctypes
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._arrays import view
from ._display import MOST_ROWS, Display, number
from ._layout import read_field
from ._library import produce
from ._names import plain
from ._options import options
from ._record import Record

_SERIAL = {name: code for code, name in _structs.SERIAL.items()}
_KINDS = {name: code for code, name in _structs.KIND.items()}


class Rows(Record):
    """A result whose fields are the columns of a table. Those that are None are left out of it."""

    def _columns(self) -> dict[str, Any]:
        return {own.name: cells for own in fields(self) if (cells := getattr(self, own.name)) is not None}

    def __len__(self) -> int:
        return len(next(iter(self._columns().values())))

    def __repr__(self) -> str:
        return self._display().text()


@dataclass(frozen=True, eq=False, repr=False)
class Effects(Rows):
    """One entry for each change and column, change by change and the clearest column first.

    `before` and `after` are the levels on the two sides of the change, without noise or season. Their `difference` has
    a 95% interval, and `percent` is NaN unless the level was clearly away from zero. Slopes are for each row, or each
    usual step of the times. `spread_ratio` is after over before. `q_value` holds the false discovery rate among the
    columns.
    """

    location: NDArray[np.int64]
    label: list[Any]
    column: list[Any]
    before: NDArray[np.float64]
    after: NDArray[np.float64]
    difference: NDArray[np.float64]
    difference_low: NDArray[np.float64]
    difference_high: NDArray[np.float64]
    percent: NDArray[np.float64]
    slope_before: NDArray[np.float64]
    slope_after: NDArray[np.float64]
    spread_ratio: NDArray[np.float64]
    q_value: NDArray[np.float64]

    def _display(self) -> Display:
        # Each change shows its clearest columns.
        firsts = np.unique(self.location, return_index=True)[1]
        ranks = np.arange(len(self)) - np.repeat(firsts, np.diff([*firsts, len(self)]))
        shown = np.sort(np.argsort(ranks, kind="stable")[:MOST_ROWS])
        table = {"after row": [str(self.location[k]) for k in shown],
                 "next row": [plain(self.label[k]) for k in shown if self.label[k] is not None],
                 "column": [plain(self.column[k]) for k in shown],
                 "effect": [self._context["summaries"][k] for k in shown],
                 "difference": [number(self.difference[k]) for k in shown],
                 "95% interval": [f"{number(self.difference_low[k])} to {number(self.difference_high[k])}"
                                  for k in shown],
                 "q": [f"{self.q_value[k]:.2g}" for k in shown]}
        return Display(f"DAK effects of {len(firsts)} change{'s' * (len(firsts) != 1)}", table,
                       self._context["notes"], len(self))


@dataclass(frozen=True, eq=False, repr=False)
class Segments(Rows):
    """One entry for each segment and column. A segment is the `rows` of ``x[start:end]``.

    `level` is the mean of its fitted level, `slope` is for each row or each usual step of the times, and `spread` is
    the standard deviation of its noise. If the rows have labels, the last two fields are those of its first and last.
    """

    start: NDArray[np.int64]
    end: NDArray[np.int64]
    rows: NDArray[np.int64]
    column: list[Any]
    level: NDArray[np.float64]
    slope: NDArray[np.float64]
    spread: NDArray[np.float64]
    start_label: list[Any] | None
    end_label: list[Any] | None

    def _display(self) -> Display:
        table = {name.replace("_", " "): [number(cell) if name in ("level", "slope", "spread") else plain(cell)
                                          for cell in cells[:MOST_ROWS]] for name, cells in self._columns().items()}
        return Display("DAK segments", table, self._context["notes"], len(self))


def estimate(found: Any, values: NDArray[Any], design: dict[str, Any], part: str) -> Any:
    """One `part` of the library's result for these columns of a Detection's data."""
    changes = (_structs.Change * len(found.changes))()
    for raw, change in zip(changes, found.changes):
        raw.location, raw.duration, raw.p_value = change.location, change.duration, change.p_value
        raw.description.kind = _KINDS[change.kind]
    periods = np.array(found.periods, float)
    given = _structs.Detect(rows=found.rows, columns=found.columns, serial=_SERIAL[found.serial], count=len(changes),
                            changes=ctypes.addressof(changes), period_count=len(periods), periods=periods.ctypes.data)
    return produce("dak_detect_effects", _structs.Effects, view(values), ctypes.byref(given), options(**design),
                   read=lambda raw: read_field(raw, part))


def as_columns(records: list[dict[str, Any]], struct: Any) -> dict[str, Any]:
    """Numbers become arrays, and words lists."""
    types = {"whole": np.int64, "real": np.float64}
    cells = {field.name: [record[field.name] for record in records] for field in struct.shown}
    return cells | {field.name: np.array(cells[field.name], types[field.kind]) for field in struct.shown
                    if field.kind in tuple(types)}
