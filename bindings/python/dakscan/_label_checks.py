"""What the labels and names give away: rows out of order, a table on its side, a file that was misread."""

from typing import Any

from ._errors import DakError, TimeOrderWarning, warn
from ._raw import Frame, Raw
from ._warnings import TransposedWarning


def check_labels(raw: Raw, stream: bool) -> None:
    if raw.labels is not None:
        _warn_if_unordered(raw.labels)
    if isinstance(raw.values, Frame):
        if not stream:
            _warn_if_turned(raw.values, raw.labels, raw.names)
        _refuse_misread_file(raw.values, raw.labels, raw.names)


def _warn_if_unordered(labels: Any) -> None:
    if _is_dated(labels) and not labels.is_monotonic_increasing:
        warn("the time index is out of order, and rows are read as they stand; sort them first, as with sort_index()",
             TimeOrderWarning)


def _warn_if_turned(frame: Frame, labels: Any, names: Any) -> None:
    if frame.shape[1] > 1 and _is_dated(names) and not _is_dated(labels):
        warn("the columns are labelled by time and the rows are not; rows must be observations in time order, "
             "so transpose the data", TransposedWarning)


def _refuse_misread_file(frame: Frame, labels: Any, names: Any) -> None:
    """Catch the two misreads that leave numbers behind."""
    rows, columns = frame.shape
    if columns == 0 or rows < 2:
        return
    name = names[0]
    if not isinstance(name, str):
        return
    if ";" in name or "\t" in name:
        first_label = "" if labels is None else str(labels[0])
        if columns == 1 or any(mark in first_label for mark in (";", "\\t", "\t")):
            raise DakError(
                f"column {name!r} looks like a whole header line, so the cells are shifted; "
                "read the file with sep=';' (and decimal=',') or sep='\\t'")
    if name == "Unnamed: 0" and frame.starts_with_numbers:
        raise DakError(f"column {name!r} looks like a saved index; read the file with index_col=0, or rename it")


def _is_dated(index: Any) -> bool:
    """Whether this is a pandas index of times. Other labels, and none, are taken not to be times."""
    kind = getattr(index, "inferred_type", "")
    if kind == "string":
        return bool(index.str.match(r"\d{4}-\d\d-\d\d").all())
    if kind in ("integer", "floating"):
        return str(index.name).lower() in ("time", "year", "day", "date")
    return bool(kind.startswith(("date", "time", "period")))
