#!/bin/sh
# Builds every package into a folder. Usage: dist.sh FOLDER
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
version=$(cat "$root/src/VERSION")
mkdir -p "$1"
out=$(cd "$1" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cd "$stage"

quietly() { "$@" > "$stage/log" 2>&1 || { cat "$stage/log" >&2; exit 1; }; }

python_package() { quietly /usr/bin/python3 -m build --no-isolation "$1" --outdir "$out" "$root/bindings/python"; }

# The wheel and the C archive of a platform, and its part of the R package.
package() {
    platform=$1 wheel_tag=$2 name=dak-$version-$1
    native=$("$root/packaging/build-port.sh" "$platform")
    (export DAK_WHEEL_LIBRARIES="$native" DAK_WHEEL_PLATFORM="$wheel_tag"; python_package --wheel)

    "$root/packaging/install-c.sh" "$name" "$native"
    case $platform in
        windows-*) /usr/bin/python3 -m zipfile --create "$out/$name.zip" "$name" ;;
        *) tar -czf "$out/$name.tar.gz" --owner=0 --group=0 "$name" ;;
    esac

    mkdir -p "dakscan/tools/prebuilt/$platform"
    find "$native" -type f ! -name dak.lib -exec cp -t "dakscan/tools/prebuilt/$platform" {} +
}

# The copy holds the core itself, where the checkout has a link.
cp -RL "$root/bindings/r" dakscan
package linux-x86_64 manylinux_2_28_x86_64
package linux-aarch64 manylinux_2_28_aarch64
package macos-aarch64 macosx_12_0_arm64
package windows-x86_64 win_amd64
(cd dakscan && find tools/prebuilt -type f ! -name '*.txt' | sort > BinaryFiles)
quietly R CMD build dakscan
mv "dakscan_$version.tar.gz" "$out"

python_package --sdist
dotnet pack "$root/src/Dak.Core" -c Release -o "$out" --nologo -v quiet --disable-build-servers
ls "$out"
