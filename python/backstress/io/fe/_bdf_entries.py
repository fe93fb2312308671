"""The entries of Nastran's bulk data: in small, large or free fields, and through includes."""

import contextlib
import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from backstress._errors import InputError, warn
from backstress.io.fe._companions import companion
from backstress.io.fe._text_listings import opened_text

# 1.5-3 is 1.5E-3.
_BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[-+])")
_INCLUDE = re.compile(r"\s*INCLUDE\b[\s,]*(.*)", re.IGNORECASE)
_BEGIN = re.compile(r"\s*BEGIN\b\s*(.*)", re.IGNORECASE)
_MARK = re.compile(r"[+*]([A-Za-z].*)?")
_OF_THE_MESH = re.compile("GRID|CORD|CHEXA|CPENTA|CTETRA|CPYRA|CQUAD|CTRIA")
_LARGEST, _FARTHEST = 2**53, 1e30

_Line = tuple[Path, int, str]


@dataclass(slots=True)
class Entry:
    name: str
    fields: list[str]
    """Those after the name, without the marks of continuation."""
    path: Path
    line: int

    def integer(self, index: int, default: int | None = None) -> int:
        text = self.fields[index].strip() if index < len(self.fields) else ""
        if not text and default is not None:
            return default
        try:
            if abs(number := int(text)) < _LARGEST:
                return number
        except ValueError:
            pass
        raise self._error(text, "a whole number")

    def integers(self, start: int, count: int) -> list[int]:
        """Blanks are zero."""
        return [self.integer(index, 0) for index in range(start, start + count)]

    def real(self, index: int) -> float:
        text = self.fields[index].strip() if index < len(self.fields) else ""
        try:
            number = float(text or 0)
        except ValueError:
            number = math.nan
            with contextlib.suppress(ValueError):
                number = float(_BARE_EXPONENT.sub("E", text.upper().replace("D", "E")))
        if not abs(number) < _FARTHEST:
            raise self._error(text, "a number")
        return number

    def _error(self, text: str, wanted: str) -> InputError:
        return InputError(
            f'{self.path}, line {self.line}: {self.name} has "{text}" in place of {wanted}. '
            "Check the widths of its fields."
        )


def entries(path: Path) -> Iterator[Entry]:
    """The executive section looks like no entry of the mesh, and so does no harm."""
    entry, mark = None, ""
    for source, number, line in _bulk_lines(path):
        first, fields, next_mark = _split(line)
        if first.startswith("="):
            _refuse_if_used(entry, 'it is replicated with "="')
        elif first and first[0] not in "+*":
            if entry is not None:
                yield entry
            entry = Entry(first.rstrip("* ").upper(), fields, source, number)
        elif entry is not None:
            if mark[1:] and first[1:] and mark[0] in "+*" and mark[1:].upper() != first[1:].upper():
                _refuse_if_used(entry, f'its continuation "{mark}" does not follow it')
            entry.fields += fields
        mark = next_mark
    if entry is not None:
        yield entry


def _refuse_if_used(entry: Entry | None, reason: str) -> None:
    if entry is not None and _OF_THE_MESH.match(entry.name):
        raise InputError(
            f"{entry.path}, line {entry.line}: {entry.name} cannot be read, as {reason}. "
            "Use the sorted echo from ECHO=PUNCH."
        )


def _split(line: str) -> tuple[str, list[str], str]:
    """The first field, the eight or four of data, and the last."""
    if "," in line[:72]:
        first, *fields = line.split(",")
        count = 4 if "*" in first else 8
        if len(fields) == count + 2 and not fields[-1]:
            fields.pop()
        last = fields[-1].strip()
        is_last_field = len(fields) == count + 1 and last[:1] in "+*"
        mark = fields.pop().strip() if is_last_field or _MARK.fullmatch(last) else ""
        return first.strip(), fields + [""] * (-len(fields) % count), mark
    line = line.expandtabs(8)
    width = 16 if "*" in line[:8] else 8
    return line[:8].strip(), [line[i : i + width] for i in range(8, 72, width)], line[72:80].strip()


def _bulk_lines(path: Path) -> Iterator[_Line]:
    has_begun = is_control = False
    missing: list[str] = []
    for source, number, line in _lines(path, (), missing):
        start = line.lstrip()[:7].upper()
        if start == "ENDDATA":
            has_begun = False
            break
        if start.rstrip() == "CEND":
            is_control = True
        elif start.startswith("BEGIN") and (begin := _BEGIN.match(line)):
            if re.search(r"=\s*0*[1-9]|^(SUPER|MODULE|AUXMODEL)\s+0*[1-9]", begin[1].upper()):
                raise InputError(
                    f"{source}, line {number}: partitioned bulk data is not read. Give the deck "
                    "of one superelement or module."
                )
            if not has_begun:
                missing.clear()  # What comes before the bulk data is not needed.
            has_begun, is_control = True, False
        elif not is_control:
            yield source, number, line
    if missing:
        raise InputError(missing[0])
    if has_begun:
        warn(f"{path} has no ENDDATA, so it may be cut short.")


def _lines(path: Path, including: tuple[Path, ...], missing: list[str]) -> Iterator[_Line]:
    with opened_text(path) as file:
        lines = enumerate(file, start=1)
        for number, whole in lines:
            line = whole.partition("$")[0].rstrip()
            if not line or line.startswith(("#", "//")):
                continue
            if line.lstrip()[0] not in "Ii" or not (include := _INCLUDE.match(whole)):
                yield path, number, line
                continue
            name, chain = _file_name(include[1].strip(), lines), (*including, path)
            if (found := _included(name, chain)) is None:
                missing.append(
                    f'{path}, line {number}: the included "{name}" is not there. Put it beside '
                    "the deck."
                )
            elif any(found.samefile(each) for each in chain):
                raise InputError(f'{path}, line {number}: "{name}" includes itself. Remove that.')
            else:
                yield from _lines(found, chain, missing)


def _file_name(text: str, lines: Iterator[tuple[int, str]]) -> str:
    """In quotes, it may run over several lines."""
    quote = text[:1]
    if quote not in ("'", '"'):
        return text.partition("$")[0].strip()
    while text.count(quote) < 2:
        text += next(lines, (0, quote))[1].strip()
    return text.split(quote)[1].strip()


def _included(name: str, chain: tuple[Path, ...]) -> Path | None:
    """Nastran looks from the main deck, and OptiStruct from the including one."""
    relative = Path(name.replace("\\", "/"))
    folders = (chain[0].parent, chain[-1].parent)
    places = [folder / each for each in (relative, relative.name) for folder in folders]
    return next(map(companion, filter(os.path.isfile, places)), None)
