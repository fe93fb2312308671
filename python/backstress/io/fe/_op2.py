"""The OP2 files of MSC Nastran, Simcenter (NX) Nastran and OptiStruct."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from backstress._errors import InputError, warn
from backstress.io.fe._mesh import Mesh
from backstress.io.fe._op2_geometry import bulk_data
from backstress.io.fe._op2_records import Op2File, Record, Words
from backstress.io.fe._op2_stresses import Layout, layout_of, pieces_of, stresses_in
from backstress.io.fe._results import HAS_YIELDED, Contents, Field, Other, Piece, Step
from backstress.io.fe._tensors import VTK

_STRESS_TABLE = re.compile(r"OES(VM|NL[A-Z]*)?[12]?(X[12R]?|A|C)?")
_OTHER_TABLES = {
    "OES(X?RMS|PSD|NO|ATO|CRM)": "random stress",
    "OSTR": "strain",
    "B?OUG|B?OPHIG": "displacement",
    "OEF": "element force",
    "OQ": "reaction",
    "OGS": "grid point stress",
}
# By Nastran's number for each type of element.
_BARS = (1, 2, 3, 10, 34, 69, 87, 89, 92, 94, 100, 238, 239)
_SPRINGS = (11, 12, 13, 14, 38, 40, 86, 102, 118, 119, 126, 200, 224, 225, 226)
_NAMES = {
    "shear panels": [4],
    "layered composites": [*range(95, 99), 232, 233, 269, 270, *range(304, 308), *range(355, 359)],
    "axisymmetric elements": [35, 53, *range(242, 250), *range(312, 316)],
    "plane elements": [*range(271, 299), *range(316, 332)],
    "hyperelastic elements": [139, 140, *range(160, 172), *range(201, 224)],
    "p-elements": [145, 146, 147, 189, 190, 191],
    "shells of SOL 401 and 402": list(range(341, 347)),
}
_IDENT_WORDS = 146
# Nastran's codes for the kind of analysis.
_MODES, _FREQUENCY, _TRANSIENT, _BUCKLING, _COMPLEX_MODES, _NONLINEAR = 2, 5, 6, 8, 9, 10
_BY_VALUE = (_FREQUENCY, _TRANSIENT, _NONLINEAR)
_BY_MODE = (_MODES, _BUCKLING, _COMPLEX_MODES)
# Bits of the code that says what the rows hold.
_IS_STRAIN, _IN_MATERIAL_AXES = 2, 16
_ONE_FIBRE = (
    "of some shells is given twice for one fibre, so it lacks their bending. Set Z1 and Z2."
)


@dataclass(frozen=True)
class _Ident:
    """The record before the rows of one type of element."""

    analysis: int
    is_complex: bool
    is_by_element: bool
    """SORT2: a row for each step of one element, rather than for each element in one step."""
    element_type: int
    subcase: int
    is_polar: bool
    width: int
    code: int
    is_thermal: bool


@dataclass(frozen=True)
class _When:
    subcase: int
    analysis: int
    value: float
    """The time, frequency or load factor, or a mode's number."""
    repeat: int = 0
    """An optimisation writes the same case in each of its cycles."""


@dataclass(frozen=True)
class _Rows:
    ident: _Ident
    layout: Layout
    count: int
    read: Callable[[], Iterable[Words]]


def read_op2(path: Path, given: Mesh | None) -> Contents:
    with path.open("rb") as stream:
        file = Op2File(stream)
        if not file.is_closed:
            warn(
                f"{path} lacks the mark of its end, so later cases may be missing. Autodesk "
                "Nastran writes none; its shells are right only with ELEMRSLTCORD=ELEMENT."
            )
        mesh = _mesh(file, path, given)
        yield mesh
        index = _Index(file)
        yield from map(Other, index.others)
        if index.left_out:
            names = ", ".join(index.left_out)
            if not index.cases:
                raise InputError(
                    f"it has only the stresses of {names}, which are not read. Use solids, or "
                    "shells with a PSHELL."
                )
            warn(f"{path}: the stresses of {names} are not read, so those get no life.")
        for when in index.in_order():
            yield _field(file, mesh, index, when)


def _mesh(file: Op2File, path: Path, given: Mesh | None) -> Mesh:
    bulk = bulk_data(file)
    if bulk.elements:
        return bulk.mesh(path)
    if given is not None and given.has_element_ids:
        return given
    raise InputError(
        "it holds no mesh of solids or shells. Give the bulk data with --mesh (mesh= in Python), "
        "or write it with PARAM,POST,-1 and PARAM,OGEOM,YES."
    )


