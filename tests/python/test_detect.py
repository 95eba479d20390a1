"""How detect's answer is presented. The core's tests and the studies check the answer itself."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import zarr

import dakscan
import detection
from dakscan import _blocks


def walk(*shape):
    return detection.series(0, "random walk", 120, int(np.prod(shape))).reshape(120, *shape)


def test_the_printout_is_a_table_in_the_users_own_terms():
    x = pd.DataFrame(np.random.default_rng(0).standard_normal((60, 4)), range(1960, 2020), list("abcd"))
    x.loc[1990:, "c"] += 9
    x.loc[1970] += 50
    found = dakscan.detect(x)
    change, = found.changes
    assert (change.location, change.label, found.locations, found.labels) == (30, 1990, [30], [1990])
    assert repr(found).splitlines() == [
        f"DAK detection on 60 x 4: 1 change (p = {found.p_value:.2g})",
        "  after row  next row  95% interval  p        kind   size  columns",
        f"  30         1990      {1960 + change.low} to {1960 + change.high}  {change.p_value:.2g}  level  "
        f"{change.size:.2f}  c",
        "  rows are independent, so p-values are exact",
        "  outlying rows, counting from 0: 10"]
    assert found.to_frame().to_dict("records") == [change.to_dict()]


def test_no_abrupt_change_is_not_read_as_constant():
    lines = repr(dakscan.detect(walk(50))).splitlines()
    assert "no abrupt change" in lines[0] and "approximate" in lines[1] and "the rows drift" in lines[2]


def test_a_long_table_is_cut_short():
    assert "... and 5 more" in repr(dakscan.detect(walk(3), serial="dependent", n_changes=25))


def test_an_accumulator_says_what_it_left_out():
    x = detection.series(0, "AR(1) 0.6", 60, 600, [20], 1)
    found = dakscan.detect(dakscan.Accumulator().add(x))
    assert (found.locations, found.p_value) == ([20], dakscan.detect(x).p_value)
    assert "an accumulator keeps no columns" in repr(found) and "accumulator" not in repr(dakscan.detect(x))


@pytest.mark.parametrize("shape", [(5, 8), (30, 40), (42, 50)])
def test_pixels_are_named_alike_in_memory_and_in_blocks(shape, monkeypatch):
    monkeypatch.setattr(_blocks, "BLOCK_BYTES", 120 * 8 * 20)
    frames = walk(*shape)
    frames[70:, 3:5] += 30
    frames[np.random.default_rng(0).random(frames.shape) < 0.02] = np.nan
    found = dakscan.detect(frames, nan_policy="omit")
    assert found.locations == [70] and all(line in (3, 4) for line, _ in found.changes[0].columns)
    for store in (zarr.array(frames), da.from_array(frames, chunks=(50, 2, 3))):
        assert dakscan.detect(store, nan_policy="omit") == found


@pytest.mark.parametrize("d", [60, 2200])
def test_every_kind_is_described_alike_in_memory_and_in_blocks(d, monkeypatch):
    monkeypatch.setattr(_blocks, "BLOCK_BYTES", 120 * 8 * 25)
    rng = np.random.default_rng(0)
    x = rng.standard_normal((120, d))
    x[90:] = 0.6 * x[90:] + 0.8 * rng.choice([-1, 1], (30, 1))
    x[30:] *= 3
    x[60:, d - 7] += 40
    found = dakscan.detect(x, alpha=0.01)
    assert [(change.location, change.kind) for change in found.changes] == [
        (30, "spread"), (60, "few_columns"), (90, "dependence")]
    assert found.changes[1].columns == [d - 7] and len(found.changes[2].columns) == 5
    for store in (zarr.array(x), da.from_array(x, chunks=(50, 45))):
        assert dakscan.detect(store, alpha=0.01) == found


def test_a_few_drifting_columns_hide_no_step_in_the_others():
    x = np.random.default_rng(0).standard_normal((120, 12))
    x[:, :3] = x[:, :3].cumsum(0)
    x[50:, 6:9] += 2
    change, = dakscan.detect(x).changes
    assert change.low <= 50 <= change.high and set(change.columns) == {6, 7, 8}


def test_the_answer_depends_on_ranks_alone():
    x = detection.series(0, "season", 120, 20, [43], 1.5)
    found, other = dakscan.detect(x), dakscan.detect(np.exp(x / 4), threads=2)
    assert found.locations == [43] and found.changes == other.changes
