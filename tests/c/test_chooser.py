"""Which vector build a C program gets."""

import os
import re
import shutil
from pathlib import Path

import pytest

from support import INCLUDE, ROOT, VECTOR_BUILDS, run, widest_build

SOURCE = Path(__file__).with_name("which_build.c")


@pytest.fixture
def which_build(compile_c):
    program = compile_c(SOURCE, link=False)
    return lambda library="libdak.so.1", **options: run(program, library, quiet=True, **options)


@pytest.fixture
def copied(native, tmp_path):
    return shutil.copytree(native, tmp_path / "é copy", symlinks=True)


def test_the_widest_however_the_library_is_named(which_build, native, tmp_path):
    (tmp_path / "link.so").symlink_to(f"{native}/libdak.so.1")
    for library in ("libdak.so.1", "libdak.so", f"{native}/libdak.so.1", tmp_path / "link.so"):
        assert which_build(library) == widest_build()
    assert which_build("./libdak.so.1", cwd=native) == widest_build()


@pytest.mark.parametrize("cap", VECTOR_BUILDS)
def test_the_setting_is_a_cap(which_build, cap):
    assert which_build(env={"DAK_VECTOR_BUILD": cap}) == widest_build(cap)


def test_an_empty_setting_is_none(which_build):
    assert which_build(env={"DAK_VECTOR_BUILD": ""}) == widest_build()


@pytest.mark.parametrize("setting", ["AVX2", "avx", "x" * 5000], ids=["capitals", "a part", "long"])
def test_an_unknown_setting_is_refused(which_build, setting):
    assert which_build(env={"DAK_VECTOR_BUILD": setting}) == (
        f"DAK_VECTOR_BUILD must be 'baseline', 'avx2' or 'avx512', not '{setting[:63]}'")


def test_a_missing_or_damaged_build_is_passed_over(which_build, copied):
    (copied / "libdak-avx512.so.1").write_text("no library")
    assert which_build(copied / "libdak.so.1") == widest_build("avx2")
    (copied / "libdak-avx2.so.1").unlink(missing_ok=True)
    assert which_build(copied / "libdak.so.1") == "baseline"


def test_a_build_of_other_sources_is_passed_over(which_build, copied):
    for wide in copied.glob("libdak-*"):
        changed, count = re.subn(rb"h[0-9a-f]{64}\0", b"h" + b"0" * 64 + b"\0", wide.read_bytes())
        assert count == 1
        wide.write_bytes(changed)
    assert which_build(copied / "libdak.so.1") == "baseline"


@pytest.mark.long
@pytest.mark.parametrize("processor, expected", [
    ("Haswell", "avx2"), ("EPYC", "avx2"), ("SandyBridge", "baseline"), ("Nehalem", "baseline"),
    *((f"Haswell,-{feature}", "baseline") for feature in ("movbe", "fma", "abm", "xsave")),
])
def test_emulated_processors(tmp_path, processor, expected):
    native = run(ROOT / "src/build-native.sh", "x86_64").strip()
    run("x86_64-linux-gnu-gcc", f"-I{INCLUDE}", SOURCE, "-o", tmp_path / "program")
    root = "/" if os.uname().machine == "x86_64" else "/usr/x86_64-linux-gnu"
    assert run("qemu-x86_64", "-cpu", processor, "-L", root, tmp_path / "program", f"{native}/libdak.so.1") == expected
