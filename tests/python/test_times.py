"""Time is found where a table keeps it, and is never read as a measurement or in the wrong order."""

import io
import re

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import dakscan
from tables import DAYS, NOISE, SHIFTED, TIDY, doubts, pivoted, z

MONTHS = pd.date_range("2021-06-01", periods=40, freq="MS")
HOURS = pd.date_range("2024-03-30", periods=40, freq="60min", tz="Europe/Paris")
ROWS = np.arange(40)
FORMS = ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%Y/%m/%d", "%b %d, %Y", "%d %B %Y", "%d-%b-%y", "%-m/%-d/%y",
         "%a, %d %b %Y", "%Y%m%d", "%Y-%m-%d_a"]
TIMES = {
    **{form: DAYS.strftime(form).rename(None) for form in FORMS},
    **{f"months {form}": MONTHS.strftime(form) for form in ("%Y-%m", "%m/%Y", "%b %Y", "%d/%m/%Y", "%YM%m")},
    **{f"hours {form}": HOURS.strftime(form) for form in ("%Y-%m-%dT%H:%M:%S%z", "%m/%d/%Y %I:%M %p")},
    "quarters": pd.period_range("2010", periods=40, freq="Q").astype(str), "years": 1980 + ROWS,
    "years as text": (1980 + ROWS).astype(str), "zoned": HOURS, "dates": DAYS.date, "durations": DAYS - DAYS[0],
    "serial": pd.Index(45000 + ROWS, name="Date"), "categories": pd.CategoricalIndex(DAYS),
    "cftime": xr.CFTimeIndex([cftime.Datetime360Day(2000, 1 + day // 30, 1 + day % 30) for day in range(25, 65)]),
    "site and date": pd.MultiIndex.from_product([["north"], DAYS]),
    "year and month": pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month], names=["year", "month"]),
}


@pytest.mark.parametrize("name", TIMES)
def test_newest_first_is_noticed(name):
    frame = NOISE.set_axis(TIMES[name])
    assert doubts(dakscan.scan, frame) == ""
    assert re.fullmatch(r"TimeOrderWarning: [^|]*newest first[^|]*", doubts(dakscan.scan, frame[::-1]))


@pytest.mark.parametrize("name", TIMES)
def test_times_as_columns_are_noticed(name):
    assert "TransposedWarning" in doubts(dakscan.scan, NOISE.set_axis(TIMES[name]).T)


@pytest.mark.parametrize("labels", [
    ROWS[::-1], ROWS % 20, ROWS * 7 % 40, ROWS // 20, ["AML"] * 11 + ["ALL"] * 29, [f"p{k}" for k in ROWS[::-1]],
    ["total"] * 40, pd.MultiIndex.from_product([["before", "after"], range(20)]), DAYS.where(ROWS % 9 > 1),
    pd.MultiIndex.from_product([DAYS[:20], ["8:00", "20:00"]]),
])
def test_other_labels_are_left_alone(labels):
    assert doubts(dakscan.scan, NOISE.set_axis(labels)) == ""
    assert dakscan.detect(NOISE.set_axis(labels)).times == 40


@pytest.mark.parametrize("word", ["Total", "TOTAL", "Grand Total", "All", "Sum", "Mean"])
def test_a_total_is_noticed(word):
    labels = [*DAYS.strftime("%Y-%m-%d")[:-1], word]
    for frame in (NOISE.set_axis(labels), NOISE.assign(day=labels)):
        assert re.fullmatch(f"MisreadTableWarning: the last row is labelled '{word}'[^|]*", doubts(dakscan.scan, frame))
    assert "newest first" in doubts(dakscan.scan, NOISE.set_axis([*range(2020, 1981, -1), word]))


@pytest.mark.parametrize("frame, name", [
    (NOISE.assign(year=1980 + ROWS), "year"), (NOISE.reset_index(), "index"), (NOISE.assign(t=45000 - ROWS / 2), "t"),
    (NOISE.assign(**{"": ROWS}), ""), (NOISE.assign(__index_level_0__=ROWS ** 2), "__index_level_0__"),
    (NOISE.assign(Year=1980 + ROWS // 12), "Year"), (NOISE.assign(id=2 ** 60 + ROWS), "id"),
    (NOISE.assign(n=np.where(ROWS % 5, ROWS, np.nan)), "n"), (xr.DataArray(NOISE.assign(k=ROWS)), "k"),
])
def test_a_monotone_column_is_named(frame, name):
    for function in (dakscan.test, dakscan.detect, dakscan.Accumulator(nan_policy="omit").add):
        options = {} if function.__name__ == "add" else {"nan_policy": "omit"}
        assert f"MisreadTableWarning: column {name!r} rises or falls" in doubts(function, frame, **options)


def test_columns_that_are_monotone_by_chance_or_together_pass():
    short = pd.DataFrame(np.random.default_rng(0).standard_normal((7, 20_000)))
    for frame in (short, NOISE.abs().cumsum(), pd.Series(ROWS), NOISE.assign(time=NOISE.a, step=ROWS // 20)):
        assert "MisreadTable" not in doubts(dakscan.scan, frame)


@pytest.mark.parametrize("dates", [DAYS, DAYS.tz_localize("UTC"), DAYS.to_period(), DAYS.date, DAYS.astype(str),
                                   DAYS.strftime("%b %d, %Y"), pd.Categorical(DAYS.astype(str))])
def test_one_date_column_labels_the_rows(dates):
    frame = SHIFTED.copy()
    frame.insert(2, "when", dates)
    assert (z(frame), dakscan.detect(frame).labels) == (z(SHIFTED), [dates[25]])
    assert dakscan.contributions(frame).names == list("abcdef")
    assert "newest first" in doubts(dakscan.scan, frame[::-1])
    with pytest.raises(dakscan.DakError, match="that is column 'e'") as caught:
        dakscan.scan(frame.assign(e=np.nan))
    assert frame.columns[caught.value.column] == "e"
    for twice in (frame.assign(again=dates), frame.set_axis(MONTHS)):
        with pytest.raises(TypeError, match="'when'.*set_index"):
            dakscan.scan(twice)


@pytest.mark.parametrize("form", ["%d.%m.%Y", "%m/%d/%Y"])
def test_dates_with_two_readings_are_named(form):
    with pytest.raises(TypeError, match="'Datum'.*dates.*to_datetime"):
        dakscan.scan(NOISE.assign(Datum=DAYS.strftime(form)))


def test_a_stray_cell_among_dates_and_commas_between_thousands_are_named():
    with pytest.raises(TypeError, match="'day' holds 'units'.*the rest are dates"):
        dakscan.scan(NOISE.assign(day=[*DAYS.astype(str)[:-1], "units"]))
    with pytest.raises(TypeError, match="thousands=','"):
        dakscan.scan(NOISE.assign(a="1,338.23"))


@pytest.mark.parametrize("written, read, advice", [
    (";", ",", "';'"), ("\t", ",", r"'\t'"), ("|", ",", "'|'"), (" ", ",", r"r'\s+'"), (",", ";", "','"),
    (",", "\t", "','"),
])
@pytest.mark.parametrize("index_col", [None, 0])
def test_a_wrong_separator_is_named(written, read, advice, index_col):
    text = NOISE.set_axis(DAYS).to_csv(sep=written)
    with pytest.raises(dakscan.DakError, match="separator.*" + re.escape(f"sep={advice}")):
        dakscan.scan(pd.read_csv(io.StringIO(text), sep=read, index_col=index_col))


@pytest.mark.parametrize("dim", ["valid_time", "date", "Time", "when"])
def test_the_dimension_with_dates_is_the_rows(dim):
    array = xr.DataArray(SHIFTED.to_numpy().T, {"station": list("abcdef"), dim: DAYS.rename(dim)}, ("station", dim))
    aside = array.drop_vars(dim).assign_coords(datetime=(dim, DAYS.to_numpy()))
    for x in (array, array.chunk(3), aside, array.expand_dims("level")):
        assert (z(x), dakscan.scan(x).label) == (z(SHIFTED), DAYS[25])
    assert dakscan.scan(array.drop_vars(dim)).rows == (6 if dim == "when" else 40)


def test_a_dimension_that_may_be_time_is_left_where_it_is():
    opened = xr.DataArray(NOISE.to_numpy(), {"opened": ("station", DAYS[:6].to_numpy())}, ("reading", "station"))
    assert z(opened) == z(NOISE)
    assert "TransposedWarning" in doubts(dakscan.scan, xr.DataArray(np.zeros((5, 6, 40)), dims=("y", "x", "year")))


def test_two_dimensions_with_dates_are_noticed():
    array = xr.DataArray(np.zeros((4, 5, 6)), {"run": DAYS[:5].to_numpy(), "valid": DAYS[:6].to_numpy()},
                         ("member", "run", "valid"))
    assert "could each be time" in doubts(dakscan.scan, array)
    assert doubts(dakscan.scan, array.transpose("valid", ...)) == ""


@pytest.mark.parametrize("x", [
    TIDY.set_index(["sensor", "date"]), TIDY.set_index(["sensor", "date"]).value,
    TIDY.assign(sensor=np.arange(120) // 40),
    TIDY.assign(date=TIDY.date.dt.strftime("%Y-%m-%d")).set_index(["sensor", "date"]),
])
def test_time_that_restarts_is_noticed(x):
    message = doubts(dakscan.detect, x)
    assert "TimeOrderWarning: time starts again after row 40, at " in message
    assert z(pivoted(message, x)) == z(NOISE.iloc[:, :3])


@pytest.mark.filterwarnings("ignore::dakscan.DakWarning")
@pytest.mark.parametrize("x", [
    TIDY, TIDY.sort_values("date"), TIDY.set_index("date"), TIDY.astype({"sensor": "category"}),
    TIDY.astype({"date": str}), TIDY.assign(unit="mm"),
    TIDY.assign(date=np.arange(120) % 40).rename(columns={"date": "t"}),
    TIDY.assign(date=TIDY.date.dt.strftime("%m.%d.%Y")), pd.concat([TIDY, TIDY]), TIDY.assign(loaded=DAYS[0]),
])
def test_a_refused_tidy_table_comes_with_its_pivot(x):
    with pytest.raises(TypeError, match="long format") as caught:
        dakscan.detect(x)
    assert z(pivoted(caught.value, x)) == z(NOISE.iloc[:, :3])


def test_a_pivot_is_given_for_too_many_rows_and_not_for_months():
    x = pd.Series(0.0, pd.MultiIndex.from_product([DAYS, range(300)], names=["date", "sensor"]))
    with pytest.warns(dakscan.RepeatedTimesWarning), pytest.raises(dakscan.DakError, match="12000 rows") as caught:
        dakscan.scan(x)
    assert pivoted(caught.value, x).shape == (40, 300)
    assert "pivot" not in doubts(dakscan.scan, NOISE.assign(year=2000 + ROWS // 12, month=ROWS % 12))


@pytest.mark.parametrize("labels", [
    DAYS.repeat(3), DAYS.repeat(3).strftime("%d.%m.%Y"), ROWS.repeat(3), pd.MultiIndex.from_product([DAYS, range(3)]),
])
def test_replicates_are_taken_together(labels):
    within = np.random.default_rng(1).standard_normal((120, 6))
    x = pd.DataFrame(SHIFTED.to_numpy().repeat(3, axis=0) + within, labels)
    found = dakscan.detect(x)
    assert (found.locations, found.labels, found.times, found.rows_used) == ([75], [labels[75]], 40, 120)
    assert "taken together, which leaves 40" in repr(found)
    for function in (dakscan.scan, dakscan.test, dakscan.segment, dakscan.confidence_set, dakscan.contributions,
                     lambda x: dakscan.calibrate(x, method="resample"), dakscan.Monitor(window=30).run,
                     dakscan.Accumulator().add):
        assert "RepeatedTimesWarning" in doubts(function, x)
    assert "RepeatedTimesWarning" in doubts(dakscan.two_sample, x[:60], x[60:])


def test_replicates_in_a_lazy_array_and_in_changing_numbers():
    days = DAYS.repeat(np.where(ROWS < 20, 1, 4))
    array = xr.DataArray(np.random.default_rng(0).standard_normal((100, 50)), {"date": days}, ("date", "gene"))
    found = dakscan.detect(array.chunk(20))
    assert found == dakscan.detect(array) and found.locations == []
    assert "only 40 rows are used" in repr(found)
