"""Readers of arrays that may be too large to hold, and are then left where they are."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import is_readable
from .._blocks import exceeds_a_block
from .._errors import DakError
from .._raw import Need, Raw, Store
from .arrays import as_array
from .kinds import is_dask, is_instance, is_sparse


def read_dask_array(x: Any, need: Need) -> Raw | None:
    if not is_dask(x):
        return None
    if need is Need.BLOCKS:
        if any(math.isnan(length) for length in x.shape):
            raise DakError("the Dask array's shape is unknown; call compute_chunk_sizes() first")
        if x.ndim >= 2 and 0 not in x.shape:
            return Raw(Store(x, tuple(x.shape[1:]), _slice_columns))
    return Raw(as_array(x.compute()))


def read_sparse(x: Any, need: Need) -> Raw | None:
    if not is_sparse(x):
        return None
    if need is Need.BLOCKS and exceeds_a_block(x):
        return Raw(Store(x.reshape(x.shape[0], -1).tocsc(), tuple(x.shape[1:]), _slice_columns))
    return Raw(as_array(x.toarray()))


def read_memmap(x: Any, need: Need) -> Raw | None:
    if not (need is Need.BLOCKS and isinstance(x, np.memmap) and exceeds_a_block(x)):
        return None
    # The system pages a mapping in and out, so one that needs no conversion is read in place.
    if is_readable(x.dtype) and (x.ndim == 2 or x.flags.c_contiguous):
        return Raw(as_array(x))
    return Raw(Store(x, tuple(x.shape[1:]), _slice_columns))


def read_hdf5(x: Any, need: Need) -> Raw | None:
    """A large dataset of numbers. Any other is read as the chunked or array-like object that it also is."""
    if need is Need.BLOCKS and is_instance(x, "h5py", "Dataset") and exceeds_a_block(x) and x.dtype.kind in "fiub":
        return Raw(Store(x, tuple(x.shape[1:]), _read_hdf5_columns))
    return None


def read_chunked(x: Any, need: Need) -> Raw | None:
    """A large Zarr array, or anything like one."""
    if need is Need.BLOCKS and exceeds_a_block(x) and hasattr(x, "chunks"):
        return Raw(Store(x, tuple(x.shape[1:]), _slice_columns))
    return None


def _slice_columns(x: Any, start: int, stop: int) -> NDArray[Any]:
    part = x[:, start:stop]
    if is_sparse(part):
        return as_array(part.toarray())
    return as_array(part.compute() if is_dask(part) else part)


def _read_hdf5_columns(dataset: Any, start: int, stop: int) -> NDArray[Any]:
    # Ten times as fast as slicing, for a dataset stored row by row.
    block = np.empty((len(dataset), stop - start, *dataset.shape[2:]), dataset.dtype)
    dataset.read_direct(block, np.s_[:, start:stop])
    return block
