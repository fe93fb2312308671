"""The records of an Ansys result file, many at once. Pointers count words of 32 bits.

A record is its size, its flags, its items, and its size again. Sparse ones leave out zeros.
"""

import mmap
import traceback
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from backstress._errors import InputError
from backstress.io.fe._numbering import Integers

_BY_BITS, _BY_WINDOWS, _ZLIB, _IS_SHORT, _IS_INTEGER = 8, 16, 32, 64, 128
_KINDS = {0: "<f8", _IS_SHORT: "<f4", _IS_INTEGER: "<i4", _IS_INTEGER | _IS_SHORT: "<i2"}
_FRAME = 3
# No table is longer than the file, but for those of the sets, which are mostly zeros.
_LONGEST_EMPTY_TABLE = 2**23
RECORDS_AT_ONCE = 2**12

_Runs = tuple[Integers, Integers, Integers, Integers]
"""Of items: their record, their first place in it, their first word, and how many they are.

A negative count repeats one item.
"""


class RstFile:
    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            self._data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        self.size = len(self._data) // 4
        self._words = np.frombuffer(self._data, "<i4", self.size)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, _error: object, trace: TracebackType | None) -> None:
        """While the file is mapped, Windows lets no solver write it anew."""
        traceback.clear_frames(trace)  # They may hold views of it.
        del self._words
        with suppress(BufferError):  # The map then goes with its last view.
            self._data.close()

    def record(self, pointer: int, at_least: int = 0) -> NDArray[Any]:
        """Its items, and then zeros where an older release wrote fewer."""
        pointers = np.array([pointer])
        length = int(self.lengths(pointers)[0])
        if length > self.size + _LONGEST_EMPTY_TABLE:
            raise ValueError(f"the record at word {pointer} is longer than the file")
        is_integer = self._flags(pointers)[0] & _IS_INTEGER
        return self.records(
            pointers, max(length, at_least), np.int64 if is_integer else float
        ).ravel()

    def pointers(self, pointer: int) -> Integers:
        """A record of integers of 64 bits."""
        halves = self.record(pointer).astype(np.int64).reshape(-1, 2)
        return np.asarray(joined(halves[:, 0], halves[:, 1]))

    def successive(self, pointer: int, count: int) -> Integers:
        """The pointers of records that follow each other."""
        if not 0 <= count <= self.size // _FRAME:
            raise ValueError("it counts more records than it can hold")
        found, size_at = np.empty(count, np.int64), self._words.item
        for index in range(count):
            if not 0 <= pointer < self.size:
                raise EOFError("it ends within a table")
            found[index] = pointer
            pointer += size_at(pointer) + _FRAME
        return found

    def lengths(self, pointers: Integers) -> Integers:
        flags = self._flags(pointers)
        sizes = self._words[pointers].astype(np.int64)
        plain = np.where(flags & _IS_INTEGER, sizes * 2, sizes) // np.where(flags & _IS_SHORT, 1, 2)
        return np.where(flags & (_BY_BITS | _BY_WINDOWS), self._words[pointers + 2], plain)

    def records(self, pointers: Integers, width: int, kind: Any) -> NDArray[Any]:
        """(records, width): the first items of each, and zeros beyond its end."""
        found = np.zeros((len(pointers), width), kind)
        for start in range(0, len(pointers), RECORDS_AT_ONCE):
            some = pointers[start : start + RECORDS_AT_ONCE]
            flags = self._flags(some)
            for flag in np.unique(flags).tolist():
                rows = np.flatnonzero(flags == flag)
                with np.errstate(invalid="ignore", over="ignore"):
                    found[start + rows] = self._alike(some[rows], flag, width)
            if hasattr(mmap, "MADV_DONTNEED"):
                self._data.madvise(mmap.MADV_DONTNEED)
        return found

    def _flags(self, pointers: Integers) -> Integers:
        if len(pointers) and not 0 <= pointers.min() <= pointers.max() <= self.size - _FRAME:
            raise EOFError("a record lies beyond its end")
        sizes = self._words[pointers]
        ends = pointers + sizes + 2
        if (ends >= self.size).any():
            raise EOFError("it ends within a record")
        if (sizes < 0).any() or (self._words[ends] != sizes).any():
            raise ValueError("a record does not end as it begins")
        flags = self._words[pointers + 1] >> 24 & 0xF8
        if (flags & _ZLIB).any():
            raise InputError("it is compressed with zlib. Solve with /FCOMP,RST,SPARSE or 0.")
        return np.asarray(flags, np.int64)

    def _alike(self, pointers: Integers, flag: int, width: int) -> NDArray[Any]:
        kind = np.dtype(_KINDS[flag & (_IS_SHORT | _IS_INTEGER)])
        # A view with an item at every word, or half word, since doubles are not aligned.
        stride = min(kind.itemsize, 4)
        per_word, step = 4 // stride, kind.itemsize // stride
        count = (4 * self.size - kind.itemsize) // stride + 1
        items: NDArray[Any] = np.ndarray(count, kind, self._words, strides=(stride,))
        places = np.arange(width)
        if flag & _BY_WINDOWS:
            if per_word > 1:
                raise ValueError("it has windows of short integers")
            found = np.zeros((len(pointers), width), kind)
            for rows, first, word, counts in self._windows(pointers, step):
                sizes = np.minimum(np.abs(counts), width - first).clip(min=0)
                run = np.repeat(np.arange(len(rows)), sizes)
                along = np.arange(len(run)) - (np.cumsum(sizes) - sizes)[run]
                source = word[run] + along * step * (counts > 0)[run]
                found[rows[run], first[run] + along] = items[source]
            return found
        is_there = places < self.lengths(pointers)[:, None]
        start = pointers + 2
        if flag & _BY_BITS:
            bits = self._words[pointers + 3].astype(np.uint32)
            is_there &= (bits[:, None] >> places.clip(max=32) & 1).astype(bool)
            places, start = np.cumsum(is_there, axis=1) - 1, pointers + 4
        found = items[(start[:, None] * per_word + places * step).clip(max=count - 1)]
        return found if is_there.all() else np.where(is_there, found, 0)

    def _windows(self, pointers: Integers, step: int) -> Iterator[_Runs]:
        """A positive place is followed by its item, and any other by a count and its items."""
        left, at = self._words[pointers + 3].astype(np.int64), pointers + 4
        if (left > self._words[pointers]).any():
            raise ValueError("a sparse record has more windows than words")
        if len(pointers) == 1:
            yield self._windows_of_one(int(at[0]), int(left[0]), step)
            return
        rows = np.flatnonzero(left > 0)
        while len(rows):
            place = self._words[at[rows]].astype(np.int64)
            counts = np.where(place > 0, 1, self._words[at[rows] + 1]).astype(np.int64)
            word = at[rows] + 1 + (place <= 0)
            yield rows, np.abs(place), word, counts
            at[rows] = word + step * counts.clip(min=1)
            left[rows] -= 1
            rows = rows[left[rows] > 0]

    def _windows_of_one(self, at: int, count: int, step: int) -> _Runs:
        """A long table may have a million, which are quicker without arrays."""
        runs, word_at = np.zeros((max(count, 0), 4), np.int64), self._words.item
        for run in runs:
            place = word_at(at)
            size, at = (1, at + 1) if place > 0 else (word_at(at + 1), at + 2)
            run[1:] = abs(place), at, size
            at += step * max(size, 1)
        return runs[:, 0], runs[:, 1], runs[:, 2], runs[:, 3]


def joined(low: Any, high: Any) -> Any:
    """A pointer from its halves."""
    return (low & 0xFFFFFFFF) | (high << 32)
