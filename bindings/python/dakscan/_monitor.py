"""Monitors of a stream, and their calibrations."""

import ctypes
import math
from collections.abc import Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any

from . import _structs
from ._alignment import check_same_axes
from ._arrays import view
from ._errors import DakError, DakTypeError
from ._layout import read
from ._levels import Levels, check_new_levels
from ._library import call, produce
from ._monitor_results import AdaptiveEvent, Event, Run, Step
from ._names import Axes, Names, builtin, column_names
from ._offline import labelled_scan
from ._options import MIDRANK, RAISE, choose, options
from ._recent_labels import RecentLabels
from ._results import Scan
from ._stored import Handle, Stored
from ._table import Table, read_row, read_table

_NO_COLUMN = object()


class _Configured(Stored):
    """Settings, and what the rows looked like: enough to catch reordered columns, turned frames and other levels."""

    _names: list[Any] | None = None
    _row_shape: tuple[int, ...] = ()
    _axes: Axes = None
    _levels: Levels | None = None  # None until a table is seen, and in what an older release pickled.

    @property
    def method(self) -> str:
        return str(self._settings()["method"])

    @property
    def ties(self) -> str:
        return str(self._settings()["ties"])

    @property
    def nan_policy(self) -> str:
        return str(self._settings()["nan_policy"])

    @property
    def window(self) -> int:
        """The rows that it keeps. It is 0 until the first one, for an adaptive monitor."""
        return int(self._settings()["window"])

    @property
    def columns(self) -> int:
        """The length of a row. It is 0 until the first one, for a monitor without a calibration."""
        return int(self._settings()["columns"])

    @property
    def arl(self) -> float:
        """The mean number of rows to a false alarm that was asked for."""
        return float(self._settings()["arl"])

    @property
    def threshold(self) -> float:
        """A statistic above it is an alarm. NaN for the permutation method."""
        return float(self._settings()["threshold"])

    @property
    def sigma(self) -> float:
        """The reference's scale. NaN for a monitor without a calibration."""
        return float(self._settings()["sigma"])

    @property
    def seed(self) -> int:
        return int(self._settings()["seed"])

    def _settings(self) -> Any:
        return produce("dak_calibration_describe", _structs.Settings, self._handle)

    def _remember(self, table: Table) -> None:
        if self._names is None and table.names is not None:
            self._names = list(table.names)
        if len(self._row_shape) < 2:
            self._row_shape = _squeezed(table.row_shape)
        self._axes = self._axes or table.axes
        if table.names is not None:
            self._levels = table.levels

    def __repr__(self) -> str:
        if self._open is None:
            return f"DAK {self._kind} (closed)"
        window = "" if self.method == "adaptive" else f"window {self.window}, "
        return (f"DAK {self.method} {self._kind}: {window}arl {self.arl:g}"
                + ("" if math.isnan(self.threshold) else f", threshold {self.threshold:.4g}"))


def _squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(length for length in shape if length != 1)


class Calibration(_Configured):
    """A monitor's threshold and settings. Make one with :func:`calibrate`."""

    _kind = "calibration"

    def __init__(self) -> None:
        raise DakTypeError("make a Calibration with calibrate(reference) or Calibration.load(path)")


def calibrate(reference: Any, *, window: int | None = None, arl: float | None = None, alpha: float | None = None,
              method: str = "resample", seed: int = 0, bandwidth: int | None = None, ties: str = "midrank",
              nan_policy: str = "raise", threads: int | None = None) -> Calibration:
    """Set a monitor's threshold from rows that hold no change. Other arguments are those of :func:`test`.

    Args:
        window: The rows scanned at each step: by default 20, or the reference's length for "hac" and "whitened".
        arl: The mean number of rows to a false alarm, by default 500. Or give `alpha`, which is 1 / arl.
        method: "resample" for independent rows, "empirical" for autocorrelated ones, or the paper's "hac" and
            "whitened", which also need nearly independent columns.
    """
    chosen = options(window=window, arl=arl, alpha=alpha, method=method, seed=seed, bandwidth=bandwidth, ties=ties,
                     nan_policy=nan_policy, threads=threads)
    with read_table(reference, whole=True, stream=True) as table:
        calibration = Calibration._made_by("dak_calibrate", view(table.values), chosen)
    calibration._remember(table)
    return calibration


