"""Watches a stream of images whose background drifts, with the adaptive monitor and with the paper's.

The paper's is set as in its solar-flare study: window 15, alpha 2e-4, and a whitened calibration on the first frames.
That study's frames are not available, so by default the frames are synthetic. Give a .npy stack of shape
(time, height, width) to use your own.
"""

import argparse
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import dakscan

WINDOW, ALPHA = 15, 2e-4

# The frames on each side of a change from which its map is made.
SIDE = 6


def synthetic_frames() -> NDArray[Any]:
    """Photon counts from a disc whose granules come and go. Patches flare after frames 100 and 200."""
    y, x = np.mgrid[:232, :292]

    def patch(row: int, column: int, radius: float) -> Any:
        return np.exp(-((y - row) ** 2 + (x - column) ** 2) / (2 * radius ** 2))

    disc = 80 * np.sqrt(np.clip(1 - ((y - 116) ** 2 + (x - 146) ** 2) / 110 ** 2, 0, None))
    first, second = 50 * patch(80, 110, 12), 70 * patch(150, 195, 12)

    rng = np.random.default_rng(0)
    granules, frames = rng.standard_normal((116, 146)), []
    for t in range(300):
        granules = 0.98 * granules + 0.2 * rng.standard_normal(granules.shape)
        background = 20 + disc * np.exp(0.15 * granules.repeat(2, 0).repeat(2, 1) + t / 300)
        frames.append(rng.poisson(background + first * (t >= 100) + second * (t >= 200)))
    return np.array(frames, dtype=np.uint16)


def draw(frames: NDArray[Any], papers: dakscan.Run, adaptive: dakscan.Run, title: str) -> Any:
    """The two runs above; below, the pixels that changed in each of the adaptive monitor's three highest events."""
    highest = sorted(sorted(adaptive.events, key=lambda event: -event.statistic)[:3], key=lambda event: event.start)
    figure = Figure(figsize=(9, 9), layout="constrained")
    figure.suptitle(title)
    grid = figure.add_gridspec(3, len(highest) + 1, height_ratios=[2, 5, 3])
    for place, (name, run) in enumerate([("The paper's monitor", papers), ("The adaptive monitor", adaptive)]):
        ax = run.plot(figure.add_subplot(grid[place, :]))
        ax.set_title(name, loc="left")
        ax.set_xlabel("frames seen")
    ax = figure.add_subplot(grid[2, 0], title="first frame", xticks=[], yticks=[])
    ax.imshow(frames[0], cmap="gray")
    for column, event in enumerate(highest, start=1):
        pixels = dakscan.contributions(frames[event.location - SIDE:event.location + SIDE], SIDE)
        ax = figure.add_subplot(grid[2, column], title=f"change after frame {event.location}", xticks=[], yticks=[])
        ax.imshow(pixels.values.clip(0) * pixels.direction, cmap="RdBu_r", vmin=-0.7, vmax=0.7)
    figure.supxlabel("Each pixel's contribution: red brightened, blue dimmed", fontsize="medium")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stack", nargs="?", help="a .npy file of shape (time, height, width)")
    parser.add_argument("--reference", type=int, default=WINDOW, help="the frames that calibrate the paper's monitor")
    parser.add_argument("--method", default="whitened", help="how they calibrate it")
    parser.add_argument("--output", default="image_stream.png")
    arguments = parser.parse_args()

    frames = np.load(arguments.stack, mmap_mode="r") if arguments.stack else synthetic_frames()
    if not isinstance(frames, np.ndarray) or frames.ndim != 3:
        parser.error("the stack must be one .npy array of shape (time, height, width)")
    title = f"{arguments.stack or 'Synthetic frames'}: {len(frames)} of {frames.shape[1]} x {frames.shape[2]}"
    print(title)
    calibration = dakscan.calibrate(frames[:arguments.reference], window=WINDOW, alpha=ALPHA, method=arguments.method)
    papers = dakscan.Monitor(calibration).run(frames)
    print(f"The paper's monitor is in alarm on {papers.alarm.mean():.0%} of the frames.")
    adaptive = dakscan.Monitor(alpha=ALPHA).run(frames)
    print(f"The adaptive monitor is in alarm on {adaptive.alarm.mean():.0%}.", adaptive, sep="\n")
    draw(frames, papers, adaptive, title).savefig(arguments.output, dpi=90)


if __name__ == "__main__":
    main()
