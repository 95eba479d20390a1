"""Recognises the kind of an object, and gives its raw values and labels.

A reader is a function of the object and the `Need`. It gives a `Raw`, or None for a kind that is not its own. It
refuses only what is peculiar to its kind, and imports no library: `is_instance` tells a kind without that.
"""

from collections.abc import Callable
from typing import Any

from .._raw import Need, Raw
from .arrays import read_array_like, read_plain
from .columnar import read_arrow, read_polars
from .frames import read_dask_frame, read_pandas_frame, read_pandas_series
from .labelled import read_anndata, read_netcdf, read_xarray
from .rows import read_dict, read_labelled_rows
from .stores import read_chunked, read_dask_array, read_hdf5, read_memmap, read_sparse

# The first to answer wins. The commonest kind leads, and those known by class precede those known by an attribute.
READERS: tuple[Callable[[Any, Need], Raw | None], ...] = (
    read_plain,
    read_pandas_frame,
    read_pandas_series,
    read_dask_frame,
    read_labelled_rows,
    read_dict,
    read_arrow,
    read_polars,
    read_xarray,
    read_netcdf,
    read_anndata,
    read_dask_array,
    read_sparse,
    read_memmap,
    read_hdf5,
    read_chunked,
)


def recognise(x: Any, need: Need) -> Raw:
    for reader in READERS:
        raw = reader(x, need)
        if raw is not None:
            return raw
    return read_array_like(x, need)
