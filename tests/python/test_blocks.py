"""Data that is read a block at a time gives the bits of the whole."""

import os
import pickle
import signal
import sys
import weakref

import dask
import dask.array as da
import dask.callbacks
import distributed
import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import xarray as xr
import zarr

import dakscan
from dakscan import _blocks
from support import ROOT, run

X = dakscan.simulate("bernoulli_gaussian", n=24, d=3000, location=9)
METHODS = (dakscan.detect, dakscan.scan, dakscan.test, dakscan.segment, dakscan.confidence_set, dakscan.contributions)


def swapped_memmap(folder):
    X.astype(">f8").tofile(folder / "x")
    return np.memmap(folder / "x", ">f8", "r", shape=X.shape)


STORES = {
    "memmap": swapped_memmap,
    "hdf5": lambda folder: h5py.File(folder / "x", "w").create_dataset("x", data=X),
    "zarr": lambda folder: zarr.array(X, chunks=(5, 130), store=str(folder / "x")),
    "sparse": lambda folder: scipy.sparse.coo_matrix(X),
    "dask by columns": lambda folder: da.from_array(X, chunks=(24, 70)),
    "dask by rows": lambda folder: da.from_array(X, chunks=(1, 3000)),
    "dask unevenly": lambda folder: da.from_array(X, chunks=((3, 21), (1, 0, 2999))),
    "xarray on dask": lambda folder: xr.DataArray(X).chunk(500),
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(_blocks, "BLOCK_BYTES", 24 * 8 * 400)


@pytest.mark.parametrize("name", STORES)
def test_same_bits(name, tmp_path):
    store = STORES[name](tmp_path)
    assert [method(store) for method in METHODS] == [method(X) for method in METHODS]
    assert dakscan.scan(dakscan.Accumulator(ties="strict").add(store)) == dakscan.scan(X, ties="strict")
    with pytest.raises(ValueError, match="method='hac'.*blocks"):
        dakscan.test(store, method="hac")


def test_images_and_gaps():
    images = np.where(X > 2, np.nan, X).reshape(24, 50, 60)
    expected = dakscan.contributions(images, nan_policy="omit")
    for store in (da.from_array(images, chunks=(7, 11, 13)), zarr.array(images)):
        assert dakscan.contributions(store, nan_policy="omit") == expected
    images = X.reshape(24, 50, 60).copy()
    images[4, 30, 6] = np.nan
    with pytest.raises(ValueError, match="row 5, column 1807"):
        dakscan.contributions(zarr.array(images), 9)
    with pytest.raises(ValueError, match="first 1800 columns.*row 5, column 7"):
        dakscan.scan(da.from_array(images, chunks=(24, 10, 60)))
    with pytest.raises(TypeError, match="complex"):
        dakscan.scan(da.from_array(X + 1j))


def test_a_missing_value_in_a_later_block_is_named_rightly():
    block = pd.DataFrame(X[:, :5], columns=list("abcde")).assign(b=np.nan)
    with pytest.raises(ValueError, match="column 4,.*'b'"):
        dakscan.Accumulator().add(X[:, :2]).add(block)


@pytest.mark.parametrize("name", ["dense", "zarr", "dask by columns", "sparse"])
def test_an_error_has_its_place_in_the_data_that_was_passed(name):
    x = X.copy()
    x[7, 2345] = np.nan
    data = {"dense": x, "zarr": zarr.array(x), "dask by columns": da.from_array(x, chunks=(24, 70)),
            "sparse": scipy.sparse.csr_matrix(x)}[name]
    for method in (dakscan.scan, dakscan.contributions, dakscan.Accumulator().add(X).add):
        with pytest.raises(dakscan.DakError) as caught:
            method(data)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.row, error.column) == (7, 2345)


def test_bad_options_and_shapes_are_refused_before_any_block_is_read():
    unreadable = da.from_array(X).map_blocks(lambda block: 1 / 0, meta=X)
    with pytest.raises(ValueError, match="alpha"):
        dakscan.test(unreadable, alpha=2)
    with pytest.raises(ValueError, match="transpose"):
        dakscan.test(unreadable.reshape(12000, 6))
    for method in (dakscan.test, dakscan.segment, dakscan.confidence_set):
        with pytest.raises(ValueError, match="max_lag=9 needs at least"):
            method(unreadable, max_lag=9)
    for method in (dakscan.segment, dakscan.detect):
        with pytest.raises(ValueError, match="lower n_changes"):
            method(unreadable, n_changes=12)
    with pytest.raises(ValueError, match="serial"):
        dakscan.detect(unreadable[:, :9], serial="weak")
    with pytest.raises(ValueError, match="location must be from 2 to 22"):
        dakscan.contributions(unreadable, 23)
    shorter = dakscan.Accumulator().add(X[:20])
    with pytest.raises(ValueError, match="must hold all the rows"):
        shorter.add(unreadable)
    assert shorter.columns == 3000


@pytest.mark.parametrize("method, passes", [(dakscan.contributions, 2), (dakscan.detect, 3)])
def test_one_block_is_held_at_a_time(method, passes):
    class Store:
        shape, chunks, held = X.shape, (24, 100), []

        def __getitem__(self, key):
            assert not any(block() is not None for block in self.held)
            block = X[key].copy()
            self.held.append(weakref.ref(block))
            return block

    assert method(Store()) == method(X)
    assert len(Store.held) == 8 * passes


def test_more_data_than_the_memory_allowed():
    assert run(sys.executable, ROOT / "benchmarks/stream.py", 0.8, 0.6).count("change after row 15") == 3


@pytest.mark.filterwarnings("ignore::dakscan.OutlyingRowWarning")  # "loaded" has only six distinct, sparse columns.
@pytest.mark.parametrize("method", [dakscan.test, dakscan.contributions, dakscan.detect])
@pytest.mark.parametrize("source", ["random", "computed", "stored", "loaded"])
def test_no_task_hands_on_a_block_of_data(source, method):
    """Whatever one task hands to another, a cluster may move."""
    drawn = da.random.RandomState(0).standard_normal((24, 3000), chunks=(24, 500))
    loaded = [da.from_delayed(dask.delayed(np.tile)(X[:, k:k + 1], 500), (24, 500), float) for k in range(6)]
    lazy = {"random": drawn, "computed": da.exp(drawn) + 1, "stored": da.from_zarr(zarr.array(X, chunks=(24, 500))),
            "loaded": da.concatenate(loaded, axis=1)}[source]
    shapes = []
    with dask.callbacks.Callback(posttask=lambda key, result, *_: shapes.append(getattr(result, "shape", None))):
        method(lazy)
    assert len(shapes) >= 6 and (24, 500) not in shapes


def test_cluster_survives_a_killed_worker(tmp_path):
    def kill_once(block, block_id=None):
        if block_id[1] == 20 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1",
                                  dashboard_address="127.0.0.1:0", local_directory=str(tmp_path)) as cluster, \
            distributed.Client(cluster) as client:
        wide = da.random.RandomState(0).standard_normal((24, 200_000), chunks=(24, 5000))
        result = dakscan.test(wide)
        moved = client.run(lambda dask_worker: [entry["total"] for entry in dask_worker.transfer_incoming_log])
        assert 0 < sum(sum(sizes) for sizes in moved.values()) < 24 * 5000 * 8 / 5
        assert result == dakscan.test(wide.compute())

        doomed = da.from_array(X, chunks=(24, 70)).map_blocks(kill_once, meta=X)
        assert dakscan.test(doomed) == dakscan.test(X)
        assert (tmp_path / "killed").exists()
