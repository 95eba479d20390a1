"""Data as people hold it gives the result of the clean matrix, or an error that names the cause."""

import decimal
import io

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import xarray as xr

import dakscan

RNG = np.random.default_rng(0)
X = RNG.integers(0, 60, (20, 12)) + 40 * (np.arange(20) >= 8)[:, None]
GAPS = RNG.random(X.shape) < 0.2
CLEAN = dakscan.scan(X.astype(float)).z.tolist()
CLEAN_WITH_GAPS = dakscan.scan(np.where(GAPS, np.nan, X), nan_policy="omit").z.tolist()
DATES = pd.date_range("2020-01-01", periods=20)
NAMES = [f"gene{k}" for k in range(12)]


class Wrapped:
    def __array__(self, dtype=None, copy=None):
        return X


def unaligned():
    values = np.zeros(X.size * 8 + 1, np.uint8)[1:].view(float).reshape(X.shape)
    values[:] = X
    return values


def mixed_frame():
    frame = pd.DataFrame(X)
    frame[0] = frame[0] + 2 ** 60
    frame[1] = (frame[1] + 2 ** 60).astype("Int64")
    frame[2] = pd.Categorical.from_codes(X[:, 2], [f"c{-k}" for k in range(100)], ordered=True)
    frame[3] = pd.Categorical.from_codes(99 - X[:, 3], range(100)).reorder_categories(range(99, -1, -1), ordered=True)
    frame[4] = pd.arrays.SparseArray(X[:, 4])
    return frame.astype({5: "float32", 6: "Float64", 7: object, 8: "UInt8"}).set_axis(["same"] * 12, axis=1)


SAME = {
    "list": X.tolist(), "tuples": tuple(map(tuple, X)), "rows": list(X), "fortran": np.asfortranarray(X / 3),
    "reversed": (X / 3)[::-1, ::-1].copy()[::-1, ::-1], "sliced": np.repeat(X / 3, 3, axis=1)[:, ::3],
    "read-only": np.broadcast_to(X, X.shape), "unaligned": unaligned(), "__array__": Wrapped(),
    "object": X.astype(object),
    "int64": X + 2 ** 62, "uint64": X.astype("u8") + np.uint64(2 ** 64 - 101),
    "swapped int64": (X + 2 ** 62).astype(">i8"),
    "huge ints": [[10 ** 400 + value for value in row] for row in X.tolist()],
    "ints and floats": [[2 ** 60 + row[0], *(value / 2 for value in row[1:])] for row in X.tolist()],
    "decimals": [[1 + decimal.Decimal(value) / 10 ** 25 for value in row] for row in X.tolist()],
    "long double": 1 + X * np.finfo(np.longdouble).eps,
    "csr": scipy.sparse.csr_matrix(X), "coo": scipy.sparse.coo_array(X),
    "matrix": scipy.sparse.csr_matrix(X).todense(), "frame": pd.DataFrame(X), "mixed frame": mixed_frame(),
    "xarray": xr.DataArray(X), "time last": xr.DataArray(X.T, dims=("gene", "time")), "images": X.reshape(20, 3, 4),
    "unmasked": np.ma.array(X),
    **{order + code: X.astype(order + code) for order in "<>" for code in "f2 f4 f8 g i1 u1 i2 u2 i4 u4 i8 u8".split()},
}
SAME_WITH_GAPS = {
    "masked": np.ma.array(X, mask=GAPS), "masked int64": np.ma.array(X + 2 ** 62, mask=GAPS),
    "masked rows": list(np.ma.array(X, mask=GAPS)), "masked images": np.ma.array(X, mask=GAPS).reshape(20, 4, 3),
    "masked cells": [list(row) for row in np.ma.array(X, mask=GAPS)],
    "None": np.where(GAPS, None, X).tolist(), "nullable": pd.DataFrame(X + 2 ** 60).astype("Int64").mask(GAPS),
    "small nullable": pd.DataFrame(X).astype("Int8").mask(GAPS),
    "categories": pd.DataFrame(X).astype(pd.CategoricalDtype(range(100), ordered=True)).mask(GAPS),
}


