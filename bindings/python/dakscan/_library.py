"""Loads libdak and calls it. ctypes releases the GIL for each call."""

import ctypes
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _errors, _progress, _structs

T = TypeVar("T")

_FOLDER = Path(__file__).parent / "lib"

try:
    VERSION = (_FOLDER / "VERSION").read_text()
    # The stub depends on libdak, so the system's loader picks the widest vector build that the CPU has.
    lib = ctypes.CDLL(str(_FOLDER / "libdak_loader.so"))
except OSError as error:
    raise ImportError(f"dakscan could not load its native library; install the package with pip ({error})") from error

lib.dak_version.restype = lib.dak_last_error.restype = lib.dak_last_warning.restype = ctypes.c_char_p
lib.dak_last_warnings.restype = ctypes.c_int64
if lib.dak_version().decode() != VERSION:
    raise ImportError(
        f"dakscan {VERSION} found version {lib.dak_version().decode()} of libdak; reinstall dakscan, "
        "or keep the other libdak out of this process")


def check(status: int) -> None:
    if status:
        raise _errors.error_for(status, lib.dak_last_error().decode(errors="replace"))


def call(name: str, *arguments: Any) -> None:
    """Call an export. Numbers must be ctypes values; an options struct is passed by address, and watched."""
    for position, argument in enumerate(arguments):
        if type(argument) is _structs.Options:
            with _progress.Watch(name, argument):
                status = getattr(lib, name)(*arguments[:position], ctypes.byref(argument), *arguments[position + 1:])
            break
    else:
        status = getattr(lib, name)(*arguments)
    check(status)


def pending_warnings() -> list[tuple[str, type[_errors.DakWarning]]]:
    bits = lib.dak_last_warnings()
    return [(lib.dak_last_warning(ctypes.c_int64(bit)).decode(), category)
            for bit, category in _errors.WARNING_BITS.items() if bits & bit] if bits else []


def produce(name: str, struct: Any, read: Callable[[Any], T], *arguments: Any, quiet: bool = False) -> T:
    """Call an export that allocates its result, read the result, free it, and then give its warnings."""
    address = ctypes.c_void_p()
    try:
        call(name, *arguments, ctypes.byref(address))
        doubts = [] if quiet else pending_warnings()
        result = read(struct.from_address(address.value))
    finally:
        lib.dak_free(address)
    for doubt in doubts:
        _errors.warn(*doubt)
    return result


def _copy(address: int, count: int, dtype: Any) -> NDArray[Any]:
    values = np.empty(count, dtype)
    ctypes.memmove(values.ctypes.data, address, values.nbytes)
    return values


def reals(address: int, count: int) -> NDArray[np.float64]:
    return _copy(address, count, np.float64)


def integers(address: int, count: int) -> NDArray[np.int64]:
    return _copy(address, count, np.int64)
