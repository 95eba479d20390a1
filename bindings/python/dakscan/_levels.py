"""Gives ordered categories numbers that agree between the tables that are compared, by their labels."""

import numbers
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import DakError, MisreadTableWarning, warn
from ._names import Names, as_text, builtin, column_title, is_missing
from ._raw import Frame, Kind

# A column's labels as text, in order, each with its number. They are kept by the column's place.
Scale = dict[str, float]
Levels = dict[int, Scale]

# Those of earlier rows, or a function that places them among the names of the new ones.
Known = Levels | Callable[[Names], Levels] | None

_NUMBER = re.compile(r"-?[\d.]+(e[-+]\d+)?")
_ONE_TYPE = "give the column the same ordered categories everywhere"


def recode_frame(frame: Frame, names: Names, known: Levels) -> tuple[Frame, Levels]:
    """A frame whose categories are read as numbers, and what is known with its own added."""
    own = {group.positions[0]: group.levels for group in frame.groups if group.kind is Kind.ORDERED}
    if not own and not known:
        return frame, known
    levels = known | {position: _merged(known.get(position), labels, column_title(names, position))
                      for position, labels in own.items()}

    def read_cells(positions: list[int]) -> NDArray[Any]:
        cells, first = frame.read_cells(positions), positions[0]
        if first not in own:
            return recode_cells(cells, positions, names, known)
        lookup = [levels[first][as_text(label)] for label in own[first]]
        exact = any(abs(number) > 2 ** 53 for number in lookup)
        return np.array([*lookup, np.nan], object if exact else float).take(cells)

    return frame._replace(read_cells=read_cells), levels


def recode_cells(cells: NDArray[Any], positions: Any, names: Names, known: Levels) -> NDArray[Any]:
    """The cells of plain columns, with numbers for the labels in those that were categories before."""
    scaled = [(place, position) for place, position in enumerate(positions) if position in known] if known else []
    if not scaled:
        return cells
    cells = cells.astype(object)
    for place, position in scaled:
        cells[:, place] = [_number(cell, known[position], names, position) for cell in cells[:, place]]
    return cells


def check_new_levels(levels: Levels, known: Levels, names: Names, were_kept: bool) -> None:
    """For categories in a column whose earlier rows had none."""
    new = [position for position, scale in levels.items() if position not in known and not _is_own(scale)]
    if not new:
        return
    title = column_title(names, new[0])
    if were_kept:
        raise DakError(f"{title} holds ordered categories, and held plain numbers before; {_ONE_TYPE}")
    warn(f"{title} holds ordered categories, and the levels of the earlier rows are not known, so they are taken "
         "to be the same", MisreadTableWarning)


def levels_held_as_codes(levels: Levels, window: NDArray[np.float64]) -> Levels:
    """The first release held numeric levels as codes too. A stored monitor's window shows where it did."""
    found = {}
    for position, scale in levels.items():
        held = {value for value in window[:, position].tolist() if value == value}
        if _is_own(scale) and held <= set(range(len(scale))) and not held <= set(scale.values()):
            found[position] = _codes(scale)
    return found


def _number(cell: Any, scale: Scale, names: Names, position: int) -> Any:
    if is_missing(cell):
        return np.nan
    if as_text(cell) in scale:
        return scale[as_text(cell)]
    # A bare array can only hold the codes.
    if names is None and cell in scale.values() and not any(map(_NUMBER.fullmatch, scale)):
        return cell
    raise DakError(f"{column_title(names, position)} holds {builtin(cell)!r}, which is not among its levels "
                   f"{_listed(scale)}; {_ONE_TYPE}")


def _merged(known: Scale | None, labels: tuple[Any, ...], title: str) -> Scale:
    """Known labels keep their numbers. A new one must have only one possible place among them."""
    # Numbers in rising order stand for themselves, and then agree with rows that have lost their categories.
    are_numbers = all(isinstance(label, numbers.Real) for label in labels)
    if are_numbers and list(labels) == sorted(labels) and _is_own(known or {}):
        return {as_text(label): label for label in sorted({*labels, *(known or {}).values()})}
    labels = tuple(map(as_text, labels))
    if not known:
        return _codes(labels)
    places = {label: place for place, label in enumerate(known)}
    numbers_known, scale = list(known.values()), dict(known)
    shared = [(-1, -1), *((own, places[label]) for own, label in enumerate(labels) if label in places)]
    for (own_low, low), (own_high, high) in zip(shared, shared[1:] + [(len(labels), len(known))]):
        new = labels[own_low + 1:own_high]
        if high <= low or (new and high > low + 1):
            raise DakError(f"{title} has the levels {_listed(labels)}, which cannot be aligned with the earlier "
                           f"{_listed(known)}; {_ONE_TYPE}")
        below = numbers_known[low] if low >= 0 else numbers_known[0] - len(new) - 1
        above = numbers_known[high] if high < len(known) else numbers_known[-1] + len(new) + 1
        scale |= {label: below + (above - below) * (k + 1) / (len(new) + 1) for k, label in enumerate(new)}
    return dict(sorted(scale.items(), key=lambda item: item[1]))


def _codes(labels: Iterable[Any]) -> Scale:
    return {label: float(code) for code, label in enumerate(labels)}


def _is_own(scale: Scale) -> bool:
    return all(label == as_text(number) for label, number in scale.items())


def _listed(labels: Any) -> str:
    return " < ".join([*(str(label) for label in list(labels)[:8]), *["..."] * (len(labels) > 8)])
