"""Pictures of the user's own data, with changes marked on it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._plots import BLUE, RED, legend_on_top
from ._time_axis import TimeAxis

MOST_SERIES = 10


def series(ax: Any, time: TimeAxis, values: NDArray[Any], names: list[str]) -> None:
    """One series has its own scale. Several are stacked, and each fills its lane."""
    values = np.where(np.isfinite(values), values, np.nan)
    for lane, column in enumerate(values.T):
        is_observed = ~np.isnan(column)
        if len(names) > 1 and is_observed.any():
            low, high = np.nanmin(column) / 2, np.nanmax(column) / 2
            column = 0.9 * (column / 2 - (low + high) / 2) / ((high - low) or 1) - lane
        # A value between two gaps has no line.
        is_alone = is_observed & ~np.r_[False, is_observed[:-1]] & ~np.r_[is_observed[1:], False]
        ax.plot(time.points, column, color=BLUE, linewidth=1, marker=".", markersize=3, markevery=is_alone.tolist())
    if len(names) > 1:
        ax.set_yticks(-np.arange(len(names)), names, parse_math=False)
    else:
        ax.set_ylabel(names[0], parse_math=False)


def heat_map(ax: Any, time: TimeAxis, values: NDArray[Any], names: list[str], title: str) -> None:
    from matplotlib import colormaps

    cells = np.array([_percentiles(column) for column in values.T])
    colours = colormaps["RdBu_r"].with_extremes(bad="0.6")
    image = ax.pcolorfast(time.edges, np.arange(len(names) + 1) - 0.5, cells, cmap=colours, vmin=0, vmax=100)
    ax.figure.colorbar(image, ax=ax, label="percentile within the column")
    ax.set_yticks(range(len(names)), names, fontsize="x-small" if len(names) > 20 else None, parse_math=False)
    ax.set(ylim=(len(names) - 0.5, -0.5), ylabel=title)


def mark_changes(ax: Any, time: TimeAxis, changes: list[tuple[int, int, int]], over_colours: bool) -> None:
    """Each is a location and the two ends of its interval."""
    colour = "black" if over_colours else RED
    for number, (location, low, high) in enumerate(changes):
        word = "change" + f" {time.describe(location)}" * (len(changes) == 1)
        ax.axvline(time.at(location), color=colour, linewidth=1.5, label=None if number else word)
        ax.axvspan(time.at(low), time.at(high), color=colour, alpha=0.25 if over_colours else 0.15, linewidth=0,
                   label=None if number else "95% interval")
    time.dress(ax.xaxis)
    legend_on_top(ax)


def _percentiles(column: NDArray[Any]) -> NDArray[Any]:
    observed = np.sort(column[~np.isnan(column)])
    doubled_ranks = np.searchsorted(observed, column, "left") + np.searchsorted(observed, column, "right")
    return np.where(np.isnan(column), np.nan, 50 * doubled_ranks / max(len(observed), 1))
