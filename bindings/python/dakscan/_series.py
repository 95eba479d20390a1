"""Cuts a table into the series of :func:`detect_each`, and its rows into groups."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _label_checks
from ._date_column import take_date_column, take_times, with_columns
from ._errors import DakError
from ._long_format import pivot_advice
from ._names import builtin, column_names, is_missing
from ._raw import Frame, Kind, Need, Raw, Wrapped
from ._readers import recognise
from ._table import Table, Use, check_labels, check_values, convert
from ._times import Times, given_times, times_of


def read_series(x: Any, by: Any, time: Any) -> dict[Any, Table | DakError]:
    """Each by its name, with values of its own, or the reason why it has none."""
    as_read = recognise(x, Need.WHOLE)
    raw, keys = (as_read, None) if by is None else _take_keys(as_read, by, "by")
    raw = take_date_column(raw) if time is None else take_times(raw, time)
    times = times_of(raw.labels) if time is None else given_times(raw.labels)
    if keys is None:
        if _odd_places(raw) and pivot_advice(as_read):
            raise DakError("the table seems to be in long format, so name the column that tells its series apart in by")
        check_labels(raw, times, Use.POOLED, as_read)
        return _columns(x, raw, times)
    if raw.labels is not None and len(raw.labels) != len(keys):
        raise DakError(f"there are {len(raw.labels)} times for {len(keys)} rows; give one for each row")
    return _groups(x, raw, times, _rows_of_groups(keys))


def read_two_groups(x: Any, groups: Any) -> tuple[Table, dict[Any, int]]:
    """With the rows of one group first, and the number in each."""
    raw, keys = _take_keys(recognise(x, Need.WHOLE), groups, "groups")
    rows = _rows_of_groups(keys)
    if len(rows) != 2:
        raise DakError(f"groups must have two distinct values, not {len(rows)}")
    names = getattr(keys, "categories", sorted(rows, key=lambda name: (isinstance(name, str), name)))
    rows = {name: rows[name] for name in names if name in rows}
    table = _in_rows(convert(x, take_date_column(raw)), np.concatenate(list(rows.values())))
    return table, {name: len(own) for name, own in rows.items()}


def _take_keys(raw: Raw, by: Any, argument: str) -> tuple[Raw, Any]:
    """`by` is the names of columns or of levels of the index, or a key for each row."""
    names, levels = [] if raw.names is None else list(raw.names), list(getattr(raw.labels, "names", []))
    wanted = list(by) if np.iterable(by) and not isinstance(by, str) else [by]
    values: Any = raw.values.open() if isinstance(raw.values, Wrapped) else raw.values
    rows, *others = values.shape or (0,)
    are_names = len(wanted) <= len(names) + len(levels) and all(name in names + levels for name in wanted)
    parts: list[Sequence[Any]] = []
    if not (wanted and are_names):
        if len(wanted) != rows:
            is_turned = others in ([len(wanted)], [len(wanted) + 1])
            raise DakError(f"{argument} must name columns of a data frame, or have a key for each of the {rows} rows"
                           + "; if the samples are in columns, transpose the table" * is_turned)
        parts, wanted = [getattr(by, "array", by)], []
    for name in wanted:
        labels: Any = raw.labels
        if name in levels:
            parts.append(labels.get_level_values(name))
            raw = raw._replace(labels=labels.droplevel(name) if labels.nlevels > 1 else None)
        elif isinstance(raw.values, Frame) and raw.names is not None:
            position = list(raw.names).index(name)
            parts.append(raw.values.read_labels(position))
            raw = with_columns(raw, [place for place in range(len(raw.names)) if place != position])
        else:
            raise DakError(f"{argument} can name only the columns of a data frame; give a key for each row")
    return raw, parts[0] if len(parts) == 1 else list(zip(*parts))


def _rows_of_groups(keys: Any) -> dict[Any, NDArray[np.int64]]:
    """In the order in which they first appear."""
    groups: dict[Any, list[int]] = {}
    for row, key in enumerate(keys):
        groups.setdefault(key, []).append(row)
    for key, rows in groups.items():
        if any(map(is_missing, key if isinstance(key, tuple) else [key])):
            raise DakError(f"the key of row {rows[0] + 1}, counting from 1, is missing")
    return {builtin(key): np.array(rows) for key, rows in groups.items()}


def _in_rows(table: Table, rows: NDArray[np.int64]) -> Table:
    labels: Any = table.labels
    if labels is not None:
        labels = labels[rows] if hasattr(labels, "dtype") else [labels[row] for row in rows]
    return replace(table, values=table.values[rows], labels=labels)


def _odd_places(raw: Raw) -> list[int]:
    groups = raw.values.groups if isinstance(raw.values, Frame) else []
    return [place for group in groups if group.kind is not Kind.NUMBERS for place in group.positions]


def _columns(x: Any, raw: Raw, times: Times | None) -> dict[Any, Table | DakError]:
    # A column of text is one bad series, so each that is not plainly numbers is converted by itself.
    odd = {place: _converted(x, with_columns(raw, [place])) for place in _odd_places(raw)}
    bad = {place: error for place, error in odd.items() if isinstance(error, DakError)}
    good = [place for place in range(0 if raw.names is None else len(raw.names)) if place not in bad]
    table = convert(x, with_columns(raw, good) if bad and good else raw)
    check_values(table, None)
    good = good or list(range(table.values.shape[1]))
    names = column_names(raw.names, table.row_shape, np.arange(len(good) + len(bad)))
    if len(set(names)) < len(names):
        raise DakError(f"each series needs a name of its own, and {Counter(names).most_common(1)[0][0]!r} is repeated")
    series: dict[int, Table | DakError] = {
        place: Table(table.values[:, [k]], (1,), raw.labels, None if raw.names is None else [names[place]], times=times)
        for k, place in enumerate(good)}
    return {name: bad[place] if place in bad else series[place] for place, name in enumerate(names)}


def _groups(x: Any, raw: Raw, times: Times | None, groups: dict[Any, NDArray[np.int64]]) -> dict[Any, Table | DakError]:
    if isinstance(raw.values, Frame):
        _label_checks.refuse_misread_file(raw.values, raw.labels, raw.names)
    if not groups:
        raise DakError("the table has no rows")
    table = convert(x, raw)
    check_values(_in_rows(table, max(groups.values(), key=len)), None)
    series: dict[Any, Table | DakError] = {}
    for name, rows in groups.items():
        rows = rows if times is None else rows[np.argsort(times.ranks[rows], kind="stable")]
        series[name] = replace(_in_rows(table, rows), times=times and times.in_rows(rows))
    return series


def _converted(x: Any, raw: Raw) -> Table | DakError:
    try:
        return convert(x, raw)
    except DakError as error:
        return error
