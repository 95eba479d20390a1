import errno
import json
import pickle

import matplotlib.figure
import numpy as np
import pandas as pd
import pytest
import sklearn.base

import dakscan

X = pd.DataFrame(dakscan.simulate("cauchy_location", d=300), [f"p{k}" for k in range(40)]).add_prefix("g")
STREAM = dakscan.simulate("cauchy_location", n=60, d=100, location=35)
RESULTS = {
    "scan": (dakscan.scan(X), 37), "test": (dakscan.test(X), 1), "hac": (dakscan.test(X, method="hac"), 1),
    "segment": (dakscan.segment(X, n_changes=2), 2), "none": (dakscan.segment(np.ones((9, 2))), 0),
    "detect": (dakscan.detect(X), 1), "nothing detected": (dakscan.detect(np.ones((9, 2))), 0),
    "change": (dakscan.detect(X).changes[0], 1),
    "flat": (dakscan.test(np.ones((9, 2))), 1), "contributions": (dakscan.contributions(X), 300),
    "flat contributions": (dakscan.contributions(np.ones((9, 2, 2))), 4),
    "set": (dakscan.confidence_set(np.ones((9, 2))), 6), "two": (dakscan.two_sample(X[:15], X[15:]), 1),
    "run": (dakscan.Monitor(window=30).run(STREAM), 60), "step": (dakscan.Monitor(window=30).step([1, 2]), 1),
    "calibrated run": (dakscan.Monitor(dakscan.calibrate(STREAM[:12], method="whitened")).run(STREAM), 60),
    "expected": (dakscan.expected_scan(9, 4), 6), "power": (dakscan.power(40, 15, 0.01, 99), 1),
    "bounds": (dakscan.monitor_bounds(10), 1), "build": (dakscan.build_info(), 1),
}


@pytest.mark.parametrize("name", RESULTS)
def test_results_print_and_convert(name):
    result, rows = RESULTS[name]
    # Contributions are a table of their first ten columns.
    assert 1 <= len(repr(result).splitlines()) <= (14 if "contributions" in name else 6) and "array" not in repr(result)
    assert ("<table>" in result._repr_html_()) == (rows > 0)
    assert json.loads(json.dumps(result.to_dict())).keys() == vars(result).keys()
    assert len(result.to_frame()) == rows
    assert pickle.loads(pickle.dumps(result)) == result != RESULTS["scan" if name != "scan" else "test"][0]


def test_printed_test():
    result = RESULTS["test"][0]
    assert repr(result).splitlines() == [
        "DAK permutation test on 40 x 300", "  change at alpha = 0.05: p = 0.001",
        f"  statistic = {result.statistic:.4g}, critical value = {result.critical_value:.4g}",
        "  best split: after row 15 (next row: p15)"]


@pytest.mark.parametrize("name, lines, patches, images", [
    ("scan", 2, 0, 0), ("test", 3, 0, 0), ("hac", 3, 0, 0), ("flat", 2, 0, 0), ("segment", 3, 0, 1),
    ("contributions", 4, 0, 0), ("run", 3, 1, 0), ("detect", 1, 1, 1), ("change", 11, 1, 0), ("two", 0, 2, 0),
    ("step", 0, 1, 0), ("expected", 2, 0, 0), ("power", 0, 3, 0), ("bounds", 0, 5, 0), ("flat contributions", 0, 0, 1),
])
def test_plots_draw_on_the_axes_given(name, lines, patches, images):
    figure = matplotlib.figure.Figure()
    ax = figure.subplots()
    assert RESULTS[name][0].plot(ax) is ax
    assert (len(ax.lines), len(ax.patches), len(ax.images)) == (lines, patches, images)


@pytest.mark.parametrize("name", ["test", "hac"])
def test_a_plotted_test_peaks_at_its_statistic(name):
    result = RESULTS[name][0]
    curve, threshold, location = result.plot().lines
    assert max(curve.get_ydata()) == pytest.approx(result.statistic)
    assert (threshold.get_ydata()[0], location.get_xdata()[0]) == (result.critical_value, 15)


def test_top_contributions():
    everything = RESULTS["contributions"][0]
    expected = everything.to_frame().nlargest(5, "value").reset_index(drop=True)
    pd.testing.assert_frame_equal(everything.top(5).to_frame(), expected)
    assert set(expected.direction) == {1}


def test_estimator():
    model = sklearn.base.clone(dakscan.Segmenter(n_changes=3).set_params(n_changes=1))
    with pytest.raises(ValueError, match="not fitted"):
        model.predict()
    assert model.fit_predict(X).tolist() == model.predict().tolist() == [15]
    assert model.predict(STREAM).tolist() == [35]
    with pytest.raises(ValueError, match="'penalty'"):
        model.set_params(penalty=3)


def test_errors_carry_their_facts(tmp_path):
    with pytest.raises(FileNotFoundError, match="^could not read") as missing:
        dakscan.Monitor.load(tmp_path / "absent")
    with pytest.raises(IsADirectoryError) as folder:
        dakscan.Monitor.load(tmp_path)
    assert (missing.value.errno, folder.value.errno) == (errno.ENOENT, errno.EISDIR)
    with pytest.raises(dakscan.DakError) as inexact:
        dakscan.Monitor(window=30).run(np.array([[1], [2 ** 53 + 1]]))
    with pytest.raises(dakscan.DakError) as placeless:
        dakscan.scan([1, 2])
    assert [(caught.value.row, caught.value.column) for caught in (inexact, placeless)] == [(1, None), (None, None)]
