"""Exceptions and warnings."""

import sys
import warnings
from types import FrameType


class DakError(ValueError):
    """Bad input. The message names the cause and the way out."""


class DakTypeError(DakError, TypeError):
    """Input of the wrong kind."""


class DakWarning(UserWarning):
    """A reason to doubt a result."""


class AutocorrelationWarning(DakWarning):
    """Neighbouring rows are more alike than chance allows."""


class DependentCoordinatesWarning(DakWarning):
    """The coordinates are too dependent for the HAC scale."""


class ShortReferenceWarning(DakWarning):
    """The reference is too short for a reliable threshold."""


class TransposedWarning(DakWarning):
    """The rows look like coordinates, not observations."""


class EmptyConfidenceSetWarning(DakWarning):
    """One change does not explain the data."""


class FewPermutationsWarning(DakWarning):
    """There are too few permutations ever to reject."""


class NoPowerWarning(DakWarning):
    """No change could be found, in all of the data or in a part, whatever it held."""


class OutlyingRowWarning(DakWarning):
    """One or two rows dominate the null variance, and can hide a change."""


class UnevenGapsWarning(DakWarning):
    """An accumulator's sums cannot allow for where its missing values lie."""


class IgnoredOptionWarning(DakWarning):
    """An accumulator or a calibration overrules an option."""


class TimeOrderWarning(DakWarning):
    """The time index is out of order."""


WARNING_BITS: dict[int, type[DakWarning]] = {
    1: AutocorrelationWarning,
    2: DependentCoordinatesWarning,
    4: ShortReferenceWarning,
    8: TransposedWarning,
    16: EmptyConfidenceSetWarning,
    32: FewPermutationsWarning,
    64: NoPowerWarning,
    128: OutlyingRowWarning,
    256: UnevenGapsWarning,
    512: IgnoredOptionWarning,
}


def error_for(status: int, message: str) -> Exception:
    """The exception for a dak_status."""
    if status == 9:
        return (FileNotFoundError if message.endswith("No such file or directory") else OSError)(message)
    return {6: MemoryError, 10: RuntimeError, 11: RuntimeError}.get(status, DakError)(message)


def warn(message: str, category: type[DakWarning]) -> None:
    """Warn at the user's line, however deep in the package the call is."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
