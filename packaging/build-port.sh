#!/bin/sh
# Builds the libraries that are shipped for a platform, unless they are current, and prints the folder that holds them.
# It runs on Debian, after `install-packages.sh cross`.
# Usage: build-port.sh linux-x86_64 | linux-aarch64 | macos-aarch64 | windows-x86_64
set -eu
cd -P "$(dirname "$0")/.."
platform=$1 system=${1%-*} arch=${1#*-}
sysroot=

case $platform in
    linux-x86_64) runtime=linux-x64 conda=linux-64 ;;
    linux-aarch64) runtime=linux-arm64 conda=linux-aarch64 ;;
    macos-aarch64) runtime=osx-arm64 ;;
    windows-x86_64) runtime=win-x64 ;;
    *) echo "Dak ships no library for $platform" >&2; exit 1 ;;
esac

# glibc 2.28 is that of RHEL 8.
[ "$system" != linux ] || sysroot=$(tools/conda-environment.sh "sysroot-$arch" \
    --platform $conda "sysroot_$conda=2.28")/$arch-conda-linux-gnu/sysroot

# No target reads CrossChecksum. It makes the build stale when a file of its cross tools changes.
cross=$PWD/packaging/cross/$system
out=$(src/refresh-build.sh "$platform" $runtime -p:CrossTargets="$cross/cross.targets" \
    -p:CrossChecksum="$(cat "$cross"/* | cksum)" -p:SysRoot="$sysroot" -p:ToolPrefix="$arch-linux-gnu-" \
    -p:ToolSuffix=-19)
[ "$system" != linux ] || packaging/check-glibc.sh 2.28 "$out"/*.so.1
echo "$out"
