"""What every result shares: conversion, comparison and display."""

from dataclasses import MISSING, dataclass, fields
from typing import Any, TypeVar

import numpy as np

from ._display import Display, shown
from ._names import is_date

_RecordT = TypeVar("_RecordT", bound="Record")


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, dict):
        return dict(value)
    return [_plain(item) for item in value] if isinstance(value, list) else value


class _Beside:
    # A slot, so that vars() of a result holds its fields and no more.
    __slots__ = ("_kept",)


@dataclass(frozen=True, eq=False, repr=False)
class Record(_Beside):
    def to_dict(self) -> dict[str, Any]:
        """The fields as plain numbers, lists and dicts."""
        return {field.name: _plain(getattr(self, field.name)) for field in fields(self)}

    def to_frame(self) -> Any:
        """The result as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self._columns())

    def _columns(self) -> dict[str, Any]:
        return {name: [value] for name, value in self.to_dict().items() if not isinstance(value, (list, dict))}

    @property
    def _context(self) -> dict[str, Any]:
        """What is kept of the user's data, such as its `labels`, beside its fields."""
        return getattr(self, "_kept", {})

    def _with(self: _RecordT, **context: Any) -> _RecordT:
        object.__setattr__(self, "_kept", context)
        return self

    def _display(self) -> Display:
        title, *notes = repr(self).split("\n  ")
        scalars = {name: value for name, value in vars(self).items()
                   if not isinstance(value, (np.ndarray, Record, type(None)))}
        return Display(title if notes else type(self).__name__,
                       {"field": list(scalars), "value": list(map(shown, scalars.values(), scalars))}, notes)

    def __eq__(self, other: object) -> bool:
        # Through repr, so that NaN equals NaN.
        return isinstance(other, Record) and type(other) is type(self) and repr(other.to_dict()) == repr(self.to_dict())

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return vars(self), self._context

    def __setstate__(self, state: Any) -> None:
        # The first release pickled the fields alone.
        own, context = state if isinstance(state, tuple) else (state, {})
        vars(self).update(own)
        # Fields that were added since it was pickled take their defaults.
        for field in fields(self):
            if field.name not in own and field.default_factory is not MISSING:
                vars(self)[field.name] = field.default_factory()
        self._with(**context)

    def __repr__(self) -> str:
        cells = [f"{name}={shown(value, name)}" if isinstance(value, (float, tuple)) or is_date(value)
                 else f"{name}={value!r}" for name, value in vars(self).items()]
        return f"{type(self).__name__}({', '.join(cells)})"

    def _repr_html_(self) -> str:
        return self._display().html()
