"""Readers of pyarrow and polars tables. They go by the schema, since NumPy's view of these loses names and types."""

import importlib.util
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._raw import Frame, Group, Kind, Need, Raw
from .arrays import as_cells
from .kinds import is_instance


class _Column(NamedTuple):
    kind: Kind
    type: str  # Columns of one type are read together.
    listed: Callable[[], list[Any]]
    numbers: Callable[[], NDArray[Any]] | None = None  # With NaN for missing.
    levels: tuple[Any, ...] = ()


def read_arrow(x: Any, need: Need) -> Raw | None:
    if need is not Need.ROW and any(is_instance(x, "pyarrow", name) for name in ("Array", "ChunkedArray")):
        return Raw(_frame([_arrow_column(x)], len(x), "pyarrow"), names=[0])
    if not any(is_instance(x, "pyarrow", name) for name in ("Table", "RecordBatch")):
        return None
    index = [name for name in (x.schema.pandas_metadata or {}).get("index_columns", []) if name in x.schema.names]
    labels = x.select(index).to_pandas().index if index and importlib.util.find_spec("pandas") else None
    kept = [place for place, name in enumerate(x.schema.names) if labels is None or name not in index]
    names = x.schema.names
    return Raw(_frame([_arrow_column(x.column(place)) for place in kept], x.num_rows, "pyarrow"), labels,
               [names[place] for place in kept])


def read_polars(x: Any, need: Need) -> Raw | None:
    if is_instance(x, "polars", "LazyFrame"):
        x = x.collect()
    elif need is not Need.ROW and is_instance(x, "polars", "Series"):
        x = x.to_frame()
    if not is_instance(x, "polars", "DataFrame"):
        return None
    return Raw(_frame([_polars_column(column) for column in x.get_columns()], x.height, "polars"), names=x.columns)


def _arrow_column(column: Any) -> _Column:
    types, type_name = sys.modules["pyarrow"].types, str(column.type)
    if types.is_dictionary(column.type):
        if not column.type.ordered:
            return _Column(Kind.UNORDERED, type_name, column.to_pylist)
        whole = column.combine_chunks() if hasattr(column, "chunks") else column
        return _Column(Kind.ORDERED, type_name, column.to_pylist, levels=tuple(whole.dictionary.to_pylist()))
    if types.is_integer(column.type) or types.is_floating(column.type):
        return _Column(Kind.NUMBERS, type_name, column.to_pylist, partial(column.to_numpy, zero_copy_only=False))
    is_dated = types.is_date(column.type) or types.is_timestamp(column.type)
    kind = Kind.DATES if is_dated else Kind.DURATIONS if types.is_duration(column.type) else Kind.OBJECTS
    return _Column(kind, type_name, column.to_pylist)


def _polars_column(column: Any) -> _Column:
    type_name = column.dtype.base_type().__name__
    if type_name == "Enum":
        return _Column(Kind.ORDERED, type_name, column.to_list, levels=tuple(column.dtype.categories))
    if type_name.startswith(("Int", "UInt", "Float")) and not type_name.endswith("128"):
        return _Column(Kind.NUMBERS, type_name, column.to_list, column.to_numpy)
    kinds = {"Date": Kind.DATES, "Datetime": Kind.DATES, "Duration": Kind.DURATIONS, "Categorical": Kind.UNORDERED}
    return _Column(kinds.get(type_name, Kind.OBJECTS), type_name, column.to_list)


def _frame(columns: list[_Column], rows: int, library: str) -> Frame:
    groups: dict[Any, Group] = {}
    for position, column in enumerate(columns):
        key = position if column.kind in (Kind.ORDERED, Kind.UNORDERED) else column.type
        groups.setdefault(key, Group(column.kind, [], column.levels)).positions.append(position)
    return Frame((rows, len(columns)), list(groups.values()),
                 lambda positions: _cells([columns[position] for position in positions]),
                 lambda position: columns[position].listed(), library)


def _cells(columns: list[_Column]) -> NDArray[Any]:
    if columns[0].kind is Kind.ORDERED:
        codes = {label: code for code, label in enumerate(columns[0].levels)}
        return np.array([codes.get(label, -1) for label in columns[0].listed()], int)[:, None]
    if columns[0].numbers is not None:
        cells = np.array([column.numbers() for column in columns if column.numbers]).T
        # Integers with gaps come as floats, which round the largest.
        if "int" not in columns[0].type.lower() or cells.dtype.kind != "f" or not (np.abs(cells) >= 2.0 ** 53).any():
            return cells
    return np.column_stack([as_cells(column.listed()) for column in columns])
