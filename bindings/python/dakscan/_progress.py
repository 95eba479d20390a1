"""Progress and Ctrl-C, through the library's one callback."""

import ctypes
import os
import sys
import threading
import time
from collections.abc import Generator
from typing import Any

# The callback's second argument is left undeclared, so that a generator's send can be the callback.
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_double)
_DELAY_SECONDS = 1.5


def _wanted() -> bool:
    setting = os.environ.get("DAK_PROGRESS")
    interactive = hasattr(sys, "ps1") or bool(sys.flags.interactive) or "ipykernel" in sys.modules
    return sys.stderr is not None and (setting != "0" if setting else interactive)


class Meter:
    """A line on standard error, once work has lasted long enough to wonder about."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._due = time.monotonic() + _DELAY_SECONDS
        self._width = 0

    def show(self, fraction: float) -> None:
        if time.monotonic() >= self._due and _wanted():
            line = f"{self._name}: {fraction:4.0%}"
            self._width = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)


def _listen(meter: Meter, caught: list[BaseException]) -> Generator[int, float, None]:
    # Python runs a pending signal handler on entering a function, before any try could begin, and ctypes would
    # swallow its exception. A generator resumes inside its try.
    try:
        while True:
            meter.show((yield 0))
    except GeneratorExit:
        raise
    except BaseException as interruption:
        caught.append(interruption)
    while True:
        yield 1


class Watch:
    """Watches one native call, and raises afterwards whatever interrupted it."""

    def __init__(self, name: str, options: Any) -> None:
        self._meter = Meter(name)
        self._caught: list[BaseException] = []
        options.progress = None
        # Only the main thread hears Ctrl-C. Python ends any other that calls back while it exits, in the midst of the
        # library's frames, which the call's workers are still using.
        if threading.current_thread() is threading.main_thread():
            listener = _listen(self._meter, self._caught)
            next(listener)
            self._callback = _CALLBACK(listener.send)
            options.progress = ctypes.c_void_p.from_address(ctypes.addressof(self._callback))

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._meter.clear()
        if self._caught:
            raise self._caught.pop()
