"""Where rows lie along a picture's axis: at their own dates or numbers if they can, and otherwise by their order."""

import datetime
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import Names, are_row_numbers, plain, shortened


class TimeAxis:
    """`edges` are where each row begins, and where the last ends. A change after `location` rows is at that edge."""

    def __init__(self, labels: Names, rows: int, first_edge: float = 0) -> None:
        self._labels: Any = None if are_row_numbers(labels) else labels
        self._are_dates, self._zone = False, None
        own = None if self._labels is None else self._own_places(self._labels)
        self._is_own = own is not None and own[0] < own[-1] and bool((np.diff(own) >= 0).all())
        self.edges = _edges(own) if own is not None and self._is_own else first_edge + np.arange(rows + 1.0)
        self.points = self.edges[:-1] + (0 if self._is_own else 0.5)

    def at(self, locations: Any) -> Any:
        """Those beyond the rows go on at the mean pace."""
        rows = len(self.edges) - 1
        beyond = locations - np.clip(locations, 0, rows)
        return np.interp(locations, np.arange(rows + 1), self.edges) + beyond * np.ptp(self.edges) / max(rows, 1)

    def describe(self, location: int) -> str:
        return f"after row {location}" if self._labels is None else f"at {plain(self._labels[location])}"

    def dress(self, axis: Any, title: str = "row") -> None:
        """Give a matplotlib Axis its ticks, and the labels' name. `title` is for rows without labels."""
        from matplotlib import dates, ticker

        name = getattr(self._labels, "name", None)
        axis.set_label_text(title if self._labels is None else "" if name is None else shortened(str(name), 60),
                            parse_math=False)
        if self._is_own and self._are_dates:
            axis.axis_date(self._zone)
            locator = dates.AutoDateLocator(self._zone, minticks=3)
            axis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator, self._zone))
        elif self._is_own or self._labels is None:
            axis.set(major_locator=ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True),
                     major_formatter=ticker.ScalarFormatter(useOffset=False))
        else:
            longest = max(len(shortened(plain(self._labels[row]), 24)) for row in (0, -1))
            inches = axis.axes.bbox.width / axis.figure.dpi
            count = min(len(self._labels), max(2, min(8, int(10 * inches) // (longest + 3))))
            rows = np.unique(np.linspace(0, len(self._labels) - 1, count).round().astype(int))
            axis.set_ticks(self.points[rows], [shortened(plain(self._labels[row]), 24) for row in rows],
                           parse_math=False)

    def _own_places(self, labels: Any) -> NDArray[np.float64] | None:
        from matplotlib import dates

        labels = labels.to_timestamp() if hasattr(labels, "to_timestamp") else labels
        if all(isinstance(label, numbers.Real) for label in labels):
            return np.array(labels, float)
        is_typed = getattr(getattr(labels, "dtype", None), "kind", None) == "M"
        if not is_typed and not all(isinstance(label, (datetime.date, np.datetime64)) for label in labels):
            return None
        self._are_dates, self._zone = True, getattr(labels[0], "tzinfo", None)
        moments = getattr(labels, "values", None)
        return np.array(dates.date2num(moments if isinstance(moments, np.ndarray) else list(labels)), float)


def _edges(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rows that share a time are spread up to the next."""
    distinct, firsts = np.unique(places, return_index=True)
    end = distinct[-1] + np.median(np.diff(distinct))
    return np.asarray(np.interp(np.arange(len(places) + 1), [*firsts, len(places)], [*distinct, end]))
