"""Compares labels that should agree: of blocks of the same rows, and of the frames of one stream."""

from collections.abc import Sequence
from enum import Enum
from typing import Any

import numpy as np

from ._errors import DakError, MisreadTableWarning, warn
from ._names import Axes, Names, are_row_numbers, builtin, is_missing, plain


class Match(Enum):
    SAME = "the same labels in the same order"
    REORDERED = "the same labels in another order"
    SHIFTED = "some labels in common, and not all of those in the same places"
    UNRELATED = "no label in another place"


def as_keys(labels: Sequence[Any]) -> list[Any]:
    """Plain values that equal themselves, as NaN does not."""
    return [None if is_missing(label) else builtin(label) for label in labels]


def match(given: list[Any], known: list[Any]) -> Match:
    if given == known:
        return Match.SAME
    if len(given) == len(known) and set(given) == set(known):
        return Match.REORDERED
    common = set(given) & set(known)
    is_shifted = any(own != other and own in common for own, other in zip(given, known))
    return Match.SHIFTED if is_shifted else Match.UNRELATED


def first_difference(given: list[Any], known: list[Any]) -> tuple[int, str, str]:
    place = next(place for place, (own, other) in enumerate(zip(given, known)) if own != other)
    return place, plain(given[place]), plain(known[place])


def check_same_rows(labels: Names, known: list[Any] | None) -> list[Any] | None:
    """The labels to keep, for a block of columns that must hold the known rows. A wrong count is not refused here."""
    given = None if labels is None else as_keys(labels)
    if given is None or known is None or len(given) != len(known):
        return given if known is None else known
    found = match(given, known)
    if found is Match.SAME or (found is Match.UNRELATED and (are_row_numbers(given) or are_row_numbers(known))):
        return given if are_row_numbers(known) else known
    row, own, other = first_difference(given, known)
    message = (f"row {row + 1} of the new columns is labelled {own}, and that of the earlier ones {other}; rows are "
               "matched by place, so give every block the same rows in the same order, as with reindex")
    # Whole numbers shift when a table is filtered and only one part of it is numbered afresh.
    if found is Match.REORDERED or (found is Match.SHIFTED and not isinstance(given[row], int)):
        raise DakError(message)
    warn(message, MisreadTableWarning)
    return known


def check_same_axes(given: Axes, known: Axes) -> None:
    """Refuse images whose pixels are in another order."""
    if given is None or known is None:
        return
    if [dim for dim in given if dim in known] != [dim for dim in known if dim in given]:
        raise DakError(f"a frame has the dimensions {tuple(given)}, and the earlier ones {tuple(known)}; "
                       "transpose it to their order")
    for dim, own in given.items():
        other = known.get(dim)
        if own is None or other is None or len(own) != len(other) or _are_close(own, other):
            continue
        _, first, expected = first_difference(own, other)
        message = (f"a frame's coordinate {dim!r} has {first} where the earlier ones have {expected}; pixels are "
                   "matched by place, so give the same coordinates in the same order, as with reindex_like")
        if match(own, other) is Match.REORDERED or _are_close(own[::-1], other):
            raise DakError(message)
        warn(message, MisreadTableWarning)


def _are_close(own: list[Any], other: list[Any]) -> bool:
    """One file may hold a grid in float32, and the next in float64."""
    return own == other or (all(isinstance(cell, float) for cell in own + other) and np.allclose(own, other, 1e-6, 0))
