"""Regenerates docs/accuracy.md and the manual's pictures. Run it with `make reproduce`."""

import subprocess
import sys
import time
from pathlib import Path

from matplotlib.figure import Figure

import dakscan
import crossed
import offline
import online

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"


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
    page = (HERE / "accuracy.md.in").read_text().format(
        heavy_tailed=offline.localization(offline.HEAVY_TAILED, 1000),
        light_tailed=offline.localization(offline.LIGHT_TAILED, 1000),
        size_and_power=offline.size_and_power(2000),
        other_questions=offline.other_questions(2000),
        coverage=offline.coverage(1000),
        autocorrelation=offline.autocorrelation(1000),
        trends=offline.trends(1000),
        size_with_gaps=crossed.size_with_gaps(2000),
        awkward_data=crossed.awkward_data(400),
        empirical_run_lengths=online.empirical_run_lengths(400, 5),
        lagged=offline.lagged(1000),
        false_alarm_rates=online.false_alarm_rates(100, 5),
        delays=online.delays(500),
        comparison=online.comparison(20, 10),
    )
    (DOCS / "accuracy.md").write_text(page)
    print(f"Wrote docs/accuracy.md in {(time.monotonic() - start) / 60:.1f} minutes")


if __name__ == "__main__":
    main()
