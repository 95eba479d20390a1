"""Names of columns and labels of rows, as users should see them."""

import datetime
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Names = Sequence[Any] | None

# The dimensions of an image in order, each with its coordinates if it has any.
Axes = dict[Any, list[Any] | None] | None


def builtin(key: Any) -> Any:
    """A name or label with Python's numbers in place of NumPy's, which NumPy 2 prints as np.int64(6)."""
    if isinstance(key, tuple):
        return tuple(builtin(part) for part in key)
    return key.item() if isinstance(key, np.generic) and key.dtype.kind in "biufU" else key


def is_date(cell: Any) -> bool:
    period = getattr(sys.modules.get("pandas"), "Period", ())
    model_date = getattr(sys.modules.get("cftime"), "datetime", ())
    return isinstance(cell, (datetime.date, np.datetime64, period, model_date))


def is_missing(cell: Any) -> bool:
    if cell is None or cell is np.ma.masked or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    return isinstance(cell, (float, np.floating, np.datetime64, datetime.date)) and bool(cell != cell)


def plain(label: Any) -> str:
    """A label as text, without a time of day that is midnight."""
    if isinstance(label, tuple):
        return f"({', '.join(plain(part) for part in label)})"
    if isinstance(label, np.datetime64):
        return str(np.datetime_as_string(label, "auto")).replace("T", " ")
    if is_date(label):
        day, midnight, rest = str(label).partition(" 00:00:00")
        return day if midnight and not rest.startswith(".") else str(label)
    return f"{label:.10g}" if isinstance(label, float) and abs(label) < 1e9 else str(label)


def as_text(name: Any) -> str:
    """A name or a level, as every language writes it."""
    name = builtin(name)
    return str(int(name)) if isinstance(name, float) and name.is_integer() else plain(name)


def shortened(text: str, most: int) -> str:
    """Long names often differ only at one end."""
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[:most // 2 - 1]}\u2026{text[-(most // 2):]}"


def are_row_numbers(labels: Names) -> bool:
    """Whether they say no more than no labels would."""
    if labels is None or len(labels) == 0:
        return True
    return isinstance(labels[0], (int, np.integer)) and np.array_equal(labels, np.arange(len(labels)))


def column_names(names: Names, row_shape: tuple[int, ...], columns: NDArray[Any]) -> list[Any]:
    """Their names if they have any, and otherwise their indices within one observation."""
    if names is not None:
        return [builtin(names[column]) for column in columns]
    indices: list[Any] = [axis.tolist() for axis in np.unravel_index(columns, row_shape)] if len(columns) else [[]]
    return list(indices[0] if len(indices) == 1 else zip(*indices))


def column_title(names: Names, column: int) -> str:
    return f"column {column + 1} (counting from 1)" if names is None else f"column {builtin(names[column])!r}"
