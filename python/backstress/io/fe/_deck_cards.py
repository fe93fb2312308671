"""An input deck of Abaqus or CalculiX as a series of keywords, with its includes in place."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from backstress._errors import InputError
from backstress.io.fe._companions import companion
from backstress.io.tables import as_utf8

_COMMENT = re.compile(r"^[ \t]*\*\*.*\n?", re.MULTILINE)
_INCLUDE = re.compile(r"^[ \t]*\*[ \t]*include\b(?:.*,[ \t]*\n)?.*", re.MULTILINE | re.IGNORECASE)
# A keyword's line goes on after a comma, if the next one has a parameter.
_KEYWORD = re.compile(r"^[ \t]*\*(.*(?:(?<=,)[ \t]*\n[ \t]*[A-Za-z][\w ]*=.*)*)", re.MULTILINE)
_PARAMETER = re.compile(r'(?:"[^"]*"|[^,])+')


@dataclass(frozen=True)
class Card:
    keyword: str
    """In lower case and without spaces, as are the names of the parameters."""
    parameters: dict[str, str]
    data: str

    def lines(self) -> list[list[str]]:
        lines = (line.strip().rstrip(",") for line in self.data.splitlines())
        return [[cell.strip().strip('"') for cell in line.split(",")] for line in lines if line]


def read_cards(path: Path) -> Iterator[Card]:
    text = _with_includes([path])
    headers = list(_KEYWORD.finditer(text))
    ends = [*(header.start() for header in headers[1:]), len(text)]
    for header, end in zip(headers, ends, strict=False):
        keyword, parameters = _parse(header[1])
        data = text[header.end() : end]
        if "input" in parameters and keyword in ("node", "element"):
            data = _with_includes([path, _located(parameters["input"], [path])])
        yield Card(keyword, parameters, data)


def _parse(line: str) -> tuple[str, dict[str, str]]:
    keyword, *others = _PARAMETER.findall(line) or [""]
    pairs = (text.partition("=") for text in others)
    return _plain(keyword), {_plain(key): value.strip().strip('"') for key, _, value in pairs}


def _plain(word: str) -> str:
    return "".join(word.lower().split())


def _with_includes(files: list[Path]) -> str:
    """The text of the last of ``files``, each of which includes the next."""

    def included(line: re.Match[str]) -> str:
        return _with_includes([*files, _located(_parse(line[0])[1].get("input", ""), files)])

    text = as_utf8(files[-1].read_bytes(), files[-1]).decode()
    return _INCLUDE.sub(included, _COMMENT.sub("", text) if "**" in text else text)


def _located(name: str, files: list[Path]) -> Path:
    """Beside the file that names it, or beside the main deck. Windows ignores its letter case."""
    for folder in (files[-1].parent, files[0].parent):
        wanted = folder / name.replace("\\", "/")
        beside = wanted.parent.iterdir() if wanted.parent.is_dir() else ()
        for path in (wanted, *(p for p in beside if p.name.lower() == wanted.name.lower())):
            if path.is_file():
                if any(map(path.samefile, files)):
                    raise InputError(f"{name} includes itself. Delete that line.")
                return companion(path)
    raise InputError(f'it includes "{name}", which is missing. Copy that beside it.')
