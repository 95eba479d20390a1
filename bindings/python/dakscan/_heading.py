"""The names and levels of a monitor's columns, which the library keeps as text."""

from typing import Any

from ._levels import Levels
from ._names import Names, as_text


def heading_of(names: Names, levels: Levels) -> dict[str, Any]:
    """As the library's options."""
    return {"names": None if names is None else list(map(as_text, names)),
            "levels": [(column, label, number) for column, scale in levels.items() for label, number in scale.items()]}


def levels_for(names: Names, kept: list[dict[str, Any]]) -> Levels:
    """Those that a monitor has kept, by their places among these columns."""
    places = {as_text(name): place for place, name in enumerate(() if names is None else names)}
    levels: Levels = {}
    for level in kept:
        place = places.get(level["name"]) if names is not None and level["name"] else level["column"]
        if place is not None:
            levels.setdefault(place, {})[level["label"]] = level["value"]
    return levels