@pytest.mark.parametrize("name", SAME)
def test_same_as_clean(name):
    assert dakscan.scan(SAME[name]).z.tolist() == CLEAN


@pytest.mark.filterwarnings("ignore:Warning. converting a masked element")
@pytest.mark.parametrize("name", SAME_WITH_GAPS)
def test_missing_is_missing(name):
    assert dakscan.scan(SAME_WITH_GAPS[name], nan_policy="omit").z.tolist() == CLEAN_WITH_GAPS
    with pytest.raises(ValueError, match="missing value"):
        dakscan.scan(SAME_WITH_GAPS[name])


def test_booleans_and_series():
    assert dakscan.scan(X > 50) == dakscan.scan((X > 50) * 1.0)
    assert dakscan.scan(pd.DataFrame(X > 50).astype("boolean")).z.tolist() == dakscan.scan(X > 50).z.tolist()
    assert dakscan.scan(X[:, 0]) == dakscan.scan(X[:, :1]) == dakscan.scan(X[:, 0].tolist())
    assert dakscan.scan(pd.Series(X[:, 0], DATES)).label == DATES[dakscan.scan(X[:, 0]).location]


@pytest.mark.parametrize("data, error, words", [
    (X + 1j, TypeError, "complex"), (None, TypeError, "NoneType"), ("data.csv", TypeError, "str"),
    ({}, TypeError, "dict"),
    (iter(X), TypeError, "iterator"), ([[1, 2], [3]] * 3, ValueError, "differ in length"), ([], ValueError, "4 rows"),
    ([[1, "a"]] * 5, TypeError, "column 2"), (DATES.to_numpy(), TypeError, "index"),
    (X.astype(str), TypeError, "dtype"),
    (np.zeros(5, "f8,f8"), TypeError, "dtype"), (xr.Dataset(), TypeError, "variables"),
    (pd.DataFrame(index=range(5)), ValueError, "no columns"), (pd.DataFrame(X[:0]), ValueError, "4 rows"),
    (pd.DataFrame(X).assign(lag=DATES - DATES[0]), TypeError, "'lag'.*durations"),
    (pd.DataFrame(X).assign(who="Ann"), TypeError, "'who'.*set_index"),
    (pd.DataFrame(X).assign(who=pd.array(["1"] * 20, "string")), TypeError, "'who'.*to_numeric"),
    (pd.DataFrame(X).assign(arm=pd.Categorical(X[:, 0])), TypeError, "'arm'.*unordered.*set_index"),
    (pd.DataFrame(X).assign(phase=1j), TypeError, "'phase'.*complex"),
    (pd.DataFrame(X).assign(dose=np.nan), ValueError, "column 13.*'dose'"),
])
def test_refused(data, error, words):
    with pytest.raises(error, match=words):
        dakscan.scan(data)


@pytest.mark.parametrize("option, error", [
    ({"alpha": "0.05"}, TypeError), ({"alpha": None, "method": None}, TypeError), ({"permutations": 9.5}, TypeError),
    ({"permutations": None}, TypeError), ({"seed": 2 ** 64}, ValueError), ({"threads": True}, TypeError),
    ({"bandwidth": -2 ** 63}, ValueError), ({"max_lag": float("inf")}, TypeError), ({"ties": "é" * 400}, ValueError),
])
def test_bad_options(option, error):
    with pytest.raises(error, match=list(option)[-1]):
        dakscan.test(X, **option)


def test_labels_and_names_travel():
    for data in (pd.DataFrame(X, DATES, NAMES), xr.DataArray(X, {"time": DATES, "gene": NAMES})):
        assert dakscan.scan(data).label == dakscan.test(data).label == dakscan.contributions(data).label == DATES[8]
        assert dakscan.segment(data, n_changes=1).labels == [DATES[8]]
        assert DATES[8] in dakscan.confidence_set(data).labels
        assert dakscan.contributions(data).names == NAMES
        assert dakscan.Monitor(window=14).run(data).events[0].label == DATES[8]
    assert dakscan.scan(X).label is None


