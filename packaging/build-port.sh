#!/bin/sh
# Builds the libraries that are shipped for a platform, unless they are current, and prints the folder that holds them.
# It runs on Debian, after `install-packages.sh cross`.
# Usage: build-port.sh linux-x86_64 | linux-aarch64 | macos-aarch64 | windows-x86_64
set -eu
cd -P "$(dirname "$0")/.."
platform=$1 system=${1%-*} arch=${1#*-}
out=$PWD/build/native/$platform
sysroot=

case $platform in
    linux-x86_64) runtime=linux-x64 conda=linux-64 ;;
    linux-aarch64) runtime=linux-arm64 conda=linux-aarch64 ;;
    macos-aarch64) runtime=osx-arm64 ;;
    windows-x86_64) runtime=win-x64 ;;
    *) echo "Dak ships no library for $platform" >&2; exit 1 ;;
esac

stamp=$(find src packaging/cross -type f -exec cksum {} + | LC_ALL=C sort | cksum)
if [ "$(cat "$out.stamp" 2> /dev/null)" != "$stamp" ] || [ ! -d "$out" ]; then
    rm -f "$out.stamp"

    # glibc 2.28 is that of RHEL 8.
    [ "$system" != linux ] || sysroot=$(tools/conda-environment.sh "sysroot-$arch" \
        --platform $conda "sysroot_$conda=2.28")/$arch-conda-linux-gnu/sysroot
    dotnet msbuild src/native.proj -nologo -verbosity:minimal -terminalLogger:off -nodeReuse:false \
        -p:Runtime=$runtime -p:Name="$platform" -p:CrossTargets="$PWD/packaging/cross/$system/cross.targets" \
        -p:SysRoot="$sysroot" -p:ToolPrefix="$arch-linux-gnu-" -p:ToolSuffix=-19 >&2
    [ "$system" != linux ] || packaging/check-glibc.sh 2.28 "$out"/*.so.1
    echo "$stamp" > "$out.stamp"
fi
echo "$out"
