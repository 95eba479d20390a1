"""Checks of a monitor's rows that the library cannot make: the shape of a frame, and the order of its pixels."""

import math

from ._alignment import check_same_axes
from ._errors import DakError
from ._names import Axes
from ._table import Table


class RowLayout:
    """Pickles hold these attributes by name."""

    _row_shape: tuple[int, ...] = ()
    _axes: Axes = None

    def _remember(self, table: Table) -> None:
        if len(self._row_shape) < 2:
            self._row_shape = squeezed(table.row_shape)
        self._axes = self._axes or table.axes

    def _copy_layout(self, other: "RowLayout") -> None:
        self._row_shape, self._axes = other._row_shape, other._axes

    def _check_layout(self, table: Table) -> None:
        """A wrong length is the library's to refuse."""
        shape, known = squeezed(table.row_shape), self._row_shape
        if len(shape) > 1 and len(known) > 1 and shape != known and math.prod(shape) == math.prod(known):
            raise DakError(f"a frame has shape {shape}, and the monitor's frames have shape {known}")
        check_same_axes(table.axes, self._axes)


def squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(length for length in shape if length != 1)
