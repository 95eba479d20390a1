"""Streams 4 GB from a memmap, HDF5 and Zarr under a 1 GB cap on allocated memory. Run it with `make bench-stream`."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import zarr

import dakscan

ROWS, BLOCK = 40, 125_000


def open_store(kind: str, path: str, columns: int, create: bool) -> Any:
    shape, mode = (ROWS, columns), "w" if create else "r"
    if kind == "memmap":
        return np.memmap(path, np.float64, "w+" if create else "r", shape=shape)
    if kind == "hdf5":
        file = h5py.File(path, mode)
        return file.create_dataset("x", shape, np.float64) if create else file["x"]
    return zarr.open(path, mode, shape=shape, dtype=np.float64, chunks=(ROWS, BLOCK // 5), compressor=None)


def write(kind: str, path: str, columns: int) -> dakscan.Accumulator:
    store, sums = open_store(kind, path, columns, create=True), dakscan.Accumulator()
    for first in range(0, columns, BLOCK):
        block = np.random.default_rng(first).standard_normal((ROWS, BLOCK))
        block[15:] += 0.05
        store[:, first:first + BLOCK] = block
        sums.add(block)
    return sums


def read(kind: str, path: str, columns: int, cap: int) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
    start = time.perf_counter()
    scan = dakscan.scan(open_store(kind, path, columns, create=False))
    print(scan.z.tobytes().hex(), scan.location, f"{time.perf_counter() - start:.1f}")


def main(gigabytes: float = 4, cap: float = 1) -> None:
    columns = round(gigabytes * 1e9 / (8 * ROWS * BLOCK)) * BLOCK
    for kind in ("memmap", "hdf5", "zarr"):
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder) / "data")
            expected = dakscan.scan(write(kind, path, columns))
            command = [sys.executable, __file__, "read", kind, path, str(columns), str(int(cap * 1e9))]
            bits, location, seconds = subprocess.check_output(command, text=True).split()
        if bits != expected.z.tobytes().hex():
            sys.exit(f"{kind}: the streamed scan differs from that of the blocks")
        print(f"{kind}: {ROWS} x {columns} under a {cap:g} GB cap in {seconds} s, change after row {location}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["read"]:
        read(sys.argv[2], sys.argv[3], int(sys.argv[4]), int(sys.argv[5]))
    else:
        main(*map(float, sys.argv[1:]))
