"""Tells cells that are whole lines of a file, which was read with the wrong separator."""

import re

_NUMBER = re.compile(r"\s*\"?[-+]?[\d.,]*\d([eE][-+]?\d+)?\"?\s*")


def separator_in(cells: list[str]) -> str | None:
    """The mark that cuts most of the cells into parts, of which the last is a number."""
    for mark in ";\t|, ":
        lines = [cell.strip().rstrip(mark) for cell in cells]
        if 2 * sum(mark in line and bool(_NUMBER.fullmatch(line.rpartition(mark)[2])) for line in lines) > len(cells):
            return mark
    return None


def separator_advice(mark: str) -> str:
    option = {";": "';' (and decimal=',' if it has decimal commas)", " ": r"r'\s+'"}.get(mark, repr(mark))
    return f"the file seems to use another separator: read it with sep={option}"
