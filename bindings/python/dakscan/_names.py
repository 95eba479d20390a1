"""Names of columns and labels of rows, as users should see them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Names = Sequence[Any] | None


def builtin(key: Any) -> Any:
    """A name or label with Python's numbers in place of NumPy's, which NumPy 2 prints as np.int64(6)."""
    if isinstance(key, tuple):
        return tuple(builtin(part) for part in key)
    return key.item() if isinstance(key, np.generic) and key.dtype.kind in "biufU" else key


def column_names(names: Names, row_shape: tuple[int, ...], columns: NDArray[Any]) -> list[Any]:
    """Their names if they have any, and otherwise their indices within one observation."""
    if names is not None:
        return [builtin(names[column]) for column in columns]
    indices: list[Any] = [axis.tolist() for axis in np.unravel_index(columns, row_shape)]
    return list(indices[0] if len(indices) == 1 else zip(*indices))


def column_title(names: Names, column: int) -> str:
    return f"column {column + 1} (counting from 1)" if names is None else f"column {builtin(names[column])!r}"
