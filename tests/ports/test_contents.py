"""What each package holds."""

import tarfile
import zipfile
from pathlib import PurePath

import pytest

from ports import R_PACKAGE, WHEEL_TAGS, wheel

NOTICES = "THIRD-PARTY-NOTICES.txt"
LIBRARIES = {
    "linux-x86_64": {"libdak.so.1", "libdak-avx2.so.1", "libdak-avx512.so.1"},
    "linux-aarch64": {"libdak.so.1"},
    "macos-aarch64": {"libdak.dylib"},
    "windows-x86_64": {"dak.dll", "dak-avx2.dll", "dak-avx512.dll"},
}


@pytest.mark.parametrize("platform", WHEEL_TAGS)
def test_every_package_carries_the_same_libraries_and_their_notices(unpacked, platform):
    tree = unpacked(platform)
    expected = {name: next(tree.rglob(name)).read_bytes() for name in LIBRARIES[platform] | {NOTICES}}
    with zipfile.ZipFile(wheel(platform)) as files:
        in_wheel = {PurePath(name).name: files.read(name) for name in files.namelist() if "/lib/" in name}
    with tarfile.open(R_PACKAGE) as files:
        in_r = {PurePath(member.name).name: files.extractfile(member).read() for member in files
                if f"/prebuilt/{platform}/" in member.name}
    del in_wheel["VERSION"]
    assert in_wheel.keys() == in_r.keys() == expected.keys()
    assert [name for name in expected if not in_wheel[name] == in_r[name] == expected[name]] == []

    notices = expected[NOTICES].decode()
    assert "Math.NET" in notices and "Copyright (c) .NET Foundation" in notices and "License notice for" in notices
    assert ("mingw-w64" in notices) == platform.startswith("windows")


@pytest.mark.parametrize("platform", WHEEL_TAGS)
def test_wheel_metadata(platform):
    with zipfile.ZipFile(wheel(platform)) as files:
        about = {PurePath(name).name: files.read(name).decode() for name in files.namelist() if ".dist-info/" in name}
    assert f"Tag: py3-none-{WHEEL_TAGS[platform]}\n" in about["WHEEL"]
    assert "License: MIT\n" in about["METADATA"] and "MIT License" in about["LICENSE"]


def test_the_r_package_holds_no_link():
    with tarfile.open(R_PACKAGE) as files:
        assert [member.name for member in files if not (member.isfile() or member.isdir())] == []
        assert "dakscan/tools/core/native.proj" in files.getnames()
