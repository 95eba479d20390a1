"""Times calls side by side, and prints the results as Markdown."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import dakscan


def cauchy(rows: int, columns: int) -> Any:
    return np.random.default_rng(0).standard_cauchy((rows, columns))


def scan(x: Any, threads: int = 1, **options: Any) -> Callable[[], object]:
    return lambda: dakscan.scan(x, threads=threads, **options)


def race(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """Median seconds a call. The works take turns, so that a slow spell of the machine falls on all."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for work, own in zip(works, times):
            until = time.perf_counter() + 0.1
            calls: list[float] = []
            while not calls or time.perf_counter() < until:
                start = time.perf_counter()
                work()
                calls.append(time.perf_counter() - start)
            own.append(float(np.median(calls)))
    return [float(np.median(own)) for own in times]


def extra_megabytes(work: Callable[[], object]) -> float:
    """The most that the process holds during the work, beyond what it held before."""
    def status(name: str) -> float:
        return float(Path("/proc/self/status").read_text().split(name + ":")[1].split()[0]) * 1024 / 1e6

    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    work()
    return status("VmHWM") - before


def child(script: str, *arguments: str, **environment: str) -> Any:
    """What the script prints as JSON, in a new process."""
    return json.loads(subprocess.check_output([sys.executable, script, *arguments], env={**os.environ, **environment}))


def table(*header: str) -> None:
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")


def row(*cells: object) -> None:
    texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("| " + " | ".join(texts) + " |", flush=True)
