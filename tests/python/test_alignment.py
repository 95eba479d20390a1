"""Categories, rows and pixels are matched by their labels, or refused."""

import collections
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import dakscan
from tables import DAYS, NOISE, SHIFTED, doubts, z

CODES = np.random.default_rng(0).integers(0, 3, (100, 12))
FRAMES = xr.DataArray(np.random.default_rng(0).standard_normal((40, 5, 5)),
                      {"time": DAYS.to_numpy(), "y": np.arange(5) / 10, "x": np.arange(5) / 10})


def graded(codes, levels):
    columns = [pd.Categorical.from_codes(column, list(levels), ordered=True) for column in codes.T]
    return pd.DataFrame(dict(enumerate(columns))).add_prefix("q")


@pytest.mark.parametrize("first, second, numbers", [
    ("ab", "bc", [1, 2]), ("bc", "ab", [-1, 0]), ("ac", "abc", [0, 0.5]), ("ab", "xyab", [-2, -1]),
    ([10, 20], [15, 30], [0.5, 2]), ([20, 10], [10, 5], [1, 2]),
])
def test_levels_are_aligned_by_label(first, second, numbers):
    x, y = CODES[:40] % 2, CODES[40:] % 2
    assert dakscan.two_sample(graded(x, first), graded(y, second)) == dakscan.two_sample(x, np.array(numbers)[y])
    monitor, plain = dakscan.Monitor(window=30), dakscan.Monitor(window=30)
    assert monitor.run(graded(x, first)) == plain.run(x)
    resumed = pickle.loads(pickle.dumps(monitor))
    np.testing.assert_array_equal(resumed.run(graded(y, second)).statistic, plain.run(np.array(numbers)[y]).statistic)


@pytest.mark.parametrize("first, second", [("ab", "cd"), ("ab", "ba"), ("ab", "ac"), ([1, 2], [2, 1]), ("ab", [1, 2])])
def test_levels_that_cannot_be_aligned_are_refused(first, second):
    x, y, monitor = graded(CODES % 2, first), graded(CODES % 2, second), dakscan.Monitor(window=30)
    monitor.run(x)
    before = monitor.to_bytes()
    for call in (lambda: dakscan.two_sample(x, y), lambda: monitor.run(y), lambda: monitor.step(y[:1])):
        with pytest.raises(dakscan.DakError, match="'q0'.*cannot be aligned"):
            call()
    assert monitor.to_bytes() == before


def test_categories_beside_plain_numbers_are_refused():
    words, numbers = graded(CODES, "abc"), pd.DataFrame(CODES).add_prefix("q")
    for x, y in ((words, numbers), (numbers, words)):
        with pytest.raises(dakscan.DakError, match="'q0'.*same ordered categories"):
            dakscan.two_sample(x, y)
    assert dakscan.two_sample(words, CODES) == dakscan.two_sample(CODES, CODES)


@pytest.mark.parametrize("levels", [[10, 20, 30], [3, 1, 2], ["low", "mid", "high"]])
@pytest.mark.parametrize("method", ["permutation", "adaptive"])
def test_rows_step_as_their_frame_runs(levels, method):
    frame = graded(CODES, levels).assign(size=np.random.default_rng(1).random(100))
    expected = dakscan.Monitor(method=method).run(frame).statistic[50:]
    forms = [lambda k: frame.iloc[k], lambda k: frame[k:k + 1], lambda k: frame.iloc[k].to_dict(),
             lambda k: frame.iloc[k].tolist(), lambda k: frame.to_numpy()[k]]
    monitor = dakscan.Monitor(method=method)
    monitor.run(frame[:50])
    np.testing.assert_array_equal([monitor.step(forms[k % 5](k)).statistic for k in range(50, 100)], expected)
    with pytest.raises(dakscan.DakError, match="'q3' holds 'huge'"):
        monitor.step(frame.iloc[0].to_dict() | {"q3": "huge"})


def test_a_calibration_and_a_file_hand_on_their_levels():
    frame = graded(CODES, "abc")
    calibration = dakscan.calibrate(frame, arl=30)
    monitor, plain = dakscan.Monitor(dakscan.Calibration.from_bytes(calibration.to_bytes())), dakscan.Monitor(window=30)
    assert monitor.step(frame.iloc[0].to_dict()).time == 1
    loaded = dakscan.Monitor.from_bytes(monitor.to_bytes())
    np.testing.assert_array_equal(loaded.run(frame.astype(str).iloc[:, ::-1]).statistic, monitor.run(CODES).statistic)
    plain.run(CODES)
    assert "levels of the earlier rows are not known" in doubts(plain.run, frame)


