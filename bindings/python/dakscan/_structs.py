"""The enums and structs of dak.h. Written by `make generate` from the declarations in Dak.Core. Do not edit."""

from ._layout import Field, layout

TIES = {
    0: "midrank", 1: "strict",
}

NAN_POLICY = {
    0: "raise", 1: "omit",
}

METHOD = {
    0: "default", 1: "permutation", 2: "hac", 3: "whitened", 4: "resample", 5: "empirical", 6: "adaptive",
}

SERIAL = {
    0: "auto", 1: "independent", 2: "dependent",
}

KIND = {
    0: "distribution", 1: "level", 2: "spread", 3: "dependence", 4: "few_columns", 5: "slope", 6: "ramp", 7: "frozen",
    8: "missing",
}

STATUS = {
    0: "ok", 1: "invalid_argument", 2: "invalid_data", 3: "missing_value", 4: "degenerate", 5: "limit_exceeded",
    6: "out_of_memory", 7: "cancelled", 8: "bad_format", 9: "file_error", 10: "busy", 11: "internal",
}

WARNING = {
    1: "autocorrelation", 2: "dependent_coordinates", 4: "short_reference", 8: "transposed", 16: "empty_confidence_set",
    32: "few_permutations", 64: "no_power", 128: "outlying_row", 256: "uneven_gaps", 512: "ignored_option",
}

TYPE = {
    1: "float64", 2: "float32", 3: "int8", 4: "uint8", 5: "int16", 6: "uint16", 7: "int32", 8: "uint32", 9: "int64",
    10: "uint64", 11: "int32_or_missing",
}

Description = layout(
    "dak_description",
    Field("kind", KIND),
    Field("size", "real"),
    Field("count", "whole", only_in_c=True),
    Field("columns", "whole", length=["count"]),
)

Change = layout(
    "dak_change",
    Field("location", "whole"),
    Field("p_value", "real"),
    Field("low", "whole"),
    Field("high", "whole"),
    Field("description", Description),
    Field("duration", "whole"),
    Field("gradual", "flag"),
)

Detect = layout(
    "dak_detect_result",
    Field("rows", "whole"),
    Field("columns", "whole"),
    Field("p_value", "real"),
    Field("serial", SERIAL),
    Field("exact", "flag"),
    Field("drifts", "flag"),
    Field("count", "whole", only_in_c=True),
    Field("changes", Change, length=["count"]),
    Field("outlier_count", "whole", only_in_c=True),
    Field("outliers", "whole", length=["outlier_count"]),
    Field("times", "whole"),
    Field("rows_used", "whole"),
    Field("top_count", "whole", only_in_c=True),
    Field("top_columns", "whole", length=["top_count"]),
    Field("side", "whole", only_in_c=True),
    Field("distances", "real", length=["side", "side"]),
    Field("period_count", "whole", only_in_c=True),
    Field("periods", "real", length=["period_count"]),
    Field("alternative_count", "whole", only_in_c=True),
    Field("alternative", "whole", length=["alternative_count"]),
)

ChooseColumns = layout(
    "dak_choose_columns_result",
    Field("count", "whole", only_in_c=True),
    Field("columns", "whole", length=["count"]),
)

DescribeChanges = layout(
    "dak_describe_changes_result",
    Field("count", "whole", only_in_c=True),
    Field("descriptions", Description, length=["count"]),
)

Effect = layout(
    "dak_effect",
    Field("location", "whole"),
    Field("column", "whole"),
    Field("before", "real"),
    Field("after", "real"),
    Field("difference", "real"),
    Field("difference_low", "real"),
    Field("difference_high", "real"),
    Field("percent", "real"),
    Field("slope_before", "real"),
    Field("slope_after", "real"),
    Field("spread_ratio", "real"),
    Field("q_value", "real"),
    Field("summary", "text"),
)

FittedSegment = layout(
    "dak_fitted_segment",
    Field("start", "whole"),
    Field("end", "whole"),
    Field("rows", "whole"),
    Field("column", "whole"),
    Field("level", "real"),
    Field("slope", "real"),
    Field("spread", "real"),
)

Effects = layout(
    "dak_effects_result",
    Field("effect_count", "whole", only_in_c=True),
    Field("effects", Effect, length=["effect_count"]),
    Field("segment_count", "whole", only_in_c=True),
    Field("segments", FittedSegment, length=["segment_count"]),
    Field("rows", "whole", only_in_c=True),
    Field("columns", "whole", only_in_c=True),
    Field("fitted", "real", length=["rows", "columns"]),
)

Discovery = layout(
    "dak_discovery",
    Field("series", "whole"),
    Field("location", "whole"),
    Field("kind", KIND),
    Field("column", "whole"),
    Field("before", "real"),
    Field("after", "real"),
    Field("percent", "real"),
    Field("summary", "text"),
    Field("p_value", "real"),
    Field("q_value", "real"),
)

