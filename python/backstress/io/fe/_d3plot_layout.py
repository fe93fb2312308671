"""What an LS-DYNA d3plot file says of its mesh and its states, by the database manual."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from backstress._errors import InputError
from backstress.io.fe._companions import companion
from backstress.io.fe._numbering import Integers

END_MARK = -999999.0
# The manual's names for the control words, from the twelfth on.
_CONTROL = (
    "filetype - - - ndim numnp icode nglbv it iu iv ia nel8 nummat8 numds - nv3d nel2 nummat2 nv1d "
    "nel4 nummat4 nv2d neiph neips maxint nmsph - narbs nelt nummatt nv3dt ioshl1 ioshl2 ioshl3 "
    "ioshl4 ialemat ncfdv1 ncfdv2 nadapt nmmat - - npefg nel48 idtdt extra - - - - - - nel20 nt3d "
    "nel27 - nel21p nel15t soleng nel20t nel40p nel64 - - tsheng - penout engout"
)
_FIRST_CONTROL, _CONTROL_WORDS = 11, 64
_D3PLOT, _D3PART, _D3EIGV = 1, 5, 11
_UNSUPPORTED = {
    "SPH particles": "nmsph",
    "airbag particles": "npefg",
    "results of other solvers": "ncfdv1",
    "an adaptive mesh": "nadapt",
    "elements with midside nodes": "nel48 nel20 nel27 nel21p nel15t nel20t nel40p nel64",
    "contact penetrations or energies": "penout engout",
}
_RIGID = 20
_PART_TITLES, _TITLE_BYTES = 90001, 72


def word_size(head: bytes) -> int | None:
    """Of a file that begins as a d3plot does."""
    for size in (4, 8):
        if len(head) >= _CONTROL_WORDS * size:
            words = np.frombuffer(head, f"<i{size}", _CONTROL_WORDS).tolist()
            if (
                words[11] % 1000 in (_D3PLOT, _D3PART, _D3EIGV)
                and 2 <= words[15] <= 9
                and words[11] > 0
            ):
                return size
    return None


@dataclass
class Elements:
    """Of one class: solids, thick shells, beams or shells."""

    nodes: Integers
    """Rows of the points."""
    parts: Integers
    """Counted from zero."""
    width: int
    """The words for each in a state."""
    ids: Integers = field(init=False)
    is_written: NDArray[np.bool_] = field(init=False)
    """Rigid shells may be left out of the states."""
    start: int = 0
    """Of their words in a state, as is the next."""
    alive: int | None = None


class Layout:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.word = word_size(file.read(1024)) or 4
        self.real = np.dtype(f"<f{self.word}")
        self._end = file.seek(0, 2)
        file.seek(0)
        words = self._integers(_CONTROL_WORDS)
        words = np.r_[words, self._integers(int(words[57])), np.zeros(_CONTROL_WORDS, np.int64)]
        named = zip(_CONTROL.split(), words[_FIRST_CONTROL:].tolist(), strict=False)
        self.control: dict[str, int] = dict(named)
        control = self.control
        self._refuse_unsupported()
        self.has_modes = control["filetype"] % 1000 == _D3EIGV
        self.layers = abs(control["maxint"]) % 10000
        material_types = np.empty(0, np.int64)
        if control["ndim"] == 5:
            material_types = self._integers(int(self._integers(2)[1]))
        self._integers(control["ialemat"])
        self.points = self._array(self.real, 3 * control["numnp"]).reshape(-1, 3)
        self.solids = self._elements(control["nel8"], 9, 8, control["nv3d"])
        self.thick_shells = self._elements(control["nelt"], 9, 8, control["nv3dt"])
        self.beams = self._elements(control["nel2"], 6, 2, control["nv1d"])
        self.shells = self._elements(control["nel4"], 5, 4, control["nv2d"])
        if len(material_types):
            self.shells.is_written = material_types[self.shells.parts] != _RIGID
        self.node_ids = np.arange(1, len(self.points) + 1)
        self.part_ids: list[int] = []
        if control["narbs"]:
            self._take_numbers(self._integers(control["narbs"]))
        self.first_state = file.tell()
        """In bytes. Usually there is none in this file, but only the mark of its end."""
        self.titles = self._titles()
        self.state_words = self._lay_out_state()

    def _refuse_unsupported(self) -> None:
        control = self.control
        found = [what for what, keys in _UNSUPPORTED.items() if any(map(control.get, keys.split()))]
        found += ["elements with midside nodes"] * (control["nel8"] < 0)
        found += ["a two-dimensional mesh"] * (control["ndim"] == 2)
        found += ["rigid roads or reduced rigid bodies (DCOMP)"] * (control["ndim"] > 5)
        found += ["shell stresses at four points in plane (MAXINT < 0)"] * (control["numds"] < 0)
        if found:
            raise InputError(
                f"a d3plot with {found[0]} is not read. Write one without, or a d3part of the "
                "parts to be mapped."
            )

    def _array(self, kind: Any, count: int) -> NDArray[Any]:
        size = np.dtype(kind).itemsize * count
        if not 0 <= size <= self._end - self._file.tell():
            raise EOFError("it ends within the mesh")
        return np.frombuffer(self._file.read(size), kind)

    def _integers(self, count: int) -> Integers:
        return self._array(f"<i{self.word}", count).astype(np.int64)

    def _elements(self, count: int, words: int, nodes: int, width: int) -> Elements:
        rows = self._integers(count * words).reshape(count, words) - 1
        if width < 0 or (rows[:, -1] < 0).any():
            raise ValueError("an element has no part")
        elements = Elements(rows[:, :nodes], rows[:, -1], width)
        elements.ids, elements.is_written = np.arange(1, count + 1), np.ones(count, dtype=bool)
        return elements

    def _take_numbers(self, words: Integers) -> None:
        has_parts = words[0] < 0
        classes = (self.solids, self.beams, self.shells, self.thick_shells)
        counts = [len(self.points), *(len(each.ids) for each in classes)]
        if words[5:10].tolist() != counts or len(words) < sum(counts) + 10:
            raise ValueError("its numbers are not as many as its nodes and elements")
        self.node_ids, *ids, rest = np.split(words[16 if has_parts else 10 :], np.cumsum(counts))
        for each, numbers in zip(classes, ids, strict=True):
            each.ids = numbers
        # The parts' numbers come in ascending order, and then in that of the deck.
        self.part_ids = rest[: words[15]].tolist() if has_parts else []

    def _titles(self) -> dict[int, str]:
        if self._file.read(self.word) != np.array(END_MARK, self.real).tobytes():
            return {}
        for _ in range(2):  # The title of the model may come first.
            kind = int.from_bytes(self._file.read(self.word), "little")
            if kind == _PART_TITLES:
                entry = np.dtype([("id", f"<i{self.word}"), ("title", f"S{_TITLE_BYTES}")])
                entries = self._array(entry, int(self._integers(1)[0])).tolist()
                return {number: title.decode("latin-1").strip() for number, title in entries}
            self._file.read(_TITLE_BYTES)
        return {}

    def _lay_out_state(self) -> int:
        control, nodes = self.control, len(self.points)
        thermal = {0: 0, 1: 1, 2: 4, 3: 6}[control["it"] % 10] + control["it"] // 10 % 10
        extras = control["idtdt"] % 10 + 6 * (control["idtdt"] // 10 % 10)
        vectors = 3 * sum(control[key] != 0 for key in ("iu", "iv", "ia"))
        at = 1 + control["nglbv"] + nodes * (thermal + extras + vectors)
        at += control["nt3d"] * len(self.solids.ids)
        for each in (self.solids, self.thick_shells, self.beams, self.shells):
            each.start = at
            at += each.width * int(each.is_written.sum())
        if control["maxint"] <= -10000:
            for each in (self.solids, self.thick_shells, self.shells, self.beams):
                each.alive = at
                at += len(each.ids)
        elif control["maxint"] < 0:
            at += nodes
        if control["nglbv"] < 0 or control["nt3d"] < 0:
            raise ValueError("it counts fewer than no variables")
        return int(at)


def family(path: Path) -> dict[int, Path]:
    """The files that go on with the states: d3plot01, d3plot02 and so on, by their numbers."""
    pattern = re.compile(re.escape(path.name) + r"(\d{2,})")
    matches = filter(None, (pattern.fullmatch(each.name) for each in path.parent.iterdir()))
    return dict(sorted((int(match[1]), companion(path.with_name(match[0]))) for match in matches))
