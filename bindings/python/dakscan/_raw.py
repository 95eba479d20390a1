"""What a reader is asked for, and what it gives: values that are not yet converted, and their labels."""

from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ._names import Names


class Need(Enum):
    ROW = "one observation, of any shape"
    WHOLE = "observations in rows, all in memory"
    BLOCKS = "observations in rows, which may be left in their store and read a block at a time"


class Frame(NamedTuple):
    """Columns with types of their own. They are read a group at a time, so that only one group is ever held twice."""

    shape: tuple[int, int]
    groups: list[list[int]]  # The positions of the columns that share a type.
    read_group: Callable[[list[int]], tuple[NDArray[Any], Names]]  # Gives a group's cells and its names.
    starts_with_numbers: bool  # The first column could then be a saved index.


class Store(NamedTuple):
    """An array that is left where it is. Only a reader that is asked for `Need.BLOCKS` may give one."""

    array: Any
    row_shape: tuple[int, ...]
    read_columns: Callable[[Any, int, int], NDArray[Any]]  # Gives array[:, start:stop].


class Wrapped(NamedTuple):
    """An array of any kind inside a labelled container. Opening it can be slow, so the labels are checked first."""

    open: Callable[[], Any]


class Raw(NamedTuple):
    """`labels` go with the rows, and `names` with the columns."""

    values: NDArray[Any] | Frame | Store | Wrapped
    labels: Names = None
    names: Names = None
