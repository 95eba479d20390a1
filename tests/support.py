import os
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
INCLUDE = ROOT / "src/Dak.Native/include"
FIXTURES = ROOT / "tests/fixtures"
FORMAT_1 = FIXTURES / "format_1"
VERSION = (ROOT / "src/VERSION").read_text().strip()
VECTOR_BUILDS = ["baseline", "avx2", "avx512"]
R_JOB = 'cat(dak_test(dak_simulate("dirichlet"))$location, system.file(package = "dakscan"))'

# Freed memory is scribbled on and never cached, which exposes state that a fork has left stale.
HARSH = {"MALLOC_PERTURB_": "165", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}


def run(*command, env=None, cwd=None, quiet=False, timeout=900):
    """The command's output. The timeout only turns a hang into a failure."""
    done = subprocess.run([str(word) for word in command], env={**os.environ, **(env or {})}, cwd=cwd, text=True,
                          capture_output=True, timeout=timeout)
    assert done.returncode == 0, f"{command[0]} gave {done.returncode}\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    assert not (quiet and done.stderr), done.stderr
    return done.stdout


def refusal(*command, **options):
    """What a command that must fail has to say."""
    with pytest.raises(AssertionError, match=" gave ") as failure:
        run(*command, **options)
    return str(failure.value)


def short_and_long(name, short, long):
    """Runs a soak twice: briefly in `make test`, and at length in `make test-all`."""
    return pytest.mark.parametrize(name, [short, pytest.param(long, marks=pytest.mark.long)])


def write_script(path, commands):
    path.write_text(f"#!/bin/sh\n{commands}\n")
    path.chmod(0o755)


def compile_program(compiler, sources, program, *flags):
    run(compiler, "-std=c99", "-O1", "-Wall", "-Wextra", "-Werror", f"-I{INCLUDE}", f"-I{ROOT}/bindings/r/src",
        *sources, "-o", program, *flags, "-pthread", "-lm")
    return program


def stored_files_output():
    """What stored_files.c should print."""
    # The saved stream changes after row 28, and the new rows differ again after row 36. That is an event of its own.
    return (FORMAT_1 / "output.txt").read_text().replace("event 33 46 36 28", "event 41 46 44 36")


def widest_build(cap="avx512"):
    """The widest vector build that this machine can run, up to a cap."""
    flags = Path("/proc/cpuinfo").read_text().split()
    widest = "avx512" if "avx512bw" in flags else "avx2" if "avx2" in flags else "baseline"
    return min(widest, cap, key=VECTOR_BUILDS.index)


def python(code, **options):
    return run(sys.executable, "-c", textwrap.dedent(code), **options)


def rscript(code, **options):
    # On Windows, Rscript -e loses quotation marks.
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "code.R")
        script.write_text(" ; ".join(line for line in code.splitlines() if line.strip()) + "\n")
        return run("Rscript", script, **options)


def assert_r_check_passes(package, folder, env={}):
    # An empty local repository keeps the check off the network.
    (folder / "src/contrib").mkdir(parents=True)
    (folder / "src/contrib/PACKAGES").touch()
    (folder / "profile").write_text(f'options(repos = c(CRAN = "file://{folder}"))\n')
    report = run("R", "CMD", "check", "--no-manual", package, cwd=folder,
                 env={"R_LIBS": "", "R_PROFILE_USER": str(folder / "profile"), **env})
    assert "Status:" in report and "WARNING" not in report and "ERROR" not in report, report
    library = folder / "dakscan.Rcheck"
    assert rscript(f"library(dakscan); {R_JOB}", env={"R_LIBS": str(library)}) == f"15 {library}/dakscan"


def declarations(header):
    """A header's functions, as name: declaration, and its structs, as name: fields."""
    text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
    functions = {match[1]: " ".join(match[0].split())
                 for match in re.finditer(r"^(?!static|typedef)\w[\w ]* \*?(dak_\w+)\([^;{]*\);", text, re.M)}
    structs = {name: re.findall(r"(\w+)[,;]", body)
               for name, body in re.findall(r"struct (dak_\w+) \{(.*?)\}", text, re.S)}
    return functions, structs
