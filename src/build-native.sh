#!/bin/sh
# Builds libdak for each vector width, unless the sources are unchanged, and prints the folder that holds it.
# Usage: build-native.sh [x86_64 | aarch64]
set -eu

src=$(cd "$(dirname "$0")" && pwd -P)
arch=${1:-$(uname -m)}
build=$(dirname "$src")/build
out=$build/native/$arch
cc=gcc objcopy=objcopy
[ "$arch" = "$(uname -m)" ] || cc=$arch-linux-gnu-gcc objcopy=$arch-linux-gnu-objcopy

case $(uname -s)/$arch in
    Linux/x86_64) runtime=linux-x64 levels="baseline x86-64-v3 x86-64-v4" ;;
    Linux/aarch64) runtime=linux-arm64 levels=baseline ;;
    *) echo "Dak builds on Linux for x86_64 and aarch64, not on $(uname -s) for $arch" >&2; exit 1 ;;
esac

mkdir -p "$out"
exec 9> "$build/native/lock"
flock 9
stamp=$(cd "$src" && find . -type f | LC_ALL=C sort | xargs sha256sum | sha256sum)
if [ "$(cat "$out.stamp" 2> /dev/null)" != "$stamp" ] || [ ! -f "$out/libdak.so.1" ]; then
    command -v dotnet > /dev/null ||
        { echo "building Dak needs the .NET 10 SDK, and dotnet is not on PATH" >&2; exit 1; }
    for level in $levels; do
        work=$build/native/work/$arch-$level
        folder=$out/glibc-hwcaps/$level instructions=$level
        [ "$level" != baseline ] || folder=$out instructions=
        rm -rf "$work"
        dotnet publish "$src/Dak.Native" -c Release -r $runtime -o "$work/published" \
            --nologo -v quiet --disable-build-servers -p:IlcInstructionSet="$instructions" \
            -p:CppCompilerAndLinker="$cc" -p:ObjCopyName="$objcopy" \
            -p:NativeIntermediateOutputPath="$work/obj/" -p:NativeOutputPath="$work/bin/" >&2 9>&-
        install -D "$work/published/libdak.so" "$folder/libdak.so.1"
    done
    ln -sf libdak.so.1 "$out/libdak.so"

    # The loader chooses among the builds for a dependency, but not for a path given to dlopen. This is the dependent.
    $cc -shared -o "$out/libdak_loader.so" -x c /dev/null -L"$out" \
        -Wl,--no-as-needed,--disable-new-dtags,-rpath,'$ORIGIN' -ldak
    echo "$stamp" > "$out.stamp"
fi
echo "$out"
