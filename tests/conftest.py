import subprocess

import pytest

from support import INCLUDE, ROOT, run

BUILDS = {"widest": "", "avx2": "-AVX512F", "baseline": "-AVX512F,-AVX2"}


@pytest.fixture(scope="session")
def native():
    """The folder of the shipped builds."""
    return subprocess.check_output([ROOT / "src/build-native.sh"], text=True).strip()


@pytest.fixture(params=BUILDS)
def each_build(request):
    """An environment in which the loader picks one of the vector builds."""
    return {"GLIBC_TUNABLES": f"glibc.cpu.hwcaps={BUILDS[request.param]}"}


@pytest.fixture
def compile_c(native, tmp_path):
    def compile_c(source, include=INCLUDE, link=True):
        program = tmp_path / "program"
        run("gcc", "-std=c99", "-O1", "-Wall", "-Wextra", "-Werror", f"-I{include}", source, "-o", program, "-pthread",
            f"-L{native}", f"-Wl,-rpath,{native}", *["-ldak"] * link, "-lm")
        return program
    return compile_c
