#!/bin/sh
# Builds libdak for this system, unless the sources are unchanged, and prints the folder that holds it.
# It needs only POSIX's tools, which macOS and Rtools have too. Usage: build-native.sh [x86_64 | aarch64]
set -eu

system=$(uname -s) machine=$(uname -m)
arch=${1:-$machine}
[ "$arch" != arm64 ] || arch=aarch64

case $system/$arch in
    Linux/x86_64) runtime=linux-x64 ;;
    Linux/aarch64) runtime=linux-arm64 ;;
    Darwin/x86_64) runtime=osx-x64 ;;
    Darwin/aarch64) runtime=osx-arm64 ;;
    *_NT-*/x86_64) runtime=win-x64 ;;
    *) echo "Dak has no native build for $system on $arch" >&2; exit 1 ;;
esac
if [ "$system" = Linux ] && ldd --version 2>&1 | grep -q musl; then
    echo "Dak has no native build for musl, as on Alpine; it needs a Linux with glibc" >&2
    exit 1
fi
tool_prefix=
[ "$system" != Linux ] || [ "$arch" = "$machine" ] || tool_prefix=$arch-linux-gnu-

# A copy in a package may have lost its permission to run.
exec sh "$(dirname "$0")/refresh-build.sh" "$arch" $runtime -p:ToolPrefix="$tool_prefix"
