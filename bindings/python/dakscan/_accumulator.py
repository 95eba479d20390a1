"""Pair sums over blocks of columns."""

import ctypes
import math
from functools import partial
from typing import Any

from . import _structs
from ._alignment import check_same_rows
from ._arrays import view
from ._dask import reduce_blocks
from ._errors import DakError, DakTypeError
from ._library import call, produce
from ._options import options
from ._readers.kinds import is_dask
from ._stored import Handle, Stored
from ._table import Table, read_table


class Accumulator(Stored):
    """The N x N pair sums of data that arrives a block of columns at a time.

    Pass it to :func:`scan`, :func:`test`, :func:`segment` or :func:`confidence_set` in place of the data. The
    result has the bits that the whole matrix would give, whatever the blocks and their order, unless an
    :class:`UnevenGapsWarning` says otherwise. :func:`detect` takes it too, and leaves out what needs the columns.
    """

    _kind = "accumulator"
    _labels: list[Any] | None = None

    def __init__(self, *, ties: str = "midrank", nan_policy: str = "raise") -> None:
        self._open = Handle(self._kind, "dak_accumulator_create", options(ties=ties, nan_policy=nan_policy))

    @property
    def rows(self) -> int:
        return int(self._describe()["rows"])

    @property
    def columns(self) -> int:
        return int(self._describe()["columns"])

    @property
    def ties(self) -> str:
        return str(self._describe()["ties"])

    @property
    def nan_policy(self) -> str:
        return str(self._describe()["nan_policy"])

    def add(self, block: Any, *, threads: int | None = None) -> "Accumulator":
        """Add columns that hold all the rows, and return self. A refused block changes nothing.

        Rows are matched by place. Labels that show them to be in another order are refused.
        """
        with read_table(block) as table:
            labels = check_same_rows(table.labels, self._labels)
            if table.lazy:
                check_blocks("scan", table, options(threads=threads), self._handle)
                self.merge(accumulate(table, self.ties, self.nan_policy, threads))
            else:
                call("dak_accumulator_add", self._handle, view(table.values), options(threads=threads))
        self._labels = labels
        return self

    def merge(self, other: "Accumulator") -> "Accumulator":
        """Add another accumulator's columns, and return self."""
        if not isinstance(other, Accumulator):
            raise DakTypeError(f"other must be an Accumulator, not {type(other).__name__}")
        labels = check_same_rows(other._labels, self._labels)
        call("dak_accumulator_merge", self._handle, other._handle)
        self._labels = labels
        return self

    def __repr__(self) -> str:
        return "Accumulator (closed)" if self._open is None else f"Accumulator of {self.rows} x {self.columns}"

    def _describe(self) -> Any:
        return produce("dak_accumulator_describe", _structs.AccumulatorInfo, self._handle)


def check_blocks(function: str, table: Table, chosen: Any, accumulator: Handle | None = None) -> None:
    """Have bad options and shapes refused before hours of reading."""
    rows, columns = ctypes.c_int64(table.values.shape[0]), ctypes.c_int64(math.prod(table.row_shape))
    call("dak_check_blocks", function.encode(), rows, columns, accumulator, chosen)


def accumulate(table: Table, ties: str, nan_policy: str, threads: int | None) -> Accumulator:
    total = Accumulator(ties=ties, nan_policy=nan_policy)
    if is_dask(table.values):
        # Dask already runs a task on each core.
        add = partial(_sum_block, ties=ties, nan_policy=nan_policy, threads=1 if threads is None else threads)
        return Accumulator.from_bytes(reduce_blocks(table.values, add, _merge))
    for block in table.blocks():
        try:
            total.add(block, threads=threads)
        except DakError as error:
            if error.column is not None:
                error.column += total.columns
            raise
        del block  # Or it would stay in memory while the next is read.
    return total


# Tasks pass bytes, so none can alter the input of a task that has to be run again.
def _sum_block(block: Any, ties: str, nan_policy: str, threads: int) -> bytes:
    return Accumulator(ties=ties, nan_policy=nan_policy).add(block, threads=threads).to_bytes()


def _merge(first: bytes, *others: bytes) -> bytes:
    total = Accumulator.from_bytes(first)
    for other in others:
        total.merge(Accumulator.from_bytes(other))
    return total.to_bytes()
