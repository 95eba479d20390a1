"""Watches a stream of images as the paper's solar-flare study does: window 15, alpha 2e-4, whitened calibration.

The paper's frames are not available, so by default the frames are synthetic. Give a .npy stack of shape
(time, height, width) to use your own. Its first frames are the reference, and should hold no change.
"""

import argparse
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import dakscan

WINDOW, ALPHA = 15, 2e-4


def synthetic_frames() -> NDArray[Any]:
    """Photon counts from a still, bright disc. One patch flares after frame 100, and another after frame 200."""
    y, x = np.mgrid[:232, :292]

    def patch(row: int, column: int, radius: float) -> Any:
        return np.exp(-((y - row) ** 2 + (x - column) ** 2) / (2 * radius ** 2))

    disc = 20 + 80 * np.sqrt(np.clip(1 - ((y - 116) ** 2 + (x - 146) ** 2) / 110 ** 2, 0, None))
    first, second = 50 * patch(80, 110, 7), 70 * patch(150, 195, 9)
    rng = np.random.default_rng(0)
    return np.array([rng.poisson(disc + first * (t >= 100) + second * (t >= 200)) for t in range(300)], dtype=np.uint16)


def draw(frames: NDArray[Any], run: dakscan.Run, title: str) -> Any:
    """The path above; below, the pixels that changed in each of the three highest events."""
    highest = sorted(sorted(run.events, key=lambda event: -event.statistic)[:3], key=lambda event: event.start)
    figure = Figure(figsize=(9, 6), layout="constrained")
    grid = figure.add_gridspec(2, len(highest) + 1)
    ax = run.plot(figure.add_subplot(grid[0, :]))
    ax.set_title(title, loc="left")
    ax.set_xlabel("frames seen")
    ax = figure.add_subplot(grid[1, 0], title="first frame", xticks=[], yticks=[])
    ax.imshow(frames[0], cmap="gray")
    for column, event in enumerate(highest, start=1):
        start = event.peak - WINDOW
        pixels = dakscan.contributions(frames[start:event.peak], event.location - start)
        ax = figure.add_subplot(grid[1, column], title=f"change after frame {event.location}", xticks=[], yticks=[])
        ax.imshow(pixels.values.clip(0) * pixels.direction, cmap="RdBu_r", vmin=-0.7, vmax=0.7)
    figure.supxlabel("Each pixel's contribution: red brightened, blue dimmed", fontsize="medium")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stack", nargs="?", help="a .npy file of shape (time, height, width)")
    parser.add_argument("--reference", type=int, default=WINDOW, help="how many frames to calibrate on")
    parser.add_argument("--method", default="whitened", help="try 'empirical' when the background drifts")
    parser.add_argument("--output", default="image_stream.png")
    arguments = parser.parse_args()

    frames = np.load(arguments.stack, mmap_mode="r") if arguments.stack else synthetic_frames()
    if not isinstance(frames, np.ndarray) or frames.ndim != 3:
        parser.error("the stack must be one .npy array of shape (time, height, width)")
    title = f"{arguments.stack or 'Synthetic frames'}: {len(frames)} of {frames.shape[1]} x {frames.shape[2]}"
    print(title)
    calibration = dakscan.calibrate(frames[:arguments.reference], window=WINDOW, alpha=ALPHA, method=arguments.method)
    run = dakscan.Monitor(calibration).run(frames)
    print(calibration, run, sep="\n")
    draw(frames, run, title).savefig(arguments.output, dpi=90)


if __name__ == "__main__":
    main()
