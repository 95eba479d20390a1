import copy
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import dakscan
from support import rscript

TIMES = pd.date_range("2024-03-01", periods=160, freq="D")
FRAME = pd.DataFrame(np.random.default_rng(0).standard_normal((160, 12)), TIMES, list("abcdefghijkl"))
FRAME.iloc[100:, 7] += 20


def adaptive(**options):
    return dakscan.Monitor(arl=20_000, **options)


def last_event(steps):
    return [step.event for step in steps if step.alarm][-1]


def test_an_event_has_the_streams_labels_and_names_however_it_is_fed():
    whole, = adaptive().run(FRAME).events
    assert (whole.location, whole.label, whole.kind, whole.columns) == (100, TIMES[100], "few_columns", ["h"])
    assert whole.start_label == TIMES[whole.start - 1] and whole.size == pytest.approx(1)

    monitor = adaptive()
    monitor.run(FRAME[:101])
    for other in (pickle.loads(pickle.dumps(monitor)), copy.copy(monitor), monitor):
        assert other.run(FRAME[101:]).events == [whole]
    for rows in ((row for _, row in FRAME.iterrows()), (FRAME[i:i + 1] for i in range(160))):
        assert last_event(map(adaptive().step, rows)) == whole
    assert "(next row: 2024-06-09), few_columns in h" in repr(adaptive().run(FRAME))


def test_pixels_are_named_by_their_place_and_frames_by_their_time():
    frames = FRAME.to_numpy().reshape(160, 3, 4)
    monitor = adaptive()
    given = last_event([monitor.step(frame, label=time) for frame, time in zip(frames, TIMES)])
    assert (given.label, given.columns) == (TIMES[100], [(1, 3)])
    own = last_event(map(adaptive().step, xr.DataArray(frames, {"time": TIMES}, ["time", "y", "x"])))
    assert own.to_dict() == given.to_dict()
    assert adaptive().run(frames).events[0].label is None


def test_other_monitors_keep_labels_only_when_told():
    stream = pd.DataFrame(dakscan.simulate("cauchy_location", n=70, d=60, location=50), TIMES[:70])
    told = dakscan.Monitor(window=30)
    assert last_event([told.step(row, label=time) for time, row in stream.iterrows()]).label == TIMES[50]
    untold = last_event(map(dakscan.Monitor(window=30).step, (row for _, row in stream.iterrows())))
    assert type(untold) is dakscan.Event and untold.label is None


def test_labels_do_not_pile_up_or_outlive_a_reset():
    monitor, sizes = adaptive(), []
    for first in range(1000, 5000, 400):
        monitor.run(pd.DataFrame(np.random.default_rng(first).random((400, 2)), range(first, first + 400)))
        sizes.append(len(pickle.dumps(monitor)))
    assert len(set(sizes[1:])) == 1
    monitor.reset()
    monitor.run(FRAME[:200])
    monitor.reset()
    assert monitor.run(FRAME.to_numpy()).events[0].label is None


def test_r_resumes_what_python_saved_and_back(tmp_path):
    x = FRAME.to_numpy().copy()
    x[::9, ::2] = x[50] = np.nan
    x.tofile(tmp_path / "x")
    monitor = adaptive(nan_policy="omit")
    monitor.run(x[:102])
    monitor.save(tmp_path / "state")
    rscript("""
        library(dakscan)
        monitor <- dak_monitor_load("state")
        run <- dak_monitor_run(monitor, matrix(readBin("x", "double", 1920), 160, byrow = TRUE)[103:160, ])
        dak_monitor_save(monitor, "state")""", cwd=tmp_path)
    assert [event.columns for event in monitor.run(x[102:]).events] == [[7]]
    assert (tmp_path / "state").read_bytes() == monitor.to_bytes()


def test_only_it_needs_the_third_format():
    assert [monitor.to_bytes()[8] for monitor in (dakscan.Monitor(method="permutation"), adaptive())] == [1, 3]


@pytest.mark.parametrize("options, words", [
    ({"method": "hac"}, "'permutation', 'adaptive', not 'hac'"), ({"method": 3}, "method must be a string"),
    ({"method": "adaptive", "calibration": dakscan.calibrate(FRAME[:20].to_numpy(), method="whitened")}, "not both"),
])
def test_a_wrong_method_is_refused(options, words):
    with pytest.raises(dakscan.DakError, match=words):
        dakscan.Monitor(**options)
