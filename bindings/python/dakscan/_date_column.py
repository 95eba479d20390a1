"""Takes a table's one column of dates, or the times that the caller names, as the labels of its rows."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._date_text import read_dates
from ._errors import DakError, DakTypeError
from ._names import are_row_numbers, is_date, is_missing, plain
from ._raw import Frame, Kind, Raw
from ._times import ends_with_total


def take_date_column(raw: Raw) -> Raw:
    """With several such columns, or with other dates in the index, none is taken, and conversion refuses them."""
    if not isinstance(raw.values, Frame) or raw.names is None:
        return raw
    found = _date_columns(raw.values)
    if len(found) != 1:
        return raw
    position = found[0]
    labels = raw.values.read_labels(position)
    index = () if raw.labels is None or are_row_numbers(raw.labels) else raw.labels
    if _are_plain_dates(index) and _texts(index) != _texts(labels):
        return raw
    return _take(raw, position)


def take_times(raw: Raw, time: Any) -> Raw:
    """`time` is the name of a column or of the index, or the times themselves."""
    names = [] if raw.names is None else list(raw.names)
    if np.iterable(time) and not isinstance(time, str) and not (isinstance(time, tuple) and time in names):
        return take_date_column(raw)._replace(labels=as_labels(time))
    if isinstance(raw.values, Frame) and names.count(time) == 1:
        return _take(raw, names.index(time))
    if getattr(raw.labels, "name", None) == time:
        return raw
    raise DakError(f"time={time!r} must be the name of one column of a data frame, or the times themselves")


def as_labels(time: Any) -> Sequence[Any]:
    if np.ndim(time) != 1:
        raise DakTypeError("time must be the times themselves, one for each row")
    # A Series would be indexed by its own labels.
    labels: Sequence[Any] = (sys.modules["pandas"].Index(time) if hasattr(time, "iloc")
                             else time if hasattr(time, "get_loc") or isinstance(time, list) else np.asarray(time))
    return labels


def _take(raw: Raw, position: int) -> Raw:
    assert isinstance(raw.values, Frame)
    others = [place for place in range(raw.values.shape[1]) if place != position]
    return with_columns(raw, others)._replace(labels=raw.values.read_labels(position), date_column=position)


def _date_columns(frame: Frame) -> list[int]:
    found = []
    for group in frame.groups:
        if group.kind is Kind.DATES:
            found += group.positions
        elif group.kind in (Kind.OBJECTS, Kind.UNORDERED) and frame.shape[0]:
            firsts = frame.read_cells(group.positions)[0]
            found += [position for position, first in zip(group.positions, firsts)
                      if (isinstance(first, str) or is_date(first) or is_missing(first))
                      and _are_plain_dates(frame.read_labels(position))]
    return found


def _are_plain_dates(column: Sequence[Any]) -> bool:
    cells = [cell for cell in (column[:-1] if ends_with_total(column) else column) if not is_missing(cell)]
    if cells and all(map(is_date, cells)):
        return True
    dates = read_dates(cells) if all(isinstance(cell, str) for cell in cells) else None
    return dates is not None and not dates.year_is_last


def _texts(labels: Sequence[Any]) -> list[str]:
    return list(map(plain, labels))


def with_columns(raw: Raw, kept: list[int]) -> Raw:
    """A frame with only these, in order."""
    assert isinstance(raw.values, Frame) and raw.names is not None
    frame, places = raw.values, {old: new for new, old in enumerate(kept)}
    groups = [group._replace(positions=[places[old] for old in group.positions if old in places])
              for group in frame.groups]
    names = list(raw.names)
    return raw._replace(names=[names[old] for old in kept], values=frame._replace(
        shape=(frame.shape[0], len(kept)), groups=[group for group in groups if group.positions],
        read_cells=lambda some: frame.read_cells([kept[new] for new in some]),
        read_labels=lambda place: frame.read_labels(kept[place])))
