import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).parent.parent
INCLUDE = ROOT / "src/Dak.Native/include"
FIRST_RELEASE = ROOT / "tests/fixtures/first_release"
VERSION = (ROOT / "src/VERSION").read_text().strip()

# Freed memory is scribbled on and never cached, which exposes state that a fork has left stale.
HARSH = {"MALLOC_PERTURB_": "165", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}


def run(*command, env=None, cwd=None, quiet=False, timeout=900):
    """The command's output. The timeout only turns a hang into a failure."""
    done = subprocess.run([str(word) for word in command], env={**os.environ, **(env or {})}, cwd=cwd, text=True,
                          capture_output=True, timeout=timeout)
    assert done.returncode == 0, f"{command[0]} gave {done.returncode}\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    assert not (quiet and done.stderr), done.stderr
    return done.stdout


def python(code, **options):
    return run(sys.executable, "-c", textwrap.dedent(code), **options)


def rscript(code, **options):
    return run("Rscript", "-e", " ; ".join(line for line in code.splitlines() if line.strip()), **options)


def declarations(header):
    """A header's functions, as name: declaration, and its structs, as name: fields."""
    text = re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
    functions = {match[1]: " ".join(match[0].split())
                 for match in re.finditer(r"^(?!static|typedef)\w[\w ]* \*?(dak_\w+)\([^;{]*\);", text, re.M)}
    structs = {name: re.findall(r"(\w+)[,;]", body)
               for name, body in re.findall(r"struct (dak_\w+) \{(.*?)\}", text, re.S)}
    return functions, structs
