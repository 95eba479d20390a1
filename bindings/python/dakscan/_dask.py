"""Runs work on a Dask array's blocks, on the user's own scheduler. Dask is imported only here."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any, TypeVar

import numpy as np

from ._errors import DakError
from ._readers.kinds import is_dask
from ._table import Table, read_table

_FAN_IN = 8
_T = TypeVar("_T")


def map_blocks(table: Table, function: Callable[[Any], Any]) -> Iterator[Any]:
    """The function's value on each block of a lazy table's columns, in order. Without Dask, one is read at a time."""
    if not is_dask(table.values):
        return map(function, table.blocks())
    import dask

    return iter(dask.compute(*_tasks(table.values, function)))


def fold_blocks(table: Table, function: Callable[[Any], _T], merge: Callable[..., _T]) -> _T:
    """The function's values on the blocks of a lazy table's columns, merged in order."""
    if is_dask(table.values):
        return reduce_blocks(table.values, function, merge)
    return reduce(merge, map(function, table.blocks()))


def reduce_blocks(x: Any, function: Callable[[Any], _T], merge: Callable[..., _T]) -> _T:
    """The function's values merged in a tree, so that only they travel."""
    import dask

    level = _tasks(x, function)
    while len(level) > 1:
        level = [dask.delayed(merge)(*level[start:start + _FAN_IN]) for start in range(0, len(level), _FAN_IN)]
    merged: _T = level[0].compute()
    return merged


def _tasks(x: Any, function: Callable[[Any], Any]) -> list[Any]:
    import dask

    # Ranks need whole columns.
    whole_axes: dict[int, int | str] = {axis: -1 for axis in range(x.ndim) if axis != 1}
    if any(x.numblocks[axis] > 1 for axis in whole_axes):
        x = x.rechunk(whole_axes | {1: "auto"})
    # As a step of the array's own graph, with the block as its only input, the function is fused with the task that
    # makes the block. A task of its own could be stolen by another worker, and the block would have to follow.
    outcomes = x.map_blocks(partial(_on_block, function), dtype=object, meta=np.empty((0,) * x.ndim, object))
    tasks, first = [], 0
    for outcome, width in zip(outcomes.to_delayed().ravel(), x.chunks[1]):
        if width:
            tasks.append(dask.delayed(_value)(outcome, first))
        first += width * (x.size // (x.shape[0] * x.shape[1]))
    return tasks


def _on_block(function: Callable[[Any], Any], block: Any) -> Any:
    try:
        return function(read_table(block, whole=True).values)
    except DakError as error:
        return error.with_traceback(None)


def _value(outcome: Any, first: int) -> Any:
    if isinstance(outcome, DakError):
        error = type(outcome)(f"in the block that follows the first {first} columns, {outcome}")
        error.row = outcome.row
        error.column = None if outcome.column is None else first + outcome.column
        raise error
    return outcome
