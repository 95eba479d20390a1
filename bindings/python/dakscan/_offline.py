"""The methods that take a whole data set."""

import ctypes
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._accumulator import Accumulator, accumulate, check_blocks
from ._alignment import check_same_axes
from ._arrays import readable, view
from ._contributions import OF_COLUMNS, Contributions
from ._dask import map_blocks
from ._errors import DakError, DakTypeError
from ._levels import check_new_levels
from ._library import call, produce
from ._options import MIDRANK, RAISE, options, real, whole
from ._results import ChangeTest, ConfidenceSet, Scan, Segmentation, TwoSample
from ._series import read_two_groups
from ._table import Table, Use, read_table

UNLABELLED = Table(None, ())

Fields = dict[str, Any]


def labelled_scan(fields: Fields, table: Table = UNLABELLED) -> Scan:
    return Scan(**fields, label=table.label(fields["location"]))._with(labels=table.labels)


def with_labels(fields: Fields, table: Table) -> Fields:
    locations = fields["locations"].tolist()
    labels = None if table.labels is None else [table.label(location) for location in locations]
    return fields | {"locations": locations, "labels": labels}


def run_offline(name: str, struct: Any, x: Any, **given: Any) -> tuple[Fields, Table]:
    """Run a method on an accumulator, on a matrix, or on blocks of columns through an accumulator."""
    chosen = options(**given)
    if isinstance(x, Accumulator):
        return produce(f"dak_accumulator_{name}", struct, x._handle, chosen), UNLABELLED
    with x if isinstance(x, Table) else read_table(x) as table:
        if table.reader is not None and table.reader.store.may_load and _needs_the_columns(name, given):
            table = table.loaded()
        if not table.lazy:
            return produce(f"dak_{name}", struct, view(table.values), chosen), table
        check_blocks(name, table, chosen)
        sums = accumulate(table, given["ties"], given["nan_policy"], given["threads"])
        return produce(f"dak_accumulator_{name}", struct, sums._handle, chosen), table


def _needs_the_columns(name: str, given: Fields) -> bool:
    """Whether sums over blocks would be refused, or could give another result."""
    return given.get("method") == "hac" or (name in ("segment", "confidence_set") and given["nan_policy"] == "omit")


def scan(x: Any, *, ties: str = MIDRANK, nan_policy: str = RAISE, threads: int | None = None) -> Scan:
    """Scan every split of `x` for a change in the distributions of its columns.

    Args:
        x: Observations in rows, in time order: an array, list, data frame, DataArray, AnnData, stack of images,
            sparse matrix, HDF5, netCDF, Zarr or Dask array, or an :class:`Accumulator`. A table's one column of dates
            labels its rows.
        ties: "midrank", or "strict" for the paper's literal kernel, which is blind on heavily tied data.
        nan_policy: "raise", or "omit" to use the observed values of each column.
        threads: The most threads to use. By default DAK_NUM_THREADS, or the processors available.

    Raises:
        DakError: For bad input. It is a ValueError, and names the cause.
    """
    return labelled_scan(*run_offline("scan", _structs.Scan, x, ties=ties, nan_policy=nan_policy, threads=threads))


def test(x: Any, *, method: str = "permutation", alpha: float = 0.05, permutations: int = 999, seed: int = 0,
         bandwidth: int | None = None, max_lag: int = 0, ties: str = MIDRANK, nan_policy: str = RAISE,
         threads: int | None = None, serial: str = "auto") -> ChangeTest:
    """Test for a change, and locate it. Other arguments are those of :func:`scan`.

    Args:
        method: "permutation" is exact for any dependence among columns. "hac" and "whitened" are the paper's
            Gaussian tests, for many nearly independent columns.
        alpha: The level.
        permutations: How many random orders to draw, from the generator that `seed` starts.
        bandwidth: The lags of "hac". By default the whole cube root of the number of columns.
        max_lag: Treat only rows more than this far apart as independent.
        serial: With "auto", rows that are clearly dependent get their answer from the model of :func:`detect`, unless
            `max_lag` or a Gaussian method is given. "independent" and "dependent" leave no choice.
    """
    fields, table = run_offline("test", _structs.Test, x, method=method, alpha=alpha, permutations=permutations,
                                seed=seed, bandwidth=bandwidth, max_lag=max_lag, ties=ties, nan_policy=nan_policy,
                                threads=threads, serial=serial)
    fields["scan"] = labelled_scan(fields["scan"], table)
    return ChangeTest(**fields, label=table.label(fields["location"]))


# pytest would collect it from any test module that imports it.
setattr(test, "__test__", False)


def critical_value(n: int, alpha: float) -> float:
    """The paper's threshold: the 1 - alpha quantile of the maximum of the scan's Gaussian limit for n rows."""
    value = ctypes.c_double()
    call("dak_critical_value", whole("n", n), real("alpha", alpha), options(), ctypes.byref(value))
    return value.value