Unusable = layout(
    "dak_unusable",
    Field("series", "whole"),
    Field("reason", "text"),
)

DetectEach = layout(
    "dak_detect_each_result",
    Field("count", "whole", only_in_c=True),
    Field("discoveries", Discovery, length=["count"]),
    Field("unusable_count", "whole", only_in_c=True),
    Field("unusable", Unusable, length=["unusable_count"]),
)

Build = layout(
    "dak_build",
    Field("version", "text"),
    Field("vector_build", "text"),
    Field("vector_bits", "whole"),
    Field("threads", "whole"),
)

Matrix = layout(
    "dak_matrix",
    Field("data", "pointer", only_in_c=True),
    Field("type", TYPE),
    Field("rows", "whole"),
    Field("columns", "whole"),
    Field("row_stride", "whole"),
    Field("column_stride", "whole"),
)

Array = layout(
    "dak_array",
    Field("rows", "whole"),
    Field("columns", "whole"),
    Field("values", "real", length=["rows", "columns"]),
)

Bytes = layout(
    "dak_bytes",
    Field("data", "pointer", only_in_c=True),
    Field("size", "whole"),
)

Settings = layout(
    "dak_settings",
    Field("method", METHOD),
    Field("ties", TIES),
    Field("nan_policy", NAN_POLICY),
    Field("window", "whole"),
    Field("columns", "whole"),
    Field("arl", "real"),
    Field("threshold", "real"),
    Field("sigma", "real"),
    Field("seed", "whole"),
)

Event = layout(
    "dak_event",
    Field("start", "whole"),
    Field("end", "whole"),
    Field("peak", "whole"),
    Field("location", "whole"),
    Field("statistic", "real"),
)

Step = layout(
    "dak_step",
    Field("time", "whole"),
    Field("ready", "flag"),
    Field("statistic", "real"),
    Field("p_value", "real"),
    Field("alarm", "flag"),
    Field("location", "maybe"),
    Field("event", Event),
    Field("skipped", "flag"),
)

Level = layout(
    "dak_level",
    Field("column", "whole"),
    Field("label", "text"),
    Field("value", "real"),
    Field("name", "text"),
)

MovedColumn = layout(
    "dak_moved_column",
    Field("name", "text"),
    Field("effect", Effect),
    Field("count", "whole", only_in_c=True),
    Field("values", "real", length=["count"]),
)

Account = layout(
    "dak_account",
    Field("stamp", "real"),
    Field("start_stamp", "real"),
    Field("count", "whole", only_in_c=True),
    Field("columns", MovedColumn, length=["count"]),
    Field("rows", "whole", only_in_c=True),
    Field("times", "whole", length=["rows"]),
    Field("stamps", "real", length=["rows"]),
)

Run = layout(
    "dak_run_result",
    Field("count", "whole", only_in_c=True),
    Field("time", "whole", length=["count"]),
    Field("statistic", "real", length=["count"]),
    Field("p_value", "real", length=["count"]),
    Field("alarm", "flag", length=["count"]),
    Field("location", "maybe", length=["count"]),
    Field("event_count", "whole", only_in_c=True),
    Field("events", Event, length=["event_count"]),
    Field("threshold", "real"),
    Field("arl", "real"),
    Field("description_count", "whole", only_in_c=True),
    Field("descriptions", Description, length=["description_count"]),
    Field("accounts", Account, length=["description_count"]),
    Field("row", "whole", length=["count"]),
    Field("skipped", "whole"),
)

MonitorInfo = layout(
    "dak_monitor_info",
    Field("settings", Settings, length=[]),
    Field("time", "whole"),
    Field("description_count", "whole", only_in_c=True),
    Field("descriptions", Description, length=["description_count"]),
    Field("accounts", Account, length=["description_count"]),
    Field("skipped", "whole"),
    Field("last_time", "real"),
    Field("time_unit", "real"),
    Field("time_zone", "text"),
    Field("period_count", "whole", only_in_c=True),
    Field("periods", "real", length=["period_count"]),
    Field("named", "flag"),
    Field("level_count", "whole", only_in_c=True),
    Field("levels", Level, length=["level_count"]),
)

Scan = layout(
    "dak_scan_result",
    Field("rows", "whole"),
    Field("columns", "whole"),
    Field("count", "whole", only_in_c=True),
    Field("splits", "whole", length=["count"]),
    Field("statistic", "real", length=["count"]),
    Field("z", "real", length=["count"]),
    Field("location", "maybe"),
    Field("raw_location", "maybe"),
    Field("sigma", "real"),
    Field("delta", "real"),
)

Test = layout(
    "dak_test_result",
    Field("statistic", "real"),
    Field("p_value", "real"),
    Field("critical_value", "real"),
    Field("reject", "flag"),
    Field("location", "maybe"),
    Field("sigma", "real"),
    Field("method", METHOD),
    Field("alpha", "real"),
    Field("permutations", "whole"),
    Field("bandwidth", "maybe"),
    Field("max_lag", "whole"),
    Field("scan", Scan, length=[]),
    Field("serial", SERIAL),
)

