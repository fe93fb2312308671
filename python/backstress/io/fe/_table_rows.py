"""What each row of a table of stresses belongs to: its step, instance, element, node and face."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._errors import InputError
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Face, Step
from backstress.io.fe._tensors import face_called
from backstress.io.tables import Table

_GAP = r"[\s_.:-]*"
_NUMBER = rf"{_GAP}(id|label|number|no\.?|nr\.?)?"
_NAME = rf"{_GAP}(name|id|label|number|no\.?|nr\.?)?"
ROLES = {
    "node": rf"(node|point|grid){_NUMBER}|nid|id",
    "element": rf"elem(ent)?{_NUMBER}|eid",
    "step": rf"(load{_GAP})?(step|case)({_GAP}(name|id))?|subcase|frame|increment|time|mode",
    "instance": rf"(part{_GAP})?instance{_NAME}",
    "part": rf"(part|body){_NAME}",
    "material": rf"mat(erial)?{_NAME}",
    "property": rf"(property|section){_NAME}|pid",
    "face": rf"location|position|(shell{_GAP})?(face|side|surface|layer)|section{_GAP}point"
    rf"|fib(er|re)({_GAP}(distance|dist))?",
    **{
        axis: rf"(coord\w*{_GAP})?{axis}({_GAP}(location|coord\w*))?|points{_GAP}{i}|.*coor{i + 1}"
        for i, axis in enumerate("xyz")
    },
}
_MIDDLE = -1
_SUMMARY = re.compile(r"totals?|sum|average", re.IGNORECASE)
_IN_THE_MIDDLE = re.compile(r"\bs?mid|fraction|layer", re.IGNORECASE)


@lru_cache(maxsize=1024)
def role_of(name: str) -> str:
    return next((role for role, text in ROLES.items() if re.fullmatch(text, name)), "")


def grouped(*columns: NDArray[Any]) -> tuple[Integers, Integers]:
    """Numbers the distinct rows of ``columns`` as they first appear; and the first row of each."""
    # A table may have many millions of rows, and np.unique's inverse takes six copies of them.
    size = len(columns[0])
    keys, count = np.zeros(size, dtype=np.int64), 1
    for column in filter(_varies, columns):
        values = np.unique(column)
        keys *= len(values)
        keys += np.searchsorted(values, column)
        if (count := count * len(values)) > size:
            values = np.unique(keys)
            keys, count = np.searchsorted(values, keys), len(values)
    first = np.full(count, size)
    np.minimum.at(first, keys, np.arange(size))
    order = np.argsort(first)
    return np.argsort(order)[keys], first[order[: np.count_nonzero(first < size)]]


def _varies(column: NDArray[Any]) -> bool:
    return bool((column != column[:1]).any())


def rows_of_groups(which: NDArray[Any]) -> list[Integers]:
    return np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])


class Rows:
    """Each attribute has an entry for each row. pyNastran gives an element's centre the node 0."""

    def __init__(self, table: Table, *, centres_are_zero: bool) -> None:
        self._table = table
        self._columns: dict[str, NDArray[Any]] = {**table.columns, **table.words}
        self._size = len(table.lines)
        for cells in table.words.values():
            if _SUMMARY.fullmatch(cells[-1]) and cells[-1] not in cells[:-1]:
                raise InputError(
                    f"{table.place(-1)}: {cells[-1]} is no node's row. Delete the line."
                )
        self._step_names = [n for n in self._called("step") if _varies(self._columns[n])]
        step, self._step_starts = grouped(
            np.broadcast_to(0, self._size), *(self._columns[name] for name in self._step_names)
        )
        self.step = step.astype(np.min_scalar_type(len(self._step_starts)))
        del step
        # Parts with names are instances. Those with numbers are Nastran's and LS-DYNA's properties.
        parts = self._called("part")
        self.instance = self._labels(
            self._called("instance") + [n for n in parts if n in table.words]
        )
        self.material = self._labels(self._called("material"))
        self.property = self._labels(
            self._called("property") + [n for n in parts if n not in table.words]
        )
        self.element = self._numbers("element")
        self.node = self._numbers("node")
        self.is_used = np.ones(self._size, dtype=bool)
        if self.node is not None and self.element is not None:
            is_centre = self.node == 0
            elements = np.unique(self.element)
            is_in_all = len(elements) > 1 and np.isin(elements, self.element[is_centre]).all()
            if is_centre.all():
                self.node = None
            elif centres_are_zero or is_in_all or set(self._called("node")) & table.words.keys():
                self.is_used = ~is_centre
        self.face = self._faces()
        if self.node is not None or self.element is not None:
            for _, _, rows in self.steps():
                self._refuse_repeats(rows)

    def steps(self) -> Iterator[tuple[str, Step, Integers]]:
        """The name of each, what it is, and its rows."""
        for start, rows in zip(self._step_starts, rows_of_groups(self.step), strict=True):
            cells = {name: self._columns[name][start] for name in self._called("step")}
            name = " ".join(_step_name(name, cells[name]) for name in self._step_names)
            is_mode = "mode" in self._table.columns or any(
                re.match(r"mode\s*\d", str(cell).lower()) for cell in cells.values()
            )
            time = float(cells["time"]) if "time" in self._table.columns else None
            kind = Step("mode") if is_mode else Step() if time is None else Step("time", time)
            yield name, kind, rows[self.is_used[rows]]

    def _called(self, role: str) -> list[str]:
        return [name for name in self._columns if role_of(name) == role]

    def _labels(self, names: list[str]) -> NDArray[np.str_]:
        if not names:
            return np.broadcast_to(np.str_(""), self._size)
        values, which = np.unique(self._columns[names[0]], return_inverse=True)
        return np.array([v if isinstance(v, str) else f"{v:.15g}" for v in values.tolist()])[which]

    def _numbers(self, role: str) -> Integers | None:
        if not (names := self._called(role)):
            return None
        name = max(names, key=len)  # Of "id" and "node id", the longer is the likelier.
        cells = numbers = self._columns[name]
        if name in self._table.words:
            values, which = np.unique(cells, return_inverse=True)
            numbers = np.array([_number(value) for value in values.tolist()])[which]
        if (odd := np.flatnonzero((numbers != np.rint(numbers)) | (np.abs(numbers) > 2**53))).size:
            cell = f'"{cells[odd[0]]}"' if name in self._table.words else f"{cells[odd[0]]:g}"
            raise InputError(
                f"{self._table.place(int(odd[0]))}: {self._table.headings[name].text} is "
                f"{cell}. Number the {role}s with whole numbers."
            )
        return numbers.astype(np.int64)

    def _places(self) -> list[NDArray[Any]]:
        numbers = [column for column in (self.element, self.node) if column is not None]
        return [self.step, self.instance, self.material, self.property, *numbers]

    def _faces(self) -> NDArray[np.int8]:
        """By words, or else the outermost of a node's layers. Those between them are not used."""
        faces: NDArray[Any] = np.zeros(self._size, dtype=np.int8)
        for name in sorted(self._called("face"), key=lambda name: name not in self._table.words):
            column = self._columns[name]
            if name in self._table.words:
                values, which = np.unique(column, return_inverse=True)
                faces = np.array([_face(value) for value in values.tolist()])[which]
            elif self.node is not None or self.element is not None:
                place = grouped(*self._places())[0]
                low, high = np.full((2, place.max() + 1), [[np.inf], [-np.inf]])
                np.minimum.at(low, place, column)
                np.maximum.at(high, place, column)
                low, high = low[place], high[place]
                cases = [low == high, column == high, column == low]
                faces = np.select(cases, [Face.NONE, Face.TOP, Face.BOTTOM], _MIDDLE)
            if faces.any():
                break
        if (faces > 0).any():
            self.is_used &= faces != _MIDDLE
        return faces.clip(min=0).astype(np.int8)

    def _refuse_repeats(self, rows: Integers) -> None:
        """Rows of several steps, parts or layers would be averaged as if they were one node's."""
        which, first = grouped(*(column[rows] for column in (*self._places(), self.face)))
        earliest = rows[first[which]]
        repeats, earliest = rows[earliest != rows], earliest[earliest != rows]
        if self.node is not None and self.element is not None:
            # A collapsed element lists a node twice, with the same values.
            columns = self._table.columns.values()
            repeats = repeats[np.any([each[repeats] != each[earliest] for each in columns], axis=0)]
        if repeats.size:
            row = int(repeats[0])
            numbers = {"node": self.node, "element": self.element}
            what = " of ".join(f"{key} {n[row]}" for key, n in numbers.items() if n is not None)
            raise InputError(
                f"{self._table.place(row)}: {what} comes a second time. Add a column that tells "
                'its rows apart: "step", "element", "node", "instance", or "face" with top and '
                "bottom."
            )


def _number(cell: str) -> float:
    """An element's centre is node 0."""
    return float(cell) if cell.isdecimal() else 0.0 if cell.lower().startswith("cen") else np.nan


def _face(cell: str) -> int:
    return face_called(cell)[0] or (_MIDDLE if _IN_THE_MIDDLE.search(cell) else Face.NONE)


def _step_name(column: str, cell: Any) -> str:
    if not isinstance(cell, str):
        return f"{column}{cell:.15g}"
    # Abaqus calls a frame "Increment 3: Step Time = 0.5".
    return " ".join((cell.partition(":")[0] if column == "frame" else cell).split())
