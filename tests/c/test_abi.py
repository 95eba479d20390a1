"""The header against the library and the Python structs."""

import ctypes
import re
from pathlib import Path

import pytest

from dakscan import _structs
from support import INCLUDE, declarations, run

FUNCTIONS, STRUCTS = declarations(INCLUDE / "dak.h")
LAYOUTS = {item.__name__: item for item in vars(_structs).values() if hasattr(item, "shown")}


@pytest.fixture
def measure(compile_c, tmp_path):
    def measure(expressions):
        lines = "".join(f'printf("%lld\\n", (long long)({expression}));' for expression in expressions)
        source = tmp_path / "measure.c"
        source.write_text(f"#include <dak.h>\n#include <stddef.h>\n#include <stdio.h>\nint main(void) {{{lines}}}")
        return dict(zip(expressions, map(int, run(compile_c(source, link=False)).split())))
    return measure


def test_the_library_exports_exactly_the_header(native):
    for library in Path(native).glob("*.so.1"):
        symbols = re.findall(r" [^A] (\S+)", run("nm", "-D", "--defined-only", library))
        expected = FUNCTIONS if library.name == "libdak.so.1" else ["dak_core_table"]
        assert sorted(symbols) == sorted(expected)
    assert {"dak_scan", "dak_test", "dak_calibrate", "dak_monitor_step"} <= FUNCTIONS.keys()


@pytest.mark.parametrize("compiler, language, standard", [("gcc", "c", "c99"), ("g++", "c++", "c++11")])
def test_header_compiles_strictly(compiler, language, standard):
    assert run(compiler, "-x", language, f"-std={standard}", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion",
               "-Werror", "-fsyntax-only", INCLUDE / "dak.h", quiet=True) == ""


def test_python_structs_match_the_header(measure):
    assert {name: [field for field, _ in struct._fields_] for name, struct in LAYOUTS.items()} == STRUCTS
    expected = {f"sizeof({name})": ctypes.sizeof(struct) for name, struct in LAYOUTS.items()}
    expected |= {f"offsetof({name}, {field})": getattr(LAYOUTS[name], field).offset
                 for name, fields in STRUCTS.items() for field in fields}
    assert measure(list(expected)) == expected
