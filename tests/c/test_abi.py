"""The header against the library, the Python structs and the first release."""

import ctypes
import re
from pathlib import Path

import pytest

from dakscan import _structs
from support import FIRST_RELEASE, INCLUDE, declarations, first_release_output, run

FUNCTIONS, STRUCTS = declarations(INCLUDE / "dak.h")
LAYOUTS = {item.__name__: item for item in vars(_structs).values() if hasattr(item, "shown")}


@pytest.fixture
def measure(compile_c, tmp_path):
    def measure(include, expressions):
        lines = "".join(f'printf("%lld\\n", (long long)({expression}));' for expression in expressions)
        source = tmp_path / "measure.c"
        source.write_text(f"#include <dak.h>\n#include <stddef.h>\n#include <stdio.h>\nint main(void) {{{lines}}}")
        return dict(zip(expressions, map(int, run(compile_c(source, include, link=False)).split())))
    return measure


def test_the_library_exports_exactly_the_header(native):
    for library in Path(native).glob("*.so.1"):
        # Programs that are already linked ask for this symbol version.
        symbols = re.findall(r" [^A] (\S+)", run("nm", "-D", "--defined-only", library))
        expected = FUNCTIONS if library.name == "libdak.so.1" else ["dak_core_table"]
        assert sorted(symbols) == sorted(f"{name}@@V1.0" for name in expected)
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
    assert measure(INCLUDE, list(expected)) == expected


def test_first_release_declarations_are_unchanged(measure):
    functions, structs = declarations(FIRST_RELEASE / "dak.h")
    assert functions.items() <= FUNCTIONS.items()
    constants = re.findall(r"(DAK_\w+) = ", (FIRST_RELEASE / "dak.h").read_text()) + ["DAK_UNSET", "DAK_NO_LOCATION"]
    final = [f"sizeof({name})" for name in ("dak_matrix", "dak_event", "dak_step")]
    expressions = constants + final + [f"offsetof({name}, {field})" for name in structs for field in structs[name]]
    assert measure(INCLUDE, expressions) == measure(FIRST_RELEASE, expressions)


def test_first_release_program_and_files_still_work(compile_c, each_build):
    program = compile_c(Path(__file__).with_name("first_release.c"), FIRST_RELEASE)
    assert run(program, FIRST_RELEASE, env=each_build) == first_release_output()
