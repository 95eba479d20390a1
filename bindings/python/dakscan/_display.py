"""A result as a title, a table and notes, for a terminal or a notebook."""

import html
from typing import Any, NamedTuple

from ._names import plain

MOST_ROWS = 20


def listed(values: Any, most: int = 12) -> str:
    """A list short enough for one line."""
    text = ", ".join(map(plain, values[:most]))
    return f"{text}, ... ({len(values)} in all)" if len(values) > most else text


def shown(value: Any, field: str) -> str:
    if isinstance(value, list):
        return listed(value)
    return f"{value:.4g}" if isinstance(value, float) and not field.endswith("label") else plain(value)


def number(value: float) -> str:
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"


def place(location: int | None, label: Any) -> str:
    if location is None:
        return "none, as the data has nothing to find"
    return f"after row {location}" + ("" if label is None else f" (next row: {plain(label)})")


def table_of_places(locations: list[int], labels: list[Any] | None) -> dict[str, list[str]]:
    table = {"after row": list(map(str, locations))}
    return table if labels is None else table | {"next row": list(map(plain, labels))}


class Display(NamedTuple):
    """Empty columns are left out. `total` is the number of rows, if the table has only the first of them."""

    title: str
    table: dict[str, list[str]]
    notes: list[str]
    total: int = 0

    def text(self) -> str:
        rows, more = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n  ".join([self.title, *lines, *more, *self.notes])

    def html(self) -> str:
        rows, more = self._rows()
        lines = ["<tr>" + "".join(_tagged("td" if number else "th", cell) for cell in row) + "</tr>"
                 for number, row in enumerate(rows)]
        table = f"<table><thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>" if lines else ""
        notes = "".join(_tagged("p", note) for note in more + self.notes)
        return f"<div><p>{_tagged('strong', self.title)}</p>{table}{notes}</div>"

    def _rows(self) -> tuple[list[tuple[str, ...]], list[str]]:
        """With the heading, unless there are none. Then a line for those left out."""
        table = {title: cells for title, cells in self.table.items() if cells}
        rows = list(zip(*table.values()))
        left_out = max(self.total, len(rows)) - len(rows[:MOST_ROWS])
        return [tuple(table), *rows[:MOST_ROWS]] if rows else [], [f"... and {left_out} more"] * (left_out > 0)


def _tagged(tag: str, text: str) -> str:
    return f"<{tag}>{html.escape(text)}</{tag}>"
