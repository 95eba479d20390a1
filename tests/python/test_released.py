"""What users stored with each release opens whole. tests/fixtures has the files, and the script that wrote them."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import dakscan
from support import FIXTURES, FORMAT_1, rscript

DAYS = pd.date_range("2024-01-01", periods=90)
STREAM = pd.DataFrame(dakscan.simulate("gaussian_location", n=90, d=12, location=90), DAYS).add_prefix("sensor")
STREAM.iloc[60:] += 3
TABLE = STREAM[45:75]
GAPPY = TABLE.mask((np.arange(30)[:, None] > 9) & (np.add.outer(np.arange(30), np.arange(12)) % 3 == 0))

RELEASES = sorted(folder.name for folder in FIXTURES.glob("format_*"))
FIELDS = {release: json.loads((FIXTURES / release / "results.json").read_text()) for release in RELEASES}

each_object = pytest.mark.parametrize("release, name", [(key, name) for key in RELEASES for name in FIELDS[key]])


def unpickled(release):
    return pickle.loads((FIXTURES / release / "results.pickle").read_bytes())


def assert_has(item, released):
    """A later release may add fields."""
    if isinstance(released, dict):
        for name, value in released.items():
            assert_has(getattr(item, name), value)
    elif isinstance(released, list):
        assert len(item) == len(released)
        for pair in zip(item, released):
            assert_has(*pair)
    else:
        np.testing.assert_equal(str(item) if isinstance(released, str) else item, released)


@each_object
def test_a_released_pickle_keeps_every_field(release, name):
    item = unpickled(release)[name]
    assert_has(item, FIELDS[release][name])
    assert_has(pickle.loads(pickle.dumps(item)), FIELDS[release][name])


@each_object
def test_a_released_pickle_prints_and_draws(release, name):
    item = unpickled(release)[name]
    assert repr(item) and " at 0x" not in repr(item)
    if hasattr(item, "to_frame"):
        assert item.to_frame().size and item.to_dict() and "<table" in item._repr_html_()
    if hasattr(item, "plot"):
        figure = Figure()
        item.plot(figure.subplots())
        assert any(axes.has_data() for axes in figure.axes)


@pytest.mark.parametrize("release", RELEASES)
def test_released_objects_go_on(release):
    stored = unpickled(release)
    event, = stored["monitor"].run(STREAM[67:]).events
    assert (event.start, event.location) == (65, 60)
    with pytest.raises(ValueError, match="no column 'sensor0 '"):
        stored["monitor"].step(STREAM.iloc[0].add_suffix(" "))
    assert dakscan.Monitor(stored["calibration"]).run(STREAM[50:]).alarm.any()
    np.testing.assert_array_equal(dakscan.scan(stored["accumulator"]).z, dakscan.scan(TABLE).z)
    assert list(stored["segmenter"].fit(STREAM[40:]).locations_) == [20]


def test_a_released_adaptive_monitor_finishes_its_event():
    pickled = unpickled("format_2")["adaptive monitor"]
    event, = pickled.run(STREAM[63:]).events
    assert (event.start, event.location, event.kind, event.label) == (62, 60, "level", DAYS[60]) and event.end > 63
    loaded, = dakscan.Monitor.load(FIXTURES / "format_2/mid_event.dak").run(STREAM[63:]).events
    assert (loaded.start, loaded.end, loaded.location, loaded.statistic) == (62, event.end, 60, event.statistic)


def test_a_released_accumulator_keeps_its_gaps():
    expected = dakscan.Accumulator(nan_policy="omit").add(GAPPY).to_bytes()
    assert dakscan.Accumulator.load(FIXTURES / "format_2/gaps.dak").to_bytes() == expected
    assert unpickled("format_2")["accumulator with gaps"].to_bytes() == expected


def test_a_monitor_of_format_1_has_the_same_bytes_in_a_pickle_and_in_rds():
    saved = (FORMAT_1 / "monitor.dak").read_bytes()
    assert pickle.loads((FORMAT_1 / "monitor.pickle").read_bytes()).to_bytes() == saved
    assert rscript('cat(dakscan::dak_monitor_to_bytes(readRDS("monitor.rds")), sep = "")', cwd=FORMAT_1) == saved.hex()
