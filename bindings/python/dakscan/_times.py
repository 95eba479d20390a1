"""Tells whether labels are times, and if so how they run."""

import datetime
import numbers
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._date_text import read_dates
from ._errors import DakError
from ._names import Names, is_date, is_missing

_TIME_NAME = re.compile(r"t|timestep|(.*[_. ])?(times?|dates?|datetime|timestamp|years?|days?)", re.IGNORECASE)
_PART_NAME = re.compile(r"quarter|season|month|week|hour|minute|second", re.IGNORECASE)
_CLOCK = re.compile(r"\d\d?:\d\d.*")
_TOTAL = re.compile(r"All|(?i:(grand |sub)?totals?|sum|overall|mean|average):?")
_YEARS = (1500, 2100)

# Numbers that rise and repeat are classes if there are fewer than this, and otherwise times.
_LEAST_UNNAMED_TIMES = 10


@dataclass(frozen=True)
class Times:
    """`ranks` put the rows in order, from 0. A row without a time has -1."""

    ranks: NDArray[np.int64]
    are_exact: bool = True  # Equal ranks are equal times.
    values: NDArray[np.float64] | None = None  # They space the rows, if it is known how.
    unit: float = 0  # The seconds in a unit of the values, if those are of the calendar.

    @property
    def steps(self) -> NDArray[np.int64]:
        return np.asarray(np.diff(self.ranks[self.ranks >= 0]))

    @property
    def stamps(self) -> NDArray[np.int64]:
        """Equal for neighbours that are replicates, and for no others."""
        return np.where((self.ranks >= 0) & self.are_exact, self.ranks, -1 - np.arange(len(self.ranks)))

    @property
    def clock(self) -> tuple[NDArray[np.float64], float]:
        """The times and their unit for the library. Where they cannot be spaced, only their order is told."""
        if self.values is not None and np.array_equal(np.sign(np.diff(self.values)), np.sign(np.diff(self.stamps))):
            return self.values, self.unit
        return np.append(0.0, np.cumsum(np.diff(self.stamps) != 0)), 0

    @property
    def repeat(self) -> bool:
        return bool((np.diff(self.stamps) == 0).any())

    def in_rows(self, rows: NDArray[np.int64]) -> "Times":
        return replace(self, ranks=self.ranks[rows], values=None if self.values is None else self.values[rows])

    @property
    def restart(self) -> int | None:
        """The rows before time first starts again, if the same times are gone through more than once."""
        steps = self.steps
        turns = min(np.flatnonzero(steps < 0), np.flatnonzero(steps > 0), key=len)
        visits = 1 + np.count_nonzero(steps)
        if len(turns) == 0 or visits == self.ranks.max() + 1 or 3 * len(turns) > visits:
            return None
        return int(np.flatnonzero(self.ranks >= 0)[turns[0] + 1])


def is_time_name(name: Any) -> bool:
    return isinstance(name, str) and _TIME_NAME.fullmatch(name) is not None


def is_part_of_a_time(name: Any) -> bool:
    return isinstance(name, str) and _PART_NAME.fullmatch(name) is not None


def ends_with_total(labels: Names) -> bool:
    if labels is None or len(labels) < 2:
        return False
    last = labels[-1][0] if isinstance(labels[-1], tuple) else labels[-1]
    return isinstance(last, str) and _TOTAL.fullmatch(last.strip()) is not None and list(labels).count(labels[-1]) == 1


def times_of(labels: Any, *, are_times: bool = False) -> Times | None:
    """None for labels that are not times. With `are_times`, any numbers are."""
    if labels is None or len(labels) < 2:
        return None
    if ends_with_total(labels):
        times = times_of(labels[:-1])
        return times and Times(np.append(times.ranks, -1), times.are_exact)
    if getattr(labels, "nlevels", 1) > 1:
        return _of_levels([labels.get_level_values(level) for level in range(labels.nlevels)])
    if hasattr(labels, "isna") and str(labels.dtype).startswith(("datetime64", "timedelta64", "period")):
        return replace(_ranked(labels.asi8, ~labels.isna()), values=_seconds(labels), unit=1)
    return _of_cells(labels, "time" if are_times else getattr(labels, "name", None))


def given_times(labels: Any) -> Times:
    """Of labels that the caller says are times."""
    times = times_of(labels, are_times=True)
    if times is None:
        raise DakError("time must hold numbers, or dates that are all in one form")
    if (times.ranks < 0).any():
        raise DakError(f"time is missing in row {np.argmax(times.ranks < 0) + 1}, counting from 1")
    return times


