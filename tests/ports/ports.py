"""Shared by the tests of the ports."""

import os
import re

from support import INCLUDE, ROOT, VERSION, declarations, run, stored_files_output

HOME = ROOT / "build/ports"
DIST = HOME / "dist"
CASES = HOME / "cases/cases"
R_PACKAGE = DIST / f"dakscan_{VERSION}.tar.gz"
C_TESTS = ROOT / "tests/c"
DRIVER = [ROOT / "tests/drivers/driver.c", ROOT / "bindings/r/src/layouts.c"]
FUNCTIONS = sorted(declarations(INCLUDE / "dak.h")[0])

WHEEL_TAGS = {"linux-x86_64": "manylinux_2_28_x86_64", "linux-aarch64": "manylinux_2_28_aarch64",
              "macos-aarch64": "macosx_12_0_arm64", "windows-x86_64": "win_amd64"}

# Prints the vector build, as the C driver does, and then the cases' results.
PYTHON_DRIVER = ("import sys; sys.path.append(sys.argv[1]); import dakscan, driver; "
                 "print(dakscan.build_info().vector_build); print(driver.run(sys.argv[2]))",
                 ROOT / "tests/drivers", CASES)


def wheel(platform):
    return DIST / f"dakscan-{VERSION}-py3-none-{WHEEL_TAGS[platform]}.whl"


def conda(name, *packages):
    """Two files of tests may ask at once."""
    return run("flock", HOME / "conda.lock", ROOT / "tools/conda-environment.sh", name, *packages).strip()


def python_and_r():
    """conda-forge's, with a compiler for R that links to an old glibc."""
    sysroot = {"x86_64": "sysroot_linux-64", "aarch64": "sysroot_linux-aarch64"}[os.uname().machine]
    return conda("linux", "python", "pip", "numpy", "pandas", "r-base", "r-pak", "r-renv", f"{sysroot}=2.28")


def in_order(lines):
    """Languages may give a result's fields in any order, and each field's lines in one order."""
    return sorted(lines, key=lambda line: line.split(" ", 2)[:2])


def assert_same_bits(lines, linux_bits):
    # A failed comparison of the whole lists would take pytest minutes to describe.
    differing = [(found[:200], wanted[:200]) for found, wanted in zip(in_order(lines), linux_bits) if found != wanted]
    assert differing[:3] == []
    assert len(lines) == len(linux_bits)


def assert_driver_agrees(output, build, linux_bits):
    chosen, *lines = output.splitlines()
    assert chosen == build
    assert_same_bits(lines, linux_bits)


def assert_reads_format_1(output):
    """The output of stored_files.c, whose files were saved on Linux. C libraries differ in how they print %a."""
    def numbers(text):
        return [float.fromhex(word).hex() if re.search("0x|nan", word, re.I) else word for word in text.split()]

    assert numbers(output) == numbers(stored_files_output())


def assert_saves_as_linux_does(run_paths, compile_c, tmp_path):
    """Runs paths.c there and here, and compares the files that each leaves."""
    there, here = tmp_path / "there", tmp_path / "here"
    there.mkdir(), here.mkdir()
    assert run_paths(there) == run(compile_c(C_TESTS / "paths.c"), cwd=here) == ""
    saved = [{path.name: path.read_bytes() for path in folder.iterdir()} for folder in (there, here)]
    assert saved[0] == saved[1] and "données 変化 📈.dak" in saved[0]
