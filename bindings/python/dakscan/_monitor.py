"""Monitors of a stream, and their calibrations."""

import ctypes
import math
from typing import Any

from . import _structs
from ._arrays import view
from ._errors import DakError, DakTypeError
from ._layout import read
from ._library import call, produce
from ._monitor_results import Event, Run, Step
from ._names import builtin
from ._offline import labelled_scan
from ._options import MIDRANK, RAISE, options
from ._results import Scan
from ._stored import Handle, Stored
from ._table import Table, read_row, read_table


class _Configured(Stored):
    """Settings, and what the rows looked like: enough to catch reordered columns or a transposed frame."""

    _names: list[Any] | None = None
    _row_shape: tuple[int, ...] = ()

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
        """A statistic above it is an alarm. NaN for a monitor without a calibration."""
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

    def __repr__(self) -> str:
        if self._open is None:
            return f"DAK {self._kind} (closed)"
        return (f"DAK {self.method} {self._kind}: window {self.window}, arl {self.arl:g}"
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
    """Watches a stream through a sliding window, and carries on after an alarm.

    Without a calibration it alarms when its window's own permutation p-value is at most 1 / `arl`. That is valid
    for any dependence among columns, and conservative: false alarms are rarer than asked. `window` is then 30 by
    default, and `arl` 500. A calibration fixes every setting but `nan_policy`.
    """

    _kind = "monitor"

    def __init__(self, calibration: Calibration | None = None, *, window: int | None = None, arl: float | None = None,
                 alpha: float | None = None, seed: int = 0, ties: str = MIDRANK, nan_policy: str = RAISE) -> None:
        if not isinstance(calibration, (Calibration, type(None))):
            raise DakTypeError(f"calibration must come from calibrate(reference), not be {type(calibration).__name__}")
        chosen = options(window=window, arl=arl, alpha=alpha, seed=seed, ties=ties, nan_policy=nan_policy)
        self._open = Handle(self._kind, "dak_monitor_create", calibration and calibration._handle, chosen)
        if calibration is not None:
            self._names, self._row_shape = calibration._names, calibration._row_shape

    @property
    def time(self) -> int:
        """The number of rows seen."""
        return int(self._describe()["time"])

    def step(self, row: Any) -> Step:
        """Take one observation, which may be an image. A refused row leaves the monitor as it was."""
        raw = _structs.Step()
        with read_row(row) as table:
            values, shape = table.values, table.row_shape
            if len(shape) > 1 and shape[0] > 1 and math.prod(shape[1:]) == self.columns:
                # Shown to the library as the batch that it is, to be refused in its words.
                values = values.reshape(shape[0], -1)
            self._check_layout(table)
            call("dak_monitor_step", self._handle, view(values), ctypes.byref(raw))
        self._remember(table)
        # Field by field, as the layout is final and a step must be quick.
        return Step(raw.time, bool(raw.ready), raw.statistic, raw.p_value, bool(raw.alarm),
                    None if raw.location < 0 else raw.location,
                    Event(**read(raw.event), label=None) if raw.alarm else None)

    def run(self, rows: Any) -> Run:
        """Take a batch, with the same results as stepping. If any row is refused, none is taken.

        After Ctrl-C, `time` tells how many rows were taken.
        """
        with read_table(rows, whole=True, stream=True) as table:
            self._check_layout(table)
            fields = produce("dak_monitor_run", _structs.Run, self._handle, view(table.values), options())
        if len(fields["time"]):
            self._remember(table)
        fields["events"] = [_labelled_event(event, table, int(fields["time"][0]) - 1) for event in fields["events"]]
        return Run(**fields)

    def scan(self) -> Scan:
        """The scan of the current window."""
        return labelled_scan(produce("dak_monitor_scan", _structs.Scan, self._handle))

    def reset(self) -> None:
        """Forget the stream, and keep the settings."""
        call("dak_monitor_reset", self._handle)
        if not self.columns:
            self._names, self._row_shape = None, ()

    def __repr__(self) -> str:
        return super().__repr__() + ("" if self._open is None else f"; {self.time} rows seen")

    def _settings(self) -> Any:
        return self._describe()["settings"]

    def _describe(self) -> Any:
        return produce("dak_monitor_describe", _structs.MonitorInfo, self._handle)

    def _check_layout(self, table: Table) -> None:
        """Refuse rows of the right length and the wrong order. A wrong length is the library's to refuse."""
        shape, known = _squeezed(table.row_shape), self._row_shape
        if len(shape) > 1 and len(known) > 1 and shape != known and math.prod(shape) == math.prod(known):
            raise DakError(f"a frame has shape {shape}, and the monitor's frames have shape {known}")
        if self._names is not None and table.names is not None and len(table.names) == len(self._names):
            for given, expected in zip(table.names, self._names):
                if given != expected and repr(given) != repr(expected):
                    raise DakError(f"found column {builtin(given)!r} where the monitor has {builtin(expected)!r}; "
                                   "give the same columns in the same order")


def _labelled_event(fields: dict[str, Any], batch: Table, rows_before: int) -> Event:
    row = fields["location"] - rows_before
    return Event(**fields, label=batch.label(row if row >= 0 else None))
