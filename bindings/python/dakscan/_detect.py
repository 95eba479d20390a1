"""The abrupt changes in a series."""

import ctypes
import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._accumulator import Accumulator, check_blocks
from ._arrays import flatten, view
from ._dask import map_blocks
from ._detection import Change, Detection
from ._library import produce
from ._names import column_names
from ._offline import UNLABELLED, Fields, run_offline, with_labels
from ._options import MIDRANK, RAISE, options
from ._table import Table, read_table

# Up to here the library wants the columns themselves (see dak_accumulator_detect), and they take at most 41 MB.
_FEW_COLUMNS = 512


def detect(x: Any, *, alpha: float = 0.05, serial: str = "auto", n_changes: int | None = None, min_size: int = 2,
           seed: int = 0, nan_policy: str = RAISE, threads: int | None = None) -> Detection:
    """Find the abrupt changes in a series. Autocorrelation, random walks, trends and seasons are not changes.

    Args:
        x: Observations in rows, in time order: anything that :func:`scan` takes. An :class:`Accumulator` has no
            columns to name.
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
    if table.read_columns is not None and math.prod(table.row_shape) <= _FEW_COLUMNS:
        check_blocks("detect", table, options(**given))
        values = flatten(table.read_columns(table.values, 0, table.values.shape[1]))
        table = Table(values, table.row_shape, table.labels, table.names)
    fields, _ = run_offline("detect", _structs.Detect, table, **given)
    if table.lazy and fields["changes"]:
        for change, description in zip(fields["changes"], _describe_in_blocks(table, fields, threads)):
            change["description"] = description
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


class _Named(NamedTuple):
    """The columns that descriptions name: their places among `width` columns, and their values."""

    places: NDArray[np.int64]
    values: NDArray[Any]
    width: int


def _describe_in_blocks(table: Table, fields: Fields, threads: int | None) -> list[Fields]:
    """The columns that carry a change are among those that carry it in their own block."""
    locations = [change["location"] for change in fields["changes"]]
    given: Fields = {"locations": locations, "serial": fields["serial"], "threads": threads}
    pick = partial(_pick, **given)
    kept = None
    for block in map_blocks(table, pick):
        if kept is not None:
            places = np.concatenate([kept.places, kept.width + block.places])
            winners = pick(np.hstack([kept.values, block.values]))
            block = _Named(places[winners.places], winners.values, kept.width + block.width)
        kept = block
    assert kept is not None
    return [description | {"columns": kept.places[description["columns"]]}
            for description in _describe(kept.values, **given)]


def _pick(block: NDArray[Any], **given: Any) -> _Named:
    # The first column keeps the selection from being empty.
    places = np.unique(np.concatenate([[0], *(description["columns"] for description in _describe(block, **given))]))
    return _Named(places, block[:, places], block.shape[1])


def _describe(values: NDArray[Any], locations: list[int], **given: Any) -> list[Fields]:
    # The sums have already refused any gap that was not allowed.
    changes = (ctypes.c_int64 * len(locations))(*locations)
    result = produce("dak_describe_changes", _structs.DescribeChanges, view(values), changes,
                     ctypes.c_int64(len(locations)), options(nan_policy="omit", **given))
    return list(result["descriptions"])
