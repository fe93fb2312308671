"""From a file's numbers of nodes or elements to their rows."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from backstress._errors import InputError

Integers = NDArray[np.int64]

# Numbers that span less than this many times their count are looked up in a table, not searched.
_DENSE = 4


class Numbering:
    """``what`` is "node" or "element". With ``among``, only those rows of ``ids`` count."""

    def __init__(
        self,
        ids: ArrayLike,
        what: str = "node",
        *,
        among: Integers | None = None,
        if_repeated: str = "",
    ) -> None:
        numbers = np.asarray(ids, dtype=np.int64).ravel()
        rows = np.argsort(numbers if among is None else numbers[among], kind="stable")
        self._rows = rows if among is None else among[rows]
        self._sorted = numbers[self._rows]
        self._what = what
        if (twice := self._sorted[1:][self._sorted[1:] == self._sorted[:-1]]).size:
            advice = if_repeated or "Export it again."
            raise InputError(f"the mesh has {what} {twice[0]} more than once. {advice}")
        self._table = None
        if len(rows) and int(self._sorted[-1]) - int(self._sorted[0]) < _DENSE * len(rows):
            self._table = np.full(self._sorted[-1] - self._sorted[0] + 2, -1)
            self._table[self._sorted - self._sorted[0]] = self._rows

    def find(self, numbers: ArrayLike) -> Integers:
        """The row of each number, or -1."""
        wanted = np.asarray(numbers, dtype=np.int64)
        if not len(self._rows):
            return np.full(wanted.shape, -1)
        if self._table is not None:
            # The table's last entry is -1, and numbers beyond either end lead to it.
            offsets = wanted - self._sorted[0]
            return np.asarray(self._table[offsets.clip(-1, len(self._table) - 1, out=offsets)])
        at = np.searchsorted(self._sorted, wanted).clip(max=len(self._rows) - 1)
        return np.where(self._sorted[at] == wanted, self._rows[at], -1)

    def rows(self, numbers: ArrayLike) -> Integers:
        found = self.find(numbers)
        if found.size and found.min() < 0:
            unknown = np.ravel(numbers)[found.argmin()]
            raise InputError(
                f"{self._what} {unknown} is not in the mesh. Use results of one and the same mesh."
            )
        return found


def in_ranges(numbers: Integers, firsts: Integers, lasts: Integers) -> NDArray[np.bool_]:
    """Whether each number lies in one of the ranges, which include their ends."""
    begun = np.searchsorted(np.sort(firsts), numbers, side="right")
    ended = np.searchsorted(np.sort(lasts), numbers)
    return np.asarray(begun > ended)
