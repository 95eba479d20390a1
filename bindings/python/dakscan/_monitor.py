"""Monitors of a stream."""

import ctypes
import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from . import _structs
from ._arrays import view
from ._calibration import Calibration, Configured
from ._design import periods_of
from ._errors import DakError, DakTypeError
from ._heading import heading_of, levels_for
from ._label_checks import warn_of_order
from ._layout import read
from ._levels import check_new_levels, levels_held_as_codes
from ._library import call, produce
from ._monitor_events import Event, adaptive_event
from ._monitor_results import Run, Step
from ._names import Names, as_text, column_names
from ._offline import labelled_scan
from ._options import MIDRANK, OMIT, choose, options
from ._recent_labels import RecentLabels
from ._results import Scan
from ._row_layout import RowLayout
from ._stamps import label_of, stamps_of
from ._stored import Handle
from ._table import Table, Use, read_row, read_table

# What the library tells of an adaptive monitor's events.
_TOLD = ("descriptions", "accounts")


class Monitor(Configured):
    """Watches a stream, and carries on after an alarm.

    By default it is adaptive. It learns the stream's ordinary movement as it goes, so drift, autocorrelation and
    seasons are not changes. It gives about one false event in `arl` rows, and says of each event what moved and how
    far. `period` is that of :func:`detect`.

    With a `calibration`, `window`, `seed` or `ties`, or with `method="permutation"`, it scans a sliding window. Without
    a calibration it then alarms when the window's own permutation p-value is at most 1 / `arl`. That is valid for
    independent rows with any dependence among columns, and conservative: false alarms are rarer than asked. `window`
    is 30 by default. A calibration fixes every setting but `nan_policy`.

    Every monitor matches columns by name, and skips rows whose times it has seen. `arl` is 500 by default. Or give
    `alpha`, which is 1 / arl.
    """

    _kind = "monitor"
    _labels: dict[int, Any] | None = None
    _lost_levels = False  # The first release pickled names without levels.

    def __init__(self, calibration: Calibration | None = None, *, window: int | None = None, arl: float | None = None,
                 alpha: float | None = None, seed: int | None = None, ties: str = MIDRANK, nan_policy: str = OMIT,
                 method: str | None = None, period: Any = "auto") -> None:
        if not isinstance(calibration, (Calibration, type(None))):
            raise DakTypeError(f"calibration must come from calibrate(reference), not be {type(calibration).__name__}")
        chosen = options(window=window, arl=arl, alpha=alpha, ties=ties, nan_policy=nan_policy,
                         periods=periods_of(period), **({} if seed is None else {"seed": seed}))
        if method is not None:
            if calibration is not None:
                raise DakError("give a calibration or a method, not both")
            choose(chosen, "monitor_method", "method", method)
        self._open = Handle(self._kind, "dak_monitor_create", calibration and calibration._handle, chosen)
        if calibration is not None:
            self._copy_layout(calibration)
            self._migrate(dict(vars(calibration)))

    @property
    def time(self) -> int:
        """The number of rows seen."""
        return int(self._describe()["time"])

    @property
    def last_time(self) -> Any:
        """The latest time of a row, as a datetime, a date or a number. It is None until a row has one."""
        info = self._describe()
        return label_of(info["last_time"], info["time_unit"], info["time_zone"])

    @property
    def skipped(self) -> int:
        """All the rows that were left out because it had seen their times."""
        return int(self._describe()["skipped"])

    @property
    def periods(self) -> list[float]:
        """Those of the seasons that it fits now, in rows."""
        return list(self._describe()["periods"].tolist())

    def step(self, row: Any, *, label: Any = None, time: Any = None) -> Step:
        """Take one observation, which may be an image or a dict. A refused row leaves the monitor as it was.

        `label` names the row in events. So does a date among the row's cells, and an adaptive monitor also reads the
        name of a Series. A date is the row's time too. Give a time that is a number as `time`.
        """
        raw = _structs.Step()
        with self._read(read_row, row) as table:
            values, shape = table.values, table.row_shape
            if len(shape) > 1 and shape[0] > 1 and math.prod(shape[1:]) == self.columns:
                # Shown to the library as the batch that it is, to be refused in its words.
                values = values.reshape(shape[0], -1)
            given: Names = next(([own] for own in (label, time) if own is not None), None)
            stamps = None
            if time is not None:
                stamps = stamps_of([time], True)
            elif len(values) == 1:
                stamps = stamps_of(given, False) or stamps_of(table.labels, False)
            if stamps is None and table.names is None:
                call("dak_monitor_step", self._handle, view(values), ctypes.byref(raw))
            else:
                call("dak_monitor_step_with", self._handle, view(values), _options(table, stamps), ctypes.byref(raw))
        self._remember(table)
        event = None
        given = given or (table.labels if self._reads_labels(table) else None)
        if raw.alarm or (given is not None and not raw.skipped):
            labels = self._recent(given, raw.time - 1)
            if raw.alarm:
                event, = self._events([read(raw.event)], None, table, labels)
            labels.keep_last()
        # Field by field, as a step must be quick.
        return Step(raw.time, bool(raw.ready), raw.statistic, raw.p_value, bool(raw.alarm),
                    None if raw.location < 0 else raw.location, event, bool(raw.skipped))

    def run(self, rows: Any, *, time: Any = None) -> Run:
        """Take a batch, with the same results as stepping. If any row is refused, none is taken.

        Rows with times are taken in that order, and those that it has seen are skipped. `time` is that of
        :func:`detect`. After Ctrl-C, the monitor's `time` tells how many rows were taken.
        """
        with self._read(partial(read_table, whole=True, stream=True, use=Use.STREAM, time=time), rows) as table:
            stamps = stamps_of(table.labels, time is not None)
            if table.times is not None and table.as_read and (stamps is None or table.times.restart is not None):
                warn_of_order(table.times, table.labels, table.as_read)
            fields = produce("dak_monitor_run", _structs.Run, self._handle, view(table.values), _options(table, stamps))
        told, taken = {name: fields.pop(name) for name in _TOLD}, fields.pop("row")
        labels = _take(table.labels, taken)
        if len(table.values):
            self._remember(table)
        if len(taken):
            recent = self._recent(labels, int(fields["time"][0]) - 1)
            fields["events"] = self._events(fields["events"], told, table, recent)
            if self._reads_labels(table):
                recent.keep_last()
        run = Run(**fields)._with(labels=labels)
        return run._with_data(table, taken) if self._is_adaptive else run

    def scan(self) -> Scan:
        """The scan of the current window."""
        return labelled_scan(produce("dak_monitor_scan", _structs.Scan, self._handle))

    def reset(self) -> None:
        """Forget the stream, and keep the settings."""
        call("dak_monitor_reset", self._handle)
        self._labels = None
        vars(self).pop("_kept_levels", None)
        if not self.columns:
            self._copy_layout(RowLayout())

    def __repr__(self) -> str:
        if self._open is None:
            return super().__repr__()
        last = "" if self.last_time is None else f", up to {as_text(self.last_time)}"
        return f"{super().__repr__()}; {self.time} rows seen{last}"

    def __getstate__(self) -> tuple[bytes, dict[str, Any]]:
        saved, attributes = super().__getstate__()
        return saved, {name: value for name, value in attributes.items() if name != "_kept_levels"}

    def __setstate__(self, state: tuple[bytes, dict[str, Any]]) -> None:
        super().__setstate__(state)
        self._migrate(vars(self))

    def _migrate(self, attributes: dict[str, Any]) -> None:
        """Pickles of formats 1 and 2 held names and levels beside the saved bytes. An empty batch hands them on."""
        names, levels = attributes.pop("_names", None), attributes.pop("_levels", None)
        if names is not None and self.columns:
            scales = {place: {as_text(label): number for label, number in scale.items()}
                      for place, scale in (levels or {}).items()}
            produce("dak_monitor_run", _structs.Run, self._handle, view(np.empty((0, len(names)))),
                    options(**heading_of(names, scales)))
            self._lost_levels = levels is None

    def _settings(self) -> Any:
        return self._describe()["settings"]

    def _describe(self) -> Any:
        return produce("dak_monitor_describe", _structs.MonitorInfo, self._handle)

    @cached_property
    def _is_adaptive(self) -> bool:
        return self.method == "adaptive"

    @cached_property
    def _kept_levels(self) -> Any:
        return self._describe()["levels"]

    def _remember(self, table: Table) -> None:
        super()._remember(table)
        if table.names is not None:
            vars(self).pop("_lost_levels", None)
        if table.levels:
            del self._kept_levels

    def _reads_labels(self, table: Table) -> bool:
        return self._is_adaptive or table.date_column is not None

    def _recent(self, batch: Names, rows_before: int) -> RecentLabels:
        # A new dict, as a copy of the monitor may share the old one.
        self._labels = dict(self._labels or {})
        return RecentLabels(self._labels, batch, rows_before)

    def _events(self, events: list[dict[str, Any]], told: Any, table: Table, labels: RecentLabels) -> list[Event]:
        """Without what was `told` of them, there is one, and it is the latest."""
        if not self._is_adaptive or not events:
            return [Event(**event, label=labels.at(event["location"] + 1)) for event in events]
        info = self._describe()
        of_stamp = partial(label_of, unit=info["time_unit"], zone=info["time_zone"], like=labels.first)
        own = {as_text(name): name for name in (() if table.names is None else table.names)}
        shape = self._row_shape if len(self._row_shape) > 1 else (self.columns,)
        found: list[Event] = []
        for event, description, account in zip(events, *((told or info)[key] for key in _TOLD)):
            texts = [column["name"] for column in account["columns"]]
            columns = (column_names([own.get(text, text) for text in texts], (), np.arange(len(texts)))
                       if info["named"] else column_names(None, shape, description["columns"]))
            found.append(adaptive_event(event, description | {"columns": columns}, account, labels, of_stamp))
        return found

    def _read(self, reader: Callable[..., Table], data: Any) -> Table:
        kept = self._kept_levels
        table = reader(data, levels=partial(levels_for, kept=kept) if kept else None)
        self._check_layout(table)
        known = levels_for(table.names, kept) if table.levels else {}
        if len(table.levels) == len(known) or not self.time:
            return table
        were_kept = self._describe()["named"] and not self._lost_levels
        check_new_levels(table.levels, known, table.names, were_kept)
        if were_kept or self._is_adaptive or table.values.shape[1] != self.columns:
            return table
        # The saved bytes end with the window and a checksum.
        window = np.frombuffer(self.to_bytes()[:-4], "<f8")[-self.window * self.columns:].reshape(self.window, -1)
        codes = levels_held_as_codes(table.levels, window)
        return reader(data, levels=codes) if codes else table


def _options(table: Table, stamps: Any) -> Any:
    return options(**heading_of(table.names, table.levels), **({} if stamps is None else stamps._asdict()))


def _take(labels: Any, rows: Any) -> Any:
    if labels is None or np.array_equal(rows, np.arange(len(labels))):
        return labels
    return [labels[row] for row in rows] if isinstance(labels, (list, tuple)) else labels[rows]
