"""The macOS library: its file, and its code under qemu over a mock of the system. Apple's loader is not tested."""

import hashlib
import struct
from pathlib import Path

import pytest

import mach_o
from ports import (C_TESTS, CASES, DRIVER, FUNCTIONS, assert_driver_agrees, assert_reads_format_1,
                   assert_saves_as_linux_does)
from support import FORMAT_1, compile_program, run

COMPILER = "aarch64-linux-gnu-gcc"


@pytest.fixture(scope="module")
def library(unpacked):
    return unpacked("macos-aarch64") / "lib/libdak.dylib"


@pytest.fixture(scope="module")
def objects(library, tmp_path_factory):
    folder = tmp_path_factory.mktemp("macos")
    (folder / "library.s").write_text(mach_o.as_assembly(library, folder / "image"))
    run(COMPILER, "-std=c11", "-O1", "-Wall", "-Wextra", "-Werror", "-c", "library.s",
        Path(__file__).with_name("libsystem.c"), cwd=folder)
    return [folder / "library.o", folder / "libsystem.o"]


@pytest.fixture
def emulate(objects, tmp_path):
    def emulate(sources, *arguments, **options):
        program = compile_program(COMPILER, [*sources, *objects], tmp_path / "emulated", "-static")
        return run("qemu-aarch64", program, *arguments, quiet=True, **options)
    return emulate


def commands_named(library, name):
    return [command for command in mach_o.load_commands(library) if command.get("cmd") == name]


def test_it_exports_exactly_the_header(library):
    assert sorted(mach_o.exports(library)) == FUNCTIONS


def test_load_commands(library):
    assert mach_o.dump(library, "--private-header").split()[-12:-7] == ["MH_MAGIC_64", "ARM64", "ALL", "0x00", "DYLIB"]
    assert [command["name"] for command in commands_named(library, "LC_ID_DYLIB")] == ["@rpath/libdak.dylib"]
    assert [line.split()[0] for line in mach_o.dump(library, "--dylibs-used").splitlines()[2:]] == [
        "/usr/lib/libSystem.B.dylib"]
    version, = commands_named(library, "LC_BUILD_VERSION")
    assert (version["platform"], version["minos"]) == ("macos", "12.0")
    assert not commands_named(library, "LC_RPATH")
    for segment in commands_named(library, "LC_SEGMENT_64"):
        assert int(segment["vmaddr"], 16) % 16384 == 0 and segment["initprot"] != "rwx"


def test_the_signature_covers_the_whole_file(library):
    data = library.read_bytes()
    command, = commands_named(library, "LC_CODE_SIGNATURE")
    start = int(command["dataoff"])
    assert start + int(command["datasize"]) == len(data)
    magic, _, count, slot, offset = struct.unpack_from(">5I", data, start)
    assert (magic, count, slot) == (0xFADE0CC0, 1, 0)

    directory = data[start + offset:]
    magic, _, _, flags, hashes, _, _, pages, limit, size, kind, _, page_bits = struct.unpack_from(">9I4B", directory)
    ad_hoc, sha_256, page = 2, 2, 1 << page_bits
    assert (magic, flags & ad_hoc, kind, limit) == (0xFADE0C02, ad_hoc, sha_256, start)
    signed = data[:limit]
    assert directory[hashes:][:pages * size] == b"".join(
        hashlib.sha256(signed[at:at + page]).digest() for at in range(0, limit, page))


def test_it_has_no_way_to_touch_signals_or_exception_ports(library):
    """The guards take pthread_sigmask by dlsym, and the mock ends any run in which it unblocks a signal."""
    imported = set(mach_o.imports(library).values())
    assert imported == {name.removeprefix("_").split("$")[0] for name in run("llvm-nm-19", "-u", library).split()}
    assert "calloc" in imported
    signalling = {name for name in imported if any(word in name for word in ("sig", "kill", "raise", "exception"))}
    assert signalling == {"pthread_cond_signal"}
    assert not imported & {"dlopen", "pthread_create"}


def test_c_gives_the_bits_of_linux(emulate, linux_bits):
    assert_driver_agrees(emulate(DRIVER, CASES), "baseline", linux_bits)


@pytest.mark.parametrize("name", ["bad_arguments", "threads"])
def test_program(emulate, name):
    assert emulate([C_TESTS / f"{name}.c"]) == ""


def test_paths(emulate, compile_c, tmp_path):
    assert_saves_as_linux_does(lambda folder: emulate([C_TESTS / "paths.c"], cwd=folder), compile_c, tmp_path)


def test_files_saved_on_linux(emulate):
    assert_reads_format_1(emulate([C_TESTS / "stored_files.c"], FORMAT_1))
