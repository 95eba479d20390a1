"""Monitors of a stream, and their calibrations."""

import ctypes
import math
from collections.abc import Callable
from functools import cached_property, partial
from itertools import zip_longest
from typing import Any

import numpy as np

from . import _structs
from ._arrays import view
from ._errors import DakError, DakTypeError
from ._layout import read
from ._levels import levels_held_as_codes
from ._library import call, produce
from ._monitor_results import AdaptiveEvent, Event, Run, Step
from ._names import Names, column_names
from ._offline import labelled_scan
from ._options import MIDRANK, RAISE, choose, options
from ._recent_labels import RecentLabels
from ._results import Scan
from ._row_layout import RowLayout
from ._stored import Handle, Stored
from ._table import Table, read_row, read_table


class _Configured(Stored, RowLayout):
    """The settings that a calibration and a monitor share."""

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

    def __repr__(self) -> str:
        if self._open is None:
            return f"DAK {self._kind} (closed)"
        window = "" if self.method == "adaptive" else f"window {self.window}, "
        return (f"DAK {self.method} {self._kind}: {window}arl {self.arl:g}"
                + ("" if math.isnan(self.threshold) else f", threshold {self.threshold:.4g}"))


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
            self._copy_layout(calibration)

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
        with self._read(read_row, self._in_order(row)) as table:
            values, shape = table.values, table.row_shape
            if len(shape) > 1 and shape[0] > 1 and math.prod(shape[1:]) == self.columns:
                # Shown to the library as the batch that it is, to be refused in its words.
                values = values.reshape(shape[0], -1)
            self._check_layout(table, lambda: self.time)
            call("dak_monitor_step", self._handle, view(values), ctypes.byref(raw))
        self._remember(table)
        event = None
        given = [label] if label is not None else table.labels if self._reads_labels(table) else None
        if raw.alarm or given is not None:
            labels = self._recent(given, raw.time - 1)
            if raw.alarm:
                descriptions = self._describe()["descriptions"] if self._is_adaptive else []
                event = self._event(read(raw.event), next(iter(descriptions), None), labels)
            labels.keep_last()
        # Field by field, as a step must be quick.
        return Step(raw.time, bool(raw.ready), raw.statistic, raw.p_value, bool(raw.alarm),
                    None if raw.location < 0 else raw.location, event)

    def run(self, rows: Any) -> Run:
        """Take a batch, with the same results as stepping. If any row is refused, none is taken.

        After Ctrl-C, `time` tells how many rows were taken.
        """
        if isinstance(rows, (list, tuple)):
            rows = [self._in_order(row) for row in rows]
        with self._read(partial(read_table, whole=True, stream=True), rows) as table:
            self._check_layout(table, lambda: self.time)
            fields = produce("dak_monitor_run", _structs.Run, self._handle, view(table.values), options())
        descriptions = fields.pop("descriptions")
        if len(fields["time"]):
            self._remember(table)
            labels = self._recent(table.labels, int(fields["time"][0]) - 1)
            fields["events"] = [self._event(*both, labels) for both in zip_longest(fields["events"], descriptions)]
            if self._reads_labels(table):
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
            self._copy_layout(RowLayout())

    def __repr__(self) -> str:
        return super().__repr__() + ("" if self._open is None else f"; {self.time} rows seen")

    def _settings(self) -> Any:
        return self._describe()["settings"]

    def _describe(self) -> Any:
        return produce("dak_monitor_describe", _structs.MonitorInfo, self._handle)

    @cached_property
    def _is_adaptive(self) -> bool:
        return self.method == "adaptive"

    def _reads_labels(self, table: Table) -> bool:
        return self._is_adaptive or table.date_column is not None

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

    def _read(self, reader: Callable[..., Table], data: Any) -> Table:
        table = reader(data, levels=self._levels)
        is_stored = table.levels and self._levels is None and self.time and not self._is_adaptive
        if not is_stored or table.values.shape[1] != self.columns:
            return table
        # The saved bytes end with the window and a checksum.
        window = np.frombuffer(self.to_bytes()[:-4], "<f8")[-self.window * self.columns:].reshape(self.window, -1)
        codes = levels_held_as_codes(table.levels, window)
        return reader(data, levels=codes) if codes else table
