"""Readers of containers that put labels on an array of another kind."""

from typing import Any

from .._errors import DakTypeError
from .._raw import Need, Raw, Wrapped
from .arrays import as_array
from .kinds import is_instance


def read_xarray(x: Any, need: Need) -> Raw | None:
    if need is not Need.ROW and is_instance(x, "xarray", "Dataset"):
        raise DakTypeError("an xarray Dataset holds several arrays; pass one of its variables")
    if not is_instance(x, "xarray", "DataArray") or x.ndim == 0:
        return None
    if need is Need.ROW:
        labels = x.coords["time"].expand_dims("time").to_index() if _has_one_time(x) else None
        return Raw(as_array(x), labels=labels, names=x.indexes.get(x.dims[0]) if x.ndim == 1 else None)
    x = x.transpose("time", ...) if "time" in x.dims else x
    names = x.indexes.get(x.dims[1]) if x.ndim == 2 else None
    return Raw(Wrapped(lambda: x.data), labels=x.indexes.get(x.dims[0]), names=names)


def _has_one_time(x: Any) -> bool:
    return "time" in x.coords and x.coords["time"].ndim == 0
