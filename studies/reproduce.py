"""Writes docs/accuracy.md, its full tables under build/, and the manual's pictures. Run it with `make reproduce`."""

import subprocess
import sys
import time
from pathlib import Path

from matplotlib.figure import Figure

import dakscan
import adaptive
import crossed
import detection
import long_series
import offline
import online
import summary
import views
from harness import Table

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
TABLES = HERE.parent / "build/accuracy-tables.md"

# For the monitors a run is one reference, on which several streams are watched.
RUNS = {"localization": 1000, "size_and_power": 2000, "other_questions": 2000, "coverage": 1000,
        "autocorrelation": 1000, "trends": 1000, "lagged": 1000, "size_with_gaps": 2000, "awkward_data": 400,
        "delays": 500, "false_alarm_rates": 100, "empirical_run_lengths": 400, "comparison": 20,
        "detect_false_alarms": 200, "detect_power": 200, "detect_independent": 1000, "detect_weak_steps": 1000,
        "detect_classes": 200, "detect_intervals": 400, "detect_kinds": 1000, "detect_dependent_kinds": 100,
        "detect_late_jump": 400, "adaptive_false_events": 40, "adaptive_other_run_lengths": 100, "adaptive_delays": 400,
        "long_changes": 200, "long_noises": 100, "long_seam": 200}
STREAMS = {"false_alarm_rates": 5, "empirical_run_lengths": 5, "comparison": 10}


def run_studies() -> dict[str, Table]:
    """Each study's table, under the study's name."""
    plain = (offline.localization, offline.size_and_power, offline.other_questions, offline.coverage,
             offline.autocorrelation, offline.trends, offline.lagged, crossed.size_with_gaps, crossed.awkward_data,
             online.delays, *detection.STUDIES, *views.STUDIES, *long_series.STUDIES, *adaptive.STUDIES)
    streamed = (online.false_alarm_rates, online.empirical_run_lengths, online.comparison)
    return {**{study.__name__: study(RUNS[study.__name__]) for study in plain},
            **{study.__name__: study(RUNS[study.__name__], STREAMS[study.__name__]) for study in streamed}}


def draw_overview(path: Path) -> None:
    figure = Figure(figsize=(9, 2.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    dakscan.test(dakscan.simulate("cauchy_scale")).plot(left).set_title("test", loc="left")
    dakscan.Monitor().run(dakscan.simulate("cauchy_scale", n=150, location=90)).plot(right)
    right.set_title("Monitor", loc="left")
    figure.savefig(path, dpi=100)


def main() -> None:
    start = time.monotonic()
    draw_overview(DOCS / "images/overview.png")
    offline.draw_envelopes(DOCS / "images/envelopes.png")
    example = [sys.executable, str(HERE.parent / "examples/image_stream.py")]
    subprocess.run([*example, "--output", str(DOCS / "images/image_stream.png")], check=True)
    tables = run_studies()
    TABLES.parent.mkdir(exist_ok=True)
    TABLES.write_text((HERE / "accuracy-tables.md.in").read_text().format(runs=RUNS, streams=STREAMS, **tables))
    page = (HERE / "accuracy.md.in").read_text().format(runs=RUNS, streams=STREAMS, **tables, **summary.figures(tables))
    (DOCS / "accuracy.md").write_text(page)
    print(f"Wrote docs/accuracy.md and build/{TABLES.name} in {(time.monotonic() - start) / 60:.1f} minutes")


if __name__ == "__main__":
    main()
