"""A life map that knows its mesh, and so can be saved and drawn."""

import math
import numbers
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._core import Fault
from backstress._errors import InputError, LoadError
from backstress.io.fe import Face, Integers, greatest_of_each, write_vtu
from backstress.io.tables import write_csv
from backstress.maps import LifeMap
from backstress.parts._hot_spots import distinct_places
from backstress.parts._inputs import MapInputs
from backstress.plasticity import Response
from backstress.plot import plot_part

# The codes of the column "failed", from 1.
_FAILURES = (Fault.not_finite, Fault.huge_strain, Fault.cannot_follow)
_STATIC_FAILURE = 4
# Lives run to infinity, which would leave a colour scale of no use.
_MOST_DECADES = 12
_MARKED_IN_A_PLOT = 5
_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class PartMap(LifeMap):
    """The life map of a `Part`, with all that a `LifeMap` has.

    Arrays are indexed by row: `row` finds the row of a node number, and ``node_ids`` the reverse. A
    node with several stresses, as on a shell, has the result of the worst.
    """

    def __init__(self, result: LifeMap, inputs: MapInputs, cases: dict[str, str]) -> None:
        # A site without a result may be the worst, unless another has broken.
        damage = np.where(np.isnan(result.damage), np.finfo(float).max, result.damage)
        self._worst_sites = greatest_of_each(inputs.owners, damage)
        super().__init__(result._nodes[self._worst_sites], result._job, result._fields)
        self._of_sites = result
        mesh, is_whole = inputs.model.mesh, inputs.nodes is None
        rows = np.arange(mesh.size) if inputs.nodes is None else inputs.nodes
        self.node_ids = mesh.numbers[rows]
        self.normals: Floats = inputs.arrays["normals"][self._worst_sites]
        """(nodes, 3): the normal where a node was treated as on a surface, and zero elsewhere."""
        self.cases = cases
        """The stress field that each channel drove. Empty for a sequence of steps."""
        self._points = None if mesh.points is None else mesh.points[rows]
        self._cells = mesh.cells if is_whole else {}
        self._rows, self._mesh_points, self._mesh_cells = rows, mesh.points, mesh.cells
        self._faces = inputs.model.surface.faces if is_whole else []
        several = mesh.instances if len(mesh.instances) > 1 else {}
        self._instance_names = list(several)
        instances = np.zeros(mesh.size, dtype=np.int64)
        for number, nodes in enumerate(several.values(), start=1):
            instances[nodes] = number
        self._instances, self._mesh_instances = instances[rows], instances
        self._shell_faces = inputs.sites.faces[self._worst_sites].astype(np.uint8)
        self.face_lives: dict[str, Floats] = {}
        """The lives on the "top" and the "bottom" of shells, or NaN. Empty without shells."""
        for face in (Face.TOP, Face.BOTTOM) if inputs.sites.faces.any() else ():
            sites = np.flatnonzero(inputs.sites.faces == face)
            sites = sites[greatest_of_each(inputs.owners[sites], damage[sites])]
            self.face_lives[face.name.lower()] = life = np.full(len(rows), np.nan)
            life[inputs.owners[sites]] = result.life[sites]

    @property
    def interval(self) -> tuple[Floats, Floats] | None:
        """As `LifeMap.interval`, for the worst stress of each node."""
        ends = self._of_sites.interval
        return None if ends is None else (ends[0][self._worst_sites], ends[1][self._worst_sites])

    def hot_spots(self, count: int = 10) -> NDArray[np.intp]:
        """Return the row of the worst node of each separate place, the worst first.

        Places are separate if the life between them rises over threefold, and no worse node lies
        within two rings of elements. Screened and undamaged nodes are left out.
        """
        if not isinstance(count, numbers.Integral) or count < 0:
            raise InputError(f"count is {count!r}, but must be a whole number, 0 or more.")
        order = self.worst(len(self.node_ids))
        # Nodes that were not mapped have no life, but their cells tell which others are neighbours.
        size, rows = len(self._mesh_instances), self._rows
        life, is_bound = np.full(size, np.nan), np.zeros(size, dtype=bool)
        life[rows], is_bound[rows] = self.life, self.screened
        own_rows = np.zeros(size, dtype=np.intp)
        own_rows[rows] = np.arange(len(rows))
        places = distinct_places(
            life,
            rows[order],
            is_bound=is_bound,
            points=self._mesh_points,
            cells=self._mesh_cells.values(),
            bodies=self._mesh_instances,
            count=count,
        )
        return own_rows[places]

    def row(self, node: int, instance: str | None = None) -> int:
        """The row of the node that has this number in the files."""
        rows = rows_of(self.node_ids, [node]).tolist()
        found = {self._place(row).get("instance", ""): row for row in reversed(rows)}
        if instance is not None and self._instance_names:
            found = {name: row for name, row in found.items() if name.lower() == instance.lower()}
        if not found:
            raise InputError(f'There is no node {node} in "{instance}".')
        if len(found) > 1:
            raise InputError(f"Node {node} is in {' and '.join(sorted(found))}. Name its instance.")
        return int(*found.values())

    def history(self, node: int) -> Response:
        """As `LifeMap.history`. ``node`` is a row, and not a node number."""
        if not (isinstance(node, numbers.Integral) and 0 <= node < len(self.node_ids)):
            return super().history(node)  # which says what is wrong
        try:
            return self._of_sites.history(int(self._worst_sites[node]))
        except LoadError as error:
            raise LoadError(error.reason, error.component, node, error.step) from None

    def __repr__(self) -> str:
        name, size = self._life_unit()
        parts = [
            f"shortest life {size * self.life[row]:.4g} {name} at node {self._label(row)}"
            if self.damage[row]
            else "no damage"
            for row in self.worst(1).tolist()
        ]
        counts = {
            "yield": self.peak_plastic_strain > 0,
            "screened": self.screened,
            "failed": self.failed,
        }
        parts += [f"{where.sum():,} {what}" for what, where in counts.items() if where.any()]
        return f"<{type(self).__name__} of {len(self.node_ids):,} nodes: {', '.join(parts)}>"

    def _error(self, node: int) -> LoadError:
        error = self._of_sites._error(int(self._worst_sites[node]))
        return LoadError(error.reason, error.component, int(node), error.step)

    def _excluded(self) -> NDArray[np.bool_]:
        """The rows that a subclass leaves without a life on purpose."""
        return np.asarray(np.isnan(self.damage) & ~self.failed)

    def _life_unit(self) -> tuple[str, float]:
        """The unit in which lives are shown, and how many of it one repeat is."""
        return "repeats", 1.0

    def _extra_columns(self) -> dict[str, NDArray[Any]]:
        """What a subclass adds to the saved map: a number for each row under each name."""
        return {}

    def _label(self, row: int) -> str:
        instance = self._place(row).get("instance")
        return f"{instance}.{self.node_ids[row]}" if instance else str(self.node_ids[row])

    def _place(self, row: int) -> dict[str, str]:
        """The instance and the face of a row, where the part has such."""
        place = {}
        if self._instances[row]:
            place["instance"] = self._instance_names[self._instances[row] - 1]
        if self._shell_faces[row]:
            place["face"] = Face(self._shell_faces[row]).name.lower()
        return place

    def _place_columns(self) -> dict[str, NDArray[Any]]:
        columns: dict[str, NDArray[Any]] = {}
        if self.face_lives:
            columns["face"] = self._shell_faces
            columns.update((f"life_{face}", life) for face, life in self.face_lives.items())
        if self._instance_names:
            columns["instance"] = self._instances
        return columns

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a mesh for ParaView (.vtu) or a table (.csv)."""
        path = Path(path)
        check_map_path(path, has_points=self._points is not None)
        codes = (_STATIC_FAILURE * self.static_failure).astype(np.uint8)
        for code, fault in enumerate(_FAILURES, start=1):
            codes[self._nodes["fault"] == fault.value] = code
        values: dict[str, NDArray[Any]] = {
            "life": self.life,
            "damage": self.damage,
            "plane": self.plane,
            "moi": self.moi,
            "peak_plastic_strain": self.peak_plastic_strain,
            "surface": np.asarray(self.normals.any(axis=1), dtype=np.uint8),
            "failed": codes * self.failed,
            **self._place_columns(),
        }
        if self.interval is not None:
            values["life_shortest"], values["life_longest"] = self.interval
        if self._job.screen is not None:
            values["screened"] = self.screened.astype(np.uint8)
        values |= self._extra_columns()
        if self._points is not None and path.suffix.lower() == ".vtu":
            with np.errstate(divide="ignore"):
                decades = np.minimum(np.log10(self.life), _MOST_DECADES)
            decades[self.static_failure] = decades[np.isfinite(decades)].min(initial=0) - 1
            extras = {"normal": self.normals, "node": self.node_ids}
            write_vtu(path, self._points, self._cells, {"log10_life": decades, **values, **extras})
            return
        columns: dict[str, NDArray[Any]] = {"node": self.node_ids}
        if self._points is not None:
            columns.update(zip("xyz", self._points.T, strict=True))
        for name, array in values.items():
            names = [name] if array.ndim == 1 else [f"{name}_{axis}" for axis in "xyz"]
            columns.update(zip(names, np.atleast_2d(array.T), strict=True))
        write_csv(path, columns)

    def plot(
        self, path: str | os.PathLike[str], *, title: str = "", target: float | None = None
    ) -> None:
        """Draw the part, coloured by life and with its hot spots, as .png, .svg or .pdf.

        Warm colours show the lives under ``target`` repeats, or else those near the shortest.
        """
        check_target(target)
        if self._points is None:
            raise needs_points(path)
        plot_part(
            Path(path),
            self._points,
            self._faces,
            self.life,
            normals=self.normals,
            hot_spots={row: self._label(row) for row in self.hot_spots(_MARKED_IN_A_PLOT).tolist()},
            excluded=self._excluded(),
            target=target,
            unit=self._life_unit(),
            has_bounds=bool(self.screened.any()),
            title=title,
        )


PartMap.__module__ = "backstress"


def rows_of(node_ids: Integers, nodes: Sequence[int]) -> Integers:
    """The rows of these numbers, in their order. Each instance that has a number adds its row."""
    order = np.argsort(node_ids, kind="stable")
    ordered, rows = node_ids[order], [order[:0]]
    for node in nodes:
        is_number = isinstance(node, numbers.Real)
        first, end = (ordered.searchsorted(node, side) if is_number else 0 for side in _SIDES)
        if first == end:
            raise InputError(
                f"There is no node {node!r}. The numbers run from {ordered[0]} to {ordered[-1]}."
            )
        rows.append(order[first:end])
    return np.concatenate(rows)


def check_target(target: object) -> None:
    is_number = isinstance(target, numbers.Real) and not isinstance(target, bool)
    if target is not None and not (is_number and 0 < cast(float, target) < math.inf):
        raise InputError(f"The target life is {target!r}. Give a finite number above zero.")


def check_map_path(path: Path, *, has_points: bool = True) -> None:
    if path.suffix.lower() not in (".vtu", ".csv"):
        raise InputError(f"{path}: the name of a map must end in .vtu or .csv.")
    if path.suffix.lower() == ".vtu" and not has_points:
        raise needs_points(path)


def needs_points(path: str | os.PathLike[str]) -> InputError:
    return InputError(
        f"{path}: the results have no coordinates. Give their mesh with --mesh (mesh= in Python), "
        "or ask for a table only."
    )
