"""Takes :func:`detect` through data that is read in blocks: for its sums, its chosen columns and its descriptions."""

import ctypes
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._accumulator import accumulate, check_blocks
from ._arrays import view
from ._dask import fold_blocks
from ._errors import DakError
from ._library import produce
from ._offline import Fields
from ._options import options
from ._table import Table

_KINDS = {name: number for number, name in _structs.KIND.items()}

# Gives the places of some columns, in order. Those it gives of the whole, it gives of any part that has them.
_Pick = Callable[[NDArray[Any]], NDArray[np.int64]]


@dataclass(frozen=True)
class Picked:
    """Some of `width` columns."""

    places: NDArray[np.int64]
    values: NDArray[Any]
    width: int


def fits_blocks(table: Table, given: Fields) -> bool:
    """Whether sums over blocks can serve. A series with too many rows for them must be loaded."""
    check_blocks("detect_loaded", table, options(**given))
    try:
        check_blocks("detect", table, options(**given))
    except DakError as error:
        if not error._is_over_limit:
            raise
        return False
    return True


def detect_in_blocks(table: Table, given: Fields) -> tuple[Fields, Picked]:
    """The result, and some columns, among which are all that it names."""
    chosen = options(**given)
    sums = accumulate(table, given["ties"], given["nan_policy"], given["threads"])
    kept = _pick_in_blocks(table, partial(_choose, total=math.prod(table.row_shape)))
    fields: Fields = produce("dak_accumulator_detect_with", _structs.Detect, sums._handle, view(kept.values), chosen)
    changes = fields["changes"]
    fields["top_columns"] = kept.places[fields["top_columns"]]
    if len(kept.places) == kept.width or not changes:
        return fields, kept

    describe = partial(_describe, locations=[change["location"] for change in changes], serial=fields["serial"],
                       kinds=[_KINDS[change["description"]["kind"]] for change in changes])
    named = _pick_in_blocks(table, partial(_named, describe))
    for change, description in zip(changes, describe(named.values)):
        own, among = (description, named) if len(description["columns"]) else (change["description"], kept)
        change["description"] = own | {"columns": among.places[own["columns"]]}
    places, firsts = np.unique(np.concatenate([kept.places, named.places]), return_index=True)
    return fields, Picked(places, np.hstack([kept.values, named.values])[:, firsts], kept.width)


def _pick_in_blocks(table: Table, pick: _Pick) -> Picked:
    return fold_blocks(table, partial(_pick_from, pick), partial(_merge, pick))


def _pick_from(pick: _Pick, block: NDArray[Any]) -> Picked:
    places = pick(block)
    return Picked(places, block[:, places], block.shape[1])


def _merge(pick: _Pick, *parts: Picked) -> Picked:
    starts = np.cumsum([0, *(part.width for part in parts)])
    places = np.concatenate([start + part.places for start, part in zip(starts, parts)])
    winners = _pick_from(pick, np.hstack([part.values for part in parts]))
    return Picked(places[winners.places], winners.values, int(starts[-1]))


# The sums have already refused any gap that was not allowed.
def _choose(values: NDArray[Any], total: int) -> NDArray[np.int64]:
    result = produce("dak_choose_columns", _structs.ChooseColumns, view(values), ctypes.c_int64(total),
                     options(nan_policy="omit"))
    return np.asarray(result["columns"], np.int64)


def _describe(values: NDArray[Any], locations: list[int], kinds: list[int], serial: str) -> list[Fields]:
    array = ctypes.c_int64 * len(locations)
    result = produce("dak_describe_changes", _structs.DescribeChanges, view(values), array(*locations), array(*kinds),
                     ctypes.c_int64(len(locations)), options(nan_policy="omit", serial=serial))
    return list(result["descriptions"])


def _named(describe: Callable[[NDArray[Any]], list[Fields]], values: NDArray[Any]) -> NDArray[np.int64]:
    # The first column keeps the selection from being empty.
    named = np.concatenate([[0], *(description["columns"] for description in describe(values))])
    return np.asarray(np.unique(named), np.int64)