class Monitor(_Configured):
    """Watches a stream, and carries on after an alarm.

    With `method="adaptive"` it learns the stream's ordinary movement as it goes, so drift and autocorrelation are not
    changes. It takes no calibration and no window, gives about one false event in `arl` rows, and says of each event
    what changed and in which columns.

    Otherwise it scans a sliding window. Without a calibration it alarms when the window's own permutation p-value is
    at most 1 / `arl`. That is valid for independent rows with any dependence among columns, and conservative: false
    alarms are rarer than asked. `window` is then 30 by default. A calibration fixes every setting but `nan_policy`.

    `arl` is 500 by default. Or give `alpha`, which is 1 / arl.
    """

    _kind = "monitor"
    _labels: dict[int, Any] | None = None

    def __init__(self, calibration: Calibration | None = None, *, window: int | None = None, arl: float | None = None,
                 alpha: float | None = None, seed: int = 0, ties: str = MIDRANK, nan_policy: str = RAISE,
                 method: str | None = None) -> None:
        if not isinstance(calibration, (Calibration, type(None))):
            raise DakTypeError(f"calibration must come from calibrate(reference), not be {type(calibration).__name__}")
        chosen = options(window=window, arl=arl, alpha=alpha, seed=seed, ties=ties, nan_policy=nan_policy)
        if method is not None:
            if calibration is not None:
                raise DakError("give a calibration or a method, not both")
            choose(chosen, "monitor_method", "method", method)
        self._open = Handle(self._kind, "dak_monitor_create", calibration and calibration._handle, chosen)
        if calibration is not None:
            self._names, self._row_shape = calibration._names, calibration._row_shape
            self._axes, self._levels = calibration._axes, calibration._levels

    @property
    def time(self) -> int:
        """The number of rows seen."""
        return int(self._describe()["time"])

    def step(self, row: Any, *, label: Any = None) -> Step:
        """Take one observation, which may be an image or a dict. A refused row leaves the monitor as it was.

        `label` names the row in events, as a time stamp does. So does a date among the row's cells, and an adaptive
        monitor also reads the name of a Series.
        """
        raw = _structs.Step()
        with read_row(self._in_order(row), self._levels) as table:
            values, shape = table.values, table.row_shape
            if len(shape) > 1 and shape[0] > 1 and math.prod(shape[1:]) == self.columns:
                # Shown to the library as the batch that it is, to be refused in its words.
                values = values.reshape(shape[0], -1)
            self._check_layout(table)
            call("dak_monitor_step", self._handle, view(values), ctypes.byref(raw))
        self._remember(table)
        event = None
        has_own = self._is_adaptive or table.date_column is not None
        given = [label] if label is not None else table.labels if has_own else None
        if raw.alarm or given is not None:
            labels = self._recent(given, raw.time - 1)
            if raw.alarm:
                descriptions = self._describe()["descriptions"] if self._is_adaptive else []
                event = self._event(read(raw.event), next(iter(descriptions), None), labels)
            labels.keep_last()
        # Field by field, as the layout is final and a step must be quick.
        return Step(raw.time, bool(raw.ready), raw.statistic, raw.p_value, bool(raw.alarm),
                    None if raw.location < 0 else raw.location, event)

    def run(self, rows: Any) -> Run:
        """Take a batch, with the same results as stepping. If any row is refused, none is taken.

        After Ctrl-C, `time` tells how many rows were taken.
        """
        if isinstance(rows, (list, tuple)):
            rows = [self._in_order(row) for row in rows]
        with read_table(rows, whole=True, stream=True, levels=self._levels) as table:
            self._check_layout(table)
            fields = produce("dak_monitor_run", _structs.Run, self._handle, view(table.values), options())
        descriptions = fields.pop("descriptions")
        if len(fields["time"]):
            self._remember(table)
            labels = self._recent(table.labels, int(fields["time"][0]) - 1)
            fields["events"] = [self._event(*both, labels) for both in zip_longest(fields["events"], descriptions)]
            if self._is_adaptive or table.date_column is not None:
                labels.keep_last()
        return Run(**fields)._with(labels=table.labels)

    def scan(self) -> Scan:
        """The scan of the current window."""
        return labelled_scan(produce("dak_monitor_scan", _structs.Scan, self._handle))

    def reset(self) -> None:
        """Forget the stream, and keep the settings."""
        call("dak_monitor_reset", self._handle)
        self._labels = None
        if not self.columns:
            self._names, self._row_shape, self._axes, self._levels = None, (), None, None

    def __repr__(self) -> str:
        return super().__repr__() + ("" if self._open is None else f"; {self.time} rows seen")

    def _settings(self) -> Any:
        return self._describe()["settings"]

    def _describe(self) -> Any:
        return produce("dak_monitor_describe", _structs.MonitorInfo, self._handle)

    @cached_property
    def _is_adaptive(self) -> bool:
        return self.method == "adaptive"

    def _recent(self, batch: Names, rows_before: int) -> RecentLabels:
        # A new dict, as a copy of the monitor may share the old one.
        self._labels = dict(self._labels or {})
        return RecentLabels(self._labels, batch, rows_before)

    def _event(self, fields: dict[str, Any], description: dict[str, Any] | None, labels: RecentLabels) -> Event:
        label = labels.at(fields["location"] + 1)
        if description is None:
            return Event(**fields, label=label)
        places, shape = description["columns"], self._row_shape if len(self._row_shape) > 1 else (self.columns,)
        return AdaptiveEvent(**fields, label=label, start_label=labels.at(fields["start"]), kind=description["kind"],
                             size=description["size"], columns=column_names(self._names, shape, places))

    def _in_order(self, row: Any) -> Any:
        """A dict's order says nothing, so it is given that of the columns."""
        if self._names is None or not isinstance(row, dict):
            return row
        return {name: row[name] for name in self._names if name in row} | row

    def _check_layout(self, table: Table) -> None:
        """Refuse rows whose labels or shape show another order. A wrong length is the library's to refuse."""
        shape, known = _squeezed(table.row_shape), self._row_shape
        if len(shape) > 1 and len(known) > 1 and shape != known and math.prod(shape) == math.prod(known):
            raise DakError(f"a frame has shape {shape}, and the monitor's frames have shape {known}")
        check_same_axes(table.axes, self._axes)
        if self._names is not None and table.names is not None:
            _check_names(table.names, self._names)
        if table.levels and table.levels.keys() != (self._levels or {}).keys() and self.time:
            check_new_levels(table.levels, self._levels or {}, table.names, were_named=self._levels is not None)


def _check_names(names: Sequence[Any], known: list[Any]) -> None:
    for given, expected in zip_longest(names, known, fillvalue=_NO_COLUMN):
        if given != expected and repr(given) != repr(expected):
            found, own = ("no column" if name is _NO_COLUMN else repr(builtin(name)) for name in (given, expected))
            raise DakError(f"found {'column ' * (given is not _NO_COLUMN)}{found} where the monitor has {own}; "
                           "give the same columns in the same order")
