"""MED 3 and 4, as Code_Aster and Salome write it. Its arrays hold one component after the other."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from backstress._errors import InputError, warn
from backstress.io.fe._cell_types import CELL_TYPES, warn_of_cells
from backstress.io.fe._integration_points import extrapolation
from backstress.io.fe._mesh import Block, Labels, Mesh
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import Contents, Piece, Step, library
from backstress.io.fe._variables import Location, Variable, fields_of
from backstress.maps import CELL_SHAPES

_TYPES = {
    "PO1": "vertex",
    "SE2": "line",
    "SE3": "line3",
    "TR3": "triangle",
    "TR6": "triangle6",
    "TR7": "triangle6",
    "QU4": "quad",
    "QU8": "quad8",
    "QU9": "quad9",
    "TE4": "tetra",
    "T10": "tetra10",
    "PY5": "pyramid",
    "P13": "pyramid13",
    "PE6": "wedge",
    "P15": "wedge15",
    "P18": "wedge18",
    "HE8": "hexahedron",
    "H20": "hexahedron20",
    "H27": "hexahedron27",
}
# MED's solids are mirror images of ours, which changes nothing but where this one has its faces.
_ORDERS = {"H27": [*range(20), 24, 22, 21, 23, 20, 25, 26]}
_NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
_LABEL_BYTES = 16
# Code_Aster calls a field by eight characters of its result's name, and then by its own.
_RUN_TOGETHER = re.compile(r"^(.{8})(?=[A-Z0-9]{4}(_(NOEU|ELNO|ELGA|ELEM)|$))")
_SECTION_FORCES = {"N", "VY", "VZ", "MT", "MFY", "MFZ", "NXX", "NYY", "NXY", "MXX", "MYY", "MXY"}
_EXTRACT = (
    "Extract each face at the nodes, as with POST_CHAMP, under names that end in SUP and INF."
)


def read_med(path: Path) -> Contents:
    with library("h5py").File(path, "r") as file:
        reader = _Reader(path, file)
        yield reader.mesh
        yield from fields_of(list(reader.variables()))


def _text(value: Any) -> str:
    data = value.encode() if isinstance(value, str) else np.asarray(value).tobytes()
    return data.partition(b"\0")[0].decode("utf-8", "replace").strip()


def _columns(dataset: Any, rows: int) -> NDArray[Any]:
    return np.asarray(dataset[()]).reshape(-1, rows).T


class _Reader:
    def __init__(self, path: Path, file: Any) -> None:
        self._path, self._file = path, file
        meshes = list(file["ENS_MAA"])
        used = {_text(field.attrs["MAI"]) for field in file.get("CHA", {}).values()} & {*meshes}
        if len(names := sorted(used) or meshes) != 1:
            raise InputError(
                f"it holds the meshes {', '.join(names)}. Write each to a file of its own."
            )
        group = file["ENS_MAA"][names[0]]
        if "NOE" not in group:
            group = group[min(group)]
        self._elements: dict[str, Integers] = {}
        self.mesh = self._read_mesh(group, self._families(names[0]))

    def _families(self, mesh: str) -> dict[int, list[str]]:
        """The groups that each family belongs to."""
        root = self._file.get(f"FAS/{mesh}", {})
        return {
            int(family.attrs["NUM"]): [_text(row) for row in family["GRO/NOM"][()]]
            for kind in ("NOEUD", "ELEME")
            for family in root.get(kind, {}).values()
            if "GRO" in family
        }

    def _read_mesh(self, group: Any, families: dict[int, list[str]]) -> Mesh:
        nodes = group["NOE"]
        blocks, members, count = [], [], 0
        if "FAM" in nodes:
            members.append((nodes["FAM"][()], np.arange(len(nodes["FAM"]))[:, None]))
        of_cells = group.get("MAI", {})
        is_numbered = _are_numbered(list(of_cells.values()))
        for code, cells in of_cells.items():
            if (kind := _TYPES.get(code)) is None:
                warn_of_cells(self._path, code)
                continue
            rows = _columns(cells["NOD"], cells["NOD"].attrs["NBR"]).astype(np.int64) - 1
            rows = rows[:, _ORDERS.get(code, slice(CELL_TYPES[kind][1]))]
            family = cells["FAM"][()] if "FAM" in cells else np.zeros(len(rows), dtype=int)
            members.append((family, rows))
            ids = cells["NUM"][()] if is_numbered else count + 1 + np.arange(len(rows))
            self._elements[code], count = ids.astype(np.int64), count + len(rows)
            # Code_Aster assigns materials by group, so a family is the most that can have one.
            numbers, which = np.unique(family, return_inverse=True)
            labels = Labels(["+".join(families.get(n, ())) for n in numbers.tolist()], which)
            blocks.append(Block(kind, rows, self._elements[code], property=labels))
        points = _columns(nodes["COO"], nodes["COO"].attrs["NBR"])
        mesh = Mesh(points, blocks, node_ids=nodes["NUM"][()] if "NUM" in nodes else None)
        mesh.has_element_ids &= is_numbered
        for family, rows in members:
            for number in np.unique(family).tolist():
                for name in families.get(number, ()):
                    mesh.add_set(name, rows[family == number].ravel())
        return mesh

    def variables(self) -> Iterator[Variable]:
        for name, field in self._file.get("CHA", {}).items():
            width, packed = int(field.attrs["NCO"]), np.bytes_(field.attrs.get("NOM", b""))
            labels = [_text(packed[i * _LABEL_BYTES :][:_LABEL_BYTES]) for i in range(width)]
            kind = self._kind_of_steps(name, field)
            steps = sorted(field.values(), key=lambda s: (s.attrs["NDT"], s.attrs["NOR"]))
            for index, group in enumerate(steps):
                if parts := [(key, part) for key in group for part in _profiles(group[key])]:
                    time = float(group.attrs["PDT"])
                    yield Variable(
                        name,
                        width,
                        partial(self._pieces, name, parts, labels),
                        min(_location(key, part) for key, part in parts),
                        labels,
                        Step(kind, time),
                        f"[{index}] - {time:g}" if len(steps) > 1 else "",
                        _RUN_TOGETHER.sub(r"\1 ", name),
                    )

    def _kind_of_steps(self, name: str, field: Any) -> Literal["time", "mode", "frequency"]:
        """Code_Aster writes a frequency as a time, and the parameters that NOM_PARA asks for."""
        result = name[:8].rstrip("_")
        parameters = {
            key[8:].strip()
            for key in self._file.get("NUM_DATA", ())
            if key[:8].rstrip(" _") == result
        }
        if "INST" in parameters:
            return "time"
        if parameters & {"NUME_MODE", "CHAR_CRIT"}:
            return "mode"
        in_hertz = _text(field.attrs.get("UNT", b"")).lower() in ("hz", "khz", "rad/s")
        return "frequency" if in_hertz or "FREQ" in parameters else "time"

    def _pieces(self, name: str, parts: list[tuple[str, Any]], labels: list[str]) -> list[Piece]:
        pieces, width = [], len(labels)
        for key, part in parts:
            profile = part.name.rpartition("/")[2]
            listed = self._file.get(f"PROFILS/{profile}/PFL") if profile != _NO_PROFILE else None
            rows = slice(None) if listed is None else listed[()].astype(np.int64) - 1
            values = np.asarray(part["CO"][()], dtype=np.float64).reshape(width, -1).T
            code = key.partition(".")[2]
            if key == "NOE":
                pieces.append(Piece(values, self.mesh.numbers[rows]))
            elif _TYPES.get(code) in CELL_SHAPES:
                elements = self._elements[code][rows]
                values = self._at_nodes(key, part, values.reshape(len(elements), -1, width))
                if len(values):
                    pieces.append(Piece(values, elements=elements))
                else:
                    warn(
                        f'{self._path}: "{name}" is not read in the elements {code}, where it has '
                        f"layers or unknown points. {_EXTRACT}"
                    )
        return [self._without_sections(name, piece, labels) for piece in pieces]

    def _without_sections(self, name: str, piece: Piece, labels: list[str]) -> Piece:
        """Code_Aster writes zero for the stress of a shell or a beam that has only forces."""
        is_force = np.array([label in _SECTION_FORCES for label in labels])
        if "SIXX" not in labels or not is_force.any():
            return piece
        is_given = (piece.values != 0).reshape(len(piece.values), -1, len(labels)).any(axis=1)
        is_stress = [label.startswith("SI") for label in labels]
        kept = is_given[:, is_stress].any(axis=1) | ~is_given[:, is_force].any(axis=1)
        if not kept.all():
            warn(
                f'{self._path}: "{name}" has forces and no stress in shells or beams, which are '
                f"left out. {_EXTRACT}"
            )
        nodes, elements = (None if n is None else n[kept] for n in (piece.nodes, piece.elements))
        return Piece(piece.values[kept], nodes, elements)

    def _at_nodes(self, key: str, part: Any, values: NDArray[Any]) -> NDArray[Any]:
        """From (elements, points, width). Nothing, if the points are not known."""
        code, count = key.partition(".")[2], values.shape[1]
        kind = _TYPES[code]
        if count == 1:
            return values[:, 0]
        rule = self._file.get(f"GAUSS/{_text(part.attrs.get('GAU', b'')) or '-'}")
        if key.startswith("NOE") or rule is None:
            size = CELL_TYPES[kind][1]
            fits = count == size + (code == "TR7")
            return values[:, _ORDERS.get(code, slice(size))] if fits else values[:0]
        points = _columns(rule["GAU"], int(rule.attrs["NBR"]))
        reference = np.asarray(rule["COO"][()]).reshape(points.shape[1], -1).T
        is_layered = len(points) != count or len(np.unique(points, axis=0)) < count
        matrix = None if is_layered else extrapolation(kind, points, reference)
        return values[:0] if matrix is None else matrix @ values


def _are_numbered(types: list[Any]) -> bool:
    """Solids and their faces may each count from one."""
    if not types or not all("NUM" in cells for cells in types):
        return False
    return bool(np.diff(np.sort(np.concatenate([cells["NUM"][()] for cells in types]))).all())


def _profiles(group: Any) -> list[Any]:
    return [part for part in group.values() if hasattr(part, "keys") and "CO" in part]


def _location(key: str, part: Any) -> Location:
    if key.startswith("NOE"):
        return Location.NODES if key == "NOE" else Location.ELEMENT_NODES
    return Location.INTEGRATION_POINTS if part.attrs.get("NGA", 1) > 1 else Location.ELEMENTS
