"""Declares a struct of dak.h from its fields, and reads one into Python values."""

import ctypes
import math
from typing import Any, NamedTuple

import numpy as np

UNSET = -2 ** 63


class Field(NamedTuple):
    """`kind` is a word such as "real", an enum's names by value, or a struct. A "maybe" is -1 for none.

    An address has a `length`: the fields that give the shape of its array, or none for one value.
    """

    name: str
    kind: Any
    length: list[str] | None = None
    only_in_c: bool = False
    starts_unset: bool = False


_WORDS = {"whole": ctypes.c_int64, "maybe": ctypes.c_int64, "flag": ctypes.c_int64, "real": ctypes.c_double,
          "text": ctypes.c_char_p, "pointer": ctypes.c_void_p}


def layout(name: str, *fields: Field) -> Any:
    members = [(field.name, _c_type(field)) for field in fields]
    shown = [field for field in fields if not field.only_in_c]
    return type(name, (ctypes.Structure,), {"_fields_": members, "shown": shown})


def _c_type(field: Field) -> Any:
    if field.length is not None:
        return ctypes.c_void_p
    if isinstance(field.kind, dict):
        return ctypes.c_int64
    return _WORDS.get(field.kind, field.kind)


def read(raw: Any) -> dict[str, Any]:
    """The fields by name. Arrays are copied, so the struct may then be freed."""
    return {field.name: _one(field.kind, getattr(raw, field.name)) if field.length is None else _pointed(field, raw)
            for field in raw.shown}


def read_field(raw: Any, name: str) -> Any:
    """One of its arrays."""
    return next(_pointed(field, raw) for field in raw.shown if field.name == name)


def _one(kind: Any, value: Any) -> Any:
    if kind in ("whole", "real", "pointer"):
        return value
    if kind == "maybe":
        return None if value < 0 else value
    if kind == "flag":
        return bool(value)
    if kind == "text":
        return value.decode(errors="replace")
    return kind[value] if isinstance(kind, dict) else read(value)


def _pointed(field: Field, raw: Any) -> Any:
    address = getattr(raw, field.name)
    if not field.length:
        return read(field.kind.from_address(address))
    shape = [getattr(raw, name) for name in field.length]
    if not isinstance(field.kind, str):
        return [read(item) for item in (field.kind * math.prod(shape)).from_address(address)]
    values = np.empty(shape, np.float64 if field.kind == "real" else np.int64)
    ctypes.memmove(values.ctypes.data, address, values.nbytes)
    return values.astype(bool) if field.kind == "flag" else values
