"""A dict of columns or a data frame, read as a table is."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from backstress._arrays import as_floats
from backstress._errors import InputError, warn
from backstress.io.tables._limits import LEAST_ROWS_BEFORE_GAP
from backstress.io.tables._reader import converted
from backstress.io.tables._table import Heading, Table


class MemoryColumns:
    """Rows count from 0, and one number stands for a whole column."""

    is_file = False

    def __init__(self, name: str, given: Any, *, without: Collection[str] = ()) -> None:
        labels = [label for label in given.keys() if label not in without]  # noqa: SIM118
        self.path, self._given = Path(name), given
        self.headings = [Heading.parse(str(label)) for label in labels]
        self._labels = labels

    def title(self) -> list[list[str]]:
        return []

    def read(self, chosen: Mapping[str, Heading], *, until_gap: bool = False) -> Table:
        columns = {name: self._column(heading) for name, heading in chosen.items()}
        lengths = {
            chosen[name].text: len(values) for name, values in columns.items() if values.ndim
        }
        if len(set(lengths.values())) != 1 or 0 in lengths.values():
            found = ", ".join(f"{text} has {count} rows" for text, count in lengths.items())
            raise InputError(
                f"{self.path}: {found or 'it has no rows'}. Give columns of one length, not empty."
            )
        values = np.array(np.broadcast_arrays(*columns.values()))
        end = self._end(values, [heading.text for heading in chosen.values()], until_gap=until_gap)
        columns = dict(zip(chosen, map(converted, values[:, :end], chosen.values()), strict=True))
        return Table(self.path, columns, dict(chosen), np.arange(end), "row")

    def _column(self, wanted: Heading) -> Any:
        pairs = zip(self._labels, self.headings, strict=True)
        label, *others = (label for label, heading in pairs if heading.key == wanted.key)
        try:
            if others:
                raise InputError(f'"{label}" and "{others[0]}" are both {wanted.name}. Drop one.')
            values = as_floats(self._given[label], wanted.text)
            if values.ndim > 1:
                raise InputError(f"{label} has the shape {values.shape}, but must be one column.")
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        return values

    def _end(self, values: Any, texts: list[str], *, until_gap: bool) -> int:
        is_gap = ~np.isfinite(values)
        if not is_gap.any():
            return int(values.shape[1])
        row = int(is_gap.any(axis=0).argmax())
        column = int(is_gap[:, row].argmax())
        place = f"{self.path}, row {row}: {texts[column]}"
        if not (until_gap and row >= LEAST_ROWS_BEFORE_GAP and is_gap[column, row:].all()):
            raise InputError(f"{place} is {values[column, row]}. Fill the gap or drop the row.")
        message = f"{place} has no value from here on, so the record ends here."
        warn(message)
        return row
