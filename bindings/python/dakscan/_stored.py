"""What monitors, calibrations and accumulators share: a native handle that can be saved, pickled and copied."""

import ctypes
import os
from typing import Any, ClassVar, TypeVar

from . import _structs
from ._errors import DakError, warn
from ._library import call, lib, pending_warnings, produce

StoredT = TypeVar("StoredT", bound="Stored")


class Handle:
    """Owns a native object. A call holds a reference, so closing in another thread cannot free it mid-call."""

    def __init__(self, kind: str, maker: str, *arguments: Any) -> None:
        self._as_parameter_ = ctypes.c_void_p()
        self._free = getattr(lib, f"dak_{kind}_free")
        call(maker, *arguments, ctypes.byref(self._as_parameter_))
        for doubt in pending_warnings():
            warn(*doubt)

    def __del__(self) -> None:
        self._free(self._as_parameter_)


def _path(path: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise DakError("the path holds a null character")
    return encoded


def _copy_bytes(saved: Any) -> bytes:
    return bytes((ctypes.c_char * saved.size).from_address(saved.data))


class Stored:
    _kind: ClassVar[str]
    _open: Handle | None = None

    @property
    def _handle(self) -> Handle:
        handle = self._open
        if handle is None:
            raise DakError(f"the {self._kind} is closed")
        return handle

    @classmethod
    def _made_by(cls: type[StoredT], maker: str, *arguments: Any) -> StoredT:
        stored = cls.__new__(cls)
        stored._open = Handle(cls._kind, maker, *arguments)
        return stored

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that C, Python and R can all load. An existing file is replaced atomically."""
        call(f"dak_{self._kind}_save", self._handle, _path(path))

    @classmethod
    def load(cls: type[StoredT], path: str | os.PathLike[str]) -> StoredT:
        """Read what :meth:`save` wrote. A truncated, damaged or newer file raises DakError."""
        return cls._made_by(f"dak_{cls._kind}_load", _path(path))

    def to_bytes(self) -> bytes:
        """The bytes that :meth:`save` writes."""
        return bytes(produce(f"dak_{self._kind}_serialize", _structs.Bytes, self._handle, read=_copy_bytes))

    @classmethod
    def from_bytes(cls: type[StoredT], data: bytes) -> StoredT:
        """The inverse of :meth:`to_bytes`."""
        data = data if isinstance(data, bytes) else memoryview(data).tobytes()
        return cls._made_by(f"dak_{cls._kind}_deserialize", data, ctypes.c_int64(len(data)))

    def close(self) -> None:
        """Free the native memory now, without waiting for the object to be collected."""
        self._open = None

    def __getstate__(self) -> tuple[bytes, dict[str, Any]]:
        return self.to_bytes(), {name: value for name, value in vars(self).items() if name != "_open"}

    def __setstate__(self, state: tuple[bytes, dict[str, Any]]) -> None:
        vars(self).update(state[1], _open=self.from_bytes(state[0])._open)
