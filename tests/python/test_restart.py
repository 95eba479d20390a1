"""A scheduled job loads a monitor, feeds it whatever it has, and saves it."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import dakscan
from support import FIXTURES, rscript

HOURS = pd.date_range("2024-03-29", periods=160, freq="60min")
FRAME = pd.DataFrame(50 + np.random.default_rng(0).standard_normal((160, 3)), HOURS, ["flow", "température", "load"])
FRAME.iloc[100:, 1] += 20

FORMS = {
    "an index": lambda frame: frame,
    "a time zone": lambda frame: frame.tz_localize("UTC").tz_convert("Europe/Berlin"),
    "a column": lambda frame: frame.rename_axis("when").reset_index(),
    "text": lambda frame: frame.set_axis(frame.index.astype(str)),
    "periods": lambda frame: frame.to_period("60min"),
    "named numbers": lambda frame: frame.set_axis(pd.Index((frame.index - HOURS[0]).total_seconds(), name="time")),
    "dicts": lambda frame: frame.rename_axis("when").reset_index().to_dict("records"),
}


def quiet(**options):
    return dakscan.Monitor(**options or {"arl": 20_000})


def reloaded(monitor):
    return dakscan.Monitor.from_bytes(monitor.to_bytes())


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("options", [{}, {"window": 20, "arl": 100}], ids=["adaptive", "window"])
def test_a_job_takes_each_row_once(form, options):
    whole, monitor, runs = quiet(**options).run(form(FRAME)), quiet(**options), []
    for rows in (FRAME[:60], FRAME[10:50], FRAME[40:101].iloc[::-1, ::-1], FRAME[100:101], FRAME[:0], FRAME):
        monitor = reloaded(monitor)
        runs += [monitor.run(form(rows))] if len(form(rows)) or isinstance(form(rows), pd.DataFrame) else []
    assert [run.skipped for run in runs if run.skipped] == [40, 20, 1, 101] and monitor.skipped == 162
    np.testing.assert_array_equal(np.concatenate([run.statistic for run in runs]), whole.statistic)
    assert 100 in [event.location for event in runs[-1].events]
    assert "skipped 101" in repr(runs[-1]) and runs[-1].labels == whole.labels[101:]


@pytest.mark.parametrize("name, last", [
    ("an index", HOURS[100]), ("text", HOURS[100]), ("a time zone", HOURS[100].tz_localize("UTC")),
    ("named numbers", 360_000)])
def test_a_loaded_monitor_knows_its_times(name, last):
    monitor = quiet()
    assert monitor.last_time is None
    monitor.run(FORMS[name](FRAME[:101]))
    monitor = reloaded(monitor)
    assert monitor.last_time == last
    event, = monitor.run(FORMS[name](FRAME[101:])).events
    assert event.label == FORMS[name](FRAME).index[100] and event.columns == ["température"]


def test_row_numbers_are_no_times_unless_they_are_called_so():
    monitor, numbered = quiet(), FRAME[:20].reset_index(drop=True).set_axis(range(2000, 2020))
    assert [monitor.run(numbered).skipped for _ in range(2)] == [0, 0]
    assert [monitor.run(numbered.assign(n=range(20)), time="n").skipped for _ in range(2)] == [0, 20]
    assert [monitor.step([1, 2, 3], time=time).skipped for time in (5, 20)] == [True, False]
    with pytest.raises(dakscan.DakError, match="times are dates, and the monitor's earlier ones are plain numbers"):
        monitor.step([1, 2, 3], label=datetime.date(2024, 1, 1))


def test_a_missing_column_is_a_gap_and_an_unknown_one_is_refused():
    monitor, gappy = quiet(), quiet()
    monitor.run(FRAME[:60])
    monitor = reloaded(monitor)
    with pytest.raises(dakscan.DakError, match="no column 'Flow'"):
        monitor.run(FRAME[60:].rename(columns={"flow": "Flow"}))
    monitor.run(FRAME[60:80].drop(columns="flow"))
    gappy.run(FRAME[:80].assign(flow=FRAME.flow[:60]))
    assert monitor.to_bytes() == gappy.to_bytes()


def test_r_goes_on_with_the_names_levels_and_times(tmp_path):
    grades = pd.Categorical.from_codes(np.arange(160) ** 2 // 7 % 3, ["low", "mid", "high"], ordered=True)
    frame, monitor = FRAME.round(3).assign(grade=grades).tz_localize("UTC"), quiet()
    monitor.run(frame[:60])
    monitor.save(tmp_path / "state")
    frame[50:].iloc[:, ::-1].to_csv(tmp_path / "rows.csv", index_label="when")
    printed = rscript("""library(dakscan); monitor <- dak_monitor_load("state")
        rows <- read.csv("rows.csv", check.names = FALSE, encoding = "UTF-8")
        rows$when <- as.POSIXct(rows$when, "UTC")
        print(dak_monitor_run(monitor, rows)); dak_monitor_save(monitor, "state")""", cwd=tmp_path)
    assert "skipped 10" in printed and "after row 100" in printed
    assert monitor.run(frame[50:]).skipped == 10 and (tmp_path / "state").read_bytes() == monitor.to_bytes()


def test_an_old_pickle_hands_its_names_to_the_file():
    stored = pickle.loads((FIXTURES / "format_2/results.pickle").read_bytes())
    for monitor in (stored["monitor"], stored["adaptive monitor"], dakscan.Monitor(stored["calibration"])):
        with pytest.raises(dakscan.DakError, match="no column 'other'"):
            reloaded(monitor).step({"sensor3": 1, "other": 2})


def test_a_run_is_a_table_of_events_and_a_picture_of_the_data():
    run = quiet().run(FRAME)
    table, (event,) = run.events_frame(), run.events
    assert table.loc[0, "label"] == HOURS[100] and table.loc[0, "percent"] == pytest.approx(40, abs=2)
    assert list(quiet().run(FRAME[:50]).events_frame()) == list(table)
    assert list(run.to_frame().label) == list(HOURS) and "température rose from 50.0 to " in repr(run)
    assert event.effects().to_frame().loc[0, "difference"] == pytest.approx(20, abs=1)
    assert len(run.plot(Figure().subplots()).lines[0].get_ydata()) == 160
    np.testing.assert_array_equal(event.plot(Figure().subplots()).lines[0].get_ydata(), FRAME.iloc[40:112, 1])