@pytest.mark.filterwarnings("ignore:.*levels of the earlier rows are not known")
@pytest.mark.parametrize("held", [CODES, 10 * CODES + 10], ids=["codes, as the first release had them", "labels"])
def test_a_stored_monitor_goes_on_with_the_numbers_that_it_holds(held):
    monitor, frame = dakscan.Monitor(window=30), graded(CODES, [10, 20, 30])
    monitor.run(held[:20])
    loaded = dakscan.Monitor.from_bytes(monitor.to_bytes())
    loaded.run(frame[20:90])
    loaded.step(frame.iloc[90].to_dict())
    monitor.run(held[20:91])
    # Both end with the window and a checksum.
    assert loaded.to_bytes()[-8 * 30 * 12 - 4:-4] == monitor.to_bytes()[-8 * 30 * 12 - 4:-4]


def test_a_dict_is_a_row_in_any_order():
    rows = SHIFTED.assign(day=DAYS).to_dict("records")
    mixed = [dict(reversed(row.items())) if k % 2 else row for k, row in enumerate(rows)]
    monitor = dakscan.Monitor(window=14, nan_policy="raise")
    expected = dakscan.Monitor(window=14).run(SHIFTED.set_axis(list(DAYS.to_numpy())))
    assert [step.event for step in map(monitor.step, mixed) if step.alarm][-1] == expected.events[-1]
    assert dakscan.Monitor(window=14).run(mixed) == expected
    for row, words in [({"a": 1}, "column 'b' is missing"), (rows[0] | {"g": 1}, "column 'g'"),
                       (rows[0] | {"c": None}, "missing.*'c'")]:
        with pytest.raises(dakscan.DakError, match=words):
            monitor.step(row)
    with pytest.raises(dakscan.DakError, match="row 3 cannot be aligned"):
        dakscan.scan([*rows[:2], {"a": 1}])


@pytest.mark.parametrize("kind", [list, tuple, collections.deque])
def test_listed_rows_are_aligned(kind):
    series = kind(row[::-1] if day > DAYS[19] else row for day, row in NOISE.set_axis(DAYS).iterrows())
    assert dakscan.contributions(series) == dakscan.contributions(NOISE.set_axis(DAYS))
    frames = kind(frame.T[::-1] if k >= 20 else frame for k, frame in enumerate(FRAMES))
    assert z(frames) == z(FRAMES)


def test_listed_rows_with_other_labels_go_by_place():
    assert z([row.add_prefix(str(k)) for k, row in NOISE.iterrows()]) == z(NOISE)
    assert "only some of their labels" in doubts(dakscan.scan, [NOISE.a[k:k + 6] for k in range(20)])


@pytest.mark.parametrize("turn, words", [
    (lambda x: x.isel(y=slice(None, None, -1)), "coordinate 'y'"), (lambda x: x.transpose(..., "x", "y"), "dimensions"),
    (lambda x: x.roll(x=2, roll_coords=True), "coordinate 'x'"),
])
def test_turned_frames_are_refused(turn, words):
    monitor, calibrated = dakscan.Monitor(window=30), dakscan.Monitor(dakscan.calibrate(FRAMES[:12], method="whitened"))
    monitor.step(FRAMES[0])
    for call in (lambda: monitor.step(turn(FRAMES[1])), lambda: monitor.run(turn(FRAMES)),
                 lambda: calibrated.step(turn(FRAMES[1:2])), lambda: dakscan.two_sample(FRAMES, turn(FRAMES))):
        with pytest.raises(dakscan.DakError, match=words):
            call()
    assert monitor.step(FRAMES[1].assign_coords(y=FRAMES.y.astype("f4"))).time == 2
    assert "coordinate 'x'" in doubts(monitor.step, FRAMES[2].assign_coords(x=FRAMES.x + 7))


@pytest.mark.parametrize("labels", [DAYS, range(40), [f"p{k}" for k in range(40)]])
@pytest.mark.filterwarnings("ignore::dakscan.TimeOrderWarning")
def test_a_block_with_its_rows_in_another_order_is_refused(labels):
    frame = NOISE.set_axis(labels)
    sums = pickle.loads(pickle.dumps(dakscan.Accumulator().add(NOISE.to_numpy()).add(frame)))
    for call in (lambda: sums.add(frame[::-1]), lambda: sums.merge(dakscan.Accumulator().add(frame[::-1]))):
        with pytest.raises(dakscan.DakError, match="row 1 of the new columns.*same order"):
            call()
    assert sums.add(frame).add(NOISE).columns == 24


def test_a_block_of_other_rows_is_noticed():
    sums = dakscan.Accumulator().add(NOISE.set_axis(DAYS))
    with pytest.raises(dakscan.DakError, match="labelled 2024-03-02"):
        sums.add(NOISE.set_axis(DAYS.shift(1)))
    assert "MisreadTableWarning" in doubts(sums.add, NOISE.set_axis(DAYS.shift(400)))
