"""Series that are too long for the pair matrix."""

import pickle

import h5py
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import dakscan
from dakscan import _blocks

ROWS = 12_000


def stepped(columns, rows=ROWS, every=4000):
    return np.random.default_rng(0).standard_normal((rows, columns)) + 3 * (np.arange(rows)[:, None] // every % 2)


def test_a_long_series_is_labelled_printed_and_drawn():
    times = pd.date_range("2020-01-01", periods=ROWS, freq="min")
    found = dakscan.detect(pd.DataFrame(stepped(12), times).add_prefix("sensor "))
    assert found.labels == [times[4000], times[8000]] and not found.exact
    assert "independent, and p-values are bounds or approximations" in str(found)
    assert found.distances.shape == (512, 512) and found.distances[0, 256] > found.distances[0, 511]
    for result in (found, found.changes[0]):
        assert result.plot(Figure().subplots()).has_data()


@pytest.mark.parametrize("convert", [np.asfortranarray, lambda x: 4 * x, lambda x: np.repeat(x, 2, 1)[:, ::2]])
def test_layout_and_scale_do_not_matter(convert):
    x = stepped(3)
    assert dakscan.detect(convert(x), threads=2).changes == dakscan.detect(x, threads=1).changes


def test_changes_share_the_columns_that_they_keep():
    x = stepped(5, every=200)
    found = dakscan.detect(x, period=None)
    assert len(found.changes) == 59 and len(pickle.dumps(found)) < 2 * x.nbytes + found.distances.nbytes


def test_replicates_may_be_many():
    x = pd.DataFrame(stepped(2, 90_000, every=45_000), pd.Index(np.arange(90_000) // 3, name="time"))
    found = dakscan.detect(x)
    assert found.locations == [45_000] and found.times == 30_000


@pytest.mark.parametrize("rows", [3000, ROWS])
def test_a_file_gives_what_memory_does(tmp_path, monkeypatch, rows):
    monkeypatch.setattr(_blocks, "BLOCK_BYTES", 8 * rows * 3)
    x = stepped(9, rows, every=rows // 2)
    with h5py.File(tmp_path / "x.h5", "w") as file:
        stored = file.create_dataset("x", data=x)
        assert dakscan.detect(stored) == dakscan.detect(x)


def test_refusals_say_where_to_go(tmp_path):
    for function in (dakscan.scan, dakscan.test, dakscan.segment, dakscan.confidence_set, dakscan.contributions):
        with pytest.raises(dakscan.DakError, match="for a long series use detect"):
            function(stepped(1))
    with h5py.File(tmp_path / "x.h5", "w") as file:
        with pytest.raises(dakscan.DakError, match="the limit is 10000000.*use the monitor"):
            dakscan.detect(file.create_dataset("x", (10 ** 10, 100), "f8"))


def test_a_large_reference():
    assert dakscan.two_sample(stepped(3, 100_000, 100_000), stepped(3, 200) + 0.5).reject
