"""Readers of arrays that may be too large to hold, and are then left where they are."""

import base64
import math
from collections.abc import Mapping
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
            return Raw(Store(x, slice_store))
    return Raw(as_array(x.compute()))


def read_sparse(x: Any, need: Need) -> Raw | None:
    if not is_sparse(x):
        return None
    if need is Need.BLOCKS and exceeds_a_block(x):
        return Raw(Store(x.reshape(x.shape[0], -1).tocsc(), slice_store))
    return Raw(as_array(x.toarray()))


def read_memmap(x: Any, need: Need) -> Raw | None:
    if not (need is Need.BLOCKS and isinstance(x, np.memmap) and exceeds_a_block(x)):
        return None
    # The system pages a mapping in and out, so one that needs no conversion is read in place.
    if is_readable(x.dtype) and (x.ndim == 2 or x.flags.c_contiguous):
        return Raw(as_array(x))
    return Raw(Store(x, slice_store))


def read_hdf5(x: Any, need: Need) -> Raw | None:
    if not is_instance(x, "h5py", "Dataset") or x.dtype.kind not in "fiub":
        return None
    fill_values = declared_fill_values(x.attrs, x.fillvalue)
    if need is Need.BLOCKS and exceeds_a_block(x):
        is_filtered = x.id.get_create_plist().get_nfilters() > 0
        return Raw(Store(x, _read_hdf5, is_filtered), fill_values=fill_values)
    return Raw(as_array(x), fill_values=fill_values)


def read_chunked(x: Any, need: Need) -> Raw | None:
    """A Zarr array, or anything like one."""
    if not hasattr(x, "chunks"):
        return None
    fill_values = declared_fill_values(getattr(x, "attrs", {}), getattr(x, "fill_value", None))
    if need is Need.BLOCKS and exceeds_a_block(x):
        is_packed = isinstance(x.chunks, tuple) and all(isinstance(length, int) for length in x.chunks)
        return Raw(Store(x, slice_store, is_packed), fill_values=fill_values)
    return Raw(as_array(x), fill_values=fill_values)


def declared_fill_values(attributes: Mapping[str, Any], own: Any = None) -> tuple[float, ...]:
    """`own` is what the store gives where nothing was written, which is 0 unless someone has declared it."""
    found = [_decoded(attributes[name]) for name in ("_FillValue", "missing_value") if name in attributes]
    arrays = [np.ravel(value) for value in (*found, own or None)]
    return tuple(fill for array in arrays if array.dtype.kind in "fiu" for fill in array.tolist() if fill == fill)


def slice_store(x: Any, rows: slice, columns: slice) -> NDArray[Any]:
    part = x[rows, columns]
    if is_sparse(part):
        return as_array(part.toarray())
    return as_array(part.compute() if is_dask(part) else part)


def _decoded(attribute: Any) -> Any:
    # xarray writes a float to Zarr 3 as the base64 of its eight bytes.
    is_encoded = isinstance(attribute, str) and len(attribute) == 12 and attribute.endswith("=")
    return np.frombuffer(base64.b64decode(attribute), "<f8") if is_encoded else attribute


def _read_hdf5(dataset: Any, rows: slice, columns: slice) -> NDArray[Any]:
    # Ten times as fast as slicing, for a dataset stored row by row.
    shape = [len(range(length)[part]) for length, part in zip(dataset.shape, (rows, columns))]
    block = np.empty((*shape, *dataset.shape[2:]), dataset.dtype)
    dataset.read_direct(block, np.s_[rows, columns])
    return block
