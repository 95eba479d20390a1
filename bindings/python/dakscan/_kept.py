"""What a detection keeps of its data, for its effects and its pictures. It is plain dicts, as results are pickled."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import DakError
from ._names import Names, column_names
from ._readers.kinds import is_instance
from ._readers.labelled import order_of_dimensions
from ._table import Table, Use, read_table

# A table with more values is not copied whole.
MOST_VALUES = 2_000_000

Kept = dict[str, Any]


class Data(NamedTuple):
    """Some columns of a table, at their `places` in it. `design` has its times, as the library takes them."""

    values: NDArray[Any]
    places: NDArray[np.int64]
    labels: Names
    names: Any
    row_shape: tuple[int, ...]
    form: dict[str, Any]
    design: dict[str, Any]

    def names_of(self, columns: NDArray[np.int64]) -> list[Any]:
        return column_names(self.names, self.row_shape, self.places[columns])

    def shaped(self, values: NDArray[np.float64]) -> Any:
        """As the user's own object was. Any table with named columns gives a pandas DataFrame."""
        whole = values.reshape(-1, *self.row_shape) if self.form["ndim"] > 1 else values[:, 0]
        if "dims" in self.form:
            import xarray

            return xarray.DataArray(whole, self.form["coords"], self.form["order"]).transpose(*self.form["dims"])
        if self.names is None:
            return whole
        import pandas

        if whole.ndim == 1:
            return pandas.Series(whole, self.labels, name=self.form.get("name", self.names[0]))
        return pandas.DataFrame(whole, self.labels, self.names)


def keep(x: Any, table: Table, columns: dict[int, NDArray[np.float64]], design: dict[str, Any], time: Any) -> Kept:
    """`columns` are copies of those that the result names or draws."""
    has_all = len(columns) == np.prod(table.row_shape)
    is_copied = not has_all and not table.lazy and table.values.size <= MOST_VALUES
    names: Any = table.names
    if names is not None and not (has_all or is_copied):
        names = {place: names[place] for place in columns}
    return {"columns": columns, "whole": table.values.copy() if is_copied else None, "names": names,
            "row_shape": table.row_shape, "form": _form(x) if has_all or is_copied else {}, "design": design,
            "time": time if np.ndim(time) == 0 else None}


def at_hand(kept: Kept | None, labels: Names, places: list[int] | None = None) -> Data:
    """Some of the columns that were kept, or all of them."""
    if kept is None:
        raise DakError("this result keeps no data, as it came from an accumulator's sums or an earlier release; pass "
                       "the data that it was found in, as x")
    if places is None and kept["whole"] is not None:
        values, chosen = kept["whole"], np.arange(kept["whole"].shape[1])
    else:
        chosen = np.array(sorted(kept["columns"]) if places is None else places, np.int64)
        values = np.column_stack([kept["columns"][place] if place in kept["columns"] else kept["whole"][:, place]
                                  for place in chosen])
    return Data(values, chosen, labels, kept["names"], kept["row_shape"], kept["form"], kept["design"])


def read_again(x: Any, kept: Kept | None) -> Data:
    table = read_table(x, whole=True, use=Use.POOLED, time=kept and kept["time"])
    design = kept["design"] if kept else design_of(table)
    return Data(table.values, np.arange(table.values.shape[1]), table.labels, table.names, table.row_shape,
                _form(x), design)


def design_of(table: Table) -> dict[str, Any]:
    times, unit = (None, 0) if table.times is None else table.times.clock
    return {"times": times, "time_unit": unit}


def _form(x: Any) -> dict[str, Any]:
    ndim = getattr(x, "ndim", None) or (np.ndim(x[:1]) if isinstance(x, (list, tuple, range)) else 2)
    form: dict[str, Any] = {"ndim": ndim} | ({"name": x.name} if is_instance(x, "pandas", "Series") else {})
    if not is_instance(x, "xarray", "DataArray"):
        return form
    return form | {"dims": x.dims, "order": [x.dims[axis] for axis in order_of_dimensions(x)],
                   "coords": {name: coord.variable.copy() for name, coord in x.coords.items()}}
