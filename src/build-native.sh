#!/bin/sh
# Builds libdak for this system, unless the sources are unchanged, and prints the folder that holds it.
# It needs only POSIX's tools, which macOS and Rtools have too. Usage: build-native.sh [x86_64 | aarch64]
set -eu

cd -P "$(dirname "$0")"
system=$(uname -s) machine=$(uname -m)
arch=${1:-$machine}
[ "$arch" != arm64 ] || arch=aarch64
home=$(dirname "$PWD")/build/native

case $system/$arch in
    Linux/x86_64) runtime=linux-x64 library=libdak.so.1 ;;
    Linux/aarch64) runtime=linux-arm64 library=libdak.so.1 ;;
    Darwin/x86_64) runtime=osx-x64 library=libdak.dylib ;;
    Darwin/aarch64) runtime=osx-arm64 library=libdak.dylib ;;
    *_NT-*/x86_64) runtime=win-x64 library=dak.dll ;;
    *) echo "Dak has no native build for $system on $arch" >&2; exit 1 ;;
esac
if [ "$system" = Linux ] && ldd --version 2>&1 | grep -q musl; then
    echo "Dak has no native build for musl, as on Alpine; it needs a Linux with glibc" >&2
    exit 1
fi
tool_prefix=
[ "$system" != Linux ] || [ "$arch" = "$machine" ] || tool_prefix=$arch-linux-gnu-

stamp=$(find . -type f -exec cksum {} + | LC_ALL=C sort | cksum)
is_current() { [ "$(cat "$home/$arch.stamp" 2> /dev/null)" = "$stamp" ] && [ -f "$home/$arch/$library" ]; }

# Builds share the SDK's folders, so they take turns. A lock outlives a build that is killed, but is then broken.
take_lock() {
    mkdir -p "$home"
    [ -w "$home" ] || { echo "Dak must be built, and $home cannot be written" >&2; exit 1; }
    until (set -C; echo $$ > "$home/builder") 2> /dev/null; do
        sleep 1
        builder=$(cat "$home/builder" 2> /dev/null) || continue
        kill -0 "$builder" 2> /dev/null || rm -f "$home/builder"
    done
    trap 'rm -f "$home/builder"' EXIT
    trap 'exit 1' HUP INT TERM
}

is_current || take_lock
if ! is_current; then
    command -v dotnet > /dev/null ||
        { echo "building Dak from source needs the .NET 10 SDK, and dotnet is not on PATH" >&2; exit 1; }
    rm -f "$home/$arch.stamp"
    dotnet msbuild native.proj -nologo -verbosity:minimal -terminalLogger:off -nodeReuse:false \
        -p:Runtime=$runtime -p:Name="$arch" -p:ToolPrefix="$tool_prefix" >&2
    echo "$stamp" > "$home/$arch.stamp"
fi
echo "$home/$arch"
