"""The calibration of a window monitor, and the settings that it shares with one."""

import math
from typing import Any

from . import _structs
from ._arrays import view
from ._errors import DakTypeError
from ._heading import heading_of
from ._library import produce
from ._options import options
from ._row_layout import RowLayout
from ._stored import Stored
from ._table import read_table


class Configured(Stored, RowLayout):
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
        """The rows in which it looks for a change. It is 0 until the first one, for an adaptive monitor."""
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


class Calibration(Configured):
    """A monitor's threshold and settings. Make one with :func:`calibrate`."""

    _kind = "calibration"

    def __init__(self) -> None:
        raise DakTypeError("make a Calibration with calibrate(reference) or Calibration.load(path)")


def calibrate(reference: Any, *, window: int | None = None, arl: float | None = None, alpha: float | None = None,
              method: str | None = None, seed: int = 0, bandwidth: int | None = None, ties: str = "midrank",
              nan_policy: str = "omit", threads: int | None = None) -> Calibration:
    """Set a monitor's threshold from rows that hold no change. Other arguments are those of :func:`test`.

    Args:
        window: The rows scanned at each step: by default 20, or the reference's length for "hac" and "whitened".
        arl: The mean number of rows to a false alarm, by default 500. Or give `alpha`, which is 1 / arl.
        method: "resample" for independent rows, "empirical" for autocorrelated ones, or the paper's "hac" and
            "whitened", which also need nearly independent columns. By default the reference chooses between the first
            two, and an autocorrelated one must have `arl` rows.
    """
    with read_table(reference, whole=True, stream=True) as table:
        chosen = options(window=window, arl=arl, alpha=alpha, seed=seed, bandwidth=bandwidth, ties=ties,
                         nan_policy=nan_policy, threads=threads, **({} if method is None else {"method": method}),
                         **heading_of(table.names, table.levels))
        calibration = Calibration._made_by("dak_calibrate", view(table.values), chosen)
    calibration._remember(table)
    return calibration
