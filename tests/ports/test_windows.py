"""The Windows packages, under Wine. Wine 8 hides AVX-512, so that build is only linked."""

import re
import tarfile

import pytest

from ports import (C_TESTS, CASES, DRIVER, FUNCTIONS, HOME, PYTHON_DRIVER, R_PACKAGE, assert_driver_agrees,
                   assert_reads_format_1, assert_saves_as_linux_does, conda, wheel)
from support import FORMAT_1, ROOT, compile_program, rscript, run, widest_build, write_script

COMPILER = "x86_64-w64-mingw32-gcc"
WINE = {"WINEPREFIX": str(HOME / "wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe="}

under_wine = pytest.mark.parametrize("each_build", ["baseline", "avx2"], indirect=True)


@pytest.fixture(scope="module")
def tree(unpacked):
    return unpacked("windows-x86_64")


@pytest.fixture(scope="module")
def wine(tree):
    # Wine's services keep the pipes of the first program that they serve, so they get none.
    (HOME / "wine").mkdir(exist_ok=True)
    run("sh", "-c", "exec > /dev/null 2>&1; wineserver --persistent=600; wineboot --init && winecfg -v win10", env=WINE)
    yield lambda *command, env={}, **options: run(
        "wine", *command, env={**WINE, "WINEPATH": f"Z:{tree}/bin", **env}, **options)
    run("wineserver", "--kill", env=WINE)


@pytest.fixture
def compile_exe(tree, tmp_path):
    return lambda *sources: compile_program(COMPILER, sources, tmp_path / "test.exe", tree / "lib/dak.lib", "-static")


def listed(library, table, field):
    return sorted(re.findall(rf"^ +{field}: (\S+)", run("llvm-readobj-19", f"--coff-{table}", library), re.M))


def test_exports_and_imports(tree):
    assert listed(tree / "bin/dak.dll", "exports", "Name") == FUNCTIONS
    for name in ("dak.dll", "dak-avx2.dll", "dak-avx512.dll"):
        for needed in listed(tree / "bin" / name, "imports", "Name"):
            assert re.fullmatch(r"(kernel32|advapi32|bcrypt|ole32|ucrtbase|api-ms-win-crt-.*)\.dll", needed.lower())
    for name in ("dak-avx2.dll", "dak-avx512.dll"):
        assert listed(tree / "bin" / name, "exports", "Name") == ["dak_core_table"]


@under_wine
def test_c_gives_the_bits_of_linux(wine, compile_exe, linux_bits, each_build):
    output = wine(compile_exe(*DRIVER), CASES, env=each_build)
    assert_driver_agrees(output, each_build["DAK_VECTOR_BUILD"], linux_bits)


@under_wine
@pytest.mark.parametrize("name", ["bad_arguments", "threads", "busy_exit"])
def test_program(wine, compile_exe, each_build, name):
    assert wine(compile_exe(C_TESTS / f"{name}.c"), env=each_build) == ""


def test_paths(wine, compile_exe, compile_c, tmp_path):
    program = compile_exe(C_TESTS / "paths.c")
    assert_saves_as_linux_does(lambda folder: wine(program, cwd=folder), compile_c, tmp_path)


def test_files_saved_on_linux(wine, compile_exe):
    assert_reads_format_1(wine(compile_exe(C_TESTS / "stored_files.c"), FORMAT_1))


def test_cmake_finds_the_archive(wine, tree, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.16)\nproject(job C)\nfind_package(dak REQUIRED)\n"
        f"add_executable(job {C_TESTS}/bad_arguments.c)\ntarget_link_libraries(job dak::dak)\n")
    run("cmake", "-B", "out", "-DCMAKE_SYSTEM_NAME=Windows", f"-DCMAKE_C_COMPILER={COMPILER}",
        f"-DCMAKE_PREFIX_PATH={tree}", cwd=tmp_path)
    run("cmake", "--build", "out", cwd=tmp_path)
    assert wine(tmp_path / "out/job.exe") == ""


def test_the_wheel_gives_the_bits_of_linux(wine, linux_bits, tmp_path):
    home = conda("windows", "--platform", "win-64", "python", "pip", "numpy", "pandas")
    installed = tmp_path / "é 変化"

    # Installed from Linux, packages of pure Python land in lib. NumPy needs Microsoft's C library, not Wine's.
    pure, = (ROOT / home).glob("lib/python*/site-packages")
    env = {"PYTHONPATH": f"Z:{installed};Z:{pure}", "WINEPATH": f"Z:{home}/Library/bin", "DAK_VECTOR_BUILD": "avx2",
           "WINEDLLOVERRIDES": WINE["WINEDLLOVERRIDES"] + ";ucrtbase=n"}
    wine(f"{home}/python.exe", "-m", "pip", "install", "--isolated", "--no-index", "--no-deps",
         "--target", f"Z:{installed}", f"Z:{wheel('windows-x86_64')}", env=env)
    assert_driver_agrees(wine(f"{home}/python.exe", "-c", *PYTHON_DRIVER, env=env), widest_build("avx2"), linux_bits)


def test_the_r_package_configures_and_its_shim_links(tmp_path):
    """There is no R for Windows here. So the shim is linked to a list of what Linux's R exports."""
    tarfile.open(R_PACKAGE).extractall(tmp_path)
    r_home, r_include = rscript('cat(R.home(), R.home("include"))').split()
    (tmp_path / "bin").mkdir()
    write_script(tmp_path / "bin/uname", "echo MSYS_NT-10.0")
    write_script(tmp_path / "bin/Rscript", "echo x86_64")
    run("sh", "configure.win", cwd=tmp_path / "dakscan",
        env={"R_HOME": str(tmp_path), "PATH": f"{tmp_path}/bin:/usr/bin:/bin"})

    source = tmp_path / "dakscan/src"
    symbols = [line.split() for line in run("nm", "-D", "--defined-only", f"{r_home}/lib/libR.so").splitlines()]
    (source / "R.def").write_text("LIBRARY R.dll\nEXPORTS\n" + "".join(
        f"{name}{'' if kind == 'T' else ' DATA'}\n" for _, kind, name in symbols))
    run("x86_64-w64-mingw32-dlltool", "-d", "R.def", "-l", "libR.a", cwd=source)
    flags = [word for line in (source / "Makevars").read_text().splitlines() for word in line.split()[2:]]
    run(COMPILER, "-std=gnu99", "-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-isystem", r_include,
        *source.glob("*.c"), *flags, "libR.a", "-o", "dakscan.dll", cwd=source)
    assert set(listed(source / "dakscan.dll", "imports", "Name")) == {"R.dll", "dak.dll", "KERNEL32.dll", "msvcrt.dll"}
    assert "R_init_dakscan" in listed(source / "dakscan.dll", "exports", "Name")
