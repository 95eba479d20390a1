"""Dates written as text, read as far as is needed to put them in order and to space them."""

import datetime
import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_PARTS = {"Y": r"(?P<year>[12]\d{3})", "y": r"(?P<year>[12]\d{3}|\d\d)", "m": r"(?P<month>0?[1-9]|1[0-2])",
          "d": r"(?P<day>0?[1-9]|[12]\d|3[01])", "b": rf"(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}",
          "n": r"(?P<month>\d\d?)", "Q": "(?P<quarter>q)", "W": "(?P<week>w)", "M": "m",
          "-": r"[-/._]", " ": r"[-/.,_ ]*", "+": r"[-/.,_ ]+"}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+)?"
_CLOCK = (r"(?:[t ,]+(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[ap]m)?"
          r" ?(?:z|utc|gmt|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?)?")

# What R adds to a row name that repeats.
_COPY = r"(?:\.\d+)?"


def _form(layout: str, end: str = _CLOCK) -> re.Pattern[str]:
    return re.compile(_WEEKDAY + "".join(_PARTS.get(part, part) for part in layout) + end)


# Days and months, then quarters and weeks. Of the two that put the year last, a date can fit both.
_PLAIN = [_form("Y-m-d", _CLOCK + _COPY), _form("b d+y"), _form("d b y"), _form("Y b d"),
          *(_form(layout, "") for layout in ("Y-m", "m-Y", "b Y", "Y b", "Y Qn", "Qn+Y", "Y Wn", "YMn"))]
_DAY_OR_MONTH_FIRST = [_form("d-m-y"), _form("m-d-y")]
_DATE_AND_MORE = _form("Y-m-d", r"\D.*")


class TextDates(NamedTuple):
    """`keys` order the texts. Where the texts have two readings, they are those of the more orderly."""

    keys: list[float]
    seconds: list[float]  # In the real calendar.
    year_is_last: bool  # As in 01/02/2024, which people read in two ways.
    are_exact: bool  # Equal keys are equal times.


def read_dates(texts: Sequence[str]) -> TextDates | None:
    """None unless all are dates of one form."""
    read = partial(_read, texts)
    for form in _PLAIN:
        if dates := read(form):
            return dates
    readings = [dates for dates in map(read, _DAY_OR_MONTH_FIRST) if dates]
    if readings:
        return min(readings, key=_descents)._replace(year_is_last=True)
    dates = read(_DATE_AND_MORE)
    return dates and dates._replace(are_exact=False)


def _read(texts: Sequence[str], form: re.Pattern[str]) -> TextDates | None:
    dates = TextDates([], [], year_is_last=False, are_exact=True)
    for text in texts:
        match = form.fullmatch(text.strip().lower())
        if match is None:
            return None
        key, seconds = _seconds({name: part for name, part in match.groupdict().items() if part})
        dates.keys.append(key)
        dates.seconds.append(seconds)
    return dates if texts else None


def _seconds(parts: dict[str, str]) -> tuple[float, float]:
    """In a calendar whose months have 31 days, for climate models, with room for 53 weeks; and in the real one."""
    year = int(parts["year"])
    year += 0 if year > 99 else 1900 if year > 68 else 2000
    month = _MONTHS.index(parts["month"]) + 1 if parts["month"] in _MONTHS else int(parts["month"])
    day, hour, minute = (int(parts.get(name, 0)) for name in ("day", "hour", "minute"))
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"] == "pm")
    offset = int(parts.get("sign", "") + "1") * (60 * int(parts.get("hours", 0)) + int(parts.get("minutes", 0)))
    clock = (hour * 60 + minute - offset) * 60 + float(parts.get("second", 0))
    months, days = (0, 7 * (month - 1)) if "week" in parts else ((month - 1) * (1 + 2 * ("quarter" in parts)), day - 1)
    days = datetime.date(year + months // 12, months % 12 + 1, 1).toordinal() + max(days, 0)
    return ((year * 54 + month) * 31 + day) * 86400 + clock, days * 86400 + clock


def _descents(dates: TextDates) -> int:
    return sum(later < earlier for earlier, later in zip(dates.keys, dates.keys[1:]))
