#!/bin/sh
# Sets src/VERSION, which every package reads, and the two files that must spell it out. Usage: set-version.sh 1.2.3
set -eu
cd "$(dirname "$0")/.."
echo "$1" > src/VERSION
sed -i "s/^Version: .*/Version: $1/" bindings/r/DESCRIPTION
sed -i "s/^#define DAK_VERSION .*/#define DAK_VERSION \"$1\"/" src/Dak.Native/include/dak.h
