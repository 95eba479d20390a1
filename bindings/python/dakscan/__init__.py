"""Change points in data with few observations and very many coordinates.

Rows are observations in time order. A location is the number of rows before the change, so ``x[:location]``
is the data before it. Start with :func:`detect`, :func:`test` or :class:`Monitor`.
"""

from ._accumulator import Accumulator
from ._calibration import Calibration, calibrate
from ._contributions import Contributions
from ._detect import detect
from ._detection import Change, Detection
from ._each import Detections, detect_each
from ._effects import Effects, Segments
from ._errors import DakError, DakWarning, MisreadTableWarning, RepeatedTimesWarning, TimeOrderWarning
from ._estimator import Segmenter
from ._library import VERSION as __version__
from ._monitor import Monitor
from ._monitor_events import AdaptiveEvent, Event
from ._monitor_results import Run, Step
from ._offline import confidence_set, contributions, critical_value, scan, segment, test, two_sample
from ._planning import (
    BuildInfo,
    ExpectedScan,
    MonitorBounds,
    Power,
    build_info,
    dimension_needed,
    expected_scan,
    monitor_bounds,
    null_covariance,
    power,
    signal_factor,
    simulate,
)
from ._results import ChangeTest, ConfidenceSet, Scan, Segmentation, TwoSample
# Begin of generated text, which `make generate` writes.
from ._warnings import (
    AutocorrelationWarning, DependentCoordinatesWarning, EmptyConfidenceSetWarning, FewPermutationsWarning,
    IgnoredOptionWarning, NoPowerWarning, OutlyingRowWarning, ShortReferenceWarning, TransposedWarning,
    UnevenGapsWarning,
)

__all__ = [
    "AutocorrelationWarning", "DependentCoordinatesWarning", "EmptyConfidenceSetWarning", "FewPermutationsWarning",
    "IgnoredOptionWarning", "NoPowerWarning", "OutlyingRowWarning", "ShortReferenceWarning", "TransposedWarning",
    "UnevenGapsWarning",
]
# End of generated text.

__all__ += [
    "Accumulator", "AdaptiveEvent", "BuildInfo", "Calibration", "Change", "ChangeTest", "ConfidenceSet",
    "Contributions", "DakError", "DakWarning", "Detection", "Detections", "Effects", "Event", "ExpectedScan",
    "MisreadTableWarning", "Monitor", "MonitorBounds", "Power", "RepeatedTimesWarning", "Run", "Scan", "Segmentation",
    "Segmenter", "Segments", "Step", "TimeOrderWarning", "TwoSample", "__version__", "build_info", "calibrate",
    "confidence_set", "contributions", "critical_value", "detect", "detect_each", "dimension_needed", "expected_scan",
    "monitor_bounds", "null_covariance", "power", "scan", "segment", "signal_factor", "simulate", "test", "two_sample",
]

# Pickles and tracebacks then name the public path, which leaves the private modules free to move.
for _name in set(__all__) - {"__version__"}:
    globals()[_name].__module__ = __name__
