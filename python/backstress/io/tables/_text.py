"""Tables in text: CSV, TSV, columns of spaces, and the exports of test machines."""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._core import tables
from backstress._errors import InputError, warn
from backstress.io.tables import _cells
from backstress.io.tables._large_text import LargeText
from backstress.io.tables._layout import Layout, Line, find_layout, is_blank
from backstress.io.tables._limits import LEAST_ROWS_BEFORE_GAP, MOST_LINE_BYTES, MOST_TITLE_LINES

_OPEN_QUOTE = re.compile(rb'(?:^|[,;\t|])"(?:[^"]|"")*$')
_STATED_DELIMITER = re.compile(rb'"?sep=([,;|\t])"?\n', re.IGNORECASE)
_ROWS_TO_SAMPLE = 200
_MOST_HEADINGS_TRIED = 64

# Whether a table with this header is the one that is wanted.
Suits = Callable[[list[str]], bool]


class TextTable:
    """One table of a text in UTF-8. Blocks that repeat its header are part of it."""

    row_name = "line"
    allows_gaps = False
    """Whether an empty cell is NaN, and not an error."""

    def __init__(
        self,
        path: Path,
        data: bytes | LargeText,
        *,
        decimal: str | None = None,
        table: int | None = None,
        delimiters: str = "\t;|, ",
        suits: Suits | None = None,
    ) -> None:
        self._path, self._data, self._decimal, self._chosen = path, data, decimal, table
        if stated := _STATED_DELIMITER.match(data):
            delimiters = stated[1].decode()
        layout = self._layout_from(Line(1, 0, ""), delimiters)
        if layout is None and data.count(b"\n") > MOST_TITLE_LINES:
            raise InputError(
                f"{path}: there are no rows of numbers in the first {MOST_TITLE_LINES:,} lines, "
                "which is the limit for text above a table. Delete that text."
            )
        if layout is None:
            reason = "there are no rows of numbers" if data.strip() else "the file is empty"
            raise InputError(f"{path}: {reason}. It needs a header, and rows of numbers below.")
        for passed in range(1, table or 1):
            if (layout := self._table_after(layout)) is None:
                raise InputError(f"{path}: there is no table {table}, but only {passed}.")
        if suits is not None and table is None:
            layout = self._suited(layout, suits, delimiters)
        self._layout: Layout = layout
        self.header = layout.header
        self.width = len(layout.first_row if layout.header is None else layout.header)
        self.first_line = layout.body.number

    def title(self) -> list[list[str]]:
        """The cells of all lines above the rows, and of the first two rows."""
        layout = self._layout
        lines = islice(self._lines(Line(1, 0, "")), min(layout.body.number + 1, MOST_TITLE_LINES))
        delimiter = "\t" if layout.delimiter == _cells.SPACES else layout.delimiter
        return [_cells.split(line.text, delimiter) for line in lines]

    def numbers(
        self, columns: Sequence[int], in_percent: Sequence[bool], *, until_gap: bool = False
    ) -> tuple[Floats, NDArray[np.int64]]:
        """The chosen columns as (columns, rows), and each row's line."""
        layout, data = self._layout, self._data
        decimal = self._decimal or self._find_decimal(columns)
        targets = np.full(self.width, -1, dtype=np.int64)
        targets[list(columns)] = np.arange(len(columns))
        values = np.empty((len(columns), data.count(b"\n", layout.body.offset) + 1))
        lines = np.empty(values.shape[1], dtype=np.int64)
        starts_with_number = _cells.looks_numeric(layout.first_row[0])

        number, offset, row, blank = layout.body.number, layout.body.offset, 0, None
        start, block = 0, data if isinstance(data, bytes) else b""
        while offset < len(data):
            if isinstance(data, LargeText) and offset >= start + len(block):
                start, block = offset, data.block_at(offset)
            offset, reached = tables.read_rows(
                data=block,
                offset=offset - start,
                delimiter=layout.delimiter,
                decimal=decimal,
                starts_with_number=starts_with_number,
                targets=targets,
                values=values,
                row=row,
            )
            offset += start
            if reached > row:
                self._refuse_lone_gap(blank)
                lines[row:reached] = np.arange(number, number + reached - row)
                number, row, blank = number + reached - row, reached, None
            if offset >= len(data):
                break
            line, following = islice(self._lines(Line(number, offset, ""), with_end=True), 2)
            number, offset = following.number, following.offset
            if is_blank(line.text):
                blank = blank or (line if "-" not in line.text and "=" not in line.text else None)
            elif _cells.is_comment(line.text):
                continue
            elif row > 0 and self._interrupts(line, after_blank=blank is not None):
                if (body := self._resumed(line)) is None:
                    break
                number, offset, blank = body.number, body.offset, None
            elif until_gap and row >= LEAST_ROWS_BEFORE_GAP and self._ends_at(line, columns):
                break
            else:
                self._refuse_lone_gap(blank)
                values[:, row] = self._row(line, columns, in_percent, decimal)
                lines[row], row, blank = line.number, row + 1, None
        return values[:, :row], lines[:row]

    def starts_without_number(self, column: int) -> bool:
        return not any(map(_cells.looks_numeric, self._layout.first_row[column : column + 1]))

    def words(self, columns: Sequence[int], lines: NDArray[np.int64]) -> list[NDArray[np.str_]]:
        """The text of the chosen columns, in the lines that `numbers` found."""
        if not columns:
            return []
        distinct, which = dict[tuple[str, ...], int](), array("q")
        for line in self._lines(self._layout.body):
            if len(which) < len(lines) and line.number == lines[len(which)]:
                cells = _cells.split(line.text, self._layout.delimiter) + [""] * self.width
                which.append(distinct.setdefault(tuple(cells[c] for c in columns), len(distinct)))
        return [np.array(texts)[which] for texts in zip(*distinct, strict=True)]

    def _lines(self, start: Line, *, with_end: bool = False) -> Iterator[Line]:
        """A quoted cell may run over several lines. `with_end` adds an empty one at the end."""
        data, number, offset = self._data, start.number, start.offset
        while offset < len(data):
            end = self._end_of_line(offset, number)
            joined = end
            for _ in range(4):
                if joined >= len(data) or not self._is_open(data[offset:joined]):
                    break
                joined = self._end_of_line(joined + 1, number)
            if joined > end and not self._is_open(data[offset:joined]):
                end = joined
            yield Line(number, offset, data[offset:end].decode())
            number, offset = number + 1 + data.count(b"\n", offset, end), end + 1
        if with_end:
            yield Line(number, offset, "")

    @staticmethod
    def _is_open(text: bytes) -> bool:
        return text.count(b'"') % 2 == 1 and _OPEN_QUOTE.search(text[-2000:]) is not None

    def _end_of_line(self, offset: int, number: int) -> int:
        end = self._data.find(b"\n", offset, offset + MOST_LINE_BYTES)
        if end < 0 and len(self._data) - offset > MOST_LINE_BYTES:
            raise self._error(number, "the line is longer than 1 MB. Put each sample in a row.")
        return len(self._data) if end < 0 else end

    def _layout_from(
        self, start: Line, delimiters: str, most: int = MOST_TITLE_LINES
    ) -> Layout | None:
        head: list[Line] = []
        for line in islice(self._lines(start), most + 12):
            head.append(line)
            if line.offset - start.offset > 4 * MOST_LINE_BYTES:
                break
        if self._decimal == "," and (found := find_layout(head, delimiters.replace(",", ""))):
            return found if found.fits else find_layout(head, delimiters)
        return find_layout(head, delimiters)

    def _suited(self, first: Layout, suits: Suits, delimiters: str) -> Layout:
        """A table of the specimen's sizes or results may stand above that of the samples."""
        if first.support > 1 and suits(first.header or []):
            return first
        for line in islice(self._lines(Line(1, 0, "")), MOST_TITLE_LINES):
            for delimiter in delimiters.replace(_cells.SPACES, ""):
                cells = _cells.split(line.text, delimiter)[:_MOST_HEADINGS_TRIED]
                if len(cells) > 1 and _cells.is_word(cells[1]) and suits(cells):
                    later = self._layout_from(line, delimiter, 3)
                    if later and later.support > 1 and suits(later.header or []):
                        return later
        return first

    def _ends_at(self, line: Line, columns: Sequence[int]) -> bool:
        """Whether a column has no value from here on, as when an extensometer is taken off."""
        empty = set(columns)
        for later in self._lines(line):
            cells = _cells.split(later.text, self._layout.delimiter)
            empty = {k for k in empty if k >= len(cells) or _cells.is_missing(cells[k])}
            if not empty:
                return False
        warn(
            f"{self._path}, {self.row_name} {line.number}: {self._name(min(empty))} has no value "
            "from here on, so the record ends here."
        )
        return True

    def _table_after(self, layout: Layout) -> Layout | None:
        self._layout, after_blank = layout, False
        for line in self._lines(layout.body):
            if not is_blank(line.text) and self._interrupts(line, after_blank=after_blank):
                later = self._layout_from(line, layout.delimiter, 100)
                if later is None or (later.header and later.header != layout.header):
                    return later
            after_blank = is_blank(line.text)
        return None

    def _interrupts(self, line: Line, *, after_blank: bool) -> bool:
        """Whether a line among the rows is the header again, or starts a block of text."""
        layout = self._layout
        if layout.header_line is not None and line.text == layout.header_line.text:
            return True
        cells = _cells.split(line.text, layout.delimiter)
        pairs = zip(layout.first_row, cells, strict=False)
        lead = next((cell for first, cell in pairs if _cells.looks_numeric(first)), "")
        return after_blank and _cells.is_word(lead) and layout.named > 1

    def _resumed(self, line: Line) -> Line | None:
        """Where the rows go on after an interruption, or None if the table ends there."""
        later = self._layout_from(line, self._layout.delimiter, 100)
        if later is not None and later.header == self.header:
            return later.body
        if later is not None and len(later.first_row) == len(self._layout.first_row):
            # Rows of the same shape may be more of this table, unless they have their own names.
            names = [name for name in later.header or () if name and not _cells.looks_numeric(name)]
            if len(names) < self._layout.named:
                raise self._error(line.number, "there is text among the rows. Delete the line.")
        if later is None or self._chosen is None:
            rest = "the text" if later is None else "a further table"
            choice = "" if later is None else " Pick a table by its number with --table."
            warn(f"{self._path}, line {line.number}: {rest} from here on is not read.{choice}")
        return None

    def _find_decimal(self, columns: Sequence[int]) -> str:
        """The first cell that leaves no doubt decides, and the others must agree."""
        delimiter, body = self._layout.delimiter, self._layout.body
        data, sign = self._data, b'"' if delimiter == "," else b","
        if isinstance(data, LargeText):
            may_have_commas = data.has(sign, body.offset)
        else:
            may_have_commas = data.find(sign, body.offset) >= 0
        if not may_have_commas and delimiter != ";":
            return "."
        doubtful = None
        for count, line in enumerate(self._lines(body)):
            cells = [] if _cells.is_comment(line.text) else _cells.split(line.text, delimiter)
            for cell in (cells[column] for column in columns if column < len(cells)):
                if mark := _cells.decimal_mark(cell):
                    return mark
                usual = "," if delimiter == ";" else "."
                if doubtful is None and re.fullmatch(rf"\S*\d[^\d{usual}]\d{{3}}", cell):
                    doubtful = (line.number, cell) if "," in cell or "." in cell else None
            if doubtful is None and count > _ROWS_TO_SAMPLE:
                break
        if doubtful is not None:
            raise self._error(
                doubtful[0],
                f"{doubtful[1]} may have a decimal mark or a mark for thousands. If decimal, say "
                "so with --decimal point or --decimal comma; otherwise save it without the mark.",
            )
        return "," if delimiter == ";" and may_have_commas else "."

    def _row(
        self, line: Line, columns: Sequence[int], in_percent: Sequence[bool], decimal: str
    ) -> list[float]:
        delimiter = self._layout.delimiter
        cells = _cells.split(line.text, delimiter)
        miscount = f"there are {len(cells)} values, but the header names {self.width}."
        if any(cells[self.width :]):
            raise self._error(
                line.number,
                f"{miscount} Name every column, or give --decimal comma if commas mark decimals.",
            )
        if delimiter == _cells.SPACES and len(cells) < self.width:
            raise self._error(line.number, f"{miscount} Fill the gap or delete the line.")
        values = []
        for column, is_percent in zip(columns, in_percent, strict=True):
            if self.allows_gaps and column < len(cells) and not cells[column].strip("-"):
                values.append(np.nan)
                continue
            if column >= len(cells) or not cells[column]:
                raise self._gap(line.number, column)
            cell = cells[column]
            if (value := _cells.number(cell, decimal)) is None:
                example = "-0.0015 or 1.5e-3".replace(".", decimal)
                raise self._error(
                    line.number,
                    f"{self._name(column)} is {cell[:40]!r}, which is not a finite number. Write "
                    f"it like {example}, or delete the {self.row_name}.",
                )
            values.append(value / 100 if _cells.is_percentage(cell) and not is_percent else value)
        if len(cells) < self.width and (self.header is None or self.header[-1]):
            raise self._error(line.number, f"{miscount} Give each a cell, even an empty one.")
        if _cells.looks_numeric(self._layout.first_row[0]) and _cells.is_word(cells[0]):
            raise self._error(line.number, f"{cells[0][:40]!r} is no sample. Delete the line.")
        return values

    def _refuse_lone_gap(self, blank: Line | None) -> None:
        """A spreadsheet saves the empty cell of a lone column as an empty line."""
        if blank is not None and self._layout.named == 1:
            named = self.header or self._layout.first_row
            raise self._gap(blank.number, next(i for i, name in enumerate(named) if name))

    def _name(self, column: int) -> str:
        return (self.header and self.header[column]) or f"column {column + 1}"

    def _gap(self, line: int, column: int) -> InputError:
        reason = f"{self._name(column)} has no value. Fill the gap or delete the {self.row_name}."
        return self._error(line, reason)

    def _error(self, line: int, message: str) -> InputError:
        return InputError(f"{self._path}, {self.row_name} {line}: {message}")
