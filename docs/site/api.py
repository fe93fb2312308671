"""A MkDocs hook that puts the docstring of each name on the API page in place of its summary.

In a checkout the page is a plain list, which tests/docs holds to the code.
"""

import re

from mkdocs.plugins import event_priority

PAGE = "reference/api.md"
ENTRY = re.compile(r"^- `(?P<name>[\w.]+)(?P<signature>\()?.*\n(?:  .*\n)*", re.MULTILINE)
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
        if "." in name:
            return ""  # a method comes with its class
        # A class without a signature is built by the library, so its constructor is not public.
        options = f"    options: {{merge_init_into_class: {bool(entry['signature'])}}}"
        return f"\n::: {module}.{name}\n{options}\n\n"

    return ENTRY.sub(directive, section)
