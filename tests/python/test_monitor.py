import copy
import errno
import os
import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest

import dakscan
from support import rscript

STREAM = dakscan.simulate("cauchy_location", n=90, d=60, location=50)
REFERENCE = dakscan.simulate("cauchy_location", n=100, d=60, location=100, seed=1)


@pytest.fixture(params=["permutation", "resample"])
def monitor(request):
    return (dakscan.Monitor(window=30, nan_policy="raise") if request.param == "permutation"
            else dakscan.Monitor(dakscan.calibrate(REFERENCE, nan_policy="raise")))


def test_copies_continue_bit_for_bit(monitor, tmp_path):
    monitor.run(STREAM[:57])
    monitor.save(tmp_path / "état")
    copies = [pickle.loads(pickle.dumps(monitor)), copy.deepcopy(monitor), copy.copy(monitor),
              dakscan.Monitor.load(tmp_path / "état")]
    expected = monitor.run(STREAM[57:])
    assert expected.events[0].start < 57
    assert [other.run(STREAM[57:]) for other in copies] == [expected] * 4


def test_a_monitor_of_images_resumes_in_r(monitor, tmp_path):
    frames = STREAM.reshape(90, 6, 10)
    monitor.run(frames[:40])
    monitor.save(tmp_path / "state")
    frames[40:].T.copy().tofile(tmp_path / "frames")
    rscript("""library(dakscan); frames <- array(readBin("frames", "double", 3000), c(50, 6, 10))
        monitor <- dak_monitor_load("state"); dak_monitor_run(monitor, frames[1:49, , ])
        dak_monitor_step(monitor, frames[50, , ]); dak_monitor_save(monitor, "state")""", cwd=tmp_path)
    monitor.run(frames[40:])
    assert (tmp_path / "state").read_bytes() == monitor.to_bytes()


def test_calibrations_are_stored(tmp_path):
    calibration = dakscan.calibrate(REFERENCE, alpha=0.01)
    calibration.save(tmp_path / "file")
    for other in (pickle.loads(pickle.dumps(calibration)), dakscan.Calibration.load(tmp_path / "file")):
        assert (other.window, other.arl, other.threshold) == (20, 100, calibration.threshold)


def test_a_rule_is_overruled_aloud_only_if_it_was_named():
    rules = {"ties": "strict", "nan_policy": "omit"}
    gappy = np.where(np.arange(6000).reshape(100, 60) % 7, REFERENCE, np.nan)
    sums, calibration = dakscan.Accumulator(**rules).add(STREAM), dakscan.calibrate(gappy, arl=30, **rules)
    calls = [partial(method, sums) for method in (dakscan.scan, dakscan.test, dakscan.segment, dakscan.confidence_set)]
    calls += [partial(dakscan.Monitor, calibration),
              lambda **given: copy.deepcopy(dakscan.Segmenter(**given)).fit(sums)]
    for call in calls:
        call()
        call(**rules)
        for named in ({"ties": "midrank"}, {"nan_policy": "raise"}):
            with pytest.warns(dakscan.IgnoredOptionWarning, match=next(iter(named))):
                call(**named)


def test_refused_rows_change_nothing(monitor):
    monitor.run(STREAM[:35].reshape(35, 6, 10))
    before = monitor.to_bytes()
    for row, words in [(STREAM[:3], "batch of 3"), (pd.DataFrame(STREAM[:2]), "batch of 2"),
                       (STREAM[0, 1:], "length 59"),
                       (STREAM[0].reshape(10, 6), r"shape \(10, 6\)"), ([np.nan] * 60, "missing"), ([], "no columns"),
                       (np.ma.array(STREAM[0], mask=np.arange(60) == 4), "column 5"), (["1"] * 60, "not a real number"),
                       ([2 ** 53 + 1] * 60, r"2\^53"), ([2 ** 53 + 1] + [0.5] * 59, "exactly")]:
        with pytest.raises(ValueError, match=words):
            monitor.step(row)
    assert monitor.to_bytes() == before


def test_rows_of_any_form_and_reordered_columns():
    frame = pd.DataFrame(STREAM).add_prefix("sensor")
    monitor, expected = dakscan.Monitor(window=30), dakscan.Monitor(window=30).run(STREAM)
    forms = [lambda k: frame.iloc[k], lambda k: frame.iloc[k:k + 1, ::-1], lambda k: STREAM[k].tolist(),
             lambda k: STREAM[k].reshape(6, 10), lambda k: STREAM[k:k + 1]]
    steps = [monitor.step(forms[k % 5](k)) for k in range(90)]
    np.testing.assert_array_equal([step.statistic for step in steps], expected.statistic)
    assert [step.event for step in steps if step.alarm][-1] == expected.events[-1]
    with pytest.raises(ValueError, match="no column 'sensor0 '"):
        monitor.step(frame.iloc[0].add_suffix(" "))
    monitor.reset()
    assert monitor.step([1, 2]).time == 1


def test_files(tmp_path):
    monitor = dakscan.Monitor(window=30)
    with pytest.raises(FileNotFoundError, match="absent"):
        dakscan.Monitor.load(tmp_path / "absent")
    os.mkfifo(tmp_path / "pipe")
    for action in (monitor.save, dakscan.Monitor.load):
        for path in (tmp_path, tmp_path / "pipe", tmp_path / "no" / "folder"):
            with pytest.raises(OSError, match="could not"):
                action(path)

    (tmp_path / "real").write_text("not a monitor")
    with pytest.raises(ValueError, match="not a saved Dak"):
        dakscan.Monitor.load(tmp_path / "real")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to("real")
    monitor.save(tmp_path / "link")
    assert (tmp_path / "real").read_bytes() == monitor.to_bytes()
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir(tmp_path)) == ["link", "pipe", "real"]


def test_a_link_to_no_file_is_followed(tmp_path):
    (tmp_path / "folder").mkdir()
    for link, target in (("first", "folder/second"), ("folder/second", "../real"), ("loop", "loop")):
        (tmp_path / link).symlink_to(target)
    monitor = dakscan.Monitor(window=30)
    monitor.save(tmp_path / "first")
    assert (tmp_path / "first").is_symlink() and (tmp_path / "real").read_bytes() == monitor.to_bytes()
    for path, number in (("loop", errno.ELOOP), ("no/folder", errno.ENOENT), ("folder", errno.EISDIR)):
        with pytest.raises(OSError) as caught:
            monitor.save(tmp_path / path)
        assert caught.value.errno == number


def test_closed_and_wrong_objects():
    monitor = dakscan.Monitor(window=30)
    monitor.close()
    with pytest.raises(ValueError, match="closed"):
        monitor.step([1])
    with pytest.raises(TypeError, match="calibrate"):
        dakscan.Monitor(REFERENCE)
