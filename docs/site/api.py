"""A MkDocs hook that puts the docstring of each name on the API page in place of its summary.

In a checkout the page is a plain list, which tests/docs holds to the code.
"""

import re

from mkdocs.plugins import event_priority

PAGE = "reference/api.md"
ENTRY = re.compile(r"^- `(?P<name>[\w.]+).*\n(?:  .*\n)*", re.MULTILINE)
MODULE = re.compile(r"^These are in `([\w.]+)`", re.MULTILINE)


@event_priority(50)
def on_page_markdown(markdown, page, **_):
    if page.file.src_uri != PAGE:
        return markdown
    return "".join(map(expand, re.split(r"(?m)^(?=## )", markdown + "\n")))


def expand(section):
    named = MODULE.search(section)
    module = named[1] if named else "backstress"

    def directive(entry):
        name = entry["name"]
        # A method comes with its class.
        return "" if "." in name else f"\n::: {module}.{name}\n\n"

    return ENTRY.sub(directive, section)
