"""The API page has every public name, with its true signature and attributes."""

import functools
import inspect
import re

import pytest

import backstress
from backstress import material, parts

from .support import read

PUBLIC = {
    name: getattr(module, name)
    for module in (backstress, material, parts)
    for name in module.__all__
}
PAGE = read("docs/reference/api.md")
ENTRIES = dict(re.findall(r"^- `([\w.]+)(\(.*?\))?`", PAGE, re.MULTILINE))
CLASSES = dict(re.findall(r"^- `([A-Z]\w+)(?:`: |\(.*`<br>\n)(.*)", PAGE, re.MULTILINE))


def test_the_page_has_the_public_names_and_no_others():
    assert {name.partition(".")[0] for name in ENTRIES} == set(PUBLIC)


@pytest.mark.parametrize("name", ENTRIES)
def test_signature(name):
    first, *rest = name.split(".")
    target = functools.reduce(getattr, rest, PUBLIC[first])
    if not ENTRIES[name]:
        assert not inspect.isroutine(target), "a function needs its signature"
        return
    parameters = inspect.signature(target).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    assert ENTRIES[name] == str(inspect.Signature(bare)).replace("'", '"')


@pytest.mark.parametrize(("name", "summary"), CLASSES.items(), ids=CLASSES)
def test_a_class_has_the_attributes_that_the_page_promises(name, summary):
    owners = [each for each in PUBLIC[name].__mro__ if each.__module__.startswith("backstress")]
    found = {*dir(PUBLIC[name])}
    for owner in owners:
        found |= {*inspect.get_annotations(owner)}
        # The names that __init__ uses include the attributes that it sets.
        found |= {*getattr(getattr(owner.__init__, "__code__", None), "co_names", ())}
    assert set(re.findall(r"`(\w+)", summary)) <= found


@pytest.mark.parametrize("name", sorted(set(PUBLIC) - {"__version__"}))
def test_each_name_and_its_members_have_docstrings(name):
    members = vars(PUBLIC[name]) if inspect.isclass(PUBLIC[name]) else {}
    described = {name: PUBLIC[name]} | {
        key: member
        for key, member in members.items()
        if not key.startswith("_") and (isinstance(member, property) or inspect.isroutine(member))
    }
    assert not [key for key, each in described.items() if not each.__doc__]
