"""The changes in many series, each on its own."""

import ctypes
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _data_plots, _plots, _structs
from ._arrays import view
from ._design import locations_of, periods_of
from ._detect import detect_in_table
from ._detection import Detection
from ._display import MOST_ROWS, Display
from ._effects import as_columns
from ._errors import DakError
from ._kept import design_of
from ._library import produce
from ._names import column_names, plain
from ._options import options, whole
from ._record import Record
from ._series import read_series
from ._table import Table

_TABLE = "series location label kind before after percent p_value q_value".split()
_MOST_UNUSABLE = 5


@dataclass(frozen=True, eq=False, repr=False)
class Detections(Record):
    """The changes that hold the false discovery rate `fdr` over all the series, the strongest first.

    The first nine fields have an entry for each change. `location` counts the rows of its own `series`, and `before`,
    `after` and `percent` are as in :class:`Effects`. Where a series has several columns, `column` is the one that they
    describe. `names` are those of all the series, and `unusable` has the reason for each that could not be searched.
    ``result[name]`` is the :class:`Detection` of one series, for which the result keeps a copy of the data.
    """

    series: list[Any]
    location: NDArray[np.int64]
    label: list[Any]
    kind: list[str]
    before: NDArray[np.float64]
    after: NDArray[np.float64]
    percent: NDArray[np.float64]
    p_value: NDArray[np.float64]
    q_value: NDArray[np.float64]
    column: list[Any] | None
    fdr: float
    names: list[Any]
    unusable: dict[Any, str]

    def __getitem__(self, name: Any) -> Detection:
        if name not in self.names:
            raise KeyError(f"no series is named {name!r}")
        if name in self.unusable:
            raise DakError(f"the series {name!r} could not be searched: {self.unusable[name]}")
        own = self._context["series"][self.names.index(name)]
        table = Table(own["values"], own["values"].shape[1:], own["labels"], own["names"])
        return detect_in_table(own["values"][:0, 0] if table.row_shape == (1,) else None, table,
                               self._context["given"] | own["given"], time=None)

    def __contains__(self, name: Any) -> bool:
        return name in self.names

    def __iter__(self) -> Any:
        return iter(self.names)

    def plot(self, ax: Any = None, k: int = 9) -> Any:
        """Draw the k strongest series as small panels, in the place of a matplotlib Axes, and return that."""
        if whole("k", k).value < 1:
            raise DakError(f"k must be at least 1, not {k}")
        rows = {name: row for row, name in reversed(list(enumerate(self.series)))}
        strongest = sorted(rows, key=lambda name: rows[name])[:int(k)]
        ax, panels = _plots.panels(ax, len(strongest), self._title())
        for panel, name in zip(panels, strongest):
            listed = [location for own, location in zip(self.series, self.location) if own == name]
            found, row = self[name], rows[name]
            changes = [change for change in found.changes if change.location in listed]
            found._draw(panel, [0 if self.column is None else self._context["columns"][row]], changes)
            _data_plots.make_small(panel, plain(name), self._context["summaries"][row])
        return ax

    def _columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _TABLE + ["column"] * (self.column is not None)}

    def __repr__(self) -> str:
        return self._display().text()

    def _title(self) -> str:
        count, searched = len(self.series), len(self.names) - len(self.unusable)
        found = f"{count} change{'s' * (count > 1)} in {len(set(self.series))}" if count else "no change in any"
        return f"{found} of {searched} series, at a false discovery rate of {self.fdr:g}"

    def _display(self) -> Display:
        shown = slice(MOST_ROWS)
        table = {"series": list(map(plain, self.series[shown])), "after row": list(map(str, self.location[shown])),
                 "next row": [plain(label) for label in self.label[shown] if label is not None],
                 "kind": self.kind[shown], "column": list(map(plain, (self.column or [])[shown])),
                 "effect": self._context["summaries"][shown], "q": [f"{q:.2g}" for q in self.q_value[shown]]}
        notes = [f"{plain(name)} was not searched: {reason}" for name, reason in self.unusable.items()]
        if len(notes) > _MOST_UNUSABLE:
            notes[_MOST_UNUSABLE:] = [f"... nor were {len(notes) - _MOST_UNUSABLE} more; see unusable"]
        return Display(f"DAK detections: {self._title()}", table, notes, len(self.series))


def detect_each(x: Any, *, by: Any = None, fdr: float = 0.05, time: Any = None, period: Any = "auto", at: Any = None,
                serial: str = "auto", min_size: int = 2, seed: int = 0, nan_policy: str = "omit",
                threads: int | None = None) -> Detections:
    """Run :func:`detect` on each of many series, and list the changes. Other arguments are those of :func:`detect`.

    Args:
        x: A wide table, whose columns are the series, or a long one with `by`.
        by: The name of the column or index level that tells the series of a long table apart, several names, or a key
            for each row. The series may differ in length and in their times, by which each is sorted.
        fdr: The expected share of false changes among those that are listed.

    Raises:
        DakError: For bad input. A series that cannot be searched stops nothing, and is listed in `unusable`.
    """
    given = {"serial": serial, "min_size": min_size, "seed": seed, "nan_policy": nan_policy, "threads": threads,
             "periods": periods_of(period)}
    read = read_series(x, by, time)
    known = {name: _known(at, table) for name, table in read.items() if isinstance(table, Table)}
    refused = {name: str(error) for name, error in (read | known).items() if isinstance(error, DakError)}
    tables = {name: table for name, table in read.items() if name not in refused and isinstance(table, Table)}
    if not tables:
        raise DakError(f"no series can be searched; the first because {next(iter(refused.values()))}")

    names, designs = list(tables), [design_of(table) for table in tables.values()]
    values = np.concatenate([table.values for table in tables.values()])
    ends = np.cumsum([len(table.values) for table in tables.values()], dtype=np.int64)
    starts = np.append(0, ends[:-1])
    unit = max(design["time_unit"] for design in designs)
    times = None if designs[0]["times"] is None else np.concatenate([design["times"] for design in designs])
    every_at = np.concatenate([start + np.array(known[name], np.int64) for start, name in zip(starts, names)])
    result = produce("dak_detect_each", _structs.DetectEach, view(values), ctypes.c_void_p(ends.ctypes.data),
                     ctypes.c_int64(len(ends)), options(fdr=fdr, times=times, time_unit=unit, at=every_at, **given))

    found = as_columns(result["discoveries"], _structs.Discovery)
    series, columns, summaries = [names[k] for k in found.pop("series")], found.pop("column"), found.pop("summary")
    refused |= {names[each["series"]]: each["reason"] for each in result["unusable"]}
    first = tables[names[0]]
    kept = {name: {"values": table.values, "labels": table.labels, "names": table.names,
                   "given": {"times": design["times"], "time_unit": unit, "at": known[name]}}
            for (name, table), design in zip(tables.items(), designs)}
    return Detections(
        series=series, label=[tables[name].label(at) for name, at in zip(series, found["location"])], **found,
        column=None if first.row_shape == (1,) else column_names(first.names, first.row_shape, columns), fdr=fdr,
        names=list(read), unusable={name: refused[name] for name in read if name in refused},
    )._with(series=[kept.get(name) for name in read], given=given | {"alpha": fdr}, summaries=summaries,
            columns=columns.tolist())


def _known(at: Any, table: Table) -> list[int] | DakError:
    try:
        locations = locations_of(at, table)
    except DakError as error:
        return error
    outside = [location for location in locations if not 0 < location < len(table.values)]
    return DakError(f"at={outside[0]} does not have rows on both sides") if outside else locations
