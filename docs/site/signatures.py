"""A Griffe extension that gives the site the plain signatures of the API page.

Those have no types, since the docstrings give shapes in words. Their defaults are values, where the
source has the names of private constants.
"""

import re
from pathlib import Path

import griffe

PAGE = Path(__file__).parents[1] / "reference" / "api.md"
SIGNATURE = re.compile(r"^- `([\w.]+)\((.*?)\)`", re.MULTILINE)
DEFAULT = re.compile(r"(\w+)=(\(.*?\)|[^,]+)")


class PlainSignatures(griffe.Extension):
    def __init__(self):
        signatures = SIGNATURE.findall(PAGE.read_text(encoding="utf-8"))
        self.defaults = {name: dict(DEFAULT.findall(text)) for name, text in signatures}

    def on_function(self, *, func, **_):
        self.simplify(func)

    def on_class(self, *, cls, **_):
        self.simplify(cls)

    def on_attribute(self, *, attr, **_):
        attr.annotation = None

    def simplify(self, target):
        defaults = self.defaults.get(target.path.removeprefix(f"{target.module.path}."), {})
        for parameter in target.parameters:
            parameter.annotation = None
            parameter.default = defaults.get(parameter.name, parameter.default)
