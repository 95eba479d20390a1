"""The changes in a series."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._accumulator import Accumulator
from ._data_plots import MOST_SERIES
from ._date_column import as_labels
from ._design import locations_of, periods_of
from ._detect_blocks import Picked, detect_in_blocks, fits_blocks
from ._detection import Change, Detection
from ._kept import design_of, keep
from ._names import column_names, plain
from ._offline import UNLABELLED, Fields, run_offline, with_labels
from ._options import MIDRANK
from ._table import Table, Use, read_table
from ._times import given_times

_MOST_DRAWN = 30


def detect(x: Any, *, alpha: float = 0.05, serial: str = "auto", n_changes: int | None = None, min_size: int = 2,
           seed: int = 0, nan_policy: str = "omit", threads: int | None = None, time: Any = None, period: Any = "auto",
           at: Any = None) -> Detection:
    """Find the changes in a series: steps, ramps, and changes of slope, of spread, of dependence or in a few columns.

    Autocorrelation, random walks, steady trends and seasons are not changes. It takes up to 10 million rows.

    Args:
        x: Observations in rows, in time order: anything that :func:`scan` takes. An :class:`Accumulator` has no
            columns to name, or to look at one by one. Labels that are times space the rows, and rows whose times
            repeat are taken together.
        alpha: The chance of reporting a change when there is none.
        serial: "independent" rows get a permutation test, which `seed` starts. "dependent" rows get approximate
            p-values, against fitted noise. With "auto" the data decides.
        n_changes: Give this many changes, whatever their p-values.
        min_size: The fewest rows in a segment. It can be 1 only with `n_changes`.
        nan_policy: "omit" to use the observed values of each column, or "raise".
        threads: The most threads to use. By default DAK_NUM_THREADS, or the processors available.
        time: The name of the column that holds the rows' times, or the times themselves.
        period: The length of a season in rows, or several. With "auto" they are found, and with None there are none.
        at: Known changes, each as the label of the first row after it. Where the labels are not numbers, an integer is
            a location. They are tested, and no others are reported.

    Raises:
        DakError: For bad input. It is a ValueError, and names the cause.
    """
    table = _table_of_sums(time) if isinstance(x, Accumulator) else read_table(x, use=Use.POOLED, time=time)
    given: Fields = {"alpha": alpha, "serial": serial, "n_changes": n_changes, "min_size": min_size, "seed": seed,
                     "nan_policy": nan_policy, "threads": threads, "periods": periods_of(period),
                     "at": locations_of(at, table), **design_of(table)}
    return detect_in_table(x, table, given, time)


def detect_in_table(x: Any, table: Table, given: Fields, time: Any) -> Detection:
    """`table` is what was read of x."""
    given, at_hand = given | {"ties": MIDRANK}, None
    if isinstance(x, Accumulator):
        fields = run_offline("detect", _structs.Detect, x, **given)[0]
    elif table.lazy and not (table.times is not None and table.times.repeat) and fits_blocks(table, given):
        fields, at_hand = detect_in_blocks(table, given)
    else:
        fields, table = run_offline("detect", _structs.Detect, table.loaded(), **given)
    picture = _Pictures(table, at_hand)
    found = _present(fields, picture)
    if table.values is None:
        return found
    design = {name: given[name] for name in ("times", "time_unit", "threads")}
    return found._with(**found._context, kept=keep(x, table, picture.copies, design, time))


def _table_of_sums(time: Any) -> Table:
    if time is None:
        return UNLABELLED
    labels = as_labels(time)
    return replace(UNLABELLED, labels=labels, times=given_times(labels))


def _present(fields: Fields, picture: "_Pictures") -> Detection:
    changes, strongest, table, at_hand = [], [], picture.table, picture.at_hand
    for change in fields["changes"]:
        description = change.pop("description")
        places = description["columns"].tolist()
        strongest += places
        changes.append(Change(**change, label=table.label(change["location"]), kind=description["kind"],
                              size=description["size"], columns=_names(table, places))
                       ._with(rows=fields["rows"], **picture(places)))
    top = fields["top_columns"].tolist()
    drawn = list(dict.fromkeys(strongest + top))[:_MOST_DRAWN]
    if table.values is not None and (fields["columns"] <= MOST_SERIES or not drawn):
        available = range(fields["columns"]) if at_hand is None else at_hand.places.tolist()
        drawn = list(available[::math.ceil(len(available) / _MOST_DRAWN)])
    fields = fields | {"changes": changes, "locations": np.array([change.location for change in changes], np.int64),
                       "outliers": fields["outliers"].tolist(), "top_columns": _names(table, top),
                       "periods": fields["periods"].tolist(),
                       "alternative": fields["alternative"].tolist() if fields["serial"] == "dependent" else None}
    return Detection(**with_labels(fields, table))._with(**picture(drawn))


def _names(table: Table, places: list[int]) -> list[Any]:
    return column_names(table.names, table.row_shape, np.array(places))


@dataclass
class _Pictures:
    """Copies of the few columns that pictures show. The changes share them, since a series can be long.

    Of data in blocks, only some columns are `at_hand`.
    """

    table: Table
    at_hand: Picked | None
    copies: dict[int, NDArray[np.float64]] = field(default_factory=dict)

    def __call__(self, places: list[int]) -> Fields:
        table, at_hand = self.table, self.at_hand
        if not places:
            return {"labels": table.labels}
        for place in set(places) - self.copies.keys():
            column = (table.values[:, place] if at_hand is None
                      else at_hand.values[:, np.searchsorted(at_hand.places, place)])
            self.copies[place] = np.array(column, float)
        names = _names(table, places)
        is_nameless = table.row_shape == (1,) and names == [0]
        return {"labels": table.labels, "values": [self.copies[place] for place in places], "places": places,
                "names": [""] if is_nameless else list(map(plain, names))}