class _Index:
    """Where the rows of each case are. The tables may come in any order."""

    def __init__(self, file: Op2File) -> None:
        self.cases: dict[_When, list[_Rows]] = {}
        self.mode_values: dict[_When, float] = {}
        self.others: dict[str, None] = {}
        self.left_out: dict[str, None] = {}
        self._file = file
        self._seen = Counter[tuple[object, ...]]()
        for name, records in file.tables:
            if _STRESS_TABLE.fullmatch(name):
                self._take_table(records)
            self.others |= {
                text: None for each, text in _OTHER_TABLES.items() if re.match(each, name)
            }

    def in_order(self) -> list[_When]:
        subcases = list(dict.fromkeys(when.subcase for when in self.cases))
        return sorted(self.cases, key=lambda w: (subcases.index(w.subcase), w.analysis, w.value))

    def _take_table(self, records: list[Record]) -> None:
        file = self._file
        histories: dict[tuple[_Ident, int], list[tuple[int, Record]]] = {}
        if len(records) % 2 or any(file.size(each) != _IDENT_WORDS for each in records[::2]):
            raise ValueError("a table of stresses does not say what its records are")
        for first, record in zip(records[::2], records[1::2], strict=True):
            words = file.words(first)
            ident = _ident(words)
            if (layout := self._layout(ident)) is None:
                continue
            count, rest = divmod(file.size(record), ident.width)
            if rest:
                raise ValueError(f"the stresses of subcase {ident.subcase} end within an element")
            if ident.is_by_element:
                histories.setdefault((ident, count), []).append((int(words[4]), record))
                continue
            rows = _Rows(ident, layout, count, partial(file.rows, record, ident.width))
            first_element = file.words([(record[0][0], file.word)])[0]
            when = self._add(rows, words[4:5], first_element)
            if ident.analysis in _BY_MODE:
                self.mode_values[when] = _mode_value(ident.analysis, words[5:7].view(file.real))
        for (ident, _), history in histories.items():
            self._take_histories(ident, history)

    def _take_histories(self, ident: _Ident, history: list[tuple[int, Record]]) -> None:
        layout = self._layout(ident)
        assert layout is not None
        columns = [self._file.words(record).reshape(-1, ident.width) for _, record in history]
        words = np.stack(columns, axis=1, dtype=self._file.integer)
        for of_step in words:
            if (of_step[:, 0] != of_step[0, 0]).any():
                raise ValueError("its elements differ in their steps")
            step = of_step[:1, 0].copy()
            of_step[:, 0] = [element for element, _ in history]
            rows = _Rows(ident, layout, len(of_step), partial(list, [of_step]))
            self._add(rows, step, of_step[0, 0])

    def _add(self, rows: _Rows, step: Words, first_element: int) -> _When:
        ident = rows.ident
        subcase, value = ident.subcase, 0.0
        if ident.analysis in _BY_VALUE:
            value = float(str(step.view(self._file.real)[0]))
        elif ident.analysis in _BY_MODE:
            value = float(step[0])
        elif ident.is_by_element:
            subcase = int(step[0])
        if not math.isfinite(value):
            raise ValueError(f"a step of subcase {subcase} has no time")
        key = subcase, ident.analysis, value, ident.element_type, int(first_element)
        when = _When(subcase, ident.analysis, value, self._seen[key])
        self._seen[key] += 1
        self.cases.setdefault(when, []).append(rows)
        return when

    def _layout(self, ident: _Ident) -> Layout | None:
        if ident.is_thermal or ident.code & _IS_STRAIN:
            return None
        if ident.element_type in _BARS + _SPRINGS:
            self.others["stress of bars and springs"] = None
            return None
        layout = layout_of(ident.element_type, ident.width, is_complex=ident.is_complex)
        if layout is None:
            names = (name for name, types in _NAMES.items() if ident.element_type in types)
            self.left_out[next(names, f"Nastran's element type {ident.element_type}")] = None
        elif layout.is_curved and self._file.label.startswith("OS"):
            self.left_out["OptiStruct's CQUAD8 and CTRIA6"] = layout = None
        elif layout.fibres and ident.code & _IN_MATERIAL_AXES:
            raise InputError(
                "the stresses of shells are in their material axes. Write them in the element "
                "axes, without PARAM,OMID,YES."
            )
        return layout


def _ident(words: Words) -> _Ident:
    approach, table, element_type, subcase, *_, form, width, code = words[:11].tolist()
    sorting = table // 1000
    return _Ident(
        approach // 10,
        bool(sorting & 1),
        bool(sorting & 2),
        element_type,
        subcase,
        form == 3,
        width,
        code,
        words[22] == 1,
    )


def _mode_value(analysis: int, eigenvalue: Words) -> float:
    """A frequency, or the factor on a buckling load."""
    real, imaginary = eigenvalue.tolist()
    if analysis == _BUCKLING:
        return float(real)
    return float(math.sqrt(abs(real)) if analysis == _MODES else imaginary) / (2 * math.pi)


def _field(file: Op2File, mesh: Mesh, index: _Index, when: _When) -> Field:
    pieces: list[Piece] = []
    done, caveat = np.empty(0, np.int64), ""
    # A nonlinear analysis may have an element twice. The linear table has more points and its axes.
    for rows in sorted(index.cases[when], key=lambda rows: rows.layout.is_nonlinear):
        found = stresses_in(
            rows.read(), rows.count, rows.layout, file, is_polar=rows.ident.is_polar
        )
        pieces += pieces_of(found, ~np.isin(found.elements, done), mesh, file.label)
        done = np.r_[done, found.elements]
        if found.has_yielded:
            caveat = HAS_YIELDED
        elif (np.diff(found.distances) == 0).any():
            caveat = caveat or _ONE_FIBRE
    name, step = f"subcase{when.subcase}", Step()
    if when.analysis in _BY_MODE:
        is_alone = all(w.subcase == when.subcase for w in index.cases if w.analysis in _BY_MODE)
        name = f"mode{when.value:.0f}" if is_alone else f"{name}.mode{when.value:.0f}"
        step = Step("mode", index.mode_values.get(when))
    elif when.analysis in _BY_VALUE:
        step = Step("harmonic" if when.analysis == _FREQUENCY else "time", when.value)
    later = _When(when.subcase, when.analysis, when.value, when.repeat + 1)
    is_superseded = later in index.cases and step.kind != "time"
    return Field(
        f"{name}.design{when.repeat}" if is_superseded else name,
        pieces,
        components=VTK,
        caveat=caveat,
        step=step,
        # Nonlinear subcases follow each other. Dynamic ones each start anew.
        series=name if when.analysis in (_FREQUENCY, _TRANSIENT) else "",
        is_spare=is_superseded,
    )
