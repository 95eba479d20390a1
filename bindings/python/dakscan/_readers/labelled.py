"""Readers of containers that put labels on an array of another kind."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._alignment import as_keys
from .._blocks import exceeds_a_block
from .._errors import DakTypeError, warn
from .._names import Axes, is_date
from .._raw import Need, Raw, Store, Wrapped
from .._times import is_time_name
from .._warnings import TransposedWarning
from .arrays import as_array
from .kinds import is_instance
from .stores import declared_fill_values, slice_store

_TIME_DIMENSIONS = ("time", "times", "valid_time", "date", "datetime")


@dataclass(frozen=True)
class _TimeFirst:
    """An array in a file, seen with one axis moved to the front. Only what is read is moved."""

    array: Any
    order: list[int]
    stored_chunks: Any

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.array.shape[axis] for axis in self.order)

    @property
    def chunks(self) -> tuple[int, ...] | None:
        return tuple(self.stored_chunks[axis] for axis in self.order) if self.stored_chunks else None

    def __getitem__(self, key: tuple[slice, ...]) -> NDArray[Any]:
        parts = dict(zip(self.order, key))
        part = self.array[tuple(parts.get(axis, slice(None)) for axis in range(len(self.order)))]
        return as_array(part).transpose(self.order)


def read_xarray(x: Any, need: Need) -> Raw | None:
    if is_instance(x, "xarray", "Dataset"):
        raise DakTypeError("an xarray Dataset holds several arrays; pass one of its variables")
    if not is_instance(x, "xarray", "DataArray") or x.ndim == 0:
        return None
    fill_values = declared_fill_values(x.attrs)
    if need is Need.ROW:
        row = x.squeeze()
        names = row.indexes.get(row.dims[0]) if row.ndim == 1 else None
        return Raw(as_array(x), _own_time(row), names, _axes(row, row.dims), fill_values)

    dated, order = _dated(x), order_of_dimensions(x)
    time, *others = (x.dims[axis] for axis in order)
    stamps = [time] if time in dated else [name for name in dated if dated[name].dims == (time,)]
    is_timed = len(stamps) > 0 and (time not in x.indexes or stamps[0] in (time, *_TIME_DIMENSIONS))
    labels = dated[stamps[0]].to_index() if is_timed else x.indexes.get(time)
    names = x.indexes.get(others[0]) if x.ndim == 2 else None
    values: Store | Wrapped = Wrapped(lambda: x.data.transpose(order))
    if need is Need.BLOCKS and x.chunks is None and not x.variable._in_memory and exceeds_a_block(x):
        chunks = x.encoding.get("preferred_chunks") or {}
        stored = [chunks[dim] for dim in x.dims] if all(isinstance(chunks.get(dim), int) for dim in x.dims) else None
        values = Store(_TimeFirst(x.variable, order, stored), slice_store, stored is not None, may_load=True)
    return Raw(values, labels, names, _axes(x, others), fill_values)


def _dated(x: Any) -> dict[Any, Any]:
    return {name: coord for name, coord in x.coords.items() if coord.ndim == 1 and _holds_dates(coord.variable)}


def order_of_dimensions(x: Any) -> list[int]:
    """Of a DataArray, with time first."""
    # A date beside each station, such as its first day, does not make the stations times.
    stamps = [coord.dims[0] for name, coord in _dated(x).items() if name in (*x.dims, *_TIME_DIMENSIONS)]
    return _time_first(x.dims, stamps)


def read_netcdf(x: Any, need: Need) -> Raw | None:
    if not is_instance(x, "netCDF4", "Variable") or x.ndim == 0:
        return None
    fill_values = () if x.mask else declared_fill_values({name: x.getncattr(name) for name in x.ncattrs()})
    if need is Need.ROW:
        return Raw(as_array(x), fill_values=fill_values)
    variables = x.group().variables
    dated = [dim for dim in x.dimensions if " since " in str(getattr(variables.get(dim), "units", ""))]
    order = _time_first(x.dimensions, dated)
    time = x.dimensions[order[0]]
    labels = _netcdf_dates(variables[time]) if time in dated else None
    chunks = x.chunking()
    turned = _TimeFirst(x, order, chunks if isinstance(chunks, list) else None)
    if need is Need.BLOCKS and exceeds_a_block(x):
        store = Store(turned, slice_store, turned.chunks is not None, may_load=True)
        return Raw(store, labels, fill_values=fill_values)
    return Raw(turned[()], labels, fill_values=fill_values)


def read_anndata(x: Any, need: Need) -> Raw | None:
    if not is_instance(x, "anndata", "AnnData"):
        return None
    matrix = x.X
    if matrix is None:
        raise DakTypeError("the AnnData has no X; pass one of its layers, as to_df(layer)")
    return Raw(Wrapped(getattr(matrix, "to_memory", lambda: matrix)), x.obs_names, x.var_names)


def _time_first(dims: tuple[Any, ...], dated: list[Any]) -> list[int]:
    """The axes in order, led by the one named "time", or else by one that has dates or a time's name."""
    dated = [dim for dim in dims if dim in dated or (dim == dims[0] and is_time_name(dim))]
    named = [dim for dim in dims if str(dim).lower() in _TIME_DIMENSIONS]
    likely = ["time"] if "time" in dims else dated or named
    if len(likely) > 1 and likely[0] != dims[0]:
        warn(f"the dimensions {likely} could each be time, and {likely[0]!r} is taken as the rows; transpose the data "
             "to put the right one first", TransposedWarning)
    first = dims.index(likely[0]) if likely else 0
    return [first, *(axis for axis in range(len(dims)) if axis != first)]


def _holds_dates(variable: Any) -> bool:
    is_object = variable.dtype.kind == "O" and variable.size > 0
    return bool(variable.dtype.kind == "M" or (is_object and is_date(np.ravel(variable.values)[0])))


def _own_time(row: Any) -> Any:
    stamps = [name for name, coord in row.coords.items()
              if coord.ndim == 0 and (name == "time" or _holds_dates(coord.variable))]
    if not stamps:
        return None
    name = "time" if "time" in stamps else stamps[0]
    return row.coords[name].expand_dims(name).to_index()


def coordinates(x: Any, dims: Any) -> dict[Any, list[Any] | None]:
    return {dim: as_keys(x.indexes[dim]) if dim in x.indexes else None for dim in dims}


def _axes(x: Any, dims: Any) -> Axes:
    return coordinates(x, dims) if len(dims) > 1 else None


def _netcdf_dates(times: Any) -> list[Any]:
    values = times[:]
    try:
        calendar = getattr(times, "calendar", "standard")
        return list(sys.modules["netCDF4"].num2date(values, times.units, calendar, only_use_cftime_datetimes=False))
    except ValueError:
        # Such as months since a date, which have no one length.
        return list(values)
