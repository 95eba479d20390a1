"""The labels of a stream's last rows, so that an event can name a row of an earlier step or batch."""

from typing import Any

from ._names import Names, builtin

# More than any change is behind its alarm.
_KEPT = 256


class RecentLabels:
    """Labels by time, in a plain dict that is changed in place, so that a pickle names no private class."""

    def __init__(self, kept: dict[int, Any], batch: Names, rows_before: int) -> None:
        self._kept, self._batch, self._rows_before = kept, () if batch is None else batch, rows_before

    @property
    def first(self) -> Any:
        return self._batch[0] if len(self._batch) else None

    def at(self, time: int) -> Any:
        row = time - 1 - self._rows_before
        return builtin(self._batch[row]) if 0 <= row < len(self._batch) else self._kept.get(time)

    def keep_last(self) -> None:
        """Keep the end of the batch, and drop the oldest."""
        first = max(0, len(self._batch) - _KEPT)
        for row, label in enumerate(self._batch[first:], first):
            self._kept[self._rows_before + row + 1] = builtin(label)
        while len(self._kept) > _KEPT:
            del self._kept[next(iter(self._kept))]
