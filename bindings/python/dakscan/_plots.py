"""Pictures of statistics. matplotlib is imported only when one is drawn."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._time_axis import TimeAxis

BLUE, RED, GREY, PURPLE, GREEN = "#1f5fa8", "#c8402f", "#555555", "#7b4a9e", "#2e8b6f"
_LEGEND_INCHES = 0.36
_COLOURS = {"up": RED, "down": BLUE, "no shift": GREY, "wider spread": PURPLE, "narrower spread": GREEN}


def axes(ax: Any) -> Any:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot needs matplotlib: pip install matplotlib") from error
    return pyplot.subplots(layout="constrained")[1]


def legend_on_top(ax: Any) -> None:
    """In room that is made inside the Axes, as a title goes above it."""
    if ax.get_legend_handles_labels()[0]:
        bottom, _ = ax.get_ylim()
        room = min(0.6, _LEGEND_INCHES * ax.figure.dpi / ax.bbox.height)
        ax.set_ylim(bottom, (ax.transAxes + ax.transData.inverted()).transform((0, 1 + room))[1], auto=None)
        ax.legend(ncol=3, loc="upper right", fontsize="small", columnspacing=1, edgecolor="none", framealpha=0.9)


def curve(ax: Any, time: TimeAxis, splits: NDArray[Any], values: NDArray[Any], title: str,
          mark: tuple[str, int | None], threshold: float = np.nan) -> Any:
    """`mark` is a word and a location, which is drawn if there is one."""
    ax.plot(time.at(splits), values, color=BLUE, marker="." if len(splits) < 80 else None)
    if np.isfinite(threshold):
        ax.axhline(threshold, color=GREY, linestyle="--", label="threshold")
    word, location = mark
    if location is not None:
        ax.axvline(time.at(location), color=RED, linestyle=":", label=f"{word} {time.describe(location)}")
    ax.set(ylabel=title)
    time.dress(ax.xaxis, "rows before the split")
    legend_on_top(ax)
    return ax


def segments(ax: Any, time: TimeAxis, distances: NDArray[Any], locations: list[int]) -> Any:
    rows = len(time.points)
    cells, ends = time.at(np.linspace(0, rows, len(distances) + 1)), time.at(np.array([0, *locations, rows]))
    # A zero diagonal would take up most of the colour range.
    image = ax.pcolorfast(cells, cells, np.where(np.eye(len(distances), dtype=bool), np.nan, distances))
    for start, end in zip(ends, ends[1:]):
        ax.plot([start, end, end, start, start], [start, start, end, end, start], color=RED, linewidth=2)
    ax.figure.colorbar(image, ax=ax, label="rank distance D")
    ax.set(xlim=(ends[0], ends[-1]), ylim=(ends[-1], ends[0]))
    time.dress(ax.xaxis)
    time.dress(ax.yaxis)
    return ax


def splits(ax: Any, time: TimeAxis, locations: list[int], title: str) -> Any:
    ax.vlines(time.at(np.array(locations)), 0, 1, color=RED, label=title)
    ax.set(xlim=(time.edges[0], time.edges[-1]), ylim=(0, 1), yticks=[])
    time.dress(ax.xaxis, "rows before the split")
    legend_on_top(ax)
    return ax


def bars(ax: Any, names: list[str], values: NDArray[Any], moves: list[str]) -> Any:
    for move, colour in _COLOURS.items():
        if move in moves:
            places = [place for place, own in enumerate(moves) if own == move]
            ax.barh(places, values[places], color=colour, label=move)
    ax.set_yticks(range(len(names)), names, parse_math=False)
    ax.set(xlabel="contribution to W", ylim=(len(names) - 0.4, -0.6))
    legend_on_top(ax)
    return ax


def image(ax: Any, values: NDArray[Any], titles: list[str]) -> Any:
    shown = ax.imshow(values, cmap="magma", interpolation="nearest")
    ax.figure.colorbar(shown, ax=ax, label="contribution to W")
    for axis, title in zip((ax.yaxis, ax.xaxis), titles):
        axis.set_label_text(title)
        axis.get_major_locator().set_params(integer=True)
    return ax


def numbers(ax: Any, title: str, values: dict[str, float]) -> Any:
    """A bar for each. One that is not finite has only its text."""
    drawn = ax.barh(list(values), [value if np.isfinite(value) else 0 for value in values.values()], 0.6, color=BLUE)
    ax.bar_label(drawn, [f"{value:.4g}" for value in values.values()], padding=3)
    ax.margins(x=0.2)
    ax.set(xlabel=title, ylim=(len(values) - 0.4, -0.6))
    return ax


def path(ax: Any, time: TimeAxis, values: NDArray[Any], title: str, threshold: float) -> Any:
    ax.plot(time.points, values, color=BLUE)
    ax.axhline(threshold, color=GREY, linestyle="--", label="threshold")
    ax.set(ylabel=title)
    return ax


def events(ax: Any, time: TimeAxis, marks: list[tuple[int, int, int]]) -> Any:
    """Each is three locations: the change, and the two ends of its alarms."""
    for number, (change, first, end) in enumerate(marks):
        ax.axvspan(time.at(first), time.at(end), color=RED, alpha=0.15, linewidth=0, label=None if number else "alarms")
        ax.axvline(time.at(change), color=RED, linestyle=":", label=None if number else "estimated change")
    time.dress(ax.xaxis, "rows seen")
    legend_on_top(ax)
    return ax
