"""The abrupt changes in a series."""

from typing import Any

import numpy as np

from . import _structs
from ._accumulator import Accumulator
from ._detect_blocks import detect_in_blocks
from ._detection import Change, Detection
from ._names import column_names
from ._offline import UNLABELLED, Fields, run_offline, with_labels
from ._options import MIDRANK, RAISE
from ._table import Table, read_table


def detect(x: Any, *, alpha: float = 0.05, serial: str = "auto", n_changes: int | None = None, min_size: int = 2,
           seed: int = 0, nan_policy: str = RAISE, threads: int | None = None) -> Detection:
    """Find the abrupt changes in a series: of level, of spread, of dependence, or in a few columns.

    Autocorrelation, random walks, trends and seasons are not changes.

    Args:
        x: Observations in rows, in time order: anything that :func:`scan` takes. An :class:`Accumulator` has no
            columns to name, or to look at one by one.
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
        return _present(fields, UNLABELLED)

    table = read_table(x)
    fields = detect_in_blocks(table, given) if table.lazy else run_offline("detect", _structs.Detect, table, **given)[0]
    return _present(fields, table)


def _present(fields: Fields, table: Table) -> Detection:
    changes = []
    for change in fields["changes"]:
        description = change.pop("description")
        places = description["columns"]
        columns = column_names(table.names, table.row_shape, places) if len(places) else []
        changes.append(Change(**change, label=table.label(change["location"]), kind=description["kind"],
                              size=description["size"], columns=columns))
    locations = np.array([change.location for change in changes], np.int64)
    fields = fields | {"changes": changes, "locations": locations, "outliers": fields["outliers"].tolist()}
    return Detection(**with_labels(fields, table))
