"""Loads libdak and calls it. ctypes releases the GIL for each call."""

import ctypes
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import _errors, _layout, _progress, _structs
from ._warnings import WARNING_BITS

_FOLDER = Path(__file__).parent / "lib"
_FILE = {"win32": "dak.dll", "darwin": "libdak.dylib"}.get(sys.platform, "libdak.so.1")

try:
    VERSION = (_FOLDER / "VERSION").read_text()
    lib = ctypes.CDLL(str(_FOLDER / _FILE))
except OSError as error:
    raise ImportError(f"dakscan could not load its native library; install the package with pip ({error})") from error

lib.dak_version.restype = lib.dak_last_error.restype = lib.dak_last_warning.restype = ctypes.c_char_p
lib.dak_last_warnings.restype = ctypes.c_int64
lib.dak_last_error_info.restype = ctypes.POINTER(_structs.ErrorInfo)
if lib.dak_version().decode() != VERSION:
    raise ImportError(
        f"dakscan {VERSION} found version {lib.dak_version().decode()} of libdak; reinstall dakscan, "
        "or keep the other libdak out of this process")


def check(status: int) -> None:
    if status:
        message = lib.dak_last_error().decode(errors="replace")
        raise _errors.error_for(_structs.STATUS[status], message, lib.dak_last_error_info().contents)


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
            for bit, category in WARNING_BITS.items() if bits & bit] if bits else []


def produce(name: str, struct: Any, *arguments: Any, quiet: bool = False,
            read: Callable[[Any], Any] = _layout.read) -> Any:
    """Call an export that allocates its result, read the result's fields, free it, and then give its warnings."""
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
