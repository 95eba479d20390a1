"""Turns raw values into a matrix that the library reads, with no value reordered and no tie invented."""

import ctypes
import decimal
import math
import numbers
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._errors import DakError, DakTypeError
from ._names import Names, builtin, column_title
from ._raw import Frame, Kind
from ._refusals import not_numeric, wrong_kind

_CODES = {np.dtype(name): code for code, name in _structs.TYPE.items() if name in np.sctypeDict}
_CODES[np.dtype(bool)] = _CODES[np.dtype("u1")]


def is_readable(dtype: np.dtype[Any]) -> bool:
    return dtype in _CODES


def view(values: NDArray[Any]) -> Any:
    """A pointer to a dak_matrix over a readable 2-D array, which it keeps alive."""
    matrix = _structs.Matrix(values.ctypes.data, _CODES[values.dtype], *values.shape, *values.strides)
    matrix.owner = values
    return ctypes.byref(matrix)


def flatten(values: NDArray[Any], names: Names = None, stream: bool = False) -> NDArray[Any]:
    """A readable matrix with one row for each entry of the first axis."""
    return readable(values.reshape(len(values), math.prod(values.shape[1:])), names, stream)


def join_groups(frame: Frame, names: Names, stream: bool) -> NDArray[Any]:
    """A frame as one readable matrix. Columns that all share a readable type are not copied."""
    for group in frame.groups:
        if group.kind in (Kind.UNORDERED, Kind.DATES, Kind.DURATIONS):
            raise wrong_kind(group.kind, group.positions[0] if names is None else builtin(names[group.positions[0]]))
    if len(frame.groups) == 1:
        return readable(frame.read_cells(frame.groups[0].positions), names, stream)

    values, titles = np.empty(frame.shape, order="F"), list(range(frame.shape[1]) if names is None else names)
    for group in frame.groups:
        cells = frame.read_cells(group.positions)
        if cells.dtype.kind in "iu" and cells.size and max(int(cells.max()), -int(cells.min())) > 2 ** 53:
            # Readable as they are, they would be rounded on the way into a matrix of float64.
            cells = cells.astype(object)
        values[:, group.positions] = readable(cells, [titles[position] for position in group.positions], stream)
    return values


def readable(values: NDArray[Any], names: Names = None, stream: bool = False) -> NDArray[Any]:
    """A 2-D array of a type that the library reads, with NaN for missing. It is not copied if it is one already.

    Values too fine for float64 are replaced by their order, which is all that the scan uses. Rows of a `stream`
    are compared with later ones, so there such values are refused.
    """
    if type(values) is np.ndarray and values.dtype in _CODES:
        return values
    missing = np.asarray(values.dtype.names is None and getattr(values, "mask", False), dtype=bool)
    values, kind = np.asarray(values), values.dtype.kind
    if kind == "O":
        values = _numbers(np.where(missing, np.array(None), values), names)
    elif kind == "c":
        raise DakTypeError("complex numbers have no order; pass their real and imaginary parts, or their moduli")
    elif kind not in "fiub":
        raise DakTypeError(
            f"the data has dtype {values.dtype}, and real numbers are needed; "
            "dates and text belong in the index of a pandas DataFrame")
    elif not missing.any() and values.dtype.newbyteorder("=") in _CODES:
        return values.astype(values.dtype.newbyteorder("="), copy=False)
    return _doubles(values, np.broadcast_to(missing, values.shape), names, stream)


def _doubles(values: NDArray[Any], missing: NDArray[np.bool_], names: Names, stream: bool) -> NDArray[np.float64]:
    with np.errstate(over="ignore"):
        doubles = _objects_to_doubles(values) if values.dtype.kind == "O" else values.astype(np.float64)
    doubles[missing] = np.nan
    observed = ~np.isnan(doubles)
    if values.dtype.kind in "iu":
        rounded = np.abs(doubles) >= 2.0 ** 53
        rounded[rounded] = values[rounded].astype(object) != doubles[rounded].astype(object)
    else:
        rounded = observed & (values != doubles)
    for column in np.flatnonzero(rounded.any(axis=0)):
        if stream:
            raise DakError(
                f"{column_title(names, column)} has values that float64 cannot hold exactly, as it must here; "
                "subtract an offset, or round them with astype(float)")
        rows = observed[:, column]
        doubles[rows, column] = np.unique(values[rows, column], return_inverse=True)[1]
    return doubles


def _objects_to_doubles(values: NDArray[Any]) -> NDArray[np.float64]:
    def convert(cell: Any) -> float:
        try:
            return float(cell)
        except OverflowError:
            return np.inf
    return np.array([convert(cell) for cell in values.flat], dtype=np.float64).reshape(values.shape)


def _numbers(cells: NDArray[Any], names: Names) -> NDArray[Any]:
    """Python numbers, which compare exactly, with NaN for missing."""
    pandas_missing = getattr(sys.modules.get("pandas"), "NA", None)
    for (row, column), cell in np.ndenumerate(cells):
        if cell is None or cell is pandas_missing or cell is np.ma.masked:
            cells[row, column] = np.nan
        elif isinstance(cell, (np.integer, np.floating, np.bool_)) and not isinstance(cell, np.timedelta64):
            cells[row, column] = cell.item()
        elif isinstance(cell, np.generic) or not isinstance(cell, (numbers.Real, decimal.Decimal)):
            raise not_numeric(column_title(names, column), list(cells[:, column]), cell)
    return cells
