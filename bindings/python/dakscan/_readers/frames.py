"""Readers of pandas and Dask data frames, which refuse a column whose dtype is not that of a measurement."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import DakTypeError
from .._names import Names, builtin
from .._raw import Frame, Need, Raw
from .kinds import is_instance


def read_pandas_frame(x: Any, need: Need) -> Raw | None:
    if not is_instance(x, "pandas", "DataFrame"):
        return None
    return Raw(_grouped(x), labels=x.index, names=x.columns)


def read_pandas_series(x: Any, need: Need) -> Raw | None:
    if not is_instance(x, "pandas", "Series"):
        return None
    if need is Need.ROW:
        return Raw(_grouped(x.to_frame().T), labels=None if x.name is None else [x.name], names=x.index)
    return read_pandas_frame(x.to_frame(), need)


def read_dask_frame(x: Any, need: Need) -> Raw | None:
    if need is Need.ROW or not is_instance(x, "dask.dataframe", "DataFrame"):
        return None
    return read_pandas_frame(x.compute(), need)


def _grouped(frame: Any) -> Frame:
    dtypes = list(frame.dtypes)
    groups: dict[Any, list[int]] = {}
    for position, dtype in enumerate(dtypes):
        # Categoricals with the same labels in another order compare equal, so each goes alone.
        groups.setdefault(position if hasattr(dtype, "categories") else dtype, []).append(position)
    return Frame(frame.shape, list(groups.values()), partial(_read_group, frame),
                 starts_with_numbers=bool(dtypes) and dtypes[0].kind in "iuf")


def _read_group(frame: Any, positions: list[int]) -> tuple[NDArray[Any], Names]:
    # Selecting columns copies them, even when they are all of the frame.
    part = frame if len(positions) == frame.shape[1] else frame.iloc[:, positions]
    return _cells(part), part.columns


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
