"""The studies, and the record of their last results, from which the accuracy page is filled in."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import adaptive
import crossed
import detection
import effects
import long_series
import offline
import online
import summary
import views
from harness import Estimate, Table

HERE = Path(__file__).parent
RECORD = HERE / "record"

# For the monitors a run is one reference, on which several streams are watched.
RUNS = {"localization": 200, "size_and_power": 2000, "other_questions": 2000, "coverage": 1000,
        "autocorrelation": 1000, "trends": 1000, "lagged": 1000, "size_with_gaps": 2000, "awkward_data": 400,
        "delays": 500, "false_alarm_rates": 100, "empirical_run_lengths": 400, "comparison": 20,
        "detect_false_alarms": 40, "detect_power": 25, "detect_independent": 100, "detect_weak_steps": 200,
        "detect_classes": 100, "detect_intervals": 100, "detect_kinds": 600, "detect_dependent_kinds": 25,
        "detect_late_jump": 400, "adaptive_false_events": 6, "adaptive_other_run_lengths": 20, "adaptive_delays": 60,
        "long_changes": 10, "long_noises": 10, "effect_intervals": 1000, "many_series": 50, "column_lists": 1000}
STREAMS = {"false_alarm_rates": 5, "empirical_run_lengths": 5, "comparison": 10}

# From a number of runs, each makes its table.
STUDIES: dict[str, Callable[[int], Table]] = {
    **{study.__name__: study for study in (
        offline.localization, offline.size_and_power, offline.other_questions, offline.coverage,
        offline.autocorrelation, offline.trends, offline.lagged, crossed.size_with_gaps, crossed.awkward_data,
        online.delays, *detection.STUDIES, *views.STUDIES, *long_series.STUDIES, *adaptive.STUDIES,
        *effects.STUDIES)},
    **{study.__name__: partial(study, streams=STREAMS[study.__name__])
       for study in (online.false_alarm_rates, online.empirical_run_lengths, online.comparison)},
}


def fingerprint(name: str) -> str:
    """A hash of the table from a fortieth of the runs. It shows cheaply that a recorded study has gone stale."""
    return hashlib.sha256(str(STUDIES[name](max(2, RUNS[name] // 40))).encode()).hexdigest()[:16]


def rerun(name: str) -> None:
    """Runs a study in full, and records it with one row on each line."""
    table = STUDIES[name](RUNS[name])
    lines = [{"runs": RUNS[name], "fingerprint": fingerprint(name)}, table.header, *table.rows]
    (RECORD / f"{name}.jsonl").write_text("".join(json.dumps(line, default=asdict) + "\n" for line in lines))


def recall(name: str) -> tuple[dict[str, Any], Table]:
    """A recorded study's runs and fingerprint, and its table."""
    design, header, *rows = map(json.loads, (RECORD / f"{name}.jsonl").read_text().splitlines())
    return design, Table(header, ([Estimate(**c) if isinstance(c, dict) else c for c in row] for row in rows))


def filled_in(template: str) -> str:
    records = {path.stem: recall(path.stem) for path in RECORD.glob("*.jsonl")}
    runs = {name: design["runs"] for name, (design, _) in records.items()}
    tables = {name: table for name, (_, table) in records.items()}
    return (HERE / template).read_text().format(runs=runs, streams=STREAMS, **tables, **summary.figures(tables))
