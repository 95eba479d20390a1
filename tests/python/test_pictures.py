"""Pictures and printouts show the user's own data and dates."""

import pickle

import cftime
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import date2num
from matplotlib.figure import Figure

import dakscan
from support import rscript
from tables import DAYS, NOISE, SHIFTED

DATED = SHIFTED.set_axis(DAYS)
WIDE = pd.DataFrame(np.random.default_rng(0).standard_normal((40, 3000)), DAYS).add_prefix("g")
WIDE.iloc[25:, 1000:1040] += 4
LABELS = {
    "dates": (DAYS, "Apr"),
    "zoned": (pd.date_range("2024", periods=40, freq="20min", tz="Asia/Tokyo"), "06:00"),
    "periods": (pd.period_range("2001", periods=40, freq="Q"), "200"), "years": (1980 + np.arange(40), "1990"),
    "names": ([f"${k}$_\\x" for k in range(40)], "$0$"), "text": (DAYS.astype(str), "2024-03-01"),
    "cftime": ([cftime.Datetime360Day(2000 + k, 2, 30) for k in range(40)], "2000-02-30"),
    "levels": (pd.MultiIndex.from_product([["north"], DAYS]), "(north, 2024-03-01)"),
}


def drawn(result):
    ax = result.plot(Figure().subplots())
    FigureCanvasAgg(ax.figure).draw()
    return ax


def marks(ax, label):
    return [line.get_xdata()[0] for line in ax.lines if line.get_label().startswith(label)]


@pytest.mark.parametrize("name", LABELS)
def test_axes_and_printouts_have_the_labels(name):
    labels, text = LABELS[name]
    x = SHIFTED.set_axis(labels)
    found = dakscan.detect(x)
    for result in (found, found.changes[0], dakscan.scan(x), dakscan.test(x), dakscan.segment(x),
                   dakscan.confidence_set(x), dakscan.Monitor(window=14).run(x)):
        ticks = drawn(pickle.loads(pickle.dumps(result))).get_xticklabels()
        assert any(text in tick.get_text() for tick in ticks)
        assert "00:00:00" not in repr(result) + result._repr_html_() and "<table>" in result._repr_html_()


def test_dates_are_printed_plainly():
    run = dakscan.Monitor(window=14).run(DATED)
    for result in (run, run.events[0], dakscan.confidence_set(DATED), dakscan.contributions(DATED)):
        assert "2024-03-26" in repr(result) and "2024-03-26" in result._repr_html_()
    assert f"({DAYS[run.events[0].start - 1].date()} to " in repr(run)
    assert "2024-03-26 to 2024-03-26" in repr(dakscan.detect(DATED))
    assert "<td>&lt;a&gt;</td>" in dakscan.contributions(NOISE.rename(columns={"a": "<a>"}))._repr_html_()


def test_few_columns_are_drawn_as_series_with_their_changes():
    x = DATED.a.copy()
    found = dakscan.detect(x, n_changes=1)
    x[:] = 0
    ax, change = drawn(found), found.changes[0]
    assert ax.lines[0].get_ydata().tolist() == SHIFTED.a.tolist()
    assert marks(ax, "change") == [date2num(change.label)]
    corners = ax.patches[0].get_patch_transform().transform(ax.patches[0].get_path().vertices)[:, 0]
    assert [corners.min(), corners.max()] == date2num(DAYS[[change.low, change.high]]).tolist()
    level = next(line.get_ydata() for line in ax.lines if line.get_label() == "fitted level")
    np.testing.assert_array_equal(level, np.insert(found.fitted().values, change.location, np.nan))
    assert "rose from" in ax.get_title()


def test_each_lane_has_its_name_and_its_values():
    ax = drawn(dakscan.detect(DATED + np.arange(6) * 1000))
    assert [text.get_text() for text in ax.texts] == list("abcdef")
    ticks = [(-np.floor(tick.get_position()[1]), round(float(tick.get_text()) / 1000)) for tick in ax.get_yticklabels()]
    assert all(ticks.count((lane, lane)) >= 2 for lane in range(6))


def test_the_legend_covers_no_change():
    for x in (DATED.a, DATED, WIDE):
        ax = drawn(dakscan.detect(x, at=38))
        mark = next(line for line in ax.lines if line.get_label().startswith("change"))
        assert mark.get_window_extent().y1 <= ax.get_legend().get_window_extent().y0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["cost_$ per_unit_$", "n" * 96])
def test_names_stay_text_and_leave_room_for_the_data(name):
    x = WIDE.iloc[:, 995:1010].rename_axis(name).add_prefix(name)
    groups = np.where(np.arange(40) < 25, name, name + "2")
    for result in (dakscan.detect(x), dakscan.detect(x.iloc[:, 5]), dakscan.detect(x.iloc[:, 4:7]), dakscan.scan(x),
                   dakscan.detect(x.set_axis([f"{name}{k}" for k in range(40)]).iloc[:, 5]), dakscan.detect_each(x),
                   dakscan.contributions(x, groups=groups)):
        ax = result.plot(Figure(layout="constrained").subplots())
        FigureCanvasAgg(ax.figure).draw()
        assert ax.get_position().width > 0.4


