"""The structs of dak.h. Every field is eight bytes wide."""

import ctypes
from typing import Any

UNSET = -2 ** 63
TIES = ("midrank", "strict")
NAN_POLICIES = ("raise", "omit")
METHODS = ("default", "permutation", "hac", "whitened", "resample", "empirical")

_KINDS = {"int": ctypes.c_int64, "real": ctypes.c_double, "pointer": ctypes.c_void_p, "text": ctypes.c_char_p}

STRUCTS: dict[str, Any] = {}


def _struct(name: str, layout: str) -> Any:
    """Declare a struct from groups such as "int rows columns; real sigma"."""
    groups = [group.split() for group in layout.split(";")]
    fields = [(field, _KINDS.get(kind) or STRUCTS[kind]) for kind, *names in groups for field in names]
    STRUCTS[name] = type(name, (ctypes.Structure,), {"_fields_": fields})
    return STRUCTS[name]


Build = _struct("dak_build", "text version vector_build; int vector_bits threads")
Matrix = _struct("dak_matrix", "pointer data; int type rows columns row_stride column_stride")
Array = _struct("dak_array", "int rows columns; pointer values")
Bytes = _struct("dak_bytes", "pointer data; int size")
Options = _struct(
    "dak_options",
    "int size ties nan_policy method threads seed; real alpha; int permutations bandwidth max_lag n_changes min_size;"
    "real level; int location window; real arl; pointer progress progress_data; int chosen")
Scan = _struct(
    "dak_scan_result",
    "int rows columns count; pointer splits statistic z; int location raw_location; real sigma delta")
Test = _struct(
    "dak_test_result",
    "real statistic p_value critical_value; int reject location; real sigma; int method; real alpha;"
    "int permutations bandwidth max_lag; pointer scan")
Segment = _struct("dak_segment_result", "int rows count; pointer locations; int side; pointer distances")
ConfidenceSet = _struct("dak_confidence_set_result", "int count; pointer locations; real level")
Contributions = _struct("dak_contributions_result", "int location count; pointer values shift direction")
TwoSample = _struct(
    "dak_two_sample_result",
    "real discrepancy statistic p_value critical_value; int reject; real alpha; int permutations")
AccumulatorInfo = _struct("dak_accumulator_info", "int rows columns ties nan_policy")
Settings = _struct("dak_settings", "int method ties nan_policy window columns; real arl threshold sigma; int seed")
Event = _struct("dak_event", "int start end peak location; real statistic")
Step = _struct("dak_step", "int time ready; real statistic p_value; int alarm location; dak_event event")
Run = _struct(
    "dak_run_result",
    "int count; pointer time statistic p_value alarm location; int event_count; pointer events; real threshold arl")
MonitorInfo = _struct("dak_monitor_info", "pointer settings; int time")
ExpectedScan = _struct("dak_expected_scan_result", "int count; pointer splits shape mean; real gap")
Study = _struct("dak_study", "int size n location; real delta sigma variance_bound")
Power = _struct("dak_power_result", "real power power_bound localization_bound sigma")
MonitorBounds = _struct(
    "dak_monitor_bounds_result",
    "real run_length_lower run_length_upper delay_upper worst_delay_lower worst_delay_upper exceedance")
