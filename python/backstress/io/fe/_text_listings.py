"""What solvers print: tables of numbers between lines of text."""

import codecs
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import numpy as np

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.io.fe._bytes import numbers_in
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._numbering import Integers
from backstress.io.tables import wide_encoding

_CHARACTERS_AT_ONCE = 2**22
_ROW = r"[ \t]*\d+(?:[ \t]+|(?=[-*]))(?:[-+.\d*]|No ?Value|NaN|Inf)[^\n]*+\n"
_ROWS_OR_LINE = re.compile(rf"((?:{_ROW})++)|[^\n]*\n", re.IGNORECASE)
_NO_VALUE = re.compile("No ?Value", re.IGNORECASE)
# Fortran drops the E from an exponent of three digits, and a full field touches the one before.
_LONG_EXPONENT = re.compile(r"(\.\d+)([-+]\d{3})(?![\d.])")
_TOUCHING = re.compile(r"(?<=[\d.])(?=-)|(?<=E[-+]\d\d)(?=\d\.)")


def _encoding(head: bytes) -> str:
    """Names may come out garbled in another code page, but numbers do not."""
    if wide := wide_encoding(head):
        return wide
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def readable(head: bytes) -> str:
    """The start of a file, as text."""
    return head.decode(_encoding(head), errors="replace").replace("\r", "\n")


def opened_text(path: Path) -> TextIO:
    with path.open("rb") as file:
        head = file.read(2**16)
    return path.open(encoding=_encoding(head), errors="replace")


@dataclass(frozen=True)
class Rows:
    """Successive lines that start with a whole number and go on with numbers."""

    path: Path
    line: int
    text: str

    def numbers(self, width: int) -> Floats:
        """(rows, width). A cell that says that it has no value is NaN."""
        count = self.text.count("\n")
        for mend in (str, _mended):
            try:
                # An infinity ends each row, so that a short row cannot make up for a long one.
                found = numbers_in(mend(self.text).replace("\n", " inf "))
            except ValueError:
                continue
            if len(found) == count * (width + 1):
                rows = found.reshape(count, width + 1)
                if np.isinf(rows[:, -1]).all() and not np.isinf(rows[:, :-1]).any():
                    return rows[:, :-1]
        lines = self.text.split("\n")[:-1]
        for offset, line in enumerate(lines if count > 1 else ()):
            Rows(self.path, self.line + offset, line + "\n").numbers(width)
        raise InputError(
            f'{self.path}, line {self.line}: "{" ".join(lines[0].split())[:120]}" is not the '
            f"{width} numbers that the header names. Write it again, with wider columns."
        )


def _mended(text: str) -> str:
    return _TOUCHING.sub(" ", _LONG_EXPONENT.sub(r"\1E\2", _NO_VALUE.sub("nan", text)))


def lines_and_rows(path: Path, *, pads_rows: bool = False) -> Iterator[Rows | str]:
    """Runs of rows, and the other lines that are not blank.

    With ``pads_rows``, the solver leaves blanks in place of an exponent that a number lacks.
    """
    number = 1
    with opened_text(path) as file:
        before = ""
        while text := file.read(_CHARACTERS_AT_ONCE):
            text = (text + file.readline()).replace("\xa0", " ").replace("\f", " ").rstrip("\x1a")
            if not text.endswith("\n"):
                _refuse_cut_row(before + text, pads_rows=pads_rows)
                text += "\n"
            for match in _ROWS_OR_LINE.finditer(text):
                if match[1]:
                    yield Rows(path, number, match[1])
                elif not match[0].isspace():
                    yield match[0].rstrip()
                number += match[0].count("\n")
            before = text[-1000:]


def _refuse_cut_row(text: str, *, pads_rows: bool) -> None:
    """A last number that has lost its exponent would be read as another."""
    *_, previous, last = ["", *text[-2000:].split("\n")]
    if re.fullmatch(_ROW, previous + "\n") and re.match(r"\s*\d", last):
        missing = len(previous.rstrip()) - len(last)
        # Only its G format leaves out exponents, and starts the other numbers with "0.".
        is_padding = pads_rows and missing == len("E+00") and not re.search(r"\b0\.\d+$", last)
        is_padding = is_padding and re.search(r"\.\d*\s", f"{previous} {last}") is not None
        if missing > 0 and not is_padding:
            raise EOFError("its last row is not whole")


def listed_nodes(numbers: Mapping[str, list[Integers]]) -> Mesh:
    """A mesh without cells, from the nodes that each instance's tables name."""
    ids = [np.unique(np.concatenate(each)) for each in numbers.values()]
    ends = np.cumsum([len(each) for each in ids])
    rows = [np.arange(end - len(each), end) for each, end in zip(ids, ends, strict=True)]
    instances = {name: each for name, each in zip(numbers, rows, strict=True) if name}
    return Mesh(None, node_ids=np.concatenate(ids), instances=instances)
