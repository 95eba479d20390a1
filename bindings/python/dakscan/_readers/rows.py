"""Readers of a dict as one row, and of a list of rows that have labels of their own, by which they are aligned."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._alignment import Match, as_keys, match
from .._errors import DakError, MisreadTableWarning, warn
from .._names import is_date
from .._raw import Frame, Group, Kind, Need, Raw
from .arrays import as_array, as_cells, is_listed
from .kinds import is_instance
from .labelled import coordinates

_Axes = dict[Any, list[Any] | None]


def cells_as_rows(cells: NDArray[Any]) -> Frame:
    kind = Kind.NUMBERS if cells.dtype.kind in "fiub" else Kind.OBJECTS
    groups = [Group(kind, list(range(cells.shape[1])))] if cells.shape[1] else []
    return Frame((len(cells), cells.shape[1]), groups, lambda positions: cells[:, positions],
                 lambda position: list(cells[:, position]))


def read_dict(x: Any, need: Need) -> Raw | None:
    if need is not Need.ROW or not isinstance(x, Mapping) or is_instance(x, "xarray", "Dataset"):
        return None
    return Raw(cells_as_rows(_cells(x)[None]), names=list(x))


def read_labelled_rows(x: Any, need: Need) -> Raw | None:
    if need is Need.ROW or not is_listed(x) or len(x) == 0 or not all(map(_is_labelled, x)):
        return None
    first, unmatched = _axes(x[0]), set[Match]()
    values = as_array([_aligned(row, number, first, unmatched) for number, row in enumerate(x, 1)])
    if Match.SHIFTED in unmatched:
        warn("the rows share only some of their labels, and not in the same places, so they are matched by place; "
             "if the labels name the columns, join the rows by them first, as pandas.DataFrame(rows) does",
             MisreadTableWarning)
    stamps = [getattr(row, "name", None) for row in x]
    labels = stamps if all(map(is_date, stamps)) else None
    names = None if unmatched or values.ndim != 2 else next(iter(first.values()))
    if names is None:
        return Raw(values, labels, axes=None if unmatched or values.ndim < 3 else first)
    if values.dtype.kind != "O":
        return Raw(values, labels, names)
    return Raw(cells_as_rows(getattr(np.ma, "filled")(values, np.nan)), labels, names)


def _is_labelled(row: Any) -> bool:
    return (isinstance(row, dict) or is_instance(row, "pandas", "Series") or is_instance(row, "pandas", "DataFrame")
            or is_instance(row, "xarray", "DataArray"))


def _axes(row: Any) -> _Axes:
    if isinstance(row, dict):
        return {0: list(row)}
    if is_instance(row, "xarray", "DataArray"):
        return coordinates(row, row.dims)
    return {place: as_keys(labels) for place, labels in enumerate(row.axes)}


def _cells(row: Any) -> NDArray[Any]:
    return as_cells(row.values()) if isinstance(row, Mapping) else as_array(row)


def _aligned(row: Any, number: int, first: _Axes, unmatched: set[Match]) -> NDArray[Any]:
    """The row's cells in the order of the first row's labels. How its labels fail to match is added to a set."""
    cells, own = _cells(row), _axes(row)
    if own.keys() == first.keys():
        cells, own = cells.transpose([list(own).index(dim) for dim in first]), {dim: own[dim] for dim in first}
    for axis, (given, known) in enumerate(zip(own.values(), first.values())):
        if given is None or known is None:
            continue
        found = match(given, known)
        if found is Match.REORDERED and len(set(given)) == len(given):
            places = {label: place for place, label in enumerate(given)}
            cells = cells.take([places[label] for label in known], axis)
        elif found is Match.REORDERED or (found is not Match.SAME and isinstance(row, dict)):
            raise DakError(f"the labels of row {number} cannot be aligned with those of the first; give every row "
                           "the same ones, each once")
        elif found is not Match.SAME:
            unmatched.add(found)
    return cells
