"""Exceptions and warnings."""

import sys
import warnings
from types import FrameType
from typing import Any


class DakError(ValueError):
    """Bad input. The message names the cause and the way out.

    Where the library found one cell or row at fault, `row` and `column` are its place in the data, from 0.
    """

    row: int | None = None
    column: int | None = None
    _is_over_limit = False


class DakTypeError(DakError, TypeError):
    """Input of the wrong kind."""


class DakWarning(UserWarning):
    """A reason to doubt a result."""


class TimeOrderWarning(DakWarning):
    """The time index is out of order, or starts again."""


class RepeatedTimesWarning(DakWarning):
    """Rows share a time, and are taken as if they did not."""


class MisreadTableWarning(DakWarning):
    """A part of the table is likely not what it is read as."""


def error_for(status: str, message: str, info: Any) -> Exception:
    """The exception for the name of a dak_status, with the facts of a dak_error_info."""
    if status == "file_error":
        # OSError chooses its subclass by the number, which as an argument would also come before the message.
        failure = type(OSError(info.system_error, message))(message)
        failure.errno = info.system_error
        return failure
    if status == "out_of_memory":
        return MemoryError(message)
    if status in ("busy", "internal"):
        return RuntimeError(message)
    error = DakError(message)
    error.row = info.row - 1 if info.row else None
    error.column = info.column - 1 if info.column else None
    error._is_over_limit = status == "limit_exceeded"
    return error


def warn(message: str, category: type[DakWarning]) -> None:
    """Warn at the user's line, however deep in the package the call is."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and str(frame.f_globals.get("__package__")).split(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
