#!/bin/sh
# Installs the header, the libraries and their pkg-config and CMake files. The tree can be moved afterwards.
# Usage: install-c.sh PREFIX [FOLDER OF LIBRARIES]. Without that folder they are built for this machine.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
prefix=$1
native=${2:-$("$root/src/build-native.sh")}
version=$(cat "$root/src/VERSION")
rpath=' -Wl,-rpath,${libdir}'

umask 022
mkdir -p "$prefix/include" "$prefix/lib/pkgconfig" "$prefix/lib/cmake/dak" "$prefix/share/doc/dak"
if [ -f "$native/dak.dll" ]; then
    mkdir -p "$prefix/bin"
    install "$native"/*.dll "$prefix/bin"
    install -m 644 "$native/dak.lib" "$prefix/lib"
    rpath=
elif [ -f "$native/libdak.dylib" ]; then
    install "$native"/*.dylib "$prefix/lib"
else
    install "$native"/*.so.1 "$prefix/lib"
    ln -sf libdak.so.1 "$prefix/lib/libdak.so"
fi

install -m 644 "$root/src/Dak.Native/include/dak.h" "$prefix/include"
install -m 644 "$root/LICENSE" "$native/THIRD-PARTY-NOTICES.txt" "$prefix/share/doc/dak"
for file in pkgconfig/dak.pc cmake/dak/dak-config.cmake cmake/dak/dak-config-version.cmake; do
    sed "s/@VERSION@/$version/; s/@RPATH@/$rpath/" "$root/packaging/$(basename $file).in" > "$prefix/lib/$file"
done
