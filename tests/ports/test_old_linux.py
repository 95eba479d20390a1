"""The Linux packages, in a Debian 11 root that has no .NET, and on glibc 2.28 itself."""

import os
import re

import pytest

from ports import (C_TESTS, CASES, DRIVER, HOME, PYTHON_DRIVER, R_PACKAGE, assert_driver_agrees, assert_same_bits,
                   python_and_r, wheel)
from support import HARSH, ROOT, compile_program, refusal, run, widest_build

MACHINE = os.uname().machine
CHECK_GLIBC = ROOT / "packaging/check-glibc.sh"
OLD_PROCESSORS = {"x86_64": "Nehalem", "aarch64": "cortex-a53"}
AS_ROOT = [] if os.geteuid() == 0 else ["sudo"]

# The mounts are in a namespace of their own, so they end with the command.
ENTER = """root=$1 checkout=$2 folder=$3; shift 3
for path in /proc /dev "$checkout" "$folder"; do
    mkdir -p "$root$path" && mount --bind "$path" "$root$path" || exit
done
exec chroot "$root" env -i -C "$folder" HOME="$folder" LANG=C.UTF-8 "$@"
"""


@pytest.fixture(scope="module")
def debian_root():
    root = HOME / "debian-11"
    if not (root / "etc/debian_version").exists() or (root / "debootstrap").exists():
        run(*AS_ROOT, "rm", "-rf", root)
        run(*AS_ROOT, "debootstrap", "--variant=minbase", "bullseye", root)
    return root


@pytest.fixture
def in_debian_11(debian_root, tmp_path):
    """Debian 11's own Python and R are older than Dak allows, so these are conda-forge's, as on many clusters."""
    tools = python_and_r()
    return lambda *command: run(*AS_ROOT, "unshare", "--mount", "sh", "-c", ENTER, "sh", debian_root, ROOT, tmp_path,
                                f"PATH={tools}/bin:/usr/bin:/bin", *command)


def sysroot(architecture):
    """The one that the libraries were linked against."""
    return ROOT / f"build/conda/sysroot-{architecture}/{architecture}-conda-linux-gnu/sysroot"


def compile_for_2_28(architecture, tree, sources, program):
    root = sysroot(architecture)
    return compile_program(
        f"{architecture}-linux-gnu-gcc", sources, program, f"--sysroot={root}", "-nostdinc", "-iwithprefix", "include",
        "-isystem", root / "usr/include", f"-B{root}/usr/lib64", f"-L{root}/usr/lib64", f"-L{tree}/lib", "-ldak",
        "-ldl", f"-Wl,-rpath-link,{root}/lib64", f"-Wl,-rpath,{tree}/lib")


def on_2_28(architecture, program, *arguments, **options):
    libraries = sysroot(architecture) / "lib64"
    emulator = [] if architecture == MACHINE else [f"qemu-{architecture}", "-cpu", OLD_PROCESSORS[architecture]]
    return run(*emulator, libraries / "ld-2.28.so", "--library-path", libraries, program, *arguments, **options)


@pytest.mark.parametrize("architecture", ["x86_64", "aarch64"])
def test_nothing_is_newer_than_glibc_2_28(unpacked, architecture):
    libraries = list(unpacked(f"linux-{architecture}").glob("lib/*.so.1"))
    assert len(libraries) == (3 if architecture == "x86_64" else 1)
    assert run(CHECK_GLIBC, "2.28", *libraries, quiet=True) == ""
    for library in libraries:
        needed = re.findall(r"Shared library: \[(\w+)", run("readelf", "-d", library))
        assert set(needed) <= {"libc", "libm", "libdl", "libpthread", "librt", "ld"}


def test_the_check_fails_on_a_newer_symbol(tmp_path):
    (tmp_path / "new.c").write_text("int gettid(void);\nint thread(void) { return gettid(); }\n")
    run("gcc", "-shared", "-fPIC", "new.c", "-o", "new.so", cwd=tmp_path)
    assert "gettid@GLIBC_2.30" in refusal(CHECK_GLIBC, "2.28", tmp_path / "new.so")
    assert run(CHECK_GLIBC, "2.30", tmp_path / "new.so") == ""
    assert "absent.so" in refusal(CHECK_GLIBC, "2.28", tmp_path / "absent.so")


@pytest.mark.parametrize("architecture", ["x86_64", "aarch64"])
def test_c_gives_the_same_bits_on_glibc_2_28(unpacked, linux_bits, tmp_path, architecture):
    driver = compile_for_2_28(architecture, unpacked(f"linux-{architecture}"), DRIVER, tmp_path / "driver")
    build = widest_build() if architecture == MACHINE else "baseline"
    assert_driver_agrees(on_2_28(architecture, driver, CASES), build, linux_bits)


@pytest.mark.parametrize("name", ["bad_arguments", "fork", "paths", "threads", "tight_memory"])
def test_program_on_glibc_2_28(unpacked, tmp_path, name):
    program = compile_for_2_28(MACHINE, unpacked(f"linux-{MACHINE}"), [C_TESTS / f"{name}.c"], tmp_path / "program")
    arguments, env = ([500], HARSH) if name == "fork" else ([], {})
    assert on_2_28(MACHINE, program, *arguments, cwd=tmp_path, env=env, quiet=True) == ""


def test_the_wheel_gives_the_same_bits_on_the_widest_build(in_debian_11, linux_bits):
    assert in_debian_11("sh", "-c", "getconf GNU_LIBC_VERSION; command -v dotnet || true") == "glibc 2.31\n"
    in_debian_11("python", "-m", "pip", "install", "--no-index", "--no-deps", "--target", "site",
                 wheel(f"linux-{MACHINE}"))
    output = in_debian_11("PYTHONPATH=site", "python", "-c", *PYTHON_DRIVER)
    assert_driver_agrees(output, widest_build(), linux_bits)


def test_the_r_package_gives_the_same_bits(in_debian_11, linux_bits, tmp_path):
    in_r = [f"R_LIBS={tmp_path}", "Rscript"]
    in_debian_11(*in_r, "-e", f'options(warn = 2); install.packages("{R_PACKAGE}", repos = NULL)')
    assert in_debian_11(*in_r, "-e", "cat(dakscan::dak_build_info()$vector_build)") == widest_build()
    assert_same_bits(in_debian_11(*in_r, ROOT / "tests/drivers/driver.R", CASES).splitlines(), linux_bits)
    assert "Math.NET" in (tmp_path / "dakscan/THIRD-PARTY-NOTICES.txt").read_text()
