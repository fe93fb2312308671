"""A MkDocs hook that brings the files outside docs/ to which a page links into the site.

The pages keep their plain relative links, so they read the same in a checkout.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[2]
OUTSIDE = "repository/"
# Code is matched too, so that what looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(
    r"^```.*?^```|`[^`\n]*`|(?<=\]\()(?P<path>[^)\s#:]+)(?=[#)])", re.MULTILINE | re.DOTALL
)


def on_files(files, config):
    # The project's README is in the navigation, whether or not a page links to it.
    waiting = ["README.md", *(source_of(file.src_uri) for file in files.documentation_pages())]
    seen = set(waiting)
    while waiting:
        source = waiting.pop()
        uri = uri_of(source)
        if not uri.endswith(".md"):
            content = (ROOT / source).read_bytes()
        else:
            content = markdown_of(source)
            linked = {path for path in targets(content, source) if is_outside(path)} - seen
            seen |= linked
            waiting += sorted(linked)
        if uri.startswith(OUTSIDE):
            inclusion = InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, uri, content=content, inclusion=inclusion))
    return files


def on_page_markdown(markdown, page, **_):
    uri = page.file.src_uri

    def relink(match):
        if not match["path"]:
            return match[0]
        target = uri_of(resolve(match["path"], source_of(uri)))
        return posixpath.relpath(target, posixpath.dirname(uri) or ".")

    return CODE_OR_LINK.sub(relink, markdown)


def resolve(link, source):
    """The path of a link from the repository's root. A folder stands for its README."""
    path = posixpath.normpath(posixpath.join(posixpath.dirname(source), link))
    return posixpath.normpath(f"{path}/README.md") if (ROOT / path).is_dir() else path


def targets(markdown, source):
    links = (match["path"] for match in CODE_OR_LINK.finditer(markdown))
    return {resolve(link, source) for link in links if link}


def is_outside(path):
    """What is missing is left out, so that MkDocs reports the link to it."""
    file = ROOT / path
    exists = file.is_file() or (file.name == "README.md" and file.parent.is_dir())
    return exists and not path.startswith(("docs/", "../"))


def markdown_of(source):
    """A page's text. A folder without a README gets a list of its files."""
    page = ROOT / source
    if page.is_file():
        return page.read_text(encoding="utf-8")
    names = sorted(path.name for path in page.parent.iterdir() if path.is_file())
    items = "".join(f"- [`{name}`]({name})\n" for name in names if not name.startswith("."))
    return f"# {posixpath.dirname(source)}\n\n{items}"


def uri_of(source):
    return source.removeprefix("docs/") if source.startswith("docs/") else OUTSIDE + source


def source_of(uri):
    return uri.removeprefix(OUTSIDE) if uri.startswith(OUTSIDE) else f"docs/{uri}"
