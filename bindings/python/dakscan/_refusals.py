"""Says why a column is not a measurement, and what to do about it."""

import re
from typing import Any

from ._date_text import read_dates
from ._errors import DakTypeError
from ._names import is_date
from ._raw import Kind
from ._separators import separator_advice, separator_in

_ONE_DATE_COLUMN = "only a table's one such column labels its rows, and only if the index does not"


def wrong_kind(kind: Kind, name: Any) -> DakTypeError:
    as_index = f"make it the index with set_index({name!r})"
    problem = {
        Kind.UNORDERED: f"is an unordered categorical; give it an order with cat.as_ordered(), or {as_index}",
        Kind.DATES: f"holds dates or times, and {_ONE_DATE_COLUMN}; drop it, or {as_index}",
        Kind.DURATIONS: f"holds durations; convert them to numbers, or {as_index}",
    }[kind]
    return DakTypeError(f"column {name!r} {problem}")


def not_numeric(title: str, column: list[Any], first: Any) -> DakTypeError:
    texts = [cell for cell in column if isinstance(cell, str)]
    words = [cell for cell in texts if not re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", cell)]
    culprit = words[0] if words else first
    dates, mark = read_dates(words), separator_in(words)
    if isinstance(culprit, complex):
        advice = "complex numbers have no order"
    elif dates is not None and dates.year_is_last:
        advice = ("these seem to be dates, with the day or the month first: convert them with pandas.to_datetime and "
                  "a format such as '%d.%m.%Y', and they will label the rows")
    elif dates is not None and len(words) == len(texts) or is_date(culprit):
        advice = f"these are dates, and {_ONE_DATE_COLUMN}; drop it, or make it the index with set_index"
    elif dates is None and read_dates(words[len(words) // 2:][:1]) and (stray := _not_a_date(words)) is not None:
        culprit, advice = stray, "the rest are dates, so drop that row, or skip a title or units with skiprows"
    elif words and all(re.fullmatch(r"\s*[-+]?\d{1,3}(,\d{3})+\.\d*\s*", cell) for cell in words):
        advice = "it seems to have commas between thousands: read the file with thousands=','"
    elif words and all(re.fullmatch(r"\s*[-+]?[\d.]*,\d+\s*", cell) for cell in words) and "," not in title:
        advice = "it seems to have decimal commas: read the file with decimal=','"
    elif mark is not None and (mark != " " or all(re.search(r"\d\s", cell) for cell in words)):
        advice = separator_advice(mark)
    elif texts and len(words) < len(texts):
        advice = ("convert it with pandas.to_numeric; skip a title row with skiprows, "
                  "and name marks for missing values with na_values")
    else:
        advice = "if it labels the rows, make it the index with set_index or index_col, and otherwise drop it"
    return DakTypeError(f"{title} holds {culprit!r}, which is not a real number; {advice}")


def _not_a_date(cells: list[str]) -> str | None:
    return next((cell for cell in cells if read_dates([cell]) is None), None)
