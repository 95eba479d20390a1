"""Runs the manual's snippets. Those of one page and language share a session."""

import re
import sys

import pytest

from support import ROOT, run

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "bindings/python/README.md",
         *sorted((ROOT / "docs").glob("*.md"))]

CLAIM = re.compile(r"^( *)(.*?) +(?:#|//) prints (.*)$", re.M)
MARK = "@@"
MARKERS = {"python": f'print("{MARK}")', "r": f'cat("{MARK}")', "c": f'printf("{MARK}");'}


def snippets(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def pages_with(language):
    pages = [page for page in PAGES if snippets(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[str(page.relative_to(ROOT)) for page in pages])


def marked(code, language):
    """The code, with a mark printed before and after each statement that makes a claim."""
    marker = MARKERS[language]
    return CLAIM.sub(lambda line: "\n".join(line[1] + text for text in (marker, line[2], marker)), code)


def assert_each_claim_holds(code, output):
    """A claim must stand, as whole words, in what its own statement printed, each time that it did."""
    claims = [line[3] for line in CLAIM.finditer(code)]
    passages = [passage for passage in output.split(MARK)[1::2] if passage.strip()]
    assert len(claims) == len(re.findall(r"(?:#|//) prints ", code))

    # Only a page's last claim may be in a loop, and so print many times.
    assert len(passages) >= len(claims)
    for claim, passage in zip(claims + claims[-1:] * len(passages), passages):
        assert re.search(rf"(?<![\w.-]){re.escape(claim)}(?!\.?\w)", passage), f"{claim!r} is not in {passage!r}"


def check_python(code, folder):
    (folder / "page.py").write_text(marked(code, "python"))
    assert_each_claim_holds(code, run(sys.executable, "-W", "error::UserWarning", "page.py", cwd=folder))


@pages_with("python")
def test_python(page, tmp_path):
    check_python("\n".join(snippets(page, "python")), tmp_path)


@pages_with("r")
def test_r(page, tmp_path):
    code = "\n".join(snippets(page, "r"))
    (tmp_path / "page.R").write_text("options(warn = 2)\n" + marked(code, "r"))
    assert_each_claim_holds(code, run("Rscript", "page.R", cwd=tmp_path))


@pages_with("c")
def test_c(page, compile_c, tmp_path):
    for code in snippets(page, "c"):
        whole = code if "main(" in code else f"#include <dak.h>\n#include <stdio.h>\nint main(void) {{\n{code}}}"
        (tmp_path / "page.c").write_text(marked(whole, "c"))
        assert_each_claim_holds(code, run(compile_c(tmp_path / "page.c"), cwd=tmp_path, quiet=True))


@pytest.mark.parametrize("code", [
    "print(True)  # prints True\nprint(False)  # prints True",
    "print(False)  # prints True\nprint(True)  # prints True",
    "print(True)\nx = 1  # prints True",
    "print(150)  # prints 15",
    "print(0.15)  # prints 15",
    "for x in (1, 2):\n    print(x)  # prints 1",
])
def test_a_false_claim_fails(code, tmp_path):
    with pytest.raises(AssertionError, match="is not in|>="):
        check_python(code, tmp_path)


def test_links_to_sections_exist():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text()):
            headings = re.findall(r"^#+ (.*)", (page.parent / (target or page.name)).read_text(), re.M)
            anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
            assert anchor in anchors, f"{page.name} links to {target}#{anchor}"


def test_links_and_named_tests_exist():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("*") if path.suffix in (".py", ".cs"))
    for name in re.findall(r"`(test_\w+|(?:[A-Z][a-z]+){3,})`", (ROOT / "docs/safety.md").read_text()):
        assert re.search(rf"(def|void|class) {name}\b", tests), name
