"""Ansys's structural result files, as its fdresu.inc lays them out."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from backstress._components import AXES
from backstress._errors import InputError, warn
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Contents, Field, Other, Piece, Step, harmonic
from backstress.io.fe._rst_mesh import Group, rst_mesh
from backstress.io.fe._rst_records import RstFile, joined
from backstress.io.fe._rst_stresses import ResultSet

_RESULT_FILE = 12
# By Ansys's number for the kind of analysis. 5 and 6 are by mode superposition.
_MODAL, _HARMONIC, _IN_TIME = (1, 2), (3, 6), (0, 4, 5)
_UNITS = {1: "Pa", 2: "dyn/cm2", 3: "psf", 4: "psi", 5: "Pa", 6: "MPa", 7: "MPa"}
_LACKS_PRINCIPALS = 1 << 26


class _Header:
    def __init__(self, file: RstFile) -> None:
        if file.size < 3 or file.record(0, 1)[0] != _RESULT_FILE:
            raise InputError("it is no result file of Ansys. Give the .rst file of the solution.")
        words = file.record(int(file.successive(0, 2)[1]), 80).astype(np.int64)
        if joined(words[22], words[23]) > file.size:
            raise EOFError("it is shorter than its header says")
        if words[48] > words[2]:
            raise InputError(
                "it holds only one domain of a distributed solution. Give the combined file, "
                "which COMBINE,RST writes."
            )

        def table(low: int, high: int, at_least: int) -> Integers:
            return file.record(int(joined(words[low], words[high])), at_least)

        room, self.analysis, count = (int(words[i]) for i in (3, 7, 8))
        index = table(10, 40, 0).astype(np.int64)
        if not 0 <= count <= room <= len(index) // 2:
            raise ValueError("its table of sets is too short")
        self.starts: list[int] = joined(index[:count], index[room : room + count]).tolist()
        self.times = table(11, 41, count)[:count].tolist()
        self.steps = table(12, 42, 3 * count)[: 3 * count].reshape(-1, 3)[:, :2].tolist()
        self.geometry = table(15, 46, 80).astype(np.int64)
        self.unit = _UNITS.get(int(words[19]), "")
        self.has_principals = not words[39] & _LACKS_PRINCIPALS
        self.is_complex = bool(words[32])
        is_cyclic = words[20] > 1 or self.geometry[53] > 0
        self.last_of_sector = int(words[18]) if words[20] > 1 else 0
        self.needs_expansion = is_cyclic and (
            self.analysis != 0 or (words[16] > 0 and table(16, 43, count)[:count].any())
        )

    def refuse_unsupported(self) -> None:
        if self.needs_expansion:
            raise InputError(
                "its cyclic-symmetry results need expanding to be stresses. Export them with "
                "/CYCEXPAND and PRNSOL,S."
            )
        if self.analysis not in (*_MODAL, *_HARMONIC, *_IN_TIME):
            raise InputError(
                f"it is of a spectrum or substructure analysis (ANTYPE {self.analysis}), which has "
                "no stress history. Give a static, transient, harmonic or modal one."
            )


def read_rst(path: Path) -> Contents:
    with RstFile(path) as file:
        yield from _contents(file, path)


def _contents(file: RstFile, path: Path) -> Contents:
    header = _Header(file)
    mesh, groups = rst_mesh(file, header.geometry, path)
    yield mesh
    header.refuse_unsupported()
    if header.last_of_sector:
        groups = [_in_sector(group, header.last_of_sector) for group in groups]
    yield Other("displacement")
    left_out: set[str] = set()
    has_strain = bool(header.starts) and _set(file, header, -1).has_inelastic_strain()
    has_stress = False
    for index, parts in _cases(file, header):
        for field in _fields(header, index, parts, groups, has_strain=has_strain):
            has_stress = True
            yield field
            del field
        left_out |= parts[0].left_out
        if parts[0].has_lines:
            yield Other("stress of beams and links")
        if parts[0].header[142]:
            yield Other("nodal-averaged stress (OUTRES,NAR)")
    names = " and ".join(sorted(left_out))
    if names and not has_stress:
        raise InputError(
            f"it has only the stresses of {names}, which are not read. List them with PRNSOL,S."
        )
    if names:
        message = f"{path}: the stresses of {names} are not read, so those get no life."
        warn(message)


def _in_sector(group: Group, last: int) -> Group:
    """Cyclic symmetry adds a copy of the sector, on the same spot."""
    kept = group.ids <= last
    return replace(group, positions=group.positions[kept], ids=group.ids[kept])


def _set(file: RstFile, header: _Header, index: int) -> ResultSet:
    found = ResultSet(file, header.starts[index], has_principals=header.has_principals)
    if found.header[147] > 1:
        raise InputError(
            "its mesh changes between its sets. Solve without remeshing, or list a set with "
            "PRNSOL,S."
        )
    return found


def _cases(file: RstFile, header: _Header) -> Iterator[tuple[int, list[ResultSet]]]:
    """A complex result takes two sets: its real part, and then its imaginary one."""
    size = 2 if header.is_complex else 1
    if len(header.starts) % size:
        raise EOFError("its last set has no imaginary part")
    for index in range(0, len(header.starts), size):
        parts = [_set(file, header, index + part) for part in range(size)]
        if [part.header[18] for part in parts] != list(range(size)):
            raise ValueError(f"the real and imaginary parts of set {index + 1} do not pair")
        yield index, parts


def _fields(
    header: _Header, index: int, parts: list[ResultSet], groups: list[Group], *, has_strain: bool
) -> Iterator[Field]:
    (load_step, substep), value = header.steps[index], header.times[index]
    name, step = f"step{load_step}", Step("time", value)
    if header.analysis in _MODAL:
        is_alone = all(other == load_step for other, _ in header.steps)
        name, step = f"mode{substep}" if is_alone else f"{name}.mode{substep}", Step("mode", value)
    elif header.analysis in _HARMONIC:
        step = Step("harmonic", value)
    field = Field(name, (), components=AXES, step=step)
    if pieces := _pieces(parts, groups, of_strain=False):
        yield replace(field, values=pieces, unit=header.unit)
        del pieces
        if has_strain and (pieces := _pieces(parts, groups, of_strain=True)):
            yield replace(field, values=pieces, kind="strain", tensor_shear=True)


def _pieces(parts: list[ResultSet], groups: list[Group], *, of_strain: bool) -> list[Piece]:
    real, *imaginary = (list(part.pieces(groups, of_strain=of_strain)) for part in parts)
    return harmonic(real, imaginary[0]) if imaginary else real
