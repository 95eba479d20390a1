"""The methods that take a whole data set."""

import ctypes
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._accumulator import Accumulator, accumulate
from ._arrays import readable, view
from ._dask import map_blocks
from ._errors import DakError, DakTypeError
from ._library import call, integers, produce, reals
from ._options import MIDRANK, RAISE, options, real, whole
from ._readers.kinds import is_dask
from ._results import ChangeTest, ConfidenceSet, Contributions, Scan, Segmentation, TwoSample
from ._table import Table, read_table

T = TypeVar("T")

UNLABELLED = Table(None, ())


def present(value: int) -> int | None:
    return None if value < 0 else value


def read_scan(raw: Any, table: Table = UNLABELLED) -> Scan:
    location = present(raw.location)
    return Scan(raw.rows, raw.columns, integers(raw.splits, raw.count), reals(raw.statistic, raw.count),
                reals(raw.z, raw.count), location, present(raw.raw_location), raw.sigma, raw.delta,
                table.label(location))


def _read_locations(raw: Any, table: Table) -> tuple[list[int], list[Any] | None]:
    locations = [int(location) for location in integers(raw.locations, raw.count)]
    return locations, None if table.labels is None else [table.label(location) for location in locations]


def _run(name: str, struct: Any, read: Callable[[Any, Table], T], x: Any, **given: Any) -> T:
    chosen = options(**given)
    if isinstance(x, Accumulator):
        return produce(f"dak_accumulator_{name}", struct, lambda raw: read(raw, UNLABELLED), x._handle, chosen)
    with x if isinstance(x, Table) else read_table(x) as table:
        if not table.lazy:
            return produce(f"dak_{name}", struct, lambda raw: read(raw, table), view(table.values), chosen)
        rules = {"ties": given["ties"], "nan_policy": given["nan_policy"]}
        rehearsal = Accumulator(**rules).add(table.stand_in())
        produce(f"dak_accumulator_{name}", struct, id, rehearsal._handle, chosen, quiet=True)
        rehearsal.close()
        sums = accumulate(table, threads=given["threads"], **rules)
        return produce(f"dak_accumulator_{name}", struct, lambda raw: read(raw, table), sums._handle, chosen)


def scan(x: Any, *, ties: str = MIDRANK, nan_policy: str = RAISE, threads: int | None = None) -> Scan:
    """Scan every split of `x` for a change in the distributions of its columns.

    Args:
        x: Observations in rows, in time order: an array, list, data frame, DataArray, stack of images, sparse
            matrix, HDF5, Zarr or Dask array, or an :class:`Accumulator`.
        ties: "midrank", or "strict" for the paper's literal kernel, which is blind on heavily tied data.
        nan_policy: "raise", or "omit" to use the observed values of each column.
        threads: The most threads to use. By default DAK_NUM_THREADS, or the processors available.

    Raises:
        DakError: For bad input. It is a ValueError, and names the cause.
    """
    return _run("scan", _structs.Scan, read_scan, x, ties=ties, nan_policy=nan_policy, threads=threads)


def test(x: Any, *, method: str = "permutation", alpha: float = 0.05, permutations: int = 999, seed: int = 0,
         bandwidth: int | None = None, max_lag: int = 0, ties: str = MIDRANK, nan_policy: str = RAISE,
         threads: int | None = None) -> ChangeTest:
    """Test for a change, and locate it. Other arguments are those of :func:`scan`.

    Args:
        method: "permutation" is exact for any dependence among columns. "hac" and "whitened" are the paper's
            Gaussian tests, for many nearly independent columns.
        alpha: The level.
        permutations: How many random orders to draw, from the generator that `seed` starts.
        bandwidth: The lags of "hac". By default the whole cube root of the number of columns.
        max_lag: Treat only rows more than this far apart as independent.
    """
    def read(raw: Any, table: Table) -> ChangeTest:
        location = present(raw.location)
        return ChangeTest(raw.statistic, raw.p_value, raw.critical_value, bool(raw.reject), location, raw.sigma,
                          _structs.METHODS[raw.method], raw.alpha, raw.permutations, present(raw.bandwidth),
                          raw.max_lag, read_scan(_structs.Scan.from_address(raw.scan), table), table.label(location))

    return _run("test", _structs.Test, read, x, method=method, alpha=alpha, permutations=permutations, seed=seed,
                bandwidth=bandwidth, max_lag=max_lag, ties=ties, nan_policy=nan_policy, threads=threads)


# pytest would collect it from any test module that imports it.
setattr(test, "__test__", False)


def critical_value(n: int, alpha: float) -> float:
    """The paper's threshold: the 1 - alpha quantile of the maximum of the scan's Gaussian limit for n rows."""
    value = ctypes.c_double()
    call("dak_critical_value", whole("n", n), real("alpha", alpha), options(), ctypes.byref(value))
    return value.value


