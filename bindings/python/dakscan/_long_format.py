"""Finds the pivot that turns a table in long format into one with a row for each time."""

from typing import Any, NamedTuple

from ._names import builtin
from ._raw import Frame, Kind, Raw
from ._times import is_part_of_a_time, is_time_name, times_of

# A table with more columns is not searched for keys among its numbers.
_MOST_COLUMNS = 50
_MOST_NAMED = 5


class _Key(NamedTuple):
    """A column, or a level of the index, whose cells repeat."""

    name: Any
    cells: list[str]
    is_time: bool
    is_text: bool
    is_index: bool

    @property
    def distinct(self) -> int:
        return len(set(self.cells))


def pivot_advice(raw: Raw) -> str | None:
    """A sentence with the call to make, for a table as its reader gave it. None if it is not in long format."""
    if not isinstance(raw.values, Frame) or raw.names is None:
        return None
    keys = [key for key in _index_keys(raw.labels) + _column_keys(raw.values, list(raw.names))
            if 1 < key.distinct < len(key.cells)]
    has_times = any(key.is_time for key in keys)
    times = [key for key in keys if key.is_time or (has_times and is_part_of_a_time(key.name))]
    for rows in [times] if times else [[key] for key in keys]:
        others = [key for key in keys if key not in rows]
        texts = [key for key in others if key.is_text or key.is_index]
        for columns in [[key] for key in texts] + [texts] + [[key] for key in others if key not in texts]:
            if columns and _fill_a_grid(rows, columns):
                return _advice(raw, rows, columns, "pivot")
        if times and texts:
            return _advice(raw, rows, texts[:1], "pivot_table")
    return None


def _index_keys(labels: Any) -> list[_Key]:
    if not hasattr(labels, "nlevels"):
        return []
    keys = []
    for place, name in enumerate(labels.names):
        level = labels.get_level_values(place)
        after_reset = name if name is not None else "index" if labels.nlevels == 1 else f"level_{place}"
        is_time = times_of(level) is not None
        # Row numbers repeat wherever tables were joined.
        if is_time or after_reset != "index":
            keys.append(_Key(after_reset, list(map(str, level)), is_time, False, True))
    return keys


def _column_keys(frame: Frame, names: list[Any]) -> list[_Key]:
    keys = {}
    for group in frame.groups:
        is_text = group.kind is not Kind.NUMBERS
        for position in group.positions[:_MOST_COLUMNS] if is_text or frame.shape[1] <= _MOST_COLUMNS else ():
            cells = frame.read_labels(position)
            is_time = is_time_name(names[position]) or (is_text and times_of(cells) is not None)
            keys[position] = _Key(builtin(names[position]), list(map(str, cells)), is_time, is_text, False)
    return [keys[position] for position in sorted(keys)]


def _fill_a_grid(rows: list[_Key], columns: list[_Key]) -> bool:
    """No cell of the wide table is given twice, and enough of it is filled."""
    down, across = (list(zip(*(key.cells for key in keys))) for keys in (rows, columns))
    is_likely = rows[0].is_time and all(key.is_text or key.is_index for key in columns)
    is_full = len(set(down)) * len(set(across)) <= 2 * len(down)
    return len(set(zip(down, across))) == len(down) and (is_likely or is_full)


def _advice(raw: Raw, rows: list[_Key], columns: list[_Key], verb: str) -> str:
    assert isinstance(raw.values, Frame) and raw.names is not None
    keys = [key.name for key in rows + columns]
    values = [builtin(raw.names[position]) for group in raw.values.groups if group.kind is Kind.NUMBERS
              for position in group.positions if raw.names[position] not in keys]
    given = {"index": [key.name for key in rows], "columns": [key.name for key in columns],
             "values": values if len(values) <= _MOST_NAMED else []}
    table = "x.reset_index()" if any(key.is_index for key in rows + columns) else "x"
    extra = ""
    if raw.values.library == "pyarrow":
        table = "x.to_pandas()" + table[1:]
    elif raw.values.library == "polars":
        given = {"on": given.pop("columns"), **given}
        verb, extra = "pivot", ", aggregate_function='mean'" * (verb != "pivot")
    arguments = ", ".join(f"{role}={names if names[1:] else names[0]!r}" for role, names in given.items() if names)
    return f"the table seems to be in long format, so pivot it: {table}.{verb}({arguments}{extra})"
