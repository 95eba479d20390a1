"""What a monitor remembers of its rows, and checks of the next ones."""

import math
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from ._alignment import check_same_axes
from ._errors import DakError
from ._levels import Levels, check_new_levels
from ._names import Axes, builtin
from ._table import Table

_NO_COLUMN = object()


class RowLayout:
    """Enough to catch reordered columns, turned frames and other levels. Pickles hold these attributes by name."""

    _names: list[Any] | None = None
    _row_shape: tuple[int, ...] = ()
    _axes: Axes = None
    _levels: Levels | None = None  # None until a table with names is seen, and in what the first release pickled.

    def _remember(self, table: Table) -> None:
        if table.names is not None:
            self._names, self._levels = self._names or list(table.names), table.levels
        if len(self._row_shape) < 2:
            self._row_shape = _squeezed(table.row_shape)
        self._axes = self._axes or table.axes

    def _copy_layout(self, other: "RowLayout") -> None:
        self._names, self._row_shape = other._names, other._row_shape
        self._axes, self._levels = other._axes, other._levels

    def _in_order(self, row: Any) -> Any:
        """A dict's order says nothing, so it is given that of the columns."""
        if self._names is None or not isinstance(row, dict):
            return row
        return {name: row[name] for name in self._names if name in row} | row

    def _check_layout(self, table: Table, rows_seen: Callable[[], int]) -> None:
        """Refuse rows whose labels or shape show another order. A wrong length is the library's to refuse."""
        shape, known = _squeezed(table.row_shape), self._row_shape
        if len(shape) > 1 and len(known) > 1 and shape != known and math.prod(shape) == math.prod(known):
            raise DakError(f"a frame has shape {shape}, and the monitor's frames have shape {known}")
        check_same_axes(table.axes, self._axes)
        if self._names is not None and table.names is not None:
            _check_names(table.names, self._names)
        if len(table.levels) > len(self._levels or {}) and rows_seen():
            check_new_levels(table.levels, self._levels or {}, table.names, were_named=self._levels is not None)


def _squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(length for length in shape if length != 1)


def _check_names(names: Sequence[Any], known: list[Any]) -> None:
    for given, expected in zip_longest(names, known, fillvalue=_NO_COLUMN):
        if given != expected and repr(given) != repr(expected):
            found = "no column" if given is _NO_COLUMN else f"column {builtin(given)!r}"
            own = "no column" if expected is _NO_COLUMN else repr(builtin(expected))
            raise DakError(f"found {found} where the monitor has {own}; give the same columns in the same order")
