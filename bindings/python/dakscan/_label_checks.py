"""What the labels and names give away: rows out of order, a table on its side, a file that was misread."""

import re
from typing import Any

from ._errors import DakError, MisreadTableWarning, RepeatedTimesWarning, TimeOrderWarning, warn
from ._long_format import pivot_advice
from ._names import Axes, plain
from ._raw import Frame, Kind, Raw
from ._separators import separator_advice
from ._times import Times, ends_with_total, is_time_name, times_of
from ._warnings import TransposedWarning


def warn_of_order(times: Times, labels: Any, as_read: Raw) -> None:
    if not (times.steps < 0).any():
        return
    if (restart := times.restart) is not None:
        advice = pivot_advice(as_read) or "if the table is in long format, pivot it to one row for each time"
        message = (f"time starts again after row {restart}, at {plain(labels[restart])}, and series that "
                   f"are stacked look like changes; {advice}")
    else:
        how = "" if (times.steps > 0).any() else " (newest first)"
        message = (f"the time index is out of order{how}, and rows are read as they stand; sort them by time first, "
                   "as with sort_index() once they are dates and not text")
    warn(message, TimeOrderWarning)


def warn_of_repeats(times: Times, as_read: Raw) -> None:
    if times.repeat:
        advice = pivot_advice(as_read)
        warn("time labels repeat, and rows that share a time are often alike, so changes will be found too readily, "
             "even within one time; use detect, which takes such replicates together, or average them"
             + (f"; or else {advice}" if advice else ""), RepeatedTimesWarning)


def warn_of_total(labels: Any) -> None:
    if ends_with_total(labels):
        warn(f"the last row is labelled {plain(labels[-1])!r}, and a total is read as one more observation; drop it",
             MisreadTableWarning)


def warn_if_turned(names: Any, axes: Axes, row_times: Times | None) -> None:
    if row_times is not None:
        return
    # The first columns may name the series.
    are_times = names is not None and times_of(names[min(2, len(names) // 3):]) is not None
    if are_times or any(map(is_time_name, axes or ())):
        warn("the columns are labelled by time and the rows are not; rows must be observations in time order, "
             "so transpose the data", TransposedWarning)


def refuse_misread_file(frame: Frame, labels: Any, names: Any) -> None:
    """Catch the misreads that leave numbers behind, or nothing."""
    rows, columns = frame.shape
    header = names[0] if columns else getattr(labels, "name", None)
    if rows < 2 or not isinstance(header, str):
        return
    first_label = "" if labels is None else plain(labels[0])
    marks = [mark for mark in ";\t|" if mark in header and (columns <= 1 or mark in first_label)]
    if columns == 0 and not marks:
        marks = re.findall("[, ]", header) if re.search(r"\d[, ]-?\d", first_label) else []
    if marks:
        raise DakError(f"column {header!r} looks like a whole header line, so the cells are shifted; "
                       + separator_advice(marks[0]))
    if header == "Unnamed: 0" and any(group.kind is Kind.NUMBERS and 0 in group.positions for group in frame.groups):
        raise DakError(f"column {header!r} looks like a saved index; read the file with index_col=0, or rename it")
