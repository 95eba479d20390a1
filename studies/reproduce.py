"""Reruns the named studies, or all of them, and writes docs/accuracy.md. Run it with `make reproduce`."""

import argparse
import subprocess
import sys
import time
from pathlib import Path

from matplotlib.figure import Figure

import dakscan
import offline
import record

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "docs/images"
TABLES = ROOT / "build/accuracy-tables.md"


def draw_overview(path: Path) -> None:
    figure = Figure(figsize=(9, 2.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    dakscan.test(dakscan.simulate("cauchy_scale")).plot(left).set_title("test", loc="left")
    dakscan.Monitor(window=30).run(dakscan.simulate("cauchy_scale", n=150, location=90)).plot(right)
    right.set_title("Monitor", loc="left")
    figure.savefig(path, dpi=100)


def draw_pictures() -> None:
    draw_overview(IMAGES / "overview.png")
    offline.draw_envelopes(IMAGES / "envelopes.png")
    subprocess.run([sys.executable, ROOT / "examples/image_stream.py", "--output", IMAGES / "image_stream.png"],
                   check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="names of studies, or pictures, or page to rerun nothing")
    known = [*record.STUDIES, "pictures", "page"]
    parts = parser.parse_args().parts or known
    if unknown := [part for part in parts if part not in known]:
        parser.error(f"there is no {unknown[0]}; choose from {', '.join(known)}")

    start = time.monotonic()
    if "pictures" in parts:
        draw_pictures()
    for name in record.STUDIES:
        if name in parts:
            record.rerun(name)
    TABLES.parent.mkdir(exist_ok=True)
    TABLES.write_text(record.filled_in("accuracy-tables.md.in"))
    (ROOT / "docs/accuracy.md").write_text(record.filled_in("accuracy.md.in"))
    print(f"Wrote docs/accuracy.md and build/{TABLES.name} in {(time.monotonic() - start) / 60:.1f} minutes")


if __name__ == "__main__":
    main()
