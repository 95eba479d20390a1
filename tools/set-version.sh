#!/bin/sh
# Sets src/VERSION, which every package reads, and the files that must spell it out. Usage: set-version.sh 1.2.3
set -eu
cd "$(dirname "$0")/.."
sed -i "s/\(dak[a-z]*[-_]\)$(cat src/VERSION)/\1$1/g" README.md
echo "$1" > src/VERSION
sed -i "s/^Version: .*/Version: $1/" bindings/r/DESCRIPTION
sed -i "s/^#define DAK_VERSION .*/#define DAK_VERSION \"$1\"/" src/Dak.Native/include/dak.h
