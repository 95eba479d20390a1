#!/bin/sh
# Installs the header, the library and its pkg-config and CMake files. The tree can be moved afterwards.
# Usage: install-c.sh PREFIX [x86_64 | aarch64]
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
prefix=$1
native=$("$root/src/build-native.sh" ${2:-})
version=$(cat "$root/src/VERSION")

(cd "$native" && find . -name libdak.so.1) | while read -r library; do
    install -D "$native/$library" "$prefix/lib/$library"
done
ln -sf libdak.so.1 "$prefix/lib/libdak.so"
install -D -m 644 "$root/src/Dak.Native/include/dak.h" "$prefix/include/dak.h"
install -D -m 644 "$root/LICENSE" "$prefix/share/doc/dak/LICENSE"
for file in pkgconfig/dak.pc cmake/dak/dak-config.cmake cmake/dak/dak-config-version.cmake; do
    sed "s/@VERSION@/$version/" "$root/packaging/$(basename $file).in" |
        install -D -m 644 /dev/stdin "$prefix/lib/$file"
done
