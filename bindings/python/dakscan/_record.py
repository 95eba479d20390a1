"""What every result shares: conversion, comparison and display."""

import html
from dataclasses import dataclass, fields
from typing import Any

import numpy as np


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list) else value


def listed(values: Any, most: int = 12) -> str:
    """A list short enough for one line."""
    shown = ", ".join(str(value) for value in values[:most])
    return f"{shown}, ... ({len(values)} in all)" if len(values) > most else shown


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    def to_dict(self) -> dict[str, Any]:
        """The fields as plain numbers, lists and dicts."""
        return {field.name: _plain(getattr(self, field.name)) for field in fields(self)}

    def to_frame(self) -> Any:
        """The result as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self._columns())

    def _columns(self) -> dict[str, Any]:
        return {name: [value] for name, value in self.to_dict().items() if not isinstance(value, (list, dict))}

    def __eq__(self, other: object) -> bool:
        # Through repr, so that NaN equals NaN.
        return isinstance(other, Record) and type(other) is type(self) and repr(other.to_dict()) == repr(self.to_dict())

    def __repr__(self) -> str:
        cells = [f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value!r}"
                 for name, value in vars(self).items()]
        return f"{type(self).__name__}({', '.join(cells)})"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"
