"""Numbers that are likely not measurements: times and indexes among the columns, and marks for missing."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import MisreadTableWarning, warn
from ._names import builtin
from ._times import is_time_name

# So many rows rule out nearly every column, which spares a pass over the data.
_FIRST_ROWS = 12
_MOST_NAMED = 5

# The chance that noise would give a monotone column must be below this.
_BY_CHANCE = 1e-3

# A column with a time's name may repeat and start again, if this share of its moves go one way.
_ONE_WAY = 0.85


def columns_like_time(values: NDArray[Any], names: Sequence[Any]) -> list[int]:
    """Those that are strictly monotone, or nearly so and named as a time, unless all are."""
    if len(values) < 4:
        return []
    later, earlier = values[1:_FIRST_ROWS], values[:_FIRST_ROWS][:-1]
    possible = ~(later <= earlier).any(axis=0) | ~(later >= earlier).any(axis=0)
    candidates = np.flatnonzero(possible).tolist() if _is_beyond_chance(len(values), len(names)) else []
    found = {column for column in candidates if _is_monotone(values[:, column], len(names))}
    # Times are put first or last, and a search of every name would take longer than a scan.
    ends = {*range(min(len(names), 25)), *range(max(0, len(names) - 25), len(names))}
    found |= {column for column in ends if is_time_name(names[column]) and _goes_one_way(values[:, column])}
    return sorted(found) if len(found) < len(names) else []


def warn_of_columns_like_time(columns: list[int], names: Sequence[Any], advice: str | None) -> None:
    shown = ", ".join(repr(builtin(names[column])) for column in columns[:_MOST_NAMED])
    more = f" and {len(columns) - _MOST_NAMED} more" * (len(columns) > _MOST_NAMED)
    subject = f"column {shown} rises or falls" if len(columns) == 1 else f"columns {shown}{more} rise or fall"
    warn(f"{subject} steadily, as a time or an index does, and as a measurement that looks like a change; "
         + (advice or "make a time the index, with set_index or index_col, and drop row numbers"), MisreadTableWarning)


def warn_of_fill_values(values: NDArray[Any], fill_values: tuple[float, ...]) -> bool:
    """Whether the values hold one."""
    for fill in fill_values if values.dtype.kind in "fiu" else ():
        with np.errstate(over="ignore"):
            stored = values.dtype.type(fill) if values.dtype.kind == "f" else fill
        if np.asarray(values == stored).any():
            warn(f"the data holds {fill:g}, which its store declares as the _FillValue, and it is read as a "
                 "measurement; mask it or replace it with NaN, as xarray does, and pass nan_policy='omit'",
                 MisreadTableWarning)
            return True
    return False


def _moves(column: NDArray[Any]) -> tuple[int, int, int]:
    """Up, down and in all, between observed values."""
    seen = column[column == column]
    return int(np.count_nonzero(seen[1:] > seen[:-1])), int(np.count_nonzero(seen[1:] < seen[:-1])), len(seen) - 1


def _is_monotone(column: NDArray[Any], columns: int) -> bool:
    up, down, moves = _moves(column)
    return max(up, down) == moves and _is_beyond_chance(moves + 1, columns)


def _is_beyond_chance(values: int, columns: int) -> bool:
    """Of the orders of so many values, two are monotone."""
    return math.log(2 * max(columns, 1)) - math.lgamma(values + 1) < math.log(_BY_CHANCE)


def _goes_one_way(column: NDArray[Any]) -> bool:
    up, down, moves = _moves(column)
    return max(up, down) >= max(1, _ONE_WAY * (up + down)) and (min(up, down) == 0 or moves >= 12)
