#!/bin/sh
# Fails if a library needs anything that this version of glibc lacks. Usage: check-glibc.sh 2.28 LIBRARY...
set -eu
floor=$1
shift
for library in "$@"; do
    needs=$(readelf --wide --version-info "$library")
    for version in $(echo "$needs" | sed -n 's/.*Name: GLIBC_\([^ ]*\).*/\1/p'); do
        # A version that is no number, such as ABI_DT_RELR, sorts last.
        if [ "$(printf '%s\n' "$floor" "$version" | sort -V | tail -n 1)" != "$floor" ]; then
            echo "$library needs GLIBC_$version, which glibc $floor lacks:" >&2
            readelf --wide --dyn-syms "$library" | grep -o "[^ ]*@GLIBC_$version" >&2
            exit 1
        fi
    done
done
