"""Readers of what NumPy can make an array of."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import DakError
from .._raw import Need, Raw

_PLAIN = (np.ndarray, np.ma.MaskedArray)
_CELLS = (int, float, str, bytes, np.generic, type(None))


def read_plain(x: Any, need: Need) -> Raw | None:
    # A subclass may be a store, or have names.
    return Raw(as_array(x)) if type(x) in _PLAIN else None


def read_array_like(x: Any, need: Need) -> Raw:
    """The last resort, which takes any object. A matrix's `columns` are its names if they are a list of strings."""
    values = as_array(x)
    columns = getattr(x, "columns", None) if need is not Need.ROW and values.ndim == 2 else None
    named = isinstance(columns, list) and all(isinstance(name, str) for name in columns)
    return Raw(values, names=columns if named else None)


def is_listed(x: Any) -> bool:
    """A list, tuple, deque or the like."""
    is_buffer = isinstance(x, (str, bytes, bytearray, memoryview))
    return isinstance(x, Sequence) and not is_buffer and not hasattr(x, "__array__")


def as_array(x: Any) -> NDArray[Any]:
    """np.asarray, but keeping masks, however deep they lie, and the integers that a float would round."""
    if not is_listed(x):
        values: NDArray[Any] = np.asanyarray(x)
        return values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
    try:
        rows, is_masked = _opened(x)
        values = _stack_masked(rows) if is_masked else np.asarray(rows)
    except ValueError as error:
        raise DakError("the rows differ in length; every observation needs the same coordinates") from error
    if not is_masked and values.dtype.kind == "f" and (np.abs(values[np.isfinite(values)]) >= 2.0 ** 53).any():
        return np.array(rows, dtype=object)
    return np.array(rows, dtype=object) if not is_masked and values.dtype.kind in "US" else values


def as_cells(items: Collection[Any]) -> NDArray[Any]:
    """One object for each item, even for those that NumPy would unpack."""
    cells = np.empty(len(items), object)
    for place, item in enumerate(items):
        cells[place] = item
    return cells


def _opened(x: Any) -> tuple[Any, bool]:
    """Nested lists of cells and arrays, and whether any array is masked."""
    if not is_listed(x):
        inner = np.asanyarray(x) if hasattr(x, "__array__") and not isinstance(x, _CELLS) else x
        return inner, isinstance(inner, np.ma.MaskedArray)
    if all(issubclass(kind, _CELLS) or kind is np.ndarray for kind in set(map(type, x))):
        return x, False
    parts, masked = zip(*map(_opened, x))
    return list(parts), any(masked)


def _stack_masked(x: Any) -> NDArray[Any]:
    parts = [_stack_masked(part) if is_listed(part) else np.asanyarray(part) for part in x]
    # A lone masked cell is a float, and would turn the integers beside it into floats.
    are_mixed = len({part.dtype for part in parts}) > 1
    stacked: NDArray[Any] = getattr(np.ma, "stack")([_as_objects(part) for part in parts] if are_mixed else parts)
    return stacked


def _as_objects(part: Any) -> Any:
    return getattr(np.ma, "array")(np.asarray(part).astype(object), mask=getattr(np.ma, "getmaskarray")(part))
