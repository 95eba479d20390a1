"""The `period` and `at` of :func:`detect`, as the library takes them."""

import numbers
from typing import Any

import numpy as np

from ._date_text import read_dates
from ._errors import DakError, DakTypeError
from ._names import plain
from ._options import real
from ._table import Table


def periods_of(period: Any) -> list[float] | None:
    """None leaves it to the library to find them."""
    if isinstance(period, str):
        if period != "auto":
            raise DakError(f"period must be 'auto', None, or numbers of rows, not {period!r}")
        return None
    return sorted({real("period", each).value for each in _several(period)})


def locations_of(at: Any, table: Table) -> list[int]:
    locations = sorted({_location(each, table) for each in _several(at)})
    if at is not None and not locations:
        raise DakError("at names no change; leave it at None to search for changes")
    return locations


def _several(given: Any) -> list[Any]:
    return [] if given is None else list(given) if np.iterable(given) and not isinstance(given, str) else [given]


def _location(label: Any, table: Table) -> int:
    labels = table.labels
    if isinstance(label, (bool, np.bool_)):
        raise DakTypeError(f"at must hold labels of rows, not {label!r}")
    are_numbers = labels is not None and isinstance(labels[0], numbers.Real)
    if isinstance(label, numbers.Real) and float(label).is_integer() and not are_numbers and abs(float(label)) < 1e18:
        return int(float(label))
    if labels is None:
        raise DakError(f"the rows have no labels, so at must hold whole numbers of rows, not {label!r}")
    row = _row_of_number(label, table) if are_numbers else _row_of_date(label, table)
    if row is None:
        row = next((row for row, own in enumerate(labels) if plain(own) == plain(label)), None)
    if row is None or not 0 < row < len(labels):
        raise DakError(f"at={plain(label)} is not the label of a row after the first; they run from "
                       f"{plain(labels[0])} to {plain(labels[-1])}")
    return row


def _row_of_number(label: Any, table: Table) -> int | None:
    if not isinstance(label, numbers.Real) or table.times is None or (table.times.steps < 0).any():
        return None
    return _first_from(np.asarray(table.labels, float), float(label))


def _row_of_date(label: Any, table: Table) -> int | None:
    """A date that falls between two rows belongs to the later."""
    labels: Any = table.labels
    times = table.times
    if times is None or times.values is None or not times.unit or (times.steps < 0).any():
        return None
    # A date without a time zone is in that of the labels.
    texts = plain(labels[0]), plain(label)
    if getattr(labels, "tz", None) is not None and getattr(label, "tzinfo", None) is None:
        texts = texts[0], plain(type(labels[0])(texts[1], tz=labels.tz)) if read_dates(texts[1:]) else ""
    first, wanted = read_dates(texts[:1]), read_dates(texts[1:])
    if first is None or wanted is None or first.year_is_last or wanted.year_is_last:
        return None
    return _first_from((times.values - times.values[0]) * times.unit, wanted.seconds[0] - first.seconds[0])


def _first_from(times: Any, wanted: float) -> int:
    # A month typed as 1983.083 is a little short of its row.
    slack = 0.01 * (np.nanmax(times) - np.nanmin(times)) / len(times)
    return int(np.argmax(np.append(times >= wanted - slack, True)))
