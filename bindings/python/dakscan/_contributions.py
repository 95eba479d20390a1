"""What :func:`contributions` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._display import MOST_ROWS, Display, place
from ._errors import DakError
from ._names import column_names, plain
from ._options import whole
from ._record import Record

# An axis of an image that is no longer than this holds its colours.
_MOST_CHANNELS = 4


@dataclass(frozen=True, eq=False, repr=False)
class Contributions(Record):
    """Each column's own statistic at `location`, in the shape of one observation. Their mean is W.

    `shift` is P(after > before) - P(after < before), and `direction` is its sign. `spread` is 1 where the spread
    clearly grew, -1 where it clearly shrank, and otherwise 0.
    """

    location: int | None
    values: NDArray[np.float64]
    shift: NDArray[np.float64]
    direction: NDArray[np.int64]
    names: list[Any] | None
    label: Any
    spread: NDArray[np.int64] | None = None

    def top(self, k: int = 10) -> "Contributions":
        """The k largest, in order. Columns without names are named by their index."""
        if whole("k", k).value < 0:
            raise DakError(f"k must be at least 0, not {k}")
        order = np.argsort(-self.values.ravel(), kind="stable")[:int(k)]
        values, shift, direction = self.values.ravel()[order], self.shift.ravel()[order], self.direction.ravel()[order]
        return Contributions(self.location, values, shift, direction, self._names(order), self.label,
                             self._spreads[order])

    def plot(self, ax: Any = None, k: int = 10) -> Any:
        """Draw an image's as an image, and otherwise the k largest as bars, on a matplotlib Axes, and return it."""
        shape = self.values.shape
        sides = sorted(np.argsort(shape, kind="stable")[-2:])
        others = tuple(axis for axis in range(len(shape)) if axis not in sides)
        if sum(shape[axis] > 1 for axis in sides) == 2 and all(shape[axis] <= _MOST_CHANNELS for axis in others):
            dims = list(self._context.get("axes") or [""] * len(shape))
            return _plots.image(_plots.axes(ax), self.values.mean(axis=others), [str(dims[axis]) for axis in sides])
        top = self.top(k)
        return _plots.bars(_plots.axes(ax), list(map(plain, top.names or [])), top.values, top._moves())

    @property
    def _spreads(self) -> NDArray[np.int64]:
        """A result that the first release pickled has none."""
        return np.zeros(len(self), np.int64) if self.spread is None else self.spread.ravel()

    def _moves(self) -> list[str]:
        return [("narrower spread", ("down", "no shift", "up")[direction + 1], "wider spread")[spread + 1]
                for direction, spread in zip(self.direction, self._spreads)]

    def _names(self, columns: NDArray[np.intp]) -> list[Any]:
        return column_names(self.names, self.values.shape, columns)

    def _columns(self) -> dict[str, Any]:
        return {"name": self._names(np.arange(self.values.size)), "value": self.values.ravel(),
                "shift": self.shift.ravel(), "direction": self.direction.ravel(), "spread": self._spreads}

    def __len__(self) -> int:
        return self.values.size

    def __repr__(self) -> str:
        top = self.top(10 if len(self) <= 10 else 5)
        moves = [move + f", shift {shift:+.2f}" * bool(spread)
                 for move, shift, spread in zip(top._moves(), top.shift, top._spreads)]
        rows = [f"{plain(name)}: {value:.4g} ({move})" for name, value, move in zip(top.names or [], top.values, moves)]
        return "\n  ".join([self._title(), *rows])

    def _display(self) -> Display:
        top = self.top(MOST_ROWS)
        table = {"column": list(map(plain, top.names or [])), "contribution": [f"{value:.4g}" for value in top.values],
                 "shift": [f"{shift:+.2f}" for shift in top.shift], "change": top._moves()}
        return Display(self._title(), table, [])

    def _title(self) -> str:
        return f"DAK contributions of {len(self)} columns, {place(self.location, self.label)}"
