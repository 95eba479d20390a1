import os
import subprocess

import pytest

from support import ROOT, VECTOR_BUILDS, compile_program, widest_build, write_script


@pytest.fixture(scope="session")
def native():
    """The folder of the shipped builds."""
    return subprocess.check_output([ROOT / "src/build-native.sh"], text=True).strip()


@pytest.fixture(params=VECTOR_BUILDS)
def each_build(request):
    """An environment in which the chooser takes one of the vector builds."""
    if widest_build(request.param) != request.param:
        pytest.skip(f"this processor cannot run the {request.param} build, which is therefore not tested")
    return {"DAK_VECTOR_BUILD": request.param}


@pytest.fixture
def without(tmp_path_factory):
    """An environment in which these programs fail, as if they were missing."""
    def without(*programs):
        folder = tmp_path_factory.mktemp("missing")
        for program in programs:
            write_script(folder / program, f"echo {program} was called >&2; exit 127")
        return {"PATH": f"{folder}:{os.environ['PATH']}"}
    return without


@pytest.fixture
def compile_c(native, tmp_path):
    def compile_c(source, link=True):
        return compile_program("gcc", [source], tmp_path / "program", f"-L{native}", f"-Wl,-rpath,{native}",
                               *["-ldak"] * link)
    return compile_c
