"""Reads a store's columns a block at a time."""

import math
import pickle
import tempfile
import weakref
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from . import _blocks
from ._progress import Meter
from ._raw import Store
from ._value_checks import warn_of_fill_values

_ALL = slice(None)
_ReadBlock = Callable[[], NDArray[Any]]


class BlockReader:
    """A compressed chunk that spans several blocks, as a whole frame does, would be decompressed for each of them.

    Such a store is unpacked once, into a temporary file that holds it by blocks.
    """

    def __init__(self, store: Store, fill_values: tuple[float, ...]) -> None:
        self.store, self._fill_values = store, fill_values
        self._step = _blocks.columns_per_block(store.array)
        self._unpacked: list[_ReadBlock] | None = None

    def whole(self) -> NDArray[Any]:
        return self._checked(self.store.read(self.store.array, _ALL, _ALL))

    def blocks(self) -> Iterator[NDArray[Any]]:
        meter = Meter("dakscan: reading")
        try:
            reads = self._reads(meter)
            for done, read in enumerate(reads, 1):
                yield self._checked(read())
                meter.show(done / len(reads))
        finally:
            meter.clear()

    def _checked(self, values: NDArray[Any]) -> NDArray[Any]:
        if warn_of_fill_values(values, self._fill_values):
            self._fill_values = ()
        return values

    def _reads(self, meter: Meter) -> list[_ReadBlock]:
        array, read = self.store.array, self.store.read
        if self._unpacked is None and self.store.is_packed and min(array.chunks[1], array.shape[1]) > self._step:
            try:
                self._unpacked = self._unpack(meter)
            except OSError:
                # Without room for the file it is only slower. A fault in the store itself will be met again.
                self._unpacked = []
        return self._unpacked or [partial(read, array, _ALL, part) for part in _parts(array.shape[1], self._step)]

    def _unpack(self, meter: Meter) -> list[_ReadBlock]:
        array = self.store.array
        rows, width, *rest = array.shape
        chunk_rows, chunk_width = array.chunks[:2]
        tile_rows = chunk_rows * max(1, _blocks.BLOCK_BYTES // (32 * chunk_rows * chunk_width * math.prod(rest)))
        file = tempfile.TemporaryFile()
        weakref.finalize(self, file.close)
        reads: list[_ReadBlock] = []
        for columns in _parts(width, chunk_width):
            blocks = _parts(columns.stop - columns.start, self._step)
            offsets: list[list[int]] = [[] for _ in blocks]
            for part in _parts(rows, tile_rows):
                tile = self.store.read(array, part, columns)
                for block, places in zip(blocks, offsets):
                    places.append(file.tell())
                    pickle.dump(tile[:, block].copy(), file, protocol=5)
                meter.show((columns.start + (columns.stop - columns.start) * part.stop / rows) / width)
            reads += [partial(_join, file, places) for places in offsets]
        file.flush()
        return reads


def _parts(length: int, step: int) -> list[slice]:
    return [slice(start, min(start + step, length)) for start in range(0, length, step)]


def _join(file: IO[bytes], offsets: list[int]) -> NDArray[Any]:
    pieces = []
    for offset in offsets:
        file.seek(offset)
        pieces.append(pickle.load(file))
    is_masked = any(isinstance(piece, np.ma.MaskedArray) for piece in pieces)
    block: NDArray[Any] = getattr(np.ma if is_masked else np, "concatenate")(pieces)
    return block
