"""What :func:`contributions` returns."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._display import MOST_ROWS, Display, number, place
from ._errors import DakError
from ._names import column_names, plain, shortened
from ._options import real, whole
from ._record import Record

# An axis of an image that is no longer than this holds its colours.
_MOST_CHANNELS = 4
_MOST_PRINTED = 10
_USUAL_FDR = 0.05

# The fields that have a value for each column, by their titles in a table.
OF_COLUMNS = {"difference": "differences", "average": "averages", "p_value": "p_values", "q_value": "q_values",
              "value": "values", "shift": "shift", "direction": "direction", "spread": "spread"}


@dataclass(frozen=True, eq=False, repr=False)
class Contributions(Record):
    """Each column's change at `location`, in the shape of one observation.

    `differences` are the means after less those before, and `averages` the means of all rows. `p_values` test for a
    shift or a change of spread, and the columns whose `q_values` are at most 0.05 hold that false discovery rate. They
    take the rows as `serial` says, with the usual column's `autocorrelation` if they are dependent, and allow for every
    split if the location was `sought` and may be chance.

    `values` are the columns' own statistics, whose mean is W. `shift` is P(after > before) - P(after < before), and
    `direction` is its sign. `spread` is 1 where the spread clearly grew, -1 where it clearly shrank, and otherwise 0.
    """

    location: int | None
    values: NDArray[np.float64]
    shift: NDArray[np.float64]
    direction: NDArray[np.int64]
    names: list[Any] | None
    label: Any
    spread: NDArray[np.int64] | None = None
    _: KW_ONLY
    averages: NDArray[np.float64]
    differences: NDArray[np.float64]
    p_values: NDArray[np.float64]
    q_values: NDArray[np.float64]
    serial: str = "independent"
    autocorrelation: float = 0.0
    sought: bool = False

    def top(self, k: int = 10) -> "Contributions":
        """The k with the largest `values`, in order. Columns without names are named by their index."""
        if whole("k", k).value < 0:
            raise DakError(f"k must be at least 0, not {k}")
        return self._chosen(np.argsort(-self.values.ravel(), kind="stable")[:int(k)])

    def significant(self, fdr: float = 0.05) -> "Contributions":
        """The columns whose q-values are at most `fdr`, the clearest first. With 1, that is all that were tested."""
        if not 0 < real("fdr", fdr).value <= 1:
            raise DakError(f"fdr must be above 0 and at most 1, not {fdr}")
        order = self._clearest()
        return self._chosen(order[self.q_values.ravel()[order] <= fdr])

    def plot(self, ax: Any = None, k: int = 10) -> Any:
        """Draw effect against significance, with up to k names, on a matplotlib Axes, and return it.

        The columns of an image are drawn as an image.
        """
        shape = self.values.shape
        sides = sorted(np.argsort(shape, kind="stable")[-2:])
        others = tuple(axis for axis in range(len(shape)) if axis not in sides)
        if sum(shape[axis] > 1 for axis in sides) == 2 and all(shape[axis] <= _MOST_CHANNELS for axis in others):
            dims = list(self._context.get("axes") or [""] * len(shape))
            return _plots.image(_plots.axes(ax), self.values.mean(axis=others), [str(dims[axis]) for axis in sides])
        named = self._clearest()[:len(self.top(k))]
        first, second = (shortened(plain(group), 24) for group in self._context.get("groups") or ("before", "after"))
        effects, heights = self.differences, -np.log10(np.maximum(self.p_values, 1e-300))
        titles = f"difference of means, {second} less {first}", "significance, -log10 p"
        if np.isnan(heights).all():
            effects, heights, titles = self.shift, self.values, ("shift in ranks", "strength of the change")
        ax = _plots.volcano(_plots.axes(ax), effects.ravel(), heights.ravel(), self.q_values.ravel() <= _USUAL_FDR,
                            dict(zip(named.tolist(), map(plain, self._names(named)))), titles)
        ax.set_title(self._verdict(), fontsize="medium")
        return ax

    def __setstate__(self, state: Any) -> None:
        super().__setstate__(state)
        # Earlier releases did not test the columns, and the first gave no spreads.
        for name in OF_COLUMNS.values():
            vars(self).setdefault(name, np.full(self.values.shape, 0 if name == "spread" else np.nan))

    def _clearest(self) -> NDArray[np.intp]:
        return np.asarray(np.lexsort((-self.values.ravel(), self.p_values.ravel())))

    def _chosen(self, order: NDArray[np.intp]) -> "Contributions":
        columns: dict[str, Any] = {name: getattr(self, name).ravel()[order] for name in OF_COLUMNS.values()}
        return replace(self, names=self._names(order), **columns)._with(groups=self._context.get("groups"))

    def _names(self, columns: NDArray[np.intp]) -> list[Any]:
        return column_names(self.names, self.values.shape, columns)

    def _columns(self) -> dict[str, Any]:
        return {"name": self._names(np.arange(len(self)))} | {
            title: getattr(self, name).ravel() for title, name in OF_COLUMNS.items()}

    def __len__(self) -> int:
        return self.values.size

    def __repr__(self) -> str:
        return self._display(_MOST_PRINTED).text()

    def _verdict(self) -> str:
        if np.isnan(self.q_values).all():
            return "no column was tested"
        count = np.count_nonzero(self.q_values <= _USUAL_FDR)
        return f"{count} of {len(self)} columns differ, at a false discovery rate of {_USUAL_FDR}"

    def _display(self, most: int = MOST_ROWS) -> Display:
        top, groups = self._chosen(self._clearest()[:most]), self._context.get("groups")
        table = {"column": list(map(plain, top.names or [])), "difference": list(map(number, top.differences)),
                 "average": list(map(number, top.averages)), "shift": [f"{shift:+.2f}" for shift in top.shift],
                 "p": [f"{p:.2g}" for p in top.p_values], "q": [f"{q:.2g}" for q in top.q_values],
                 "change": [("narrower spread", ("down", "no shift", "up")[direction + 1], "wider spread")[spread + 1]
                            for direction, spread in zip(top.direction, np.asarray(top.spread))]}
        where = f"{plain(groups[1])} against {plain(groups[0])}" if groups else place(self.location, self.label)
        notes = [self._verdict()] + ["rows are dependent, so p-values are approximate"] * (self.serial == "dependent")
        notes += ["chance may have chosen the location, so p-values allow for every split"] * self.sought
        return Display(f"DAK contributions of {len(self)} columns, {where}",
                       {title: cells for title, cells in table.items() if set(cells) != {"nan"}}, notes, len(self))
