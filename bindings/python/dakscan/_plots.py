"""Pictures. matplotlib is imported only when an Axes has to be made."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_BLUE, _RED, _GREY = "#1f5fa8", "#c8402f", "#555555"


def _axes(ax: Any) -> Any:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot needs matplotlib: pip install matplotlib") from error
    return pyplot.subplots(layout="constrained")[1]


def _legend_above(ax: Any) -> None:
    ax.legend(frameon=False, ncol=3, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, columnspacing=1)


def curve(ax: Any, splits: NDArray[Any], values: NDArray[Any], title: str, location: int | None,
          threshold: float = np.nan) -> Any:
    ax = _axes(ax)
    ax.plot(splits, values, color=_BLUE, marker="." if len(splits) < 80 else None)
    if np.isfinite(threshold):
        ax.axhline(threshold, color=_GREY, linestyle="--", label="threshold")
    if location is not None:
        ax.axvline(location, color=_RED, linestyle=":", label=f"after row {location}")
        ax.legend(frameon=False)
    ax.set(xlabel="rows before the split", ylabel=title)
    return ax


def segments(ax: Any, distances: NDArray[Any], edges: list[int]) -> Any:
    ax = _axes(ax)
    # A zero diagonal would take up most of the colour range.
    shown = np.where(np.eye(len(distances), dtype=bool), np.nan, distances)
    image = ax.imshow(shown, extent=(0, edges[-1], edges[-1], 0), interpolation="nearest")
    for start, end in zip(edges, edges[1:]):
        ax.plot([start, end, end, start, start], [start, start, end, end, start], color=_RED, linewidth=2)
    ax.figure.colorbar(image, ax=ax, label="rank distance D")
    ax.set(xlabel="row", ylabel="row")
    return ax


def bars(ax: Any, names: list[str], values: NDArray[Any], direction: NDArray[Any]) -> Any:
    ax = _axes(ax)
    for sign, colour, label in ((1, _RED, "up"), (-1, _BLUE, "down"), (0, _GREY, "no shift")):
        if (direction == sign).any():
            ax.barh(np.flatnonzero(direction == sign), values[direction == sign], color=colour, label=label)
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel="contribution to W", ylim=(len(names) - 0.4, -0.6))
    _legend_above(ax)
    return ax


def path(ax: Any, time: NDArray[Any], values: NDArray[Any], title: str, threshold: float,
         bands: list[tuple[int, int, int]]) -> Any:
    ax = _axes(ax)
    ax.plot(time, values, color=_BLUE)
    ax.axhline(threshold, color=_GREY, linestyle="--", label="threshold")
    for number, (start, end, peak) in enumerate(bands):
        ax.axvspan(start - 0.5, end + 0.5, color=_RED, alpha=0.15, linewidth=0, label=None if number else "event")
        ax.axvline(peak, color=_RED, linestyle=":", label=None if number else "peak")
    ax.set(xlabel="rows seen", ylabel=title)
    _legend_above(ax)
    return ax
