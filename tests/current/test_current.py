"""What only current libraries have: pyarrow, polars, Zarr 3 and scikit-learn's tags. `make test-current` runs it."""

import decimal
import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
import zarr
from matplotlib.figure import Figure
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import dakscan
from tables import DAYS, NOISE, SHIFTED, TIDY, doubts, pivoted, z

DATED = SHIFTED.set_axis(DAYS)
FORMS = {
    "pyarrow": lambda frame: pa.Table.from_pandas(frame, preserve_index=False),
    "batch": lambda frame: pa.RecordBatch.from_pandas(frame, preserve_index=False),
    "polars": pl.from_pandas, "lazy": lambda frame: pl.from_pandas(frame).lazy(),
    "pandas on pyarrow": lambda frame: pa.Table.from_pandas(frame).to_pandas(types_mapper=pd.ArrowDtype),
}
each_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


@each_form
@pytest.mark.parametrize("dates", [DAYS, DAYS.date, DAYS.tz_localize("Asia/Tokyo"), DAYS.astype(str)])
def test_names_and_dates_are_read_from_the_schema(form, dates):
    frame = SHIFTED.assign(day=dates)
    found = dakscan.detect(form(frame))
    assert (found.labels, found.top_columns) == ([dates[25]], dakscan.detect(SHIFTED).top_columns)
    assert found.plot(Figure().subplots()).lines and "2024-03-26 " in repr(found)
    assert "newest first" in doubts(dakscan.scan, form(frame[::-1]))


@each_form
def test_every_type_of_column_keeps_its_order_and_its_gaps(form):
    ranks = SHIFTED.rank().astype(int).astype("Int64").mask(NOISE > 1.5)
    frame = ranks.assign(a=ranks.a + 2 ** 60, b=ranks.b.astype("UInt8"), c=ranks.c.astype("Float32"),
                         d=ranks.d > 20,
                         e=[None if cell is pd.NA else decimal.Decimal(int(cell)) for cell in ranks.e])
    expected = ranks.assign(d=frame.d).astype("Float64").to_numpy(float, na_value=np.nan)
    assert z(form(frame), nan_policy="omit") == z(expected, nan_policy="omit")


@each_form
def test_what_is_not_a_measurement_is_named(form):
    assert "column 'index' rises" in doubts(dakscan.scan, form(NOISE.reset_index()))
    for extra in ("Ann", DAYS - DAYS[0], pd.Categorical(list("ab") * 20)):
        with pytest.raises(TypeError, match="'who'"):
            dakscan.scan(form(NOISE.assign(who=extra)))


@pytest.mark.filterwarnings("ignore::dakscan.TimeOrderWarning")
@pytest.mark.parametrize("name", ["pyarrow", "polars"])
@pytest.mark.parametrize("tidy", [TIDY, pd.concat([TIDY, TIDY])])
def test_the_pivot_is_in_the_tables_own_words(name, tidy):
    with pytest.raises(TypeError, match="long format") as caught:
        dakscan.detect(FORMS[name](tidy))
    assert z(pivoted(caught.value, FORMS[name](tidy))) == z(NOISE.iloc[:, :3])


def test_ordered_categories_are_aligned():
    codes = np.arange(30) % 2
    expected = dakscan.two_sample(codes, codes + 1)
    enums = [pl.Series("q", [levels[code] for code in codes], pl.Enum(levels)) for levels in (["a", "b"], ["b", "c"])]
    arrows = [pa.chunked_array([pa.DictionaryArray.from_arrays(codes, levels, ordered=True)]) for levels in
              (["a", "b"], ["b", "c"])]
    assert dakscan.two_sample(*enums) == dakscan.two_sample(*arrows) == expected


def test_a_saved_index_is_not_a_measurement():
    filtered = NOISE[NOISE.a > -1]
    assert dakscan.scan(pa.Table.from_pandas(filtered)) == dakscan.scan(filtered)
    assert dakscan.scan(pa.Table.from_pandas(DATED)) == dakscan.scan(DATED)
    assert "'__index_level_0__' rises" in doubts(dakscan.scan, pl.from_arrow(pa.Table.from_pandas(filtered)))
    assert "column '' rises" in doubts(dakscan.scan, pl.read_csv(filtered.to_csv().encode()))
    assert "column '' rises" in doubts(dakscan.scan, pd.read_csv(io.StringIO(filtered.to_csv()), engine="pyarrow"))


def test_a_polars_row_is_a_dict_or_a_frame():
    frame, monitor = pl.from_pandas(DATED.reset_index()), dakscan.Monitor(window=14)
    steps = [monitor.step(frame[k] if k % 2 else frame.row(k, named=True)) for k in range(40)]
    assert [step.event for step in steps if step.alarm][-1] == dakscan.Monitor(window=14).run(frame).events[-1]


def test_a_fill_value_that_xarray_wrote_is_noticed(tmp_path):
    data = xr.Dataset({"x": (("time", "station"), NOISE.mask(NOISE > 2))})
    data.to_zarr(tmp_path / "x", encoding={"x": {"_FillValue": -999.0}}, consolidated=False)
    assert "holds -999" in doubts(dakscan.scan, zarr.open(tmp_path / "x")["x"])


def test_the_estimator_ends_a_pipeline():
    pipeline = make_pipeline(StandardScaler(), dakscan.Segmenter(n_changes=1))
    assert pipeline.fit(SHIFTED).predict(SHIFTED).tolist() == pipeline.fit_predict(SHIFTED).tolist() == [25]
    assert "Segmenter" in pipeline._repr_html_()
