#!/bin/sh
# Installs the Debian or Ubuntu packages that are missing.
# Usage: install-packages.sh [build] [develop] [emulate] [cross] [ports]
set -eu

[ "$(uname -m)" = aarch64 ] && other_gcc="gcc-x86-64-linux-gnu libc6-dev-amd64-cross" ||
    other_gcc="gcc-aarch64-linux-gnu libc6-dev-arm64-cross"
build="gcc libc6-dev zlib1g-dev python3-venv python3-numpy python3-setuptools python3-wheel r-base-dev r-bioc-multtest"
develop="cmake flake8 g++ gdb git libopenblas0-pthread libpython3-dev mypy pkg-config
    python3-build python3-dask python3-distributed python3-h5py python3-matplotlib python3-pandas python3-pytest
    python3-scipy python3-sklearn python3-threadpoolctl python3-xarray python3-zarr r-cran-cyclocomp r-cran-lintr
    r-cran-matrix r-cran-remotes r-cran-roxygen2 r-cran-testthat r-cran-tibble r-cran-xts r-cran-zoo
    python3-anndata python3-netcdf4 python3-pytest-xdist
    r-bioc-summarizedexperiment r-cran-data.table r-cran-haven r-cran-repr r-cran-tidyr"
emulate="$other_gcc qemu-user"
cross="$other_gcc binutils clang-19 gcc-mingw-w64-x86-64-win32 lld-19 llvm-19 python3-build"
ports="debootstrap wine wine64"

missing=
for group in "$@"; do
    case $group in
        build) packages=$build ;;
        develop) packages=$develop ;;
        emulate) packages=$emulate ;;
        cross) packages=$cross ;;
        ports) packages=$ports ;;
        *) echo "there is no group of packages named $group" >&2; exit 1 ;;
    esac
    for package in $packages; do
        dpkg-query -W -f '${Status}' "$package" 2> /dev/null | grep -q 'ok installed' || missing="$missing $package"
    done
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
[ "$(id -u)" = 0 ] && as_root= || as_root=sudo
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing > /dev/null