def segment(x: Any, *, n_changes: int | None = None, alpha: float = 0.05, min_size: int = 2, max_lag: int = 0,
            permutations: int = 999, seed: int = 0, ties: str = MIDRANK, nan_policy: str = RAISE,
            threads: int | None = None, serial: str = "auto") -> Segmentation:
    """Find several changes. Other arguments are those of :func:`test`.

    Args:
        n_changes: Give the best partition with this many changes. By default segments are cut until none
            rejects, with `alpha` shared among the segments.
        min_size: The fewest rows in a segment. It can be 1 only with `n_changes`: a test needs 2 on each side.
    """
    fields, table = run_offline("segment", _structs.Segment, x, n_changes=n_changes, alpha=alpha, min_size=min_size,
                                max_lag=max_lag, permutations=permutations, seed=seed, ties=ties, nan_policy=nan_policy,
                                threads=threads, serial=serial)
    return Segmentation(**with_labels(fields, table))._with(labels=table.labels)


def confidence_set(x: Any, *, level: float = 0.95, max_lag: int = 0, permutations: int = 999, seed: int = 0,
                   ties: str = MIDRANK, nan_policy: str = RAISE, threads: int | None = None,
                   serial: str = "auto") -> ConfidenceSet:
    """The splits at which neither side shows a change. They hold a single change with probability `level` or more.

    Other arguments are those of :func:`test`.
    """
    fields, table = run_offline("confidence_set", _structs.ConfidenceSet, x, level=level, max_lag=max_lag,
                                permutations=permutations, seed=seed, ties=ties, nan_policy=nan_policy, threads=threads,
                                serial=serial)
    rows = x.rows if isinstance(x, Accumulator) else table.values.shape[0]
    return ConfidenceSet(**with_labels(fields, table))._with(labels=table.labels, rows=rows)


def contributions(x: Any, location: int | None = None, *, ties: str = "midrank", nan_policy: str = "raise",
                  threads: int | None = None, groups: Any = None, serial: str = "auto") -> Contributions:
    """Which columns changed, by how much and how surely. Other arguments are those of :func:`test`.

    Args:
        location: The rows before a change that you knew of beforehand. By default it is found, and the p-values allow
            for that choice.
        groups: In place of a location, which of two groups each row is in, or the name of the column that says so.
            Differences are from the one that sorts first, and the rows are independent unless `serial` says otherwise.
    """
    if isinstance(x, Accumulator):
        raise DakTypeError("contributions need the columns, which an Accumulator does not keep; "
                           "pass each block with location")
    if groups is not None and location is not None:
        raise DakError("give location or groups, not both")
    table, sizes = (read_table(x), {}) if groups is None else read_two_groups(x, groups)
    given: Fields = {"ties": ties, "nan_policy": nan_policy, "threads": threads,
                     "location": next(iter(sizes.values()), location),
                     "serial": "independent" if sizes and serial == "auto" else serial}
    with table:
        fields = _contribute_in_blocks(table, given) if table.lazy else _contribute(table.values, False, **given)
    fields |= {name: fields[name].reshape(table.row_shape) for name in OF_COLUMNS.values()}
    names = None if table.names is None else list(table.names)
    return Contributions(**fields, names=names, label=table.label(fields["location"]))._with(
        axes=table.axes, groups=list(sizes))


def _contribute(block: NDArray[Any], quiet: bool, **given: Any) -> Fields:
    return dict(produce("dak_contributions", _structs.Contributions, view(block), options(**given), quiet=quiet))


def _contribute_in_blocks(table: Table, given: Fields) -> Fields:
    # Summing first also names a missing value by its place in the whole, not in its block.
    fields = run_offline("contributions", _structs.Contributions, table, **given)[0]
    split = {name: fields[name] for name in ("location", "serial", "autocorrelation")}
    split["sought"] = int(fields["sought"])
    blocks = list(map_blocks(table, partial(_contribute, quiet=True, **given | split)))
    fields |= {name: np.concatenate([block[name] for block in blocks]) for name in OF_COLUMNS.values()}
    q_values = fields["q_values"] = fields["p_values"].copy()
    call("dak_q_values", ctypes.c_void_p(q_values.ctypes.data), ctypes.c_int64(len(q_values)))
    return fields


def two_sample(x: Any, y: Any, *, alpha: float = 0.05, permutations: int = 999, seed: int = 0, ties: str = "midrank",
               nan_policy: str = "raise", threads: int | None = None, serial: str = "auto") -> TwoSample:
    """Compare two groups of rows that have the same columns, up to 10 million in all.

    Other arguments are those of :func:`test`.
    """
    # Values recoded by their order within one group would not compare across the two, so they are read as a stream.
    first = read_table(x, whole=True, stream=True, use=Use.GROUP)
    second = read_table(y, whole=True, stream=True, use=Use.GROUP, levels=first.levels)
    if first.row_shape != second.row_shape:
        raise DakError(f"x and y must have the same columns, and their rows have shapes {first.row_shape} "
                       f"and {second.row_shape}")
    if first.names is not None and second.names is not None and list(first.names) != list(second.names):
        raise DakError("x and y must have the same columns in the same order, and their names differ")
    check_same_axes(second.axes, first.axes)
    check_new_levels(second.levels, first.levels, second.names, were_kept=first.names is not None)
    groups = [first.values, second.values]
    if first.values.dtype != second.values.dtype and any(g.dtype.kind in "iu" and g.itemsize == 8 for g in groups):
        groups = [group.astype(object) for group in groups]
    chosen = options(location=len(first.values), alpha=alpha, permutations=permutations, seed=seed, ties=ties,
                     nan_policy=nan_policy, threads=threads, serial=serial)
    with first:
        pooled = readable(np.concatenate(groups))
        return TwoSample(**produce("dak_two_sample", _structs.TwoSample, view(pooled), chosen))
