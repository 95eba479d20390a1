"""Users' data, as a matrix or as blocks of columns, with its labels.

All of it takes one road, and no stage calls an earlier one: `_readers` recognises the kind of object and gives raw
values and labels, `_label_checks` judges the labels, and `_arrays` makes the values readable by the library.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import flatten, join_groups, readable
from ._blocks import columns_per_block
from ._errors import DakError, DakTypeError
from ._label_checks import check_labels
from ._names import Names, builtin, column_title
from ._progress import Meter
from ._raw import Frame, Need, Store, Wrapped
from ._readers import recognise


@dataclass(frozen=True)
class Table:
    """`values` is a readable matrix or, when `lazy`, the user's own array, to be read a block at a time."""

    values: Any
    row_shape: tuple[int, ...]
    labels: Names = None
    names: Names = None
    read_columns: Callable[[Any, int, int], NDArray[Any]] | None = None

    @property
    def lazy(self) -> bool:
        return self.read_columns is not None

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        """Add the column's name to an error that has its number."""
        if isinstance(error, DakError) and error.column is not None and self.names is not None and not self.lazy:
            error.args = (f"{error} (that is {column_title(self.names, error.column)})",)

    def label(self, location: int | None) -> Any:
        return None if self.labels is None or location is None else builtin(self.labels[location])

    def blocks(self) -> Iterator[NDArray[Any]]:
        """A lazy table's columns in order, a readable block at a time."""
        assert self.read_columns is not None
        width, step = self.values.shape[1], columns_per_block(self.values)
        meter = Meter("dakscan: reading")
        try:
            for start in range(0, width, step):
                yield flatten(self.read_columns(self.values, start, min(start + step, width)))
                meter.show(min(1, (start + step) / width))
        finally:
            meter.clear()


def read_table(x: Any, *, whole: bool = False, stream: bool = False) -> Table:
    """Read observations. With `whole`, the result is never lazy."""
    if type(x) is np.ndarray and x.ndim == 2:
        # The commonest input has nothing to recognise and no labels to check.
        return Table(readable(x, stream=stream), x.shape[1:])
    return _read(x, Need.WHOLE if whole else Need.BLOCKS, stream)


def read_row(row: Any) -> Table:
    """Read one observation of any shape. A data frame is taken as rows, so that a batch can be refused."""
    return _read(row, Need.ROW, stream=True)


def _read(x: Any, need: Need, stream: bool) -> Table:
    raw = recognise(x, need)
    check_labels(raw, stream)

    values, labels, names = raw
    names_in_errors = names
    while isinstance(values, Wrapped):
        values, _, names_in_errors = recognise(values.open(), need)

    if isinstance(values, Store):
        return Table(values.array, values.row_shape, labels, names, values.read_columns)
    if isinstance(values, Frame):
        return Table(join_groups(values, stream), values.shape[1:], labels, names)
    if need is Need.ROW:
        return Table(readable(values.reshape(1, -1), names_in_errors, stream), values.shape or (1,), labels, names)
    if values.ndim == 0:
        raise DakTypeError(f"the data must be an array or table with observations in rows, not {type(x).__name__}")
    return Table(flatten(values, names_in_errors, stream), values.shape[1:] or (1,), labels, names)
