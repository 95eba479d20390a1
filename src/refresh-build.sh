#!/bin/sh
# Runs native.proj unless its sources and properties are those of the last run, and prints the folder that it fills.
# Usage: refresh-build.sh NAME RUNTIME [-p:PROPERTY=VALUE...]
set -eu

cd -P "$(dirname "$0")"
home=$(dirname "$PWD")/build/native
name=$1 runtime=$2
shift 2
case $runtime in
    linux-*) library=libdak.so.1 ;;
    osx-*) library=libdak.dylib ;;
    win-*) library=dak.dll ;;
esac

stamp=$({ echo "$runtime" "$@"; find . -type f -exec cksum {} +; } | LC_ALL=C sort | cksum)
is_current() { [ "$(cat "$home/$name.stamp" 2> /dev/null)" = "$stamp" ] && [ -f "$home/$name/$library" ]; }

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
    rm -f "$home/$name.stamp"
    dotnet msbuild native.proj -nologo -verbosity:minimal -terminalLogger:off -nodeReuse:false \
        -p:Runtime="$runtime" -p:Name="$name" "$@" >&2
    echo "$stamp" > "$home/$name.stamp"
fi
echo "$home/$name"
