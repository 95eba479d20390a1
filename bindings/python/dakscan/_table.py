"""Users' data, as a matrix or as blocks of columns, with its labels.

All of it takes one road, and no stage calls an earlier one: `_readers` recognises the kind of object and gives raw
values and labels, `_label_checks` judges the labels, `_levels` and `_arrays` make the values readable by the library,
and `_value_checks` judges those.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _label_checks, _value_checks
from ._arrays import flatten, join_groups, readable
from ._block_reader import BlockReader
from ._date_column import take_date_column, take_times
from ._errors import DakError, DakTypeError
from ._levels import Known, Levels, recode_cells, recode_frame
from ._long_format import pivot_advice
from ._names import Axes, Names, builtin, column_title
from ._raw import Frame, Need, Raw, Store, Wrapped
from ._readers import recognise
from ._times import Times, given_times, times_of


class Use(Enum):
    SERIES = "rows in time order, each taken by itself"
    POOLED = "rows in time order, of which those that share a time will be taken together"
    STREAM = "rows that a monitor puts in order"
    GROUP = "one of two groups, whose columns may well be times"


@dataclass(frozen=True)
class Table:
    """`values` is a readable matrix or, when `lazy`, the user's own array, to be read a block at a time."""

    values: Any
    row_shape: tuple[int, ...]
    labels: Names = None
    names: Names = None
    axes: Axes = None
    date_column: int | None = None
    times: Times | None = None
    levels: Levels = field(default_factory=dict)
    reader: BlockReader | None = None
    as_read: Raw | None = None

    @property
    def lazy(self) -> bool:
        return self.reader is not None

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        """Add the column's name to an error that has its number, and a pivot to one about too many rows."""
        if isinstance(error, DakError) and error._is_over_limit and self.as_read is not None:
            _advise_pivot(error, self.as_read)
        if isinstance(error, DakError) and error.column is not None and self.names is not None and not self.lazy:
            error.args = (f"{error} (that is {column_title(self.names, error.column)})",)
            error.column += self.date_column is not None and self.date_column <= error.column

    def label(self, location: int | None) -> Any:
        return None if self.labels is None or location is None else builtin(self.labels[location])

    def blocks(self) -> Iterator[NDArray[Any]]:
        """A lazy table's columns in order, a readable block at a time."""
        assert self.reader is not None
        return map(flatten, self.reader.blocks())

    def loaded(self) -> "Table":
        return self if self.reader is None else replace(self, values=flatten(self.reader.whole()), reader=None)


def read_table(x: Any, *, whole: bool = False, stream: bool = False, use: Use = Use.SERIES,
               levels: Known = None, time: Any = None) -> Table:
    """Read observations. With `whole`, the result is never lazy. `levels` are those of earlier rows."""
    if type(x) is np.ndarray and x.ndim == 2 and not levels and time is None:
        # The commonest input has nothing to recognise and no labels to check.
        return Table(readable(x, stream=stream), x.shape[1:])
    need = Need.WHOLE if whole else Need.BLOCKS
    as_read = recognise(x, need)
    raw = take_date_column(as_read) if time is None else take_times(as_read, time)
    # A batch of a stream may have one row, or none.
    times = times_of(raw.labels) if time is None or use is Use.STREAM else given_times(raw.labels)
    check_labels(raw, times, use, as_read)
    try:
        table = convert(x, raw, need, stream, levels)
    except DakTypeError as error:
        _advise_pivot(error, as_read)
        raise
    check_values(table, as_read)
    return replace(table, times=times, as_read=as_read)


def check_values(table: Table, as_read: Raw | None) -> None:
    """Without `as_read`, no pivot is advised."""
    if table.names is not None and not table.lazy:
        if columns := _value_checks.columns_like_time(table.values, table.names):
            _value_checks.warn_of_columns_like_time(columns, table.names, as_read and pivot_advice(as_read))


def _advise_pivot(error: DakError, as_read: Raw) -> None:
    if advice := pivot_advice(as_read):
        error.args = (f"{error}; but {advice}",)


def read_row(row: Any, levels: Known = None) -> Table:
    """Read one observation of any shape. A data frame is taken as rows, so that a batch can be refused."""
    return convert(row, take_date_column(recognise(row, Need.ROW)), Need.ROW, True, levels)


def check_labels(raw: Raw, times: Times | None, use: Use, as_read: Raw) -> None:
    if isinstance(raw.values, Frame):
        _label_checks.refuse_misread_file(raw.values, raw.labels, raw.names)
    _label_checks.warn_of_total(raw.labels)
    if times is not None:
        if use is not Use.STREAM:
            _label_checks.warn_of_order(times, raw.labels, as_read)
        if use is not Use.POOLED:
            _label_checks.warn_of_repeats(times, as_read)
    if use is not Use.GROUP:
        _label_checks.warn_if_turned(raw.names, raw.axes, times)


def convert(x: Any, raw: Raw, need: Need = Need.WHOLE, stream: bool = False, levels: Known = None) -> Table:
    levels = levels(raw.names) if callable(levels) else levels or {}
    values, names, fill_values, reader = raw.values, raw.names, raw.fill_values, None
    while isinstance(values, Wrapped):
        inner = recognise(values.open(), need)
        values, fill_values = inner.values, fill_values + inner.fill_values

    if isinstance(values, Store):
        matrix, shape, reader = values.array, tuple(values.array.shape[1:]), BlockReader(values, fill_values)
    elif isinstance(values, Frame):
        frame, levels = recode_frame(values, names, levels)
        matrix, shape = join_groups(frame, names, stream), values.shape[1:]
    elif values.ndim == 0 and need is not Need.ROW:
        raise DakTypeError(f"the data must be an array or table with observations in rows, not {type(x).__name__}")
    else:
        _value_checks.warn_of_fill_values(values, fill_values)
        rows = values[None] if need is Need.ROW else values
        shape = rows.shape[1:] or (1,)
        if levels and len(rows):
            rows = rows.reshape(len(rows), -1)
            rows = recode_cells(rows, range(rows.shape[1]), names, levels)
        matrix = flatten(rows, names, stream)
    return Table(matrix, shape, raw.labels, names, raw.axes, raw.date_column, levels=levels, reader=reader)
