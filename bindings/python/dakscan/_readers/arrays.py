"""Readers of what NumPy can make an array of."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import DakError
from .._raw import Need, Raw

_PLAIN = (np.ndarray, list, tuple, np.ma.MaskedArray)


def read_plain(x: Any, need: Need) -> Raw | None:
    # A subclass may be a store, or have names.
    return Raw(as_array(x)) if type(x) in _PLAIN else None


def read_array_like(x: Any, need: Need) -> Raw:
    """The last resort, which takes any object. A matrix's `columns` are its names if they are a list of strings."""
    values = as_array(x)
    columns = getattr(x, "columns", None) if need is not Need.ROW and values.ndim == 2 else None
    named = isinstance(columns, list) and all(isinstance(name, str) for name in columns)
    return Raw(values, names=columns if named else None)


def as_array(x: Any) -> NDArray[Any]:
    """np.asarray, but keeping masks and the integers that a float would round."""
    if isinstance(x, np.ndarray):
        return x if isinstance(x, np.ma.MaskedArray) else np.asarray(x)
    listed = isinstance(x, (list, tuple))
    try:
        masked = listed and any(isinstance(row, np.ma.MaskedArray) for row in x)
        values: NDArray[Any] = getattr(np.ma, "stack")(x) if masked else np.asarray(x)
    except ValueError as error:
        if listed:
            raise DakError("the rows differ in length; every observation needs the same coordinates") from error
        raise
    if listed and not masked and values.dtype.kind == "f" and (np.abs(values[np.isfinite(values)]) >= 2.0 ** 53).any():
        return np.array(x, dtype=object)
    return np.array(x, dtype=object) if listed and values.dtype.kind in "US" else values
