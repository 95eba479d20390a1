# Builds the packages on Linux, installs them on real machines, and runs the bindings' tests there.
name: packages
on: [push, pull_request, workflow_dispatch]
permissions: {contents: read}

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with: {dotnet-version: 10.0.x}
      - uses: mamba-org/setup-micromamba@v2
      - run: make dist
      - uses: actions/upload-artifact@v4
        with: {name: dist, path: dist}

  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest, ubuntu-24.04-arm]
        include:
          # These two make named pipes, and links to no file.
          - {os: windows-latest, selection: not test_files and not test_a_link_to_no_file}
    runs-on: ${{ matrix.os }}
    defaults: {run: {shell: bash}}
    env: {PYTHONUTF8: 1}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {name: dist, path: dist}
      - uses: actions/setup-python@v5
        with: {python-version: "3.13"}
      - uses: r-lib/actions/setup-r@v2
        with: {use-public-rspm: true}
      - name: Install and test the R package
        shell: Rscript {0}
        run: |
          install.packages(c("data.table", "haven", "repr", "testthat", "tibble", "tidyr", "xts", "zoo"))
          install.packages(Sys.glob("dist/dakscan_*.tar.gz"), repos = NULL, type = "source")
          testthat::test_dir("tests/r", filter = "bioconductor", invert = TRUE, reporter = "check")
      - name: Install and test the wheel
        run: |
          pip install pytest anndata cftime "dask[array]" h5py matplotlib netCDF4 pandas scikit-learn xarray zarr
          pip install --no-index --find-links dist --only-binary dakscan dakscan
          python -m pytest tests/python -k "${{ matrix.selection }}" --ignore tests/python/test_host.py \
            --ignore tests/python/test_studies.py --ignore tests/python/test_blocks.py
      - uses: actions/setup-dotnet@v4
        with: {dotnet-version: 10.0.x}
      - name: Build from source
        run: |
          pip install --force-reinstall --no-deps ./bindings/python
          python -m pytest tests/python/test_detect.py
          R CMD INSTALL bindings/r
