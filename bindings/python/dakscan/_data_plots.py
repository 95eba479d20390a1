"""Pictures of the user's own data, with changes marked on it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import shortened
from ._plots import BLUE, RED
from ._time_axis import TimeAxis

MOST_SERIES = 10

# The share of a lane that its values fill. Its name goes above them.
_FILLED = 0.68


def series(ax: Any, time: TimeAxis, values: NDArray[Any], names: list[str], fitted: NDArray[Any] | None,
           breaks: list[int]) -> None:
    """Several are stacked in lanes, each with a value axis of its own. The fitted level is broken at the `breaks`."""
    from matplotlib import ticker

    ticks: dict[float, str] = {}
    for lane, name in enumerate(names):
        column = np.where(np.isfinite(values[:, lane]), values[:, lane], np.nan)
        is_observed = ~np.isnan(column)
        low, high = (np.nanmin(column) / 2, np.nanmax(column) / 2) if is_observed.any() else (0, 0)

        def height(y: Any) -> Any:
            return y if len(names) == 1 else _FILLED * (y / 2 - low) / ((high - low) or 1) + 0.07 - lane

        # A value between two gaps has no line.
        is_alone = is_observed & ~np.r_[False, is_observed[:-1]] & ~np.r_[is_observed[1:], False]
        ax.plot(time.points, height(column), color=BLUE, alpha=0.7, linewidth=0.9, marker=".", markersize=3,
                markevery=is_alone.tolist())
        if fitted is not None:
            level = height(fitted[:, lane])
            # A trend that goes on through a long gap must not enter the next lane.
            level = level if len(names) == 1 else np.where(abs(level + lane - 0.5) < 0.5, level, np.nan)
            ax.plot(np.insert(time.points, breaks, np.nan), np.insert(level, breaks, np.nan), color="black",
                    linewidth=1.4, label=None if lane else "fitted level", scaley=False)
        if len(names) > 1:
            with np.errstate(over="ignore"):
                halves = [low] if low == high else ticker.MaxNLocator(3, steps=[1, 2.5, 5, 10]).tick_values(low, high)
            ticks |= {height(2 * half): f"{2 * half:.10g}" for half in halves
                      if low <= half <= high and is_observed.any()}
            ax.axhline(-lane, color="0.6", linewidth=0.6)
            ax.text(0.005, 0.97 - lane, shortened(name, 60), transform=ax.get_yaxis_transform(), va="top",
                    fontsize="small", parse_math=False)
    if len(names) > 1:
        ax.set_yticks(list(ticks), list(ticks.values()), fontsize="small")
        ax.set_ylim(1 - len(names), 1)
    else:
        ax.set_ylabel(shortened(names[0], 40), parse_math=False)


def heat_map(ax: Any, time: TimeAxis, values: NDArray[Any], names: list[str], title: str) -> None:
    from matplotlib import colormaps

    cells = np.array([_percentiles(column) for column in values.T])
    colours = colormaps["RdBu_r"].with_extremes(bad="0.6")
    image = ax.pcolorfast(time.edges, np.arange(len(names) + 1) - 0.5, cells, cmap=colours, vmin=0, vmax=100)
    ax.figure.colorbar(image, ax=ax, label="percentile within the column")
    ax.set_yticks(range(len(names)), [shortened(name, 24) for name in names], parse_math=False,
                  fontsize="x-small" if len(names) > 20 else None)
    ax.set(ylim=(len(names) - 0.5, -0.5), ylabel=title)


def mark_changes(ax: Any, time: TimeAxis, changes: list[tuple[int, int, int]], over_colours: bool) -> None:
    """Each is a location and the two ends of its interval. Over colours, the interval is a bar along the top."""
    from matplotlib import patheffects

    style = {"color": "black", "path_effects": [patheffects.withStroke(linewidth=3.5, foreground="white")]}
    for number, (location, low, high) in enumerate(changes):
        word = "change" + f" {time.describe(location)}" * (len(changes) == 1)
        ax.axvline(time.at(location), linewidth=1.4, label=None if number else word,
                   **style if over_colours else {"color": RED})
        ax.axvspan(time.at(low), time.at(high), color="black" if over_colours else RED, linewidth=0,
                   alpha=None if over_colours else 0.15, label=None if number else "95% interval",
                   ymin=1 if over_colours else 0, ymax=1.02 if over_colours else 1)
    time.dress(ax.xaxis)


def make_small(ax: Any, name: str, summary: str) -> None:
    """As one panel of several."""
    ax.set_title(f"{shortened(name, 38)}\n{summary}", fontsize="small", parse_math=False)
    ax.set(xlabel="", ylabel="" if ax.get_ylabel() == shortened(name, 40) else ax.get_ylabel())
    ax.tick_params(labelsize="x-small")
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_offset_text().set_size("x-small")


def _percentiles(column: NDArray[Any]) -> NDArray[Any]:
    observed = np.sort(column[~np.isnan(column)])
    doubled_ranks = np.searchsorted(observed, column, "left") + np.searchsorted(observed, column, "right")
    return np.where(np.isnan(column), np.nan, 50 * doubled_ranks / max(len(observed), 1))
