"""The times of a monitor's rows, on one scale for all its batches."""

import datetime
import numbers
import zoneinfo
from typing import Any, NamedTuple

import numpy as np

from ._date_text import read_dates
from ._errors import DakError
from ._names import Names, is_missing, plain
from ._times import is_time_name, of_numbers

_EPOCH, _DAY = datetime.datetime(1970, 1, 1), 86400
_MICROSECOND = datetime.timedelta(microseconds=1)


class Stamps(NamedTuple):
    """As the library's options. Dates count from 1970 in UTC, and a unit of 0 is for plain numbers."""

    times: Any
    time_unit: float
    time_zone: str | None = None


def stamps_of(labels: Names, are_times: bool) -> Stamps | None:
    """Numbers are times only if the caller or their name says so, since row numbers start again in every batch."""
    first = next((cell for cell in (() if labels is None else labels) if not is_missing(cell)), None)
    stamps = None
    if labels is None or len(labels) == 0:
        return None
    if isinstance(first, numbers.Real) and (are_times or is_time_name(getattr(labels, "name", None))):
        times = of_numbers(np.array([np.nan if is_missing(cell) else cell for cell in labels], float), "time")
        stamps = None if times is None else Stamps(times.values, times.unit)
    elif isinstance(first, str):
        stamps = _of_texts(list(labels))
    elif _seconds(first) is not None:
        unit, zone = _DAY if type(first) is datetime.date else 1, getattr(first, "tzinfo", None)
        stamps = Stamps(np.array([_seconds(cell) for cell in labels], float) / unit, unit, zone and str(zone))
    if stamps is None and are_times:
        raise DakError("time must hold numbers, or dates that can be read in only one way")
    return stamps


def label_of(stamp: float, unit: float, zone: str, like: Any = None) -> Any:
    """The inverse for one stamp, which is in seconds if it has a unit. It has the type of the label `like`."""
    if stamp != stamp or not unit:
        return None if stamp != stamp else int(stamp) if stamp.is_integer() and not isinstance(like, float) else stamp
    if hasattr(like, "to_pydatetime") and (known := _seconds(like)) is not None:
        return like + datetime.timedelta(seconds=stamp - known)
    moment = _EPOCH + datetime.timedelta(seconds=stamp)
    if isinstance(like, (str, np.datetime64)):
        return plain(moment) if isinstance(like, str) else np.datetime64(moment).astype(like.dtype)
    if zone:
        return moment.replace(tzinfo=datetime.timezone.utc).astimezone(_zone(zone))
    return moment.date() if unit == _DAY else moment


def _of_texts(cells: list[Any]) -> Stamps | None:
    known = np.array([isinstance(cell, str) and cell != "" for cell in cells])
    dates = read_dates([cell for cell, is_known in zip(cells, known) if is_known])
    if dates is None or dates.year_is_last or not dates.are_exact:
        return None
    seconds = np.full(len(cells), np.nan)
    seconds[known] = np.round(np.array(dates.seconds) - _EPOCH.toordinal() * _DAY, 6)
    return Stamps(seconds, 1)


def _seconds(cell: Any) -> float | None:
    cell = cell.astype("M8[us]").item() if isinstance(cell, np.datetime64) else getattr(cell, "start_time", cell)
    if not isinstance(cell, datetime.date) or is_missing(cell):
        return None
    moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime.combine(cell, datetime.time())
    # Python's own type, as pandas cannot subtract dates that are centuries apart.
    own = datetime.datetime.combine(moment.date(), moment.time()) - (moment.utcoffset() or datetime.timedelta())
    return (own - _EPOCH) // _MICROSECOND / 1e6


def _zone(name: str) -> datetime.tzinfo:
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        # A fixed offset or R's local zone has no name to look up, and the moment is the same in UTC.
        return datetime.timezone.utc
