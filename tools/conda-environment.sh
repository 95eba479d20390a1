#!/bin/sh
# Installs packages of conda-forge in build/conda/NAME, unless they are there, and prints that folder.
# Usage: conda-environment.sh NAME [--platform PLATFORM] PACKAGE...
set -eu
home=$(cd -P "$(dirname "$0")/.." && pwd)/build/conda/$1
shift

if [ "$(cat "$home/complete" 2> /dev/null)" != "$*" ]; then
    command -v micromamba > /dev/null || { echo "this needs micromamba on PATH, to install: $*" >&2; exit 1; }
    rm -rf "$home"
    micromamba create --yes --quiet --prefix "$home" --override-channels --channel conda-forge "$@" >&2
    echo "$*" > "$home/complete"
fi
echo "$home"
