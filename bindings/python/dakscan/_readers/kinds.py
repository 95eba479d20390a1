"""Tells the objects of other libraries, without importing them."""

import sys
from typing import Any


def is_instance(x: Any, module: str, name: str) -> bool:
    """isinstance without the import: an object of a library that is not loaded cannot exist."""
    return isinstance(x, getattr(sys.modules.get(module), name, ()))


def is_dask(x: Any) -> bool:
    return is_instance(x, "dask.array", "Array")


def is_sparse(x: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(x))
