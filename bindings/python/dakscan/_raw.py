"""What a reader is asked for, and what it gives: values that are not yet converted, and their labels."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ._names import Axes, Names


class Need(Enum):
    ROW = "one observation, of any shape"
    WHOLE = "observations in rows, all in memory"
    BLOCKS = "observations in rows, which may be left in their store and read a block at a time"


class Kind(Enum):
    """What a column's type says that it holds."""

    NUMBERS = "numbers"
    OBJECTS = "text, or cells of any type"
    ORDERED = "categories with an order, whose cells are read as their codes from 0"
    UNORDERED = "categories"
    DATES = "dates"
    DURATIONS = "durations"


class Group(NamedTuple):
    """Columns that share a type. Each categorical is a group of its own, and `levels` are its categories."""

    kind: Kind
    positions: list[int]
    levels: tuple[Any, ...] = ()


class Frame(NamedTuple):
    """Columns with types of their own. They are read a group at a time, so that only one group is ever held twice."""

    shape: tuple[int, int]
    groups: list[Group]
    read_cells: Callable[[list[int]], NDArray[Any]]  # Of columns that are all in one group.
    read_labels: Callable[[int], Sequence[Any]]  # One column, as the user sees it.
    library: str = "pandas"  # Whose words advice should use.


class Store(NamedTuple):
    """An array that is left where it is. Only a reader that is asked for `Need.BLOCKS` may give one."""

    array: Any
    read: Callable[[Any, slice, slice], NDArray[Any]]  # Gives array[rows, columns].
    is_packed: bool = False  # To read any of one of its `chunks` is to decompress all of it.
    may_load: bool = False  # It is loaded for a method that needs all the columns at once.


class Wrapped(NamedTuple):
    """An array of any kind inside a labelled container. Opening it can be slow, so the labels are checked first."""

    open: Callable[[], Any]


class Raw(NamedTuple):
    """`labels` go with the rows, `names` with the columns, and `axes` with an observation that is an image."""

    values: NDArray[Any] | Frame | Store | Wrapped
    labels: Names = None
    names: Names = None
    axes: Axes = None
    fill_values: tuple[float, ...] = ()  # What the store declares to stand for missing, and does not itself mask.
    date_column: int | None = None  # Where the labels stood among the columns.
