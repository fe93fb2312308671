"""A load file as named channels."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import InputError, warn
from backstress.io.tables._reader import TableOptions, read_table
from backstress.io.tables._spellings import COUNTERS
from backstress.io.tables._table import Heading, Table
from backstress.io.tables._units import SIZES, plain


class Channels(Mapping[str, Floats]):
    """The channels of a load file, from `read_channels`: a mapping of names to arrays.

    A name may be given in any letter case, and with or without its unit.
    """

    units: dict[str, str]
    """Each channel's unit, or "". Values are as in the file, but a percentage is a fraction."""
    time: Floats | None
    """In seconds, if the file has it."""

    def __init__(self, table: Table) -> None:
        self._source = table.path
        self._headings: dict[str, Heading] = {}
        self._columns: dict[str, Floats] = {}
        self.time = None
        for key, values in table.columns.items():
            heading = table.headings[key]
            if not is_bookkeeping(heading):
                start = heading.text[: len(key)]
                name = start if start.lower() == key else key
                self._headings[name], self._columns[name] = heading, values
            elif key in ("time", "t") and (size := SIZES["time"].get(plain(heading.unit) or "s")):
                self.time = values * size
        self.units = {name: h.unit if h.size == 1 else "" for name, h in self._headings.items()}

    def __getitem__(self, name: str) -> Floats:
        for own, heading in self._headings.items():
            if heading.answers_to(str(name)):
                return self._columns[own]
        raise KeyError(f"{self._source} has no channel {name!r}, but {', '.join(self)}.")

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Channels of {len(next(iter(self.values()))):,} samples: {', '.join(self)}>"


Channels.__module__ = "backstress"


def read_channels(
    path: str | os.PathLike[str],
    *,
    rename: Mapping[str, str] | None = None,
    ignore: Collection[str] = (),
    decimal: Literal["point", "comma"] | None = None,
    table: str | None = None,
) -> Channels:
    """Read a load file: RPC III, CSV or other text, a workbook, or a NumPy file.

    The time and row counters do not become channels.

    Args:
        rename: New names for columns, which are given by heading or by position from 1.
        ignore: Columns to leave out.
        decimal: The decimal mark, where a file leaves it in doubt.
        table: The sheet, or the block of text, to read.
    """
    if decimal not in (None, "point", "comma"):
        raise InputError(f'decimal is {decimal!r}. Give "point" or "comma".')
    options: TableOptions = {
        "rename": rename or {},
        "ignore": [ignore] if isinstance(ignore, str) else ignore,
        "decimal": decimal,
        "table": None if table is None else str(table),
    }
    found = read_table(path, may_hold_words=lambda _: True, **options)
    if loads := [name for name, cells in found.words.items() if _has_numbers(cells)]:
        # These are channels with a bad first cell, which the reader of numbers will name.
        found = read_table(path, may_hold_words=lambda name: name not in loads, **options)
    if not (channels := Channels(found)):
        raise InputError(f"{path}: there is no column of loads. Give each channel one, by name.")
    if found.words:
        warn(
            f"{found.place(0)}: there is no number under {', '.join(found.words)}, so that is no "
            "channel. Leave it out with --ignore (ignore= in Python)."
        )
    return channels


def _has_numbers(cells: NDArray[np.str_]) -> bool:
    return any(re.match(r"[-+]?[.,]?\d", cell) for cell in set(cells.tolist()))


def is_bookkeeping(heading: Heading) -> bool:
    """Such a column is no load, unless the user or a field's name says so."""
    # T is a torque, unless it is in seconds.
    is_time = heading.text == "t" or (heading.name == "t" and heading.unit in ("s", "ms", "sec"))
    return is_time or heading.name in COUNTERS
