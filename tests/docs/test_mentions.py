"""The pages that the source's comments, messages and scripts name are there."""

import re

import pytest

from .support import ROOT

SUFFIXES = {".py", ".pyi", ".toml", ".cpp", ".hpp", ".c", ".h", ".f", ".f90", ".sh"}
# It names tests of the last release, and with them the pages of that release.
HISTORICAL = ROOT / "tests" / "release" / "old_tests.toml"
MENTION = re.compile(r"\bdocs/[\w/-]+\.(?:md|png)\b")
WRITTEN = re.compile(r'\bpublish\(\s*"([\w-]+)"')


def sources(folder):
    paths = (path for path in sorted((ROOT / folder).rglob("*")) if path.suffix in SUFFIXES)
    return {path: path.read_text(encoding="utf-8", errors="replace") for path in paths}


@pytest.mark.parametrize(
    "folder", ["python", "cpp", "tests", "benchmarks", "validation", "examples"]
)
def test_each_page_that_is_named_exists(folder):
    missing = [
        f"{path.relative_to(ROOT)}: {page}"
        for path, text in sources(folder).items()
        for page in MENTION.findall(text)
        if path != HISTORICAL and not (ROOT / page).exists()
    ]
    assert not missing


def test_each_table_that_a_script_writes_has_its_place_in_the_evidence():
    evidence = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/evidence/*.md"))
    scripts = "".join({**sources("benchmarks"), **sources("validation")}.values())
    names = set(WRITTEN.findall(scripts))
    assert names
    assert names <= set(re.findall(r"<!-- (\S+) -->", evidence))
