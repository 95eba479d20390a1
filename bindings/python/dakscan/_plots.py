"""Pictures of statistics. matplotlib is imported only when one is drawn."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import DakError
from ._names import shortened
from ._time_axis import TimeAxis

BLUE, RED, GREY = "#1f5fa8", "#c8402f", "#555555"
_LEGEND_INCHES = 0.3
_PANELS_ACROSS = 3


def axes(ax: Any, lanes: int = 1, inches: float = 7.5) -> Any:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot needs matplotlib: pip install matplotlib") from error
    return pyplot.subplots(figsize=(inches, max(4.2, 1.6 + 0.85 * lanes)), layout="constrained")[1]


def panels(ax: Any, count: int, title: str) -> tuple[Any, list[Any]]:
    """The Axes, which keeps only a title, and so many panels in its place."""
    across = max(1, min(count, _PANELS_ACROSS))
    down = max(1, -(-count // across))
    ax = axes(ax, round(2.5 * down) - 1, 10)
    place = ax.get_subplotspec()
    if place is None:
        raise DakError("the panels need an Axes that is a subplot")
    grid = place.subgridspec(down + 1, across, height_ratios=[0.01] + [1] * down,
                             hspace=None if ax.figure.get_layout_engine() else 0.8)
    ax.set_subplotspec(grid[0, :])
    ax.set_axis_off()
    ax.set_title(title.capitalize())
    return ax, [ax.figure.add_subplot(grid[across + k]) for k in range(count)]


def legend_on_top(ax: Any) -> Any:
    """In room that is made inside the Axes, as a title goes above it. Marks that span the Axes stop short of it."""
    from matplotlib.transforms import Affine2D

    if ax.get_legend_handles_labels()[0]:
        bottom, top = ax.get_ylim()
        room = min(0.6, _LEGEND_INCHES * ax.figure.dpi / ax.bbox.height)
        ax.set_ylim(bottom, (ax.transAxes + ax.transData.inverted()).transform((0, 1 + room))[1], auto=None)
        spanning = ax.get_xaxis_transform()
        for mark in (*ax.lines, *ax.patches):
            if getattr(mark, "get_data_transform", mark.get_transform)() is spanning:
                mark.set_transform(Affine2D().scale(1, 1 / (1 + room)) + spanning)
        ax.spines[["top", "right"]].set_visible(False)
        legend = ax.legend(ncol=3, loc="upper right", fontsize="small", columnspacing=1, frameon=False, borderaxespad=0)
        legend.set_in_layout(False)
        for text in legend.get_texts():
            text.set(text=shortened(text.get_text(), 44), parse_math=False)
    return ax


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
    return legend_on_top(ax)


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
    return legend_on_top(ax)


def volcano(ax: Any, effects: NDArray[Any], heights: NDArray[Any], is_listed: NDArray[np.bool_],
            names: dict[int, str], titles: tuple[str, str]) -> Any:
    """A point for each column. Those in `names` are named, in that order, unless they would cover an earlier name."""
    for chosen, colour, word in ((~is_listed, "0.65", "not listed"), (is_listed & (effects > 0), RED, "up"),
                                 (is_listed & ~(effects > 0), BLUE, "down")):
        if chosen.any():
            ax.plot(effects[chosen], heights[chosen], ".", color=colour, markersize=9 if len(effects) < 100 else 4,
                    label=f"{word} ({chosen.sum()})", rasterized=len(effects) > 5000)
    ax.axvline(0, color=GREY, linewidth=0.6)
    ax.margins(x=0.12, y=0.06)
    ax.set_xlabel(titles[0], parse_math=False)
    ax.set_ylabel(titles[1])
    legend_on_top(ax)
    taken: list[Any] = []
    for column, name in names.items():
        is_left = effects[column] < np.mean(ax.get_xlim())
        text = ax.annotate(shortened(name, 24), (effects[column], heights[column]), (4 if is_left else -4, 2),
                           textcoords="offset points", ha="left" if is_left else "right", fontsize="x-small",
                           parse_math=False, in_layout=False)
        box = text.get_window_extent()
        if box.count_overlaps(taken):
            text.remove()
        else:
            taken.append(box)
    return ax


def image(ax: Any, values: NDArray[Any], titles: list[str]) -> Any:
    shown = ax.imshow(values, cmap="magma", interpolation="nearest")
    ax.figure.colorbar(shown, ax=ax, label="strength of the change")
    for axis, title in zip((ax.yaxis, ax.xaxis), titles):
        axis.set_label_text(shortened(title, 60), parse_math=False)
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


def events(ax: Any, time: TimeAxis, marks: list[tuple[int, ...]]) -> Any:
    """Each is three locations: the change, and the two ends of its alarms."""
    for number, (change, first, end) in enumerate(marks):
        ax.axvspan(time.at(first), time.at(end), color=RED, alpha=0.15, linewidth=0, label=None if number else "alarms")
        ax.axvline(time.at(change), color=RED, linestyle=":", label=None if number else "estimated change")
    time.dress(ax.xaxis, "rows seen")
    return legend_on_top(ax)