def test_numeric_labels_and_names_are_python_numbers():
    years = np.arange(2000, 2020)
    frame = pd.DataFrame(X * 1.0, index=years, columns=np.arange(12) * 3)
    assert type(dakscan.scan(frame).label) is int
    assert repr(dakscan.scan(frame.set_index([years, years / 2])).label) == "(2008, 1004.0)"
    with pytest.raises(ValueError, match=r"\(that is column 6\)"):
        dakscan.scan(frame.mul([1, 1, np.nan] * 4))


def test_contributions_have_the_shape_of_an_image():
    images, flat = dakscan.contributions(X.reshape(20, 3, 4)), dakscan.contributions(X)
    assert images.values.tolist() == flat.values.reshape(3, 4).tolist()
    assert images.top(1).names == [divmod(flat.top(1).names[0], 4)]


def test_doubtful_layouts_warn_at_the_callers_line():
    for index in (DATES[::-1], DATES[::-1].astype(str), DATES.to_period()[::-1]):
        with pytest.warns(dakscan.TimeOrderWarning):
            dakscan.scan(pd.DataFrame(X, index))
    with pytest.warns(dakscan.TransposedWarning, match="6000 x 40") as caught:
        dakscan.scan(RNG.random((6000, 40)) + 9 * RNG.random((6000, 1)))
    assert caught[0].filename == __file__
    for columns in (DATES, DATES.astype(str), DATES.to_period()):
        with pytest.warns(dakscan.TransposedWarning, match="labelled by time"):
            dakscan.scan(pd.DataFrame(X, columns).T)
    assert dakscan.scan(pd.DataFrame(X[:, :3], DATES, DATES[:3])) == dakscan.scan(pd.DataFrame(X[:, :3], DATES))


TABLE = pd.DataFrame(X[:, :3] + 0.5, columns=["low", "mid", "high"])
CSV = TABLE.to_csv(index=False)


@pytest.mark.parametrize("text", [CSV, "\ufeff" + CSV, CSV.replace("\n", "\r\n\r\n")])
def test_saved_tables_that_read_well(text):
    assert dakscan.contributions(pd.read_csv(io.BytesIO(text.encode()))) == dakscan.contributions(TABLE)


@pytest.mark.parametrize("text, options, words", [
    (TABLE.to_csv(index=False, sep=";", decimal=","), {}, "'low;mid;high'.*sep=';'"),
    (TABLE.to_csv(index=False, sep=";", decimal=","), {"sep": ";"}, "'low'.*decimal=','"),
    (TABLE.to_csv(index=False, sep=";"), {}, "'low;mid;high'.*sep=';'"),
    (TABLE.to_csv(index=False, sep="\t"), {}, "low.tmid.*sep="),
    ("Levels\n" + CSV, {}, "'Levels'.*skiprows"), ("Levels,,\n" + CSV, {}, "'Levels'.*skiprows"),
    (CSV + ",,\n", {}, "row 21.*'low'"), (CSV + "1,2,n.d.\n", {}, "'high'.*'n.d.'.*na_values"),
    (TABLE.to_csv(), {}, "'Unnamed: 0'.*index_col"),
])
def test_saved_tables_that_read_badly(text, options, words):
    with pytest.raises(dakscan.DakError, match=words):
        dakscan.scan(pd.read_csv(io.StringIO(text), **options))


def test_two_groups():
    assert dakscan.two_sample(X[:8], X[8:].astype("f4")).discrepancy == dakscan.scan(X).statistic[6]
    assert dakscan.two_sample(X[:8] + 2 ** 62, (X[8:] + 2 ** 62).astype("u8")) == dakscan.two_sample(X[:8], X[8:])
    for other in (TABLE[["mid", "low", "high"]], X):
        with pytest.raises(ValueError, match="same columns"):
            dakscan.two_sample(TABLE, other)
