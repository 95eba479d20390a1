#!/bin/sh
# Runs the bindings' tests on current Python, R and libraries, which micromamba installs from conda-forge.
set -eu
cd "$(dirname "$0")/.."

home=$(tools/conda-environment.sh current \
    python pip setuptools pytest anndata cftime dask-core h5py matplotlib-base netcdf4 numpy pandas polars pyarrow \
    scikit-learn scipy xarray zarr r-base r-data.table r-haven r-matrix r-repr r-testthat r-tibble r-tidyr r-xts r-zoo)

# The core is built first, with the system's compiler.
src/build-native.sh > /dev/null
unset R_LIBS
export PATH="$home/bin:$PATH"
python -m pip install --quiet --force-reinstall --no-deps --no-index --no-build-isolation ./bindings/python
R CMD INSTALL --clean bindings/r > "$home/install.log" 2>&1 || { cat "$home/install.log"; exit 1; }

# conda-forge has no Bioconductor. The Python files left out test the host, the studies and Dask's cluster.
Rscript -e 'testthat::test_dir("tests/r", filter = "bioconductor", invert = TRUE, reporter = "check")'
python -m pytest tests/current tests/python --ignore tests/python/test_host.py --ignore tests/python/test_studies.py \
    --ignore tests/python/test_blocks.py -W error::FutureWarning:dakscan -W error::DeprecationWarning:dakscan