def test_the_strongest_series_are_small_panels():
    found = dakscan.detect_each(WIDE.iloc[:, 995:1010])
    panels = found.plot(Figure().subplots(), k=4).figure.axes[1:]
    assert [panel.get_title().split()[0] for panel in panels] == found.series[:4]
    firsts = found.to_frame().groupby("series").label.min()
    assert [marks(panel, "change") for panel in panels] == [[date2num(firsts[name])] for name in found.series[:4]]
    assert drawn(dakscan.detect_each(NOISE)).get_title().startswith("No change in any of 6")


def test_contributions_are_effect_against_significance():
    parts = dakscan.contributions(WIDE)
    ax = drawn(parts)
    up = next(line for line in ax.lines if line.get_label().startswith("up"))
    is_up = (parts.q_values <= 0.05) & (parts.differences > 0)
    assert up.get_xydata().tolist() == np.c_[parts.differences, -np.log10(parts.p_values)][is_up].tolist()
    assert ax.texts[0].get_text() == parts.significant().names[0] and "difference of means" in ax.get_xlabel()


def test_many_columns_are_drawn_as_a_heat_map_of_those_that_changed_most_as_in_r(tmp_path):
    found = dakscan.detect(WIDE)
    ax = drawn(found)
    names, cells = [tick.get_text() for tick in ax.get_yticklabels()], ax.images[0].get_array()
    assert names[:5] == found.changes[0].columns and set(names) <= set(WIDE.columns[1000:1040])
    assert cells.shape == (30, 40) and cells[:, 25:].mean() > 75
    WIDE.to_csv(tmp_path / "x.csv")
    assert rscript('cat(attr(dakscan::dak_detect(read.csv("x.csv")), "context")$names)', cwd=tmp_path).split() == names


def test_nothing_found_draws_no_change():
    for result in (dakscan.test(NOISE), dakscan.detect(NOISE), dakscan.detect(WIDE[:25])):
        assert marks(drawn(result), "change") == []
    assert drawn(dakscan.detect(NOISE)).get_title().startswith("No abrupt change")
    assert marks(drawn(dakscan.test(SHIFTED)), "change") == [25]


def test_a_run_marks_the_estimated_change():
    monitor = dakscan.Monitor(window=14)
    monitor.run(SHIFTED.to_numpy()[:27])
    assert marks(drawn(monitor.run(SHIFTED.to_numpy()[27:])), "estimated change") == [25.5]
    run = dakscan.Monitor(window=14).run(DATED)
    assert marks(drawn(run), "estimated change") == [date2num(DAYS[25])]
    assert marks(drawn(run.events[0]), "estimated change") == [25.5]


def test_contributions_of_an_image_are_an_image():
    parts = dakscan.contributions(WIDE.to_numpy().reshape(40, 50, 60))
    assert drawn(parts).images[0].get_array().tolist() == parts.values.tolist()
    assert drawn(dakscan.contributions(WIDE.to_numpy().reshape(40, 20, 50, 3))).images[0].get_array().shape == (20, 50)


def test_contributions_say_when_a_spread_changed():
    x = NOISE.copy()
    x.iloc[20:] = x.iloc[20:] * [30, 1 / 30, 1, 1, 1, 1] + [0, 0, 9, 0, 0, 0]
    parts = dakscan.contributions(x, 20)
    assert parts.spread[:3].tolist() == [1, -1, 0]
    assert [line.split("  ")[-1] for line in sorted(repr(parts).splitlines()[2:5])] == [
        "wider spread", "narrower spread", "up"]


def test_a_result_that_the_first_release_pickled_prints_and_draws():
    parts = dakscan.contributions(DATED)
    old = dakscan.Contributions.__new__(dakscan.Contributions)
    old.__setstate__({name: vars(parts)[name] for name in "location values shift direction names label".split()})
    assert f"{parts.shift.max():+.2f}" in repr(old) and "no column was tested" in repr(old)
    assert drawn(old).lines[0].get_xydata().tolist() == np.c_[parts.shift, parts.values].tolist()


@pytest.mark.parametrize("x", [
    SHIFTED.assign(a=np.nan, b=1, c=np.inf, d=SHIFTED.d * 1e307), WIDE.assign(g1000=np.nan), SHIFTED > 2,
    SHIFTED.set_axis(DAYS.where(np.arange(40) != 3)), np.ones((9, 1)), dakscan.Accumulator().add(SHIFTED),
])
@pytest.mark.filterwarnings("error")
def test_awkward_data_is_drawn(x):
    found = dakscan.detect(x, **({} if isinstance(x, dakscan.Accumulator) else {"nan_policy": "omit"}))
    assert all(drawn(result).lines for result in (found, *found.changes))
