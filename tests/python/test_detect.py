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
    (change,), effects = found.changes, found.effects()
    assert (change.location, change.label, found.locations, found.labels) == (30, 1990, [30], [1990])
    assert repr(found).splitlines() == [
        f"DAK detection on 60 x 4: 1 change (p = {found.p_value:.2g})",
        "  after row  next row  95% interval  p        kind   effect on the first column  columns",
        f"  30         1990      {1960 + change.low} to {1960 + change.high}  {change.p_value:.2g}  level  "
        f"rose from {effects.before[0]:.2f} to {effects.after[0]:.2f}      c",
        "  rows are independent, and p-values are bounds or approximations",
        "  outlying rows, counting from 0: 10"]
    assert found.to_frame().to_dict("records") == [change.to_dict()]


def test_no_abrupt_change_is_not_read_as_constant():
    lines = repr(dakscan.detect(walk(50))).splitlines()
    assert "no abrupt change" in lines[0] and "approximate" in lines[1]
    assert "independent rows would give" in lines[2] and "the rows drift" in lines[3]


def test_a_long_table_is_cut_short():
    assert "... and 5 more" in repr(dakscan.detect(walk(3), serial="dependent", n_changes=25))


def test_an_accumulator_says_what_it_left_out():
    x = detection.series(0, "AR(1) 0.6", 60, 600, [20], 1)
    found = dakscan.detect(dakscan.Accumulator().add(x))
    assert found.locations == dakscan.detect(x).locations == [20] and found.p_value < 1e-10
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


def test_the_answer_does_not_depend_on_units_or_signs():
    x = detection.series(0, "season", 120, 20, [43], 1.5)
    found, other = dakscan.detect(x), dakscan.detect(x * -2.0 ** np.arange(20), threads=2)
    assert found.locations == other.locations == [43] and found.changes[0].columns == other.changes[0].columns
    assert found.p_value == pytest.approx(other.p_value, rel=1e-3, abs=0)


def weekly(days):
    rng = np.random.default_rng(0)
    return pd.Series(rng.standard_normal(len(days)) + 6 * (days.dayofweek >= 5), days)


def test_a_hole_in_the_dates_is_a_gap_and_the_week_is_a_season():
    days = pd.date_range("2024-01-01", periods=240).delete(range(100, 131))
    found = dakscan.detect(weekly(days))
    assert (found.locations, found.periods) == ([], [7]) and "seasons of 7 rows" in repr(found)
    table = pd.DataFrame({"sales": weekly(days).to_numpy(), "day": days})
    for other in (dakscan.detect(table, time="day"), dakscan.detect(table["sales"].to_numpy(), time=days)):
        assert other.p_value == found.p_value


def test_a_season_may_be_given_or_ruled_out():
    x = weekly(pd.date_range("2024-01-01", periods=140))
    assert dakscan.detect(x, period=7).periods == [7] and dakscan.detect(x, period=None).periods == []
    with pytest.raises(dakscan.DakError, match="period"):
        dakscan.detect(x, period=0.5)


def test_known_dates_are_tested_and_no_others_are_reported():
    x = weekly(pd.date_range("2024-01-01", periods=200))
    x["2024-03-01":] += 1.5
    x["2024-06-20":] += 20
    moved, still = dakscan.detect(x, at=["2024-03-01", "2024-05-01"]).changes
    assert (moved.location, still.location) == (60, 121) and moved.p_value < 0.001 < still.p_value
    with pytest.raises(dakscan.DakError, match="2025-01-01"):
        dakscan.detect(x, at="2025-01-01")


def test_missing_values_are_omitted_unless_refused():
    x = np.random.default_rng(0).standard_normal(100) + 9 * (np.arange(100) >= 60)
    x[::7] = np.nan
    assert dakscan.detect(x).locations == [60]
    with pytest.raises(dakscan.DakError, match="missing"):
        dakscan.detect(x, nan_policy="raise")


def test_a_ramp_has_a_duration():
    x = np.random.default_rng(0).standard_normal(200) + 3 * np.clip(np.arange(200) - 79, 0, 12)
    change, = dakscan.detect(x).changes
    assert change.kind == "ramp" and abs(change.location - 80) <= 1 and abs(change.duration - 12) <= 2


def test_the_papers_methods_say_when_the_model_answers():
    x = walk(20)
    for result in (dakscan.test(x), dakscan.segment(x), dakscan.two_sample(x[:60], x[60:])):
        assert result.serial == "dependent" and "dependent" in repr(result)
    assert dakscan.Segmenter().fit_predict(x).size == 0
    with pytest.warns(dakscan.AutocorrelationWarning):
        cut = dakscan.segment(x, serial="independent")
    assert cut.serial == "independent" and len(cut.locations) > 3 and dakscan.detect(x).alternative