def _seconds(index: Any) -> NDArray[np.float64]:
    if hasattr(index, "asfreq"):
        return np.where(index.isna(), np.nan, index.asfreq("s", "start").asi8)
    return np.asarray((index.values - index.values[0]) / np.timedelta64(1, "s"))


def _of_levels(levels: list[Any]) -> Times | None:
    """A time can be spread over several levels, as a year and a month are."""
    parts, is_timed, are_exact = [], False, True
    for level in levels:
        times = times_of(level) if level.dtype.kind not in "iuf" or _are_times(level.to_numpy(), level.name) else None
        is_timed |= times is not None
        if times is not None:
            parts.append(times.ranks)
            are_exact &= times.are_exact
        elif is_time_name(level.name) or is_part_of_a_time(level.name) or _CLOCK.fullmatch(str(level[0])):
            parts.append(level.factorize(sort=level.dtype.kind in "iuf" or hasattr(level, "categories"))[0])
    if not is_timed:
        return None
    keys = np.column_stack(parts)
    return Times(_ranked(keys, (keys >= 0).all(axis=1)).ranks, are_exact)


def _of_cells(labels: Any, name: Any) -> Times | None:
    if getattr(getattr(labels, "dtype", None), "kind", "O") in "iuf" and isinstance(labels.dtype, np.dtype):
        return of_numbers(np.asarray(labels), name)
    first = labels[0]
    if isinstance(first, str) and first and not first.isdecimal() and read_dates([first]) is None:
        return None
    cells = list(labels)
    known = np.array([not is_missing(cell) and not (isinstance(cell, str) and cell == "") for cell in cells])
    present = [cell for cell, is_known in zip(cells, known) if is_known]
    keys, seconds = np.full((2, len(cells)), np.nan)
    if not present:
        return None
    if all(isinstance(cell, numbers.Real) or (isinstance(cell, str) and cell.isdecimal()) for cell in present):
        keys[known] = [float(cell) for cell in present]
        return of_numbers(keys, name)
    if all(isinstance(cell, str) for cell in present):
        dates = read_dates(present)
        if dates is None:
            return None
        keys[known], seconds[known] = dates.keys, dates.seconds
        return Times(_ranked(keys, known).ranks, dates.are_exact, seconds, unit=1)
    if not all(is_date(cell) or isinstance(cell, (datetime.timedelta, datetime.time)) for cell in present):
        return None
    try:
        places = {cell: place for place, cell in enumerate(sorted(set(present)))}
    except TypeError:
        # Dates of different calendars, or with and without a time zone.
        return None
    keys[known] = [places[cell] for cell in present]
    if not isinstance(first, datetime.time) and not hasattr(first, "asfreq"):
        seconds[known] = [np.timedelta64(cell - present[0]).astype("m8[us]").astype(float) / 1e6 for cell in present]
    return replace(_ranked(keys, known), values=seconds, unit=1)


def of_numbers(values: NDArray[Any], name: Any) -> Times | None:
    known = ~np.isnan(values)
    present = values[known]
    rises = np.count_nonzero(present[1:] > present[:-1])
    rise_and_repeat = _LEAST_UNNAMED_TIMES <= 1 + rises < len(present) and (present[1:] >= present[:-1]).all()
    if not (rise_and_repeat or _are_times(present, name)):
        return None
    if known.all() and _are_days(values):
        years, months, days = (part.astype(int) for part in (values // 10_000, values // 100 % 100, values % 100))
        days += (12 * (years - 1970) + months - 1).astype("M8[M]").astype("M8[D]").astype(int)
        return replace(_ranked(values, known), values=days.astype(float), unit=86400)
    return replace(_ranked(values, known), values=values.astype(float))


def _are_times(values: NDArray[Any], name: Any) -> bool:
    """By their name, or as years or days."""
    if len(values) == 0 or is_time_name(name):
        return len(values) > 0
    return bool(_YEARS[0] <= values.min() and values.max() <= _YEARS[1]) or _are_days(values)


def _are_days(values: NDArray[Any]) -> bool:
    """Such as 20240318."""
    if not (_YEARS[0] * 10_000 <= values.min() and values.max() < _YEARS[1] * 10_000):
        return False
    return bool(np.isin(values // 100 % 100, range(1, 13)).all() and np.isin(values % 100, range(1, 32)).all())


def _ranked(keys: NDArray[Any], known: NDArray[np.bool_]) -> Times:
    ranks = np.full(len(keys), -1, np.int64)
    ranks[known] = np.unique(keys[known], axis=0, return_inverse=True)[1].ravel()
    return Times(ranks)