def segment(x: Any, *, n_changes: int | None = None, alpha: float = 0.05, min_size: int = 2, max_lag: int = 0,
            permutations: int = 999, seed: int = 0, ties: str = MIDRANK, nan_policy: str = RAISE,
            threads: int | None = None) -> Segmentation:
    """Find several changes. Other arguments are those of :func:`test`.

    Args:
        n_changes: Give the best partition with this many changes. By default segments are cut until none
            rejects, with `alpha` shared among the segments.
        min_size: The fewest rows in a segment. It can be 1 only with `n_changes`: a test needs 2 on each side.
    """
    def read(raw: Any, table: Table) -> Segmentation:
        locations, labels = _read_locations(raw, table)
        return Segmentation(raw.rows, locations, reals(raw.distances, raw.side ** 2).reshape(raw.side, -1), labels)

    return _run("segment", _structs.Segment, read, x, n_changes=n_changes, alpha=alpha, min_size=min_size,
                max_lag=max_lag, permutations=permutations, seed=seed, ties=ties, nan_policy=nan_policy,
                threads=threads)


def confidence_set(x: Any, *, level: float = 0.95, max_lag: int = 0, permutations: int = 999, seed: int = 0,
                   ties: str = MIDRANK, nan_policy: str = RAISE, threads: int | None = None) -> ConfidenceSet:
    """The splits at which neither side shows a change. They hold a single change with probability `level` or more.

    Other arguments are those of :func:`test`.
    """
    def read(raw: Any, table: Table) -> ConfidenceSet:
        locations, labels = _read_locations(raw, table)
        return ConfidenceSet(locations, raw.level, labels)

    return _run("confidence_set", _structs.ConfidenceSet, read, x, level=level, max_lag=max_lag,
                permutations=permutations, seed=seed, ties=ties, nan_policy=nan_policy, threads=threads)


def contributions(x: Any, location: int | None = None, *, ties: str = "midrank", nan_policy: str = "raise",
                  threads: int | None = None) -> Contributions:
    """Each column's own statistic at `location`, by default the scan's. Other arguments are those of :func:`scan`."""
    if isinstance(x, Accumulator):
        raise DakTypeError("contributions need the columns, which an Accumulator does not keep; "
                           "pass each block with location")
    given: dict[str, Any] = {"ties": ties, "nan_policy": nan_policy, "threads": threads}
    with read_table(x) as table:
        if table.lazy:
            _contribute(table.stand_in(), quiet=True, location=location, **given)
            # Scanning first also names a missing value by its place in the whole, not in its block.
            found = scan(table, **given).location
            found = found if location is None else location
            each = partial(_contribute, quiet=True, location=2 if found is None else found, **given)
            blocks = map_blocks(table.values, each) if is_dask(table.values) else list(map(each, table.blocks()))
            parts = [np.concatenate([block[1][k] for block in blocks]) * (found is not None) for k in range(3)]
        else:
            found, parts = _contribute(table.values, quiet=False, location=location, **given)
    values, shift, direction = (part.reshape(table.row_shape) for part in parts)
    found = None if found is None else int(found)
    names = None if table.names is None else list(table.names)
    return Contributions(found, values, shift, direction, names, table.label(found))


def _contribute(block: NDArray[Any], quiet: bool, **given: Any) -> tuple[int | None, list[NDArray[Any]]]:
    def read(raw: Any) -> tuple[int | None, list[NDArray[Any]]]:
        return present(raw.location), [reals(raw.values, raw.count), reals(raw.shift, raw.count),
                                       integers(raw.direction, raw.count)]

    return produce("dak_contributions", _structs.Contributions, read, view(block), options(**given), quiet=quiet)


def two_sample(x: Any, y: Any, *, alpha: float = 0.05, permutations: int = 999, seed: int = 0, ties: str = "midrank",
               nan_policy: str = "raise", threads: int | None = None) -> TwoSample:
    """Compare two groups of rows that have the same columns. Other arguments are those of :func:`test`."""
    # Values recoded by their order within one group would not compare across the two, so they are read as a stream.
    first, second = read_table(x, whole=True, stream=True), read_table(y, whole=True, stream=True)
    if first.row_shape != second.row_shape:
        raise DakError(f"x and y must have the same columns, and their rows have shapes {first.row_shape} "
                       f"and {second.row_shape}")
    if first.names is not None and second.names is not None and list(first.names) != list(second.names):
        raise DakError("x and y must have the same columns in the same order, and their names differ")
    groups = [first.values, second.values]
    if first.values.dtype != second.values.dtype and any(g.dtype.kind in "iu" and g.itemsize == 8 for g in groups):
        groups = [group.astype(object) for group in groups]
    chosen = options(location=len(first.values), alpha=alpha, permutations=permutations, seed=seed, ties=ties,
                     nan_policy=nan_policy, threads=threads)
    with first:
        return produce("dak_two_sample", _structs.TwoSample,
                       lambda raw: TwoSample(raw.discrepancy, raw.statistic, raw.p_value, raw.critical_value,
                                             bool(raw.reject), raw.alpha, raw.permutations),
                       view(readable(np.concatenate(groups))), chosen)
