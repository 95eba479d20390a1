"""The abrupt changes in a series."""

import ctypes
import math
from typing import Any

import numpy as np

from . import _structs
from ._accumulator import Accumulator
from ._arrays import view
from ._data_plots import MOST_SERIES
from ._detect_blocks import Picked, detect_in_blocks
from ._detection import Change, Detection
from ._library import produce
from ._names import column_names, plain
from ._offline import UNLABELLED, Fields, run_offline, with_labels
from ._options import MIDRANK, RAISE, options
from ._table import Table, Use, read_table

_MOST_DRAWN = 30


def detect(x: Any, *, alpha: float = 0.05, serial: str = "auto", n_changes: int | None = None, min_size: int = 2,
           seed: int = 0, nan_policy: str = RAISE, threads: int | None = None) -> Detection:
    """Find the abrupt changes in a series: of level, of spread, of dependence, or in a few columns.

    Autocorrelation, random walks, trends and seasons are not changes.

    Args:
        x: Observations in rows, in time order: anything that :func:`scan` takes. An :class:`Accumulator` has no
            columns to name, or to look at one by one. Rows whose time labels repeat are taken together.
        alpha: The chance of reporting a change when there is none.
        serial: "independent" rows get exact p-values, from permutations that `seed` starts. "dependent" rows get
            approximate ones, against fitted noise. With "auto" the data decides.
        n_changes: Give this many changes, whatever their p-values.
        min_size: The fewest rows in a segment. It can be 1 only with `n_changes`.
        nan_policy: "raise", or "omit" to use the observed values of each column.
        threads: The most threads to use. By default DAK_NUM_THREADS, or the processors available.

    Raises:
        DakError: For bad input. It is a ValueError, and names the cause.
    """
    given: Fields = {"alpha": alpha, "serial": serial, "n_changes": n_changes, "min_size": min_size, "seed": seed,
                     "ties": MIDRANK, "nan_policy": nan_policy, "threads": threads}
    if isinstance(x, Accumulator):
        fields, _ = run_offline("detect", _structs.Detect, x, **given)
        return _present(fields, UNLABELLED, None)

    table = read_table(x, use=Use.POOLED)
    if table.times is not None and table.times.repeat:
        stamps = table.times.stamps
        with table.loaded() as table:
            fields = produce("dak_detect_replicates", _structs.Detect, view(table.values),
                             stamps.ctypes.data_as(ctypes.c_void_p), options(**given))
    elif table.lazy:
        fields, at_hand = detect_in_blocks(table, given)
        return _present(fields, table, at_hand)
    else:
        fields, _ = run_offline("detect", _structs.Detect, table, **given)
    return _present(fields, table, None)


def _present(fields: Fields, table: Table, at_hand: Picked | None) -> Detection:
    """Of data in blocks, only some columns are `at_hand`."""
    changes, strongest = [], []
    for change in fields["changes"]:
        description = change.pop("description")
        places = description["columns"].tolist()
        strongest += places
        changes.append(Change(**change, label=table.label(change["location"]), kind=description["kind"],
                              size=description["size"], columns=_names(table, places))
                       ._with(rows=fields["rows"], **_picture(table, at_hand, places)))
    top = fields["top_columns"].tolist()
    drawn = list(dict.fromkeys(strongest + top))[:_MOST_DRAWN]
    if table is not UNLABELLED and (fields["columns"] <= MOST_SERIES or not drawn):
        available = range(fields["columns"]) if at_hand is None else at_hand.places.tolist()
        drawn = list(available[::math.ceil(len(available) / _MOST_DRAWN)])
    fields = fields | {"changes": changes, "locations": np.array([change.location for change in changes], np.int64),
                       "outliers": fields["outliers"].tolist(), "top_columns": _names(table, top)}
    return Detection(**with_labels(fields, table))._with(**_picture(table, at_hand, drawn))


def _names(table: Table, places: list[int]) -> list[Any]:
    return column_names(table.names, table.row_shape, np.array(places))


def _picture(table: Table, at_hand: Picked | None, places: list[int]) -> Fields:
    """A copy of the few columns that a picture shows."""
    if not places:
        return {"labels": table.labels}
    values = table.values[:, places] if at_hand is None else at_hand.values[:, np.searchsorted(at_hand.places, places)]
    names = _names(table, places)
    is_nameless = table.row_shape == (1,) and names == [0]
    return {"labels": table.labels, "values": values.astype(float),
            "names": [""] if is_nameless else list(map(plain, names))}
