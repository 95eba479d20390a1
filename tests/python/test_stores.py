"""Files keep their masks and their labels, and are neither loaded whole nor decompressed twice."""

import collections
import tempfile
import tracemalloc

import anndata
import h5py
import netCDF4
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import xarray as xr
import zarr

import dakscan
from dakscan import _blocks
from tables import DAYS, doubts, z

X = dakscan.simulate("cauchy_location", d=600).astype("f4")
GAPS = (np.arange(40) >= 30)[:, None] & (np.arange(600) % 3 == 0)
MASKED, FILLED = np.ma.array(np.where(GAPS, -999, X), mask=GAPS), np.where(GAPS, np.float32(-999.9), X)
WITH_GAPS = z(np.where(GAPS, np.nan, X), nan_policy="omit")


@pytest.fixture(params=["whole", "in blocks"])
def either_way(request, monkeypatch):
    if request.param == "in blocks":
        monkeypatch.setattr(_blocks, "BLOCK_BYTES", 40 * 8 * 100)


def netcdf(path, values, dims=("time", "station"), **options):
    with netCDF4.Dataset(path, "w") as file:
        for dim, length in zip(dims, values.shape):
            file.createDimension(dim, length)
        times = file.createVariable("time", "i4", ("time",))
        times[:], times.units = np.arange(40), "days since 2024-03-01"
        file.createVariable("x", "f4", dims, fill_value=-999.9, **options)[:] = values
    return path


@pytest.mark.parametrize("options", [{}, {"zlib": True, "chunksizes": (1, 600)}])
def test_a_netcdf_variable_keeps_its_mask_and_its_dates(options, either_way, tmp_path):
    with netCDF4.Dataset(netcdf(tmp_path / "a.nc", MASKED, **options)) as file:
        variable = file["x"]
        assert z(variable, nan_policy="omit") == z([variable[k] for k in range(40)], nan_policy="omit") == WITH_GAPS
        assert dakscan.scan(variable, nan_policy="omit").label == DAYS[15]
        with pytest.raises(dakscan.DakError, match="missing value"):
            dakscan.scan(variable)
        variable.set_auto_mask(False)
        assert doubts(dakscan.scan, variable).count("_FillValue") == 1
    with netCDF4.Dataset(netcdf(tmp_path / "b.nc", MASKED.T, ("station", "time"))) as file:
        assert z(file["x"], nan_policy="omit") == WITH_GAPS


class GivesMasked:
    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


@pytest.mark.parametrize("data", [
    collections.deque(MASKED), [list(row.reshape(20, 30)) for row in MASKED], GivesMasked(MASKED),
    [GivesMasked(row) for row in MASKED], [*X[:30].tolist(), *MASKED[30:]], [list(row) for row in MASKED],
], ids=["deque", "nested", "__array__", "rows with __array__", "some lists", "cells"])
def test_masks_are_kept_however_deep(data):
    assert z(data, nan_policy="omit") == WITH_GAPS


def in_hdf5(folder, values, **options):
    return h5py.File(folder / "x.h5", "w").create_dataset("x", data=values, **options)


def in_zarr(folder, values, **options):
    return zarr.array(values, chunks=(1, *values.shape[1:]), **options)


def declaring(store):
    store.attrs["_FillValue"] = -999.9
    return store


@pytest.mark.parametrize("make", [
    lambda folder, x: declaring(in_hdf5(folder, x)), lambda folder, x: in_hdf5(folder, x, fillvalue=-999.9),
    lambda folder, x: declaring(in_zarr(folder, x)), lambda folder, x: in_zarr(folder, x, fill_value=-999.9),
    lambda folder, x: declaring(xr.DataArray(x)),
], ids=["hdf5 attribute", "hdf5", "zarr attribute", "zarr", "xarray"])
def test_a_declared_fill_value_is_noticed_once(make, either_way, tmp_path_factory):
    assert doubts(dakscan.contributions, make(tmp_path_factory.mktemp("a"), FILLED)).count("holds -999.9") == 1
    assert doubts(dakscan.contributions, make(tmp_path_factory.mktemp("b"), np.maximum(X, 0))) == ""


@pytest.mark.parametrize("chunks", [(1, 20, 30), (7, 15, 30), (40, 12, 4)])
def test_each_chunk_is_decompressed_once(chunks, monkeypatch, tmp_path):
    monkeypatch.setattr(_blocks, "BLOCK_BYTES", 40 * 8 * 100)
    images, touched, read = X.reshape(40, 20, 30), collections.Counter(), h5py.Dataset.read_direct

    def counting(dataset, target, key):
        spans = [{place // size for place in range(length)[part]} for part, size, length in zip(key, chunks, (40, 20))]
        touched.update((row, column) for row in spans[0] for column in spans[1])
        read(dataset, target, key)

    monkeypatch.setattr(h5py.Dataset, "read_direct", counting)
    dataset = in_hdf5(tmp_path, images, chunks=chunks, compression="gzip")
    assert dakscan.contributions(dataset) == dakscan.contributions(images)
    assert set(touched.values()) == {1}
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert dakscan.detect(dataset) == dakscan.detect(images)


@pytest.mark.parametrize("options", [{}, {"zlib": True, "chunksizes": (60, 1000, 1)}])
@pytest.mark.filterwarnings("ignore::dakscan.DependentCoordinatesWarning")
def test_a_data_array_in_a_file_stays_there(options, monkeypatch, tmp_path):
    monkeypatch.setattr(_blocks, "BLOCK_BYTES", 1 << 20)
    images = np.tile(X, 100).reshape(40, 60, 1000)
    with xr.open_dataset(netcdf(tmp_path / "x.nc", images.transpose(1, 2, 0), ("y", "x0", "time"), **options)) as file:
        array = file["x"]
        tracemalloc.start()
        found = dakscan.scan(array)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (found.z.tolist(), found.label) == (z(images), DAYS[15]) and peak < images.nbytes / 3
        assert dakscan.test(array, method="hac").p_value == dakscan.test(images, method="hac").p_value


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_matrix])
def test_anndata_has_samples_as_rows(form, either_way, tmp_path):
    frame = pd.DataFrame(X, [f"cell{k}" for k in range(40)]).add_prefix("gene")
    data = anndata.AnnData(form(X), frame[[]], frame.T[[]])
    data.write_h5ad(tmp_path / "x.h5ad")
    for x in (data, data[:, :], anndata.read_h5ad(tmp_path / "x.h5ad", backed="r")):
        assert dakscan.contributions(x) == dakscan.contributions(frame)
    monitor = dakscan.Monitor(window=30)
    monitor.run(frame[:3])
    assert monitor.step(data[3]).time == 4
