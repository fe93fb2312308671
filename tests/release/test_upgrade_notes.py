"""Each old test that may fail points to a sentence of the upgrade notes."""

import re

import pytest

from .old_tests import HERE, LISTED


@pytest.mark.parametrize("note", [each["note"] for each in LISTED["correction"]])
def test_the_page_has_the_note(note):
    page = (HERE.parents[1] / "docs/reference/upgrading.md").read_text(encoding="utf-8")
    without_links = re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", page)
    assert note in " ".join(without_links.split())
