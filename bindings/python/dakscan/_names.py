"""Names of columns and labels of rows, as users should see them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

Names = Sequence[Any] | None


def builtin(key: Any) -> Any:
    """A name or label with Python's numbers in place of NumPy's, which NumPy 2 prints as np.int64(6)."""
    if isinstance(key, tuple):
        return tuple(builtin(part) for part in key)
    return key.item() if isinstance(key, np.generic) and key.dtype.kind in "biufU" else key


def column_title(names: Names, column: int) -> str:
    return f"column {column + 1} (counting from 1)" if names is None else f"column {builtin(names[column])!r}"
