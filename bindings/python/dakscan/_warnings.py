"""The library's warnings. Written by `make generate` from the declarations in Dak.Core. Do not edit."""

from ._errors import DakWarning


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
    """No change could be found in the data, or in a part, whatever it held."""


class OutlyingRowWarning(DakWarning):
    """One or two rows dominate the null variance, and can hide a change."""


class UnevenGapsWarning(DakWarning):
    """An accumulator's sums cannot allow for where its missing values lie."""


class IgnoredOptionWarning(DakWarning):
    """An accumulator or a calibration overrules an option."""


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