Segment = layout(
    "dak_segment_result",
    Field("rows", "whole"),
    Field("count", "whole", only_in_c=True),
    Field("locations", "whole", length=["count"]),
    Field("side", "whole", only_in_c=True),
    Field("distances", "real", length=["side", "side"]),
    Field("serial", SERIAL),
)

ConfidenceSet = layout(
    "dak_confidence_set_result",
    Field("count", "whole", only_in_c=True),
    Field("locations", "whole", length=["count"]),
    Field("level", "real"),
    Field("serial", SERIAL),
)

Contributions = layout(
    "dak_contributions_result",
    Field("location", "maybe"),
    Field("count", "whole", only_in_c=True),
    Field("values", "real", length=["count"]),
    Field("shift", "real", length=["count"]),
    Field("direction", "whole", length=["count"]),
    Field("spread", "whole", length=["count"]),
    Field("averages", "real", length=["count"]),
    Field("differences", "real", length=["count"]),
    Field("p_values", "real", length=["count"]),
    Field("q_values", "real", length=["count"]),
    Field("serial", SERIAL),
    Field("autocorrelation", "real"),
    Field("sought", "flag"),
)

TwoSample = layout(
    "dak_two_sample_result",
    Field("discrepancy", "real"),
    Field("statistic", "real"),
    Field("p_value", "real"),
    Field("critical_value", "real"),
    Field("reject", "flag"),
    Field("alpha", "real"),
    Field("permutations", "whole"),
    Field("serial", SERIAL),
)

AccumulatorInfo = layout(
    "dak_accumulator_info",
    Field("rows", "whole"),
    Field("columns", "whole"),
    Field("ties", TIES),
    Field("nan_policy", NAN_POLICY),
)

Options = layout(
    "dak_options",
    Field("size", "whole", only_in_c=True),
    Field("ties", TIES),
    Field("nan_policy", NAN_POLICY),
    Field("method", METHOD),
    Field("threads", "whole", starts_unset=True),
    Field("seed", "whole"),
    Field("alpha", "real", starts_unset=True),
    Field("permutations", "whole"),
    Field("bandwidth", "whole", starts_unset=True),
    Field("max_lag", "whole"),
    Field("n_changes", "whole", starts_unset=True),
    Field("min_size", "whole"),
    Field("level", "real"),
    Field("location", "whole", starts_unset=True),
    Field("window", "whole", starts_unset=True),
    Field("arl", "real", starts_unset=True),
    Field("progress", "pointer", only_in_c=True),
    Field("progress_data", "pointer", only_in_c=True),
    Field("chosen", "whole", only_in_c=True),
    Field("serial", SERIAL),
    Field("time_count", "whole", only_in_c=True),
    Field("times", "pointer", only_in_c=True),
    Field("time_unit", "real"),
    Field("period_count", "whole", only_in_c=True, starts_unset=True),
    Field("periods", "pointer", only_in_c=True),
    Field("at_count", "whole", only_in_c=True),
    Field("at", "pointer", only_in_c=True),
    Field("fdr", "real"),
    Field("sought", "whole"),
    Field("autocorrelation", "real", starts_unset=True),
    Field("name_count", "whole", only_in_c=True),
    Field("names", "pointer", only_in_c=True),
    Field("level_count", "whole", only_in_c=True),
    Field("levels", "pointer", only_in_c=True),
    Field("time_zone", "pointer", only_in_c=True),
)

ExpectedScan = layout(
    "dak_expected_scan_result",
    Field("count", "whole", only_in_c=True),
    Field("splits", "whole", length=["count"]),
    Field("shape", "real", length=["count"]),
    Field("mean", "real", length=["count"]),
    Field("gap", "real"),
)

Study = layout(
    "dak_study",
    Field("size", "whole", only_in_c=True),
    Field("n", "whole"),
    Field("location", "whole"),
    Field("delta", "real"),
    Field("sigma", "real", starts_unset=True),
    Field("variance_bound", "real"),
)

Power = layout(
    "dak_power_result",
    Field("power", "real"),
    Field("power_bound", "real"),
    Field("localization_bound", "real"),
    Field("sigma", "real"),
)

MonitorBounds = layout(
    "dak_monitor_bounds_result",
    Field("run_length_lower", "real"),
    Field("run_length_upper", "real"),
    Field("delay_upper", "real"),
    Field("worst_delay_lower", "real"),
    Field("worst_delay_upper", "real"),
    Field("exceedance", "real"),
)

ErrorInfo = layout(
    "dak_error_info",
    Field("row", "whole"),
    Field("column", "whole"),
    Field("system_error", "whole"),
)
