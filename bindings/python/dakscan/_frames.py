"""Reads pandas data frames column by column, refusing what is not a measurement."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import builtin, readable
from ._errors import DakError, DakTypeError, TimeOrderWarning, TransposedWarning, warn


def frame_values(frame: Any, stream: bool) -> NDArray[Any]:
    _refuse_misread_file(frame)
    positions: dict[Any, list[int]] = {}
    for position, dtype in enumerate(frame.dtypes):
        # Categoricals with the same labels in another order compare equal, so each goes alone.
        positions.setdefault(position if hasattr(dtype, "categories") else dtype, []).append(position)
    if len(positions) == 1:
        return readable(_cells(frame), frame.columns, stream)

    values = np.empty(frame.shape, order="F")
    for columns in positions.values():
        part = frame.iloc[:, columns]
        cells = _cells(part)
        if cells.dtype.kind in "iu" and cells.size and max(int(cells.max()), -int(cells.min())) > 2 ** 53:
            cells = cells.astype(object)
        values[:, columns] = readable(cells, part.columns, stream)
    return values


def _cells(frame: Any) -> NDArray[Any]:
    """The cells of columns that share a dtype."""
    dtype, name = frame.dtypes.iloc[0], builtin(frame.columns[0])
    if hasattr(dtype, "categories"):
        if not dtype.ordered:
            raise DakTypeError(
                f"column {name!r} is an unordered categorical; give it an order with cat.as_ordered(), "
                f"or make it the index with set_index({name!r})")
        codes = frame.iloc[:, 0].cat.codes.to_numpy()
        return np.where(codes < 0, np.nan, codes)[:, None]
    if dtype.kind in "Mm":
        raise DakTypeError(f"column {name!r} holds dates or times; make it the index with set_index({name!r})")
    if dtype.kind == "c":
        raise DakTypeError(f"column {name!r} holds complex numbers, which have no order")
    if isinstance(dtype, np.dtype) or hasattr(dtype, "fill_value"):
        return np.asarray(frame.to_numpy())
    if dtype.kind in "fiub":
        doubles = np.asarray(frame.astype(np.float64).to_numpy())
        if dtype.kind == "f" or not (np.abs(doubles) >= 2.0 ** 53).any():
            return doubles
    return np.asarray(frame.astype(object).to_numpy())


def _refuse_misread_file(frame: Any) -> None:
    """Catch the two misreads that leave numbers behind."""
    if frame.shape[1] == 0 or len(frame) < 2:
        return
    name = frame.columns[0]
    if isinstance(name, str) and (";" in name or "\t" in name):
        if frame.shape[1] == 1 or any(mark in str(frame.index[0]) for mark in (";", "\\t", "\t")):
            raise DakError(
                f"column {name!r} looks like a whole header line, so the cells are shifted; "
                "read the file with sep=';' (and decimal=',') or sep='\\t'")
    if isinstance(name, str) and name == "Unnamed: 0" and frame.dtypes.iloc[0].kind in "iuf":
        raise DakError(f"column {name!r} looks like a saved index; read the file with index_col=0, or rename it")


def _is_dated(index: Any) -> bool:
    kind = index.inferred_type
    if kind == "string":
        return bool(index.str.match(r"\d{4}-\d\d-\d\d").all())
    if kind in ("integer", "floating"):
        return str(index.name).lower() in ("time", "year", "day", "date")
    return bool(kind.startswith(("date", "time", "period")))


def warn_if_turned(frame: Any) -> None:
    if frame.shape[1] > 1 and _is_dated(frame.columns) and not _is_dated(frame.index):
        warn("the columns are labelled by time and the rows are not; rows must be observations in time order, "
             "so transpose the data", TransposedWarning)


def warn_if_unordered(index: Any) -> None:
    if _is_dated(index) and not index.is_monotonic_increasing:
        warn("the time index is out of order, and rows are read as they stand; sort them first, as with sort_index()",
             TimeOrderWarning)
