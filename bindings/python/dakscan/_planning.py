"""The paper's theory as planning tools, its examples, and facts about the library."""

import ctypes
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _plots, _structs
from ._errors import DakTypeError
from ._layout import UNSET
from ._library import call, produce
from ._options import options, real, text, whole
from ._record import Record
from ._time_axis import TimeAxis


@dataclass(frozen=True, eq=False, repr=False)
class BuildInfo(Record):
    """Which library runs. `vector_build` is "avx512", "avx2" or "baseline", and `threads` is the default cap."""

    version: str
    vector_build: str
    vector_bits: int
    threads: int


@dataclass(frozen=True, eq=False, repr=False)
class ExpectedScan(Record):
    """The `mean` of W at each split: `shape` (Lambda) times delta. `gap` is 1 less the second-largest shape."""

    splits: NDArray[np.int64]
    shape: NDArray[np.float64]
    mean: NDArray[np.float64]
    gap: float

    def plot(self, ax: Any = None) -> Any:
        """Draw the mean of W on a matplotlib Axes, and return it."""
        peak = ("peak", int(self.splits[self.shape.argmax()]))
        time = TimeAxis(None, int(self.splits[-1]) + 2)
        return _plots.curve(_plots.axes(ax), time, self.splits, self.mean, "expected W", peak)

    def _columns(self) -> dict[str, Any]:
        return {"split": self.splits, "shape": self.shape, "mean": self.mean}

    def __repr__(self) -> str:
        return (f"DAK expected scan\n  peak of {self.mean.max():.4g} after row {self.splits[self.shape.argmax()]}, "
                f"separation gap {self.gap:.4g}")


@dataclass(frozen=True, eq=False, repr=False)
class Power(Record):
    """`power` is the local power under the Gaussian null law.

    The paper's lower bounds, on the power of its own test and on the chance that `raw_location` is exact, need no
    such approximation and are very cautious.
    """

    power: float
    power_bound: float
    localization_bound: float
    sigma: float

    def plot(self, ax: Any = None) -> Any:
        """Draw the power and the two bounds on a matplotlib Axes, and return it."""
        names = ("power", "power_bound", "localization_bound")
        return _plots.numbers(_plots.axes(ax), "probability", {name: getattr(self, name) for name in names})


@dataclass(frozen=True, eq=False, repr=False)
class MonitorBounds(Record):
    """Bounds on the mean run length, the conditional delay and the worst-case delay of the paper's monitor.

    `exceedance` is the chance that a window wholly after the change alarms.
    """

    run_length_lower: float
    run_length_upper: float
    delay_upper: float
    worst_delay_lower: float
    worst_delay_upper: float
    exceedance: float

    def plot(self, ax: Any = None) -> Any:
        """Draw the bounds on a matplotlib Axes, and return it."""
        bounds = {name: value for name, value in vars(self).items() if name != "exceedance"}
        return _plots.numbers(_plots.axes(ax), "rows", bounds)


def _array(name: str, *arguments: Any) -> NDArray[np.float64]:
    return np.asarray(produce(name, _structs.Array, *arguments)["values"])


def _study(n: int, location: int, delta: float, sigma: float | None, variance_bound: float = 16) -> Any:
    return ctypes.byref(_structs.Study(
        ctypes.sizeof(_structs.Study), whole("n", n), whole("location", location), real("delta", delta),
        UNSET if sigma is None else real("sigma", sigma), real("variance_bound", variance_bound)))


def build_info() -> BuildInfo:
    """The library's version, the vector build that was chosen for this CPU, and the default number of threads."""
    return BuildInfo(**produce("dak_build_info", _structs.Build))


def simulate(example: str, *, n: int = 40, d: int = 1000, location: int = 15, seed: int = 0) -> NDArray[np.float64]:
    """An n x d draw of one of the paper's examples, with the same numbers in every language.

    Args:
        example: "cauchy_location", "cauchy_scale", "dirichlet", "sparse_mean", "cauchy_gaussian_mix",
            "gaussian_location", "gaussian_scale", "spiked_covariance", "same_marginals", "laplace_location",
            "bernoulli_gaussian" or "gaussian_mixture".
        location: The rows before the change. `location=n` gives no change.
    """
    return _array("dak_simulate", text("example", example), whole("n", n), whole("d", d), whole("location", location),
                  options(seed=seed))


def null_covariance(n: int) -> NDArray[np.float64]:
    """The paper's K(n) over the splits 2 to n - 2. With no change, W has covariance sigma**2 K / d."""
    return _array("dak_null_covariance", whole("n", n))


def expected_scan(n: int, location: int, delta: float = 1) -> ExpectedScan:
    """The mean of the scan of n rows with a change of signal factor `delta` after `location`."""
    return ExpectedScan(**produce("dak_expected_scan", _structs.ExpectedScan, whole("n", n),
                                  whole("location", location), real("delta", delta)))


def signal_factor(change: str, size: ArrayLike, *, n: int | None = None) -> float:
    """The signal factor delta of a change, in closed form. `Scan.delta` estimates it from data.

    Args:
        change: "gaussian_shift", with `size` in standard deviations, or "cauchy_scale", with `size` a ratio.
        size: One size for all columns, or one for each.
        n: The number of rows, which multiplies the population value by (n - 1) / n.
    """
    if np.asarray(size).dtype.kind not in "fiu":
        raise DakTypeError(f"size must be a number or an array of numbers, not {size!r}")
    sizes, delta = np.ascontiguousarray(size, dtype=np.float64), ctypes.c_double()
    call("dak_signal_factor", text("change", change), ctypes.c_void_p(sizes.ctypes.data), ctypes.c_int64(sizes.size),
         ctypes.c_int64(UNSET) if n is None else whole("n", n), ctypes.byref(delta))
    return delta.value


def power(n: int, location: int, delta: float, d: int, *, alpha: float = 0.05, method: str = "permutation",
          sigma: float | None = None, variance_bound: float = 16) -> Power:
    """What a test can expect of n x d data with a change of signal factor `delta` after `location`.

    Args:
        sigma: The null scale, such as `Scan.sigma` of pilot data with no change and the same d. By default that of
            independent continuous columns.
        variance_bound: A bound on d Var W(t), for the paper's two bounds. 16 holds for independent columns.
    """
    return Power(**produce("dak_power", _structs.Power, _study(n, location, delta, sigma, variance_bound),
                           whole("d", d), options(alpha=alpha, method=method)))


def dimension_needed(n: int, location: int, delta: float, *, power: float = 0.8, alpha: float = 0.05,
                     method: str = "permutation", sigma: float | None = None) -> int:
    """The fewest columns at which the local power of :func:`power` reaches the one wanted."""
    d = ctypes.c_int64()
    call("dak_dimension_needed", _study(n, location, delta, sigma), real("power", power),
         options(alpha=alpha, method=method), ctypes.byref(d))
    return d.value


def monitor_bounds(window: int, *, arl: float | None = None, alpha: float | None = None, detection: float = 0,
                   sigma_ratio: float = 1) -> MonitorBounds:
    """The paper's bounds for its monitor, at a level `alpha` = 1 / `arl` for each window (by default 1 / 500).

    Args:
        detection: The chance of an alarm while the window holds the change.
        sigma_ratio: The null scale after the change over that before it.
    """
    return MonitorBounds(**produce("dak_monitor_bounds", _structs.MonitorBounds, real("detection", detection),
                                   real("sigma_ratio", sigma_ratio), options(window=window, arl=arl, alpha=alpha)))
