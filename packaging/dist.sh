#!/bin/sh
# Builds every package into a folder. Usage: dist.sh FOLDER
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
version=$(cat "$root/src/VERSION")
mkdir -p "$1"
cd "$1"

/usr/bin/python3 -m build --no-isolation --sdist --wheel --outdir . "$root/bindings/python" > /dev/null
R CMD build "$root/bindings/r" > /dev/null
dotnet pack "$root/src/Dak.Core" -c Release -o . --nologo -v quiet --disable-build-servers
for arch in x86_64 aarch64; do
    name=dak-$version-linux-$arch
    "$root/packaging/install-c.sh" "$name" $arch
    tar -czf "$name.tar.gz" --owner=0 --group=0 "$name"
    rm -r "$name"
done
ls
