"""Readers of pandas and Dask data frames."""

import sys
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._raw import Frame, Group, Kind, Need, Raw
from .kinds import is_instance
from .rows import cells_as_rows

_KINDS = {"M": Kind.DATES, "m": Kind.DURATIONS} | dict.fromkeys("fiub", Kind.NUMBERS)


def read_pandas_frame(x: Any, need: Need) -> Raw | None:
    if not is_instance(x, "pandas", "DataFrame"):
        return None
    return Raw(_grouped(x), labels=x.index, names=x.columns)


def read_pandas_series(x: Any, need: Need) -> Raw | None:
    if not is_instance(x, "pandas", "Series"):
        return None
    if need is not Need.ROW:
        return read_pandas_frame(x.to_frame(), need)
    is_plain = isinstance(x.dtype, np.dtype) and x.dtype.kind in "fiubO"
    values = cells_as_rows(x.to_numpy()[None]) if is_plain else _grouped(x.to_frame().T)
    return Raw(values, labels=None if x.name is None else [x.name], names=x.index)


def read_dask_frame(x: Any, need: Need) -> Raw | None:
    if need is Need.ROW or not is_instance(x, "dask.dataframe", "DataFrame"):
        return None
    return read_pandas_frame(x.compute(), need)


def _grouped(frame: Any) -> Frame:
    groups: dict[Any, Group] = {}
    for position, dtype in enumerate(frame.dtypes):
        if hasattr(dtype, "categories"):
            groups[position] = Group(Kind.ORDERED if dtype.ordered else Kind.UNORDERED, [], tuple(dtype.categories))
            dtype = position
        elif dtype not in groups:
            groups[dtype] = Group(_KINDS.get(dtype.kind, Kind.OBJECTS), [])
        groups[dtype].positions.append(position)
    return Frame(frame.shape, list(groups.values()), partial(_cells, frame), partial(_labels, frame))


def _labels(frame: Any, position: int) -> Any:
    return sys.modules["pandas"].Index(frame.iloc[:, position])


def _cells(whole: Any, positions: list[int]) -> NDArray[Any]:
    # Selecting columns copies them, even when they are all of the frame.
    frame = whole if len(positions) == whole.shape[1] else whole.iloc[:, positions]
    dtype = frame.dtypes.iloc[0]
    if getattr(dtype, "ordered", False):
        return np.asarray(frame.iloc[:, 0].cat.codes.to_numpy()[:, None])
    if dtype.kind != "c" and (isinstance(dtype, np.dtype) or hasattr(dtype, "fill_value")):
        return np.asarray(frame.to_numpy())
    if dtype.kind in "fiub":
        doubles = np.asarray(frame.astype(np.float64).to_numpy())
        if dtype.kind == "f" or not (np.abs(doubles) >= 2.0 ** 53).any():
            return doubles
    return np.asarray(frame.astype(object).to_numpy())
