"""Users' data, as a matrix or as blocks of columns, with its labels."""

import math
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Names, as_array, builtin, column_title, is_readable, readable
from ._errors import DakError, DakTypeError
from ._frames import frame_values, warn_if_turned, warn_if_unordered
from ._progress import Meter

BLOCK_BYTES = 64 << 20


@dataclass(frozen=True)
class Table:
    """`values` is a readable matrix or, when `lazy`, the user's own array, to be read a block at a time."""

    values: Any
    row_shape: tuple[int, ...]
    lazy: bool = False
    labels: Names = None
    names: Names = None
    columns_before: int = 0

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        """Add the column's name to an error that gives its number."""
        place = re.search(r"at row \d+, column (\d+),", str(error)) if isinstance(error, DakError) else None
        if error is not None and place and self.names is not None and not self.lazy:
            column = int(place[1]) - 1 - self.columns_before
            error.args = (f"{error} (that is {column_title(self.names, column)})",)

    def label(self, location: int | None) -> Any:
        return None if self.labels is None or location is None else builtin(self.labels[location])

    def stand_in(self) -> NDArray[Any]:
        """One column of zeros. A rehearsal on it has bad options and row counts refused before hours of reading."""
        return np.broadcast_to(0.0, (self.values.shape[0], 1))

    def blocks(self) -> Iterator[NDArray[Any]]:
        """A lazy table's columns in order, a readable block at a time."""
        rows, width, *rest = self.values.shape
        step = max(1, BLOCK_BYTES // (8 * rows * math.prod(rest)))
        stored = (getattr(self.values, "chunks", None) or (1, 1))[1]
        step = step // stored * stored if isinstance(stored, int) and stored <= step else step
        meter = Meter("dakscan: reading")
        try:
            for start in range(0, width, step):
                yield flatten(_read_columns(self.values, start, min(start + step, width)))
                meter.show(min(1, (start + step) / width))
        finally:
            meter.clear()


def is_instance(x: Any, module: str, name: str) -> bool:
    """isinstance without the import: an object of a library that is not loaded cannot exist."""
    return isinstance(x, getattr(sys.modules.get(module), name, ()))


def is_dask(x: Any) -> bool:
    return is_instance(x, "dask.array", "Array")


def flatten(values: NDArray[Any], names: Names = None, stream: bool = False) -> NDArray[Any]:
    """A readable matrix with one row for each entry of the first axis."""
    return readable(values.reshape(len(values), math.prod(values.shape[1:])), names, stream)


def read_table(x: Any, *, whole: bool = False, stream: bool = False) -> Table:
    """Read observations. With `whole`, the result is never lazy."""
    if type(x) is np.ndarray and x.ndim == 2:
        return Table(readable(x, stream=stream), x.shape[1:])
    if is_instance(x, "dask.dataframe", "DataFrame"):
        x = x.compute()
    if is_instance(x, "pandas", "Series"):
        x = x.to_frame()
    if is_instance(x, "pandas", "DataFrame"):
        warn_if_unordered(x.index)
        if not stream:
            warn_if_turned(x)
        return Table(frame_values(x, stream), x.shape[1:], labels=x.index, names=x.columns)
    if is_instance(x, "xarray", "Dataset"):
        raise DakTypeError("an xarray Dataset holds several arrays; pass one of its variables")
    if is_instance(x, "xarray", "DataArray") and x.ndim:
        return _read_xarray(x, whole, stream)
    if not whole and _needs_blocks(x):
        return Table(x.reshape(x.shape[0], -1).tocsc() if _is_sparse(x) else x, tuple(x.shape[1:]), lazy=True)

    values = _dense(x)
    if values.ndim == 0:
        raise DakTypeError(f"the data must be an array or table with observations in rows, not {type(x).__name__}")
    names = getattr(x, "columns", None) if values.ndim == 2 else None
    names = names if isinstance(names, list) and all(isinstance(name, str) for name in names) else None
    return Table(flatten(values, names, stream), values.shape[1:] or (1,), names=names)


def read_row(row: Any) -> Table:
    """Read one observation of any shape. A data frame is taken as rows, so that a batch can be refused."""
    if is_instance(row, "pandas", "DataFrame"):
        return read_table(row, stream=True)
    if is_instance(row, "pandas", "Series"):
        return Table(frame_values(row.to_frame().T, stream=True), row.shape, names=row.index)
    values = _dense(row)
    names = row.indexes.get(row.dims[0]) if is_instance(row, "xarray", "DataArray") and row.ndim == 1 else None
    return Table(readable(values.reshape(1, -1), names, stream=True), values.shape or (1,), names=names)


def _read_xarray(x: Any, whole: bool, stream: bool) -> Table:
    x = x.transpose("time", ...) if "time" in x.dims else x
    labels = x.indexes.get(x.dims[0])
    if labels is not None:
        warn_if_unordered(labels)
    names = x.indexes.get(x.dims[1]) if x.ndim == 2 else None
    return replace(read_table(x.data, whole=whole, stream=stream), labels=labels, names=names)


def _is_sparse(x: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(x))


def _dense(x: Any) -> NDArray[Any]:
    return as_array(x.toarray() if _is_sparse(x) else x.compute() if is_dask(x) else x)


def _read_columns(x: Any, start: int, stop: int) -> NDArray[Any]:
    if is_instance(x, "h5py", "Dataset") and x.dtype.kind in "fiub":
        # Ten times as fast as slicing, for a dataset stored row by row.
        block = np.empty((len(x), stop - start, *x.shape[2:]), x.dtype)
        x.read_direct(block, np.s_[:, start:stop])
        return block
    return _dense(x[:, start:stop])


def _needs_blocks(x: Any) -> bool:
    shape = getattr(x, "shape", None) or ()
    if is_dask(x):
        if any(math.isnan(length) for length in shape):
            raise DakError("the Dask array's shape is unknown; call compute_chunk_sizes() first")
        return len(shape) >= 2 and 0 not in shape
    if len(shape) < 2 or 8 * math.prod(shape) <= BLOCK_BYTES:
        return False
    if isinstance(x, np.memmap):
        # The system pages a mapping in and out, so one that needs no conversion is read in place.
        return not (is_readable(x.dtype) and (x.ndim == 2 or x.flags.c_contiguous))
    return _is_sparse(x) or hasattr(x, "chunks")
