"""Converts arguments to C. Their ranges are the library's to check."""

import ctypes
import numbers
from typing import Any

import numpy as np

from . import _structs
from ._errors import DakError, DakTypeError
from ._layout import UNSET
from ._library import check, lib

_FIELDS = {field.name: field for field in _structs.Options.shown}

# The options that are lists, with their counts and types.
_LISTS = {"times": ("time_count", np.float64), "periods": ("period_count", np.float64), "at": ("at_count", np.int64)}

# Those that hold text, with their counts.
_WORDS = {"names": "name_count", "levels": "level_count", "time_zone": None}


class _Default(str):
    """A rule that the caller left out, so that an accumulator's or a calibration's own applies without a warning.

    Released pickles of a Segmenter name this class and this module.
    """


MIDRANK: str = _Default("midrank")
RAISE: str = _Default("raise")
OMIT: str = _Default("omit")

_defaults = _structs.Options()
check(lib.dak_options_init_sized(ctypes.byref(_defaults), ctypes.c_int64(ctypes.sizeof(_defaults))))


def real(name: str, value: Any) -> ctypes.c_double:
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, numbers.Real)):
        raise DakTypeError(f"{name} must be a number, not {value!r}")
    if value == UNSET or (isinstance(value, int) and abs(value) > 1e308):
        raise DakError(f"{name} is out of range: {value}")
    return ctypes.c_double(float(value))


def whole(name: str, value: Any) -> ctypes.c_int64:
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0):
        raise DakTypeError(f"{name} must be a whole number, not {value!r}")
    if abs(int(value)) >= 2 ** 63:
        raise DakError(f"{name} must be less than 2**63 in size, not {value}")
    return ctypes.c_int64(int(value))


def text(name: str, value: Any) -> bytes:
    if not isinstance(value, str) or "\0" in value:
        raise DakTypeError(f"{name} must be a string, not {value!r}")
    return value.encode(errors="replace")


def choose(result: Any, option: str, name: str, value: Any) -> None:
    """Set an option whose value is a word. `name` is that of the user's argument."""
    check(lib.dak_options_choose(ctypes.byref(result), option.encode(), text(name, value)))


def _utf8(words: str) -> bytes:
    return words.replace("\0", "\ufffd").encode(errors="backslashreplace")


def _point_to_words(result: Any, name: str, value: Any) -> None:
    if name == "levels":
        held = (_structs.Level * len(value))(*((column, _utf8(label), number) for column, label, number in value))
    elif name == "names":
        held = (ctypes.c_char_p * len(value))(*map(_utf8, value))
    else:
        held = ctypes.create_string_buffer(_utf8(value))
    vars(result)[f"_{name}"] = held
    setattr(result, name, ctypes.addressof(held))
    if count := _WORDS[name]:
        setattr(result, count, len(value))


def options(**given: Any) -> Any:
    result = _structs.Options.from_buffer_copy(_defaults)
    for name, value in given.items():
        if isinstance(value, _Default) or (name in (*_LISTS, *_WORDS) and value is None):
            continue
        if name in _WORDS:
            _point_to_words(result, name, value)
            continue
        if name in _LISTS:
            count, dtype = _LISTS[name]
            # The struct keeps the array alive.
            array = vars(result)[f"_{name}"] = np.ascontiguousarray(value, dtype)
            setattr(result, name, array.ctypes.data)
            setattr(result, count, len(array))
            continue
        field = _FIELDS[name]
        if isinstance(field.kind, dict):
            choose(result, name, name, value)
        elif value is not None or not field.starts_unset:
            setattr(result, name, real(name, value) if field.kind == "real" else whole(name, value))
    return result
