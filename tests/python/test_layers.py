"""The modules that read input import only forward."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import dakscan

PACKAGE = Path(dakscan.__file__).parent
SOURCES = {path.relative_to(PACKAGE.parent): path.read_text() for path in PACKAGE.rglob("*.py")}


def module_name(path):
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


def imported(path, source):
    """Every name that could be a module, from imports inside functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), ".".join(path.parent.parts))
            yield origin
            yield from (f"{origin}.{alias.name}" for alias in node.names)


def refuse_cycles(sources):
    graph = {module_name(path): set(imported(path, source)) for path, source in sources.items()}
    del graph["dakscan"]  # It imports every module, and `from . import _structs` names it.
    TopologicalSorter(graph).prepare()


def test_no_import_leads_back():
    refuse_cycles(SOURCES)


@pytest.mark.parametrize("file, line", [
    ("_readers/frames.py", "def late():\n    from .._table import read_table"),
    ("_readers/labelled.py", "from . import recognise"),
    ("_arrays.py", "from ._readers import recognise"),
    ("_label_checks.py", "from . import _table"),
])
def test_an_import_that_leads_back_is_noticed(file, line):
    path = Path("dakscan", file)
    with pytest.raises(CycleError):
        refuse_cycles(SOURCES | {path: SOURCES[path] + line})
