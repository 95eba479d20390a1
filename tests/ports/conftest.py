"""`make test-ports` builds the packages and writes the cross-language cases before these tests run."""

import shutil

import pytest

from ports import CASES, DIST, in_order
from support import VERSION


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    """The folder of a platform's C archive."""
    folder = tmp_path_factory.mktemp("archives")

    def unpacked(platform):
        name = f"dak-{VERSION}-{platform}"
        if not (folder / name).exists():
            archive, = DIST.glob(f"{name}.*")
            shutil.unpack_archive(archive, folder)
        return folder / name
    return unpacked


@pytest.fixture(scope="session")
def linux_bits():
    """What managed C# makes of every case. The cross-language suite shows that this machine's library agrees."""
    lines = CASES.with_name("expected").read_text().splitlines()
    assert {int(line.split()[0]) for line in lines} == set(range(len(CASES.read_text().splitlines())))
    return in_order(lines)
