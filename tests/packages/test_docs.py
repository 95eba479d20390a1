"""Runs the manual's snippets. Those of one page and language share a session."""

import re
import sys

import pytest

from support import ROOT, run

PAGES = [ROOT / "README.md", ROOT / "bindings/python/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def snippets(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def pages_with(language):
    pages = [page for page in PAGES if snippets(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[str(page.relative_to(ROOT)) for page in pages])


def assert_prints_what_it_says(code, output):
    for claim in re.findall(r"(?:#|//) prints (.*)", code):
        assert claim in output


@pages_with("python")
def test_python(page, tmp_path):
    code = "\n".join(snippets(page, "python"))
    (tmp_path / "page.py").write_text(code)
    assert_prints_what_it_says(code, run(sys.executable, "-W", "error::UserWarning", "page.py", cwd=tmp_path))


@pages_with("r")
def test_r(page, tmp_path):
    code = "\n".join(snippets(page, "r"))
    (tmp_path / "page.R").write_text("options(warn = 2)\n" + code)
    assert_prints_what_it_says(code, run("Rscript", "page.R", cwd=tmp_path))


@pages_with("c")
def test_c(page, compile_c, tmp_path):
    for code in snippets(page, "c"):
        whole = code if "main(" in code else f"#include <dak.h>\n#include <stdio.h>\nint main(void) {{\n{code}}}"
        (tmp_path / "page.c").write_text(whole)
        assert_prints_what_it_says(code, run(compile_c(tmp_path / "page.c"), cwd=tmp_path, quiet=True))


def test_links_and_named_tests_exist():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("*") if path.suffix in (".py", ".cs"))
    for name in re.findall(r"`(test_\w+)`", (ROOT / "docs/safety.md").read_text()):
        assert f"def {name}(" in tests
