"""A part's mesh and fields, and their values at its sites in our order and unit."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress._errors import BackstressWarning, InputError
from backstress._space import STRESS_TO_DEVIATOR
from backstress.io.fe import (
    Groups,
    Integers,
    Mesh,
    Placed,
    Sites,
    Values,
    in_our_order,
    joined_sites,
    order_of,
)
from backstress.io.tables import is_megapascal
from backstress.maps import Surface, find_surface
from backstress.parts import _doubts
from backstress.parts._cases import Case

ShearStrain = Literal["engineering", "tensor"]

# A node's normal is also that of one of its shells if it lies within 25° of that shell's own.
_SAME_SHELL = 0.9


@dataclass(frozen=True)
class Reading:
    """What the user says of the files."""

    order: tuple[str, ...] | None
    stress_scale: float | None
    shear_strain: ShearStrain | None


@dataclass(frozen=True, eq=False)
class Model:
    mesh: Mesh
    cases: Sequence[Case]
    groups: Groups
    reading: Reading

    def sites(self, cases: Sequence[Case]) -> Sites:
        """Those that any of these fields tells apart, and at least one for each node."""
        return joined_sites([case.stress.sites for case in cases], self.mesh.size)

    def stress(
        self, case: Case, sites: Sites, *, inspect: bool = True, absent: float = np.nan
    ) -> Values:
        """(sites, 6). With ``inspect``, warn of what is doubtful about the field."""
        placed, field = case.stress, case.stress.field
        if self.reading.stress_scale is None and field.unit and not is_megapascal(field.unit):
            raise InputError(
                f'{case.source}: the stresses are in "{field.unit}". Give the factor that takes '
                "them to the material's unit, as with --stress-scale 1e-6 (stress_scale= in "
                "Python) from Pa to MPa."
            )
        try:
            order = self.order(placed, case.source)
        except InputError as error:
            if best := self._better_order(placed, None):
                raise InputError(f"{error} The free surface fits {','.join(best)} best.") from None
            raise
        stress = in_our_order(placed.values, order, f'{case.source}: "{field.name}"')
        for doubt in self._doubts(placed, order, stress) if inspect else ():
            warnings.warn(f"{case.source}: {doubt}", BackstressWarning, stacklevel=3)
        if self.reading.stress_scale is not None:
            stress *= self.reading.stress_scale
        return _at(sites, placed, stress, absent)

    def strain(self, case: Case, sites: Sites, *, absent: float = np.nan) -> Values:
        """(sites, 6), with engineering shears."""
        if case.strain is None:
            raise InputError(
                f'{case.source}: no total strain goes with "{case.stress.field.name}". Export one '
                'with each stress, under a name such as "strain" or "E".'
            )
        field, said = case.strain.field, self.reading.shear_strain
        order = self.order(case.strain, case.source)
        strain = in_our_order(case.strain.values, order, f'{case.source}: "{field.name}"')
        if "zz" not in order:
            raise InputError(
                f'{case.source}: "{field.name}" lacks the strain zz, which is not zero in plane '
                "stress. Export it too."
            )
        tensor = field.tensor_shear or said == "tensor"
        if not tensor and said is None and np.nan_to_num(strain[:, 3:]).any():
            raise InputError(
                f'{case.source}: the shears of "{field.name}" may be engineering strains, as '
                "Abaqus and Ansys give them, or tensor components, as CalculiX does. Say which "
                "with --shear-strain (shear_strain= in Python)."
            )
        strain[:, 3:] *= 2 if tensor else 1
        return _at(sites, case.strain, strain, absent)

    def order(self, placed: Placed, source: str) -> tuple[str, ...]:
        return order_of(placed.field, placed.values.shape[1], self.reading.order, source)

    @cached_property
    def surface(self) -> Surface:
        points = np.zeros((0, 3)) if self.mesh.points is None else self.mesh.points
        return find_surface(points, self.mesh.cells)

    def surface_at(self, sites: Sites) -> Surface:
        """The surface with rows of ``sites`` in place of nodes. A shell keeps to its own normal."""
        if sites.normals is None and sites.are_all_nodes(self.mesh.size):
            return self.surface
        rows, entries = sites.of_nodes(self.surface.nodes)
        normals = self.surface.normals[entries]
        if sites.normals is not None:
            own = sites.normals[rows]
            kept = ~own.any(axis=1) | (np.abs(np.sum(own * normals, axis=1)) > _SAME_SHELL)
            shells = np.flatnonzero(sites.normals.any(axis=1))
            rows, normals = np.r_[shells, rows[kept]], np.r_[sites.normals[shells], normals[kept]]
        return Surface(self.surface.faces, rows, normals)

    def named_nodes(self, what: Literal["material", "property"]) -> dict[str, Integers]:
        """The rows of the nodes of each: by the mesh, or else by the rows of results."""
        labels = self.mesh.materials if what == "material" else self.mesh.properties
        if (named := self.mesh.nodes_by_name(labels)) or not self.cases:
            return named
        sites = self.sites(self.cases)
        names = dict.fromkeys(pair[what == "property"] for pair in self.groups.names)
        return {
            name: np.unique(sites.nodes[self.sites_of(what, name, sites)]) for name in names if name
        }

    def sites_of(
        self, what: Literal["material", "property"], name: str | Collection[str], sites: Sites
    ) -> NDArray[np.bool_]:
        """Which sites belong to a material or property, or to any of several.

        One that is of none goes by its node, and by its material if it has one.
        """

        def plain(names: Iterable[str]) -> NDArray[np.str_]:
            return np.array([each.lower() for each in names], dtype=str)

        wanted, mesh = plain([name] if isinstance(name, str) else name), self.mesh
        materials, properties = map(plain, zip(*self.groups.names, strict=True))
        own, labels = (
            (materials, mesh.materials) if what == "material" else (properties, mesh.properties)
        )
        cells = np.flatnonzero(np.isin(plain(labels.names), wanted)[labels.index])
        made_of = plain(mesh.materials.names)[np.unique(mesh.materials.index[cells])]
        suits = (materials == "") | np.isin(materials, made_of) | ("" in made_of)
        by_node = np.isin(sites.nodes, mesh.nodes_of(cells)) & suits[sites.groups]
        return np.where((own != "")[sites.groups], np.isin(own, wanted)[sites.groups], by_node)

    def _better_order(self, placed: Placed, used: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if placed.field.components is not None or placed.values.shape[1] != 6:
            return None
        return _doubts.better_order(placed.values, self.surface_at(placed.sites), used)

    def _doubts(self, placed: Placed, order: tuple[str, ...], stress: Values) -> Iterator[str]:
        name = placed.field.name
        bending = list(_doubts.lost_bending(stress, placed.sites, self.mesh, self._shell_nodes))
        if best := self._better_order(placed, order):
            yield (
                f'"{name}" was read in the order {",".join(order)}, but its free surface fits '
                f"{','.join(best)} better. Check it, and give it with --order (order= in Python)."
            )
        elif _doubts.seems_in_local_axes(stress, self.surface_at(placed.sites)):
            yield (
                f'"{name}" shears much of the surface, as a stress in cylindrical or other local '
                "axes does. Unless the load truly acts there, export it in the global axes."
            )
        yield from (f"the stress {text}" for text in [placed.field.caveat, *bending] if text)
        if placed.was_nodal and (shared := self._is_between_materials[placed.sites.nodes].sum()):
            yield (
                f"the stress has one value at the {shared:,} nodes where "
                "materials meet, so it was averaged across them. Export it at the nodes of each "
                "element, or give each material its own nodes."
            )

    @cached_property
    def _shell_nodes(self) -> NDArray[np.bool_]:
        return _doubts.shell_nodes(self.mesh)

    @cached_property
    def _is_between_materials(self) -> NDArray[np.bool_]:
        return _doubts.nodes_between_materials(self.mesh)


def _at(sites: Sites, placed: Placed, values: Values, absent: float) -> Values:
    if sites is placed.sites:
        return values
    rows = placed.sites.rows_for(sites)
    chosen = values[rows]
    chosen[rows < 0] = absent
    return chosen


def von_mises(stress: Values) -> Floats:
    """Of a harmonic cycle, the largest in it."""
    with np.errstate(invalid="ignore", over="ignore"):
        deviator = stress @ STRESS_TO_DEVIATOR.T
        squares = np.sum(np.abs(deviator) ** 2, axis=-1)
        if np.iscomplexobj(stress):
            squares = (squares + np.abs(np.sum(deviator**2, axis=-1))) / 2
        return np.asarray(np.sqrt(squares))
