"""`make test-ports` builds the packages and writes the cross-language cases before these tests run."""

import shutil

import pytest

from ports import CASES, DIST, DRIVER, compile_program, in_order
from support import VERSION, run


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
def linux_bits(native, tmp_path_factory):
    """What the library built for this machine makes of every case."""
    driver = compile_program("gcc", DRIVER, tmp_path_factory.mktemp("linux") / "driver", f"-L{native}", "-ldak",
                             f"-Wl,-rpath,{native}")
    lines = run(driver, CASES).splitlines()[1:]
    assert {int(line.split()[0]) for line in lines} == set(range(len(CASES.read_text().splitlines())))
    return in_order(lines)
