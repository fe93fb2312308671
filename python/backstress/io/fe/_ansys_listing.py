"""What Ansys's PRNSOL,S and PRESOL,S print."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from backstress._arrays import Floats
from backstress._errors import InputError
from backstress.io.fe._bytes import whole
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Contents, Face, Field, Other, Piece, Step, harmonic
from backstress.io.fe._tensors import VTK
from backstress.io.fe._text_listings import Rows, lines_and_rows, listed_nodes, readable

_IS_LISTING = re.compile(
    r"SOLUTION PER (NODE|ELEMENT)|POST1 .*LISTING|^ +NODE +SX +SY +SZ +SXY +SYZ +SXZ *$",
    re.MULTILINE,
)
_TITLE = re.compile(r"\s*PRINT +(.*?) +(?:NODAL|ELEMENT) SOLUTION PER")
_COMPONENTS = ("X", "Y", "Z", "XY", "YZ", "XZ")
_KINDS = {"S": "stress", "EPTO": "strain"}
_SIDES = {"TOP": Face.TOP, "BOTTOM": Face.BOTTOM, "MIDDLE": Face.NONE, "TOP/BOTTOM": None}
_SOLID = re.compile("SOLID|SOLSH|PLANE|CPT")
_ROWS_AT_ONCE = 2**12


@dataclass(frozen=True)
class _Case:
    load_step: int = 1
    substep: int = 1
    load_case: int = 0
    step: Step = field(default_factory=Step)


@dataclass(frozen=True)
class _Page:
    """What the lines above some rows say of them."""

    case: _Case = _Case()
    headings: tuple[str, ...] = ()
    face: Face | None = Face.NONE
    """None where each node of a shell comes for its top, and again for its bottom."""
    material: str = ""
    axes: str = ""
    is_imaginary: bool = False
    element_type: str = ""

    @property
    def kind(self) -> str:
        names = (name for name in _KINDS if self.headings == tuple(name + c for c in _COMPONENTS))
        return _KINDS.get(next(names, ""), "")


def is_ansys_listing(_: Path, head: bytes) -> bool:
    return _IS_LISTING.search(readable(head)) is not None


def read_ansys_listing(path: Path) -> Contents:
    listing = _Listing()
    for item in lines_and_rows(path, pads_rows=True):
        listing.take(item)
    listing.gather()
    if not listing.rows:
        held = f" It has {', '.join(listing.others)}." if listing.others else ""
        raise InputError(
            f"it lists no components of the stress.{held} List them with PRNSOL,S,COMP."
        )
    every = [np.unique(whole(rows[:, 1])) for parts in listing.rows.values() for rows in parts]
    yield listed_nodes({"": every})
    del every
    yield from map(Other, listing.others)
    fields: dict[tuple[_Case, str], list[_Page]] = {}
    for page in listing.rows:
        fields.setdefault((page.case, page.kind), []).append(page)
    for (case, _), pages in fields.items():
        yield _field(case, {page: np.concatenate(listing.rows.pop(page)) for page in pages})


class _Listing:
    def __init__(self) -> None:
        self.rows: dict[_Page, list[Floats]] = {}
        """Each has the element or zero, the node, and six components."""
        self.others: dict[str, None] = {}
        self._page, self._element, self._title = _Page(), 0, ""
        # An element has only a few rows, so many are turned into numbers at once.
        self._waiting: list[tuple[int, Rows]] = []

    def take(self, item: Rows | str) -> None:
        if isinstance(item, Rows):
            if self._page.kind:
                self._waiting.append((self._element, item))
                if len(self._waiting) >= _ROWS_AT_ONCE or not self._element:
                    self.gather()
            elif self._page.headings:
                self.others[" ".join(self._page.headings)] = None
            return
        page = self._page_after(item)
        if page != self._page:
            self.gather()
            self._page = page

    def gather(self) -> None:
        if not self._waiting:
            return
        elements, runs = zip(*self._waiting, strict=True)
        self._waiting = []
        try:
            numbers = replace(runs[0], text="".join(run.text for run in runs)).numbers(7)
        except InputError:
            numbers = np.concatenate([run.numbers(7) for run in runs])  # names the right line
        owners = np.repeat(elements, [run.text.count("\n") for run in runs])
        self.rows.setdefault(self._page, []).append(np.c_[owners, numbers])

    def _page_after(self, line: str) -> _Page:
        page, words = self._page, line.split()
        if words[0] == "NODE" and len(words) > 1 and words[1][0].isalpha():
            headings = tuple(words[1:])
            return page if headings == page.headings else replace(page, headings=headings)
        if match := re.match(r"\s*ELEMENT= *(\d{1,12}) *(\w*)", line):
            self._element = int(match[1])
            return page if match[2] == page.element_type else replace(page, element_type=match[2])
        if match := _TITLE.match(line):
            self._element = 0 if "NODAL SOL" in line else self._element
            # With /HEADER,OFF, only the title says what the columns are.
            headings = tuple(match[1] + each for each in _COMPONENTS) if match[1] in _KINDS else ()
            is_same = match[0] == self._title and "NODAL SOL" not in line
            self._title = match[0]
            return replace(page, headings=headings, element_type=page.element_type * is_same)
        if match := re.search(r"LOAD STEP= *(\d+) +SUBSTEP= *(\d+)", line):
            case = _Case(int(match[1]), int(match[2]))
            return _Page(case, page.headings, element_type=page.element_type)
        return _with_remark(page, line)


def _with_remark(page: _Page, line: str) -> _Page:
    if match := re.search(r"\b(TIME|FREQ|FACT)= *(\S+) +LOAD CASE= *(-?\d+)", line):
        step = Step("time" if match[1] == "TIME" else "mode", float(match[2]))
        page = replace(page, case=replace(page.case, step=step, load_case=int(match[3])))
    if match := re.search(r"SHELL .*RESULTS (?:ARE AT|FOR) +(TOP/BOTTOM|TOP|BOTTOM|MIDDLE)", line):
        page = replace(page, face=_SIDES[match[1]])
    if match := re.search(r"RESULTS .*FOR MATERIAL +(\d+)", line):
        page = replace(page, material=match[1])
    if match := re.search(r"VALUES ARE IN +(?:THE )?(.*)", line):
        is_global = re.match(r"GLOBAL COORD|COORDINATE SYSTEM +0\b", match[1])
        page = replace(page, axes="" if is_global else " ".join(match[1].lower().split()))
    if re.search(r"\bIMAGINARY\b", line):
        page = replace(page, is_imaginary=True)
    return page


def _field(case: _Case, pages: dict[_Page, Floats]) -> Field:
    is_strain = next(iter(pages)).kind == "strain"
    real, imaginary = (
        [
            p
            for page, rows in pages.items()
            if page.is_imaginary == part
            for p in _pieces(page, rows)
        ]
        for part in (False, True)
    )
    step = case.step
    if imaginary:
        real = harmonic(real, imaginary)
        step = Step("harmonic", step.value)
    if is_strain:
        real = [replace(p, values=p.values * [1, 1, 1, 0.5, 0.5, 0.5]) for p in real]
    axes = next(filter(None, (page.axes for page in pages)), "")
    name = f"mode{case.substep}" if step.kind == "mode" else f"step{case.load_step}"
    return Field(
        f"case{case.load_case}" if case.load_case > 0 else name,
        real,
        "strain" if is_strain else "stress",
        VTK,
        tensor_shear=True,
        caveat=axes and f"is in {axes}, which a listing does not define. List it after RSYS,0.",
        step=step,
    )


def _pieces(page: _Page, rows: Floats) -> Iterator[Piece]:
    elements, nodes = whole(rows[:, 0]), whole(rows[:, 1])
    piece = Piece(rows[:, 2:], nodes, material=page.material, in_shell_axes=False)
    if not elements.any():
        yield from _at_nodes(piece, page.face)
        return
    _refuse_repeats(elements[_runs(elements)[0] == 0])
    if page.face is None and page.element_type.startswith("SHELL"):
        yield from _of_shells(replace(piece, elements=elements))
    elif page.element_type.startswith("SHELL"):
        yield replace(piece, elements=elements, face=page.face or Face.NONE)
    elif _SOLID.match(page.element_type) or not page.element_type:
        yield replace(piece, elements=elements)


def _refuse_repeats(places: Integers) -> None:
    if len(np.unique(places)) < len(places):
        raise InputError(
            "it lists one step twice, as for the two parts of a harmonic result, and does not say "
            "which is which. Read the .rst file, or give each listing a file of its own."
        )


def _runs(labels: Integers) -> tuple[Integers, Integers]:
    """For each row, its place in its run of equal labels, and the length of that run."""
    is_first = np.r_[True, np.diff(labels) != 0]
    starts, run = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    return np.arange(len(run)) - starts[run], np.diff(starts, append=len(run))[run]


def _at_nodes(piece: Piece, face: Face | None) -> Iterator[Piece]:
    """PowerGraphics lists a node once for each surface that it is on, or twice if of a shell."""
    nodes = np.asarray(piece.nodes)
    place, length = _runs(nodes)
    is_paired = (length % 2 == 0) & (face is None)
    faces = np.where(is_paired, Face.TOP + place % 2, face or Face.NONE)
    surfaces = np.where(is_paired, place // 2, place)
    _refuse_repeats((nodes * (surfaces.max() + 1) + surfaces) * len(Face) + faces)
    for surface, side in np.unique(np.c_[surfaces, faces], axis=0).tolist():
        chosen = (surfaces == surface) & (faces == side)
        apart = f"surface {surface + 1}" if surface else ""
        yield replace(
            piece, values=piece.values[chosen], nodes=nodes[chosen], face=Face(side), property=apart
        )


def _of_shells(piece: Piece) -> Iterator[Piece]:
    """An element lists its nodes for its top, then for its bottom, and perhaps for its middle."""
    elements, nodes = np.asarray(piece.elements), np.asarray(piece.nodes)
    place, length = _runs(elements)
    is_first = nodes == nodes[np.arange(len(nodes)) - place]
    counted = np.cumsum(is_first)
    surface = counted - counted[np.arange(len(nodes)) - place]
    surfaces = surface[np.arange(len(nodes)) - place + length - 1] + 1
    if (length % surfaces).any():
        raise EOFError(f"element {elements[(length % surfaces).argmax()]} lacks some of its rows")
    faces = np.where(surfaces == 1, Face.NONE, Face.TOP + surface)
    for face in Face:
        chosen = faces == face
        yield replace(
            piece,
            values=piece.values[chosen],
            nodes=nodes[chosen],
            elements=elements[chosen],
            face=face,
        )
