"""A finite-element model as it was read."""

import math
import numbers
import os
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np

from backstress._arrays import Floats
from backstress._errors import BackstressWarning, InputError
from backstress.io.fe import (
    Cells,
    Face,
    Integers,
    PartReader,
    Sites,
    Values,
    greatest_of_each,
    parse_order,
)
from backstress.maps import life_map
from backstress.material import Material
from backstress.parts._boundary import Pressure, SurfaceRule
from backstress.parts._cases import Case, cases_of, find_case, find_steps, listed
from backstress.parts._inputs import map_inputs
from backstress.parts._loads import driven_cases
from backstress.parts._map import PartMap, rows_of
from backstress.parts._model import Model, Reading, ShearStrain, von_mises
from backstress.parts._node_warnings import counts_held_back, warn_by_node
from backstress.parts._steps import steps_of_sequence

FaceName = Literal["top", "bottom"]


class Part:
    """A mesh with stress fields at its nodes, from `read_part`."""

    node_ids: Integers
    """The file's node numbers, or else the rows counted from zero. Instances may share numbers."""
    points: Floats | None
    """(nodes, 3), unless the files have no coordinates."""
    cells: Cells
    """For each of meshio's cell types, the rows of ``points`` that make up each cell."""
    sets: dict[str, Integers]
    """The rows of the nodes in each of the file's sets of nodes or elements."""
    instances: dict[str, Integers]
    """The rows of the nodes of each part instance."""

    def __init__(self, model: Model) -> None:
        self.node_ids = model.mesh.numbers
        self.points = model.mesh.points
        self.cells = model.mesh.cells
        self.sets = model.mesh.sets
        self.instances = model.mesh.instances
        self._model = model

    def __repr__(self) -> str:
        return f"<Part: {len(self.node_ids):,} nodes, {len(self.fields):,} stress fields>"

    @property
    def fields(self) -> tuple[str, ...]:
        """The names of the stress fields, in the order of the files."""
        return tuple(case.name for case in self._model.cases if not case.is_spare)

    @cached_property
    def materials(self) -> dict[str, Integers]:
        """The rows of the nodes of each of the file's materials."""
        return self._model.named_nodes("material")

    @cached_property
    def properties(self) -> dict[str, Integers]:
        """The rows of the nodes of each property, section or element block."""
        return self._model.named_nodes("property")

    def stress(
        self, field: str | int, *, face: FaceName | None = None, material: str | None = None
    ) -> Values:
        """A field, by name or position from 1, as (nodes, 6) in the order xx, yy, zz, xy, xz, yz.

        A node has a stress for each shell face and each material. ``face`` and ``material`` select
        among them, and otherwise the largest by von Mises is given. A node without a stress holds
        NaN. A harmonic result is complex.
        """
        case = find_case(self._model.cases, field)
        sites = case.stress.sites
        stress = self._model.stress(case, sites)
        return self._at_nodes(stress, stress, sites, face, material)

    def strain(
        self, field: str | int, *, face: FaceName | None = None, material: str | None = None
    ) -> Values:
        """The strain that goes with `stress`, with engineering shears.

        It is the mechanical strain if the file has that, and otherwise the total one.
        """
        case = find_case(self._model.cases, field)
        sites = case.stress.sites
        strain = self._model.strain(case, sites)
        stress = strain if sites.is_plain else self._model.stress(case, sites, inspect=False)
        return self._at_nodes(strain, stress, sites, face, material)

    def _at_nodes(
        self, values: Values, stress: Values, sites: Sites, face: str | None, material: str | None
    ) -> Values:
        if face is None and material is None and sites.are_all_nodes(len(self.node_ids)):
            return values
        is_chosen = np.ones(len(sites), dtype=bool)
        if face is not None:
            if face not in get_args(FaceName):
                raise InputError(f'face is {face!r}. Give "top" or "bottom".')
            is_chosen &= sites.faces == Face[face.upper()]
            if not is_chosen.any():
                raise InputError(f"The field has no values on the {face} of a shell. Give no face.")
        if material is not None:
            if str(material).lower() not in map(str.lower, self.materials):
                known = ", ".join(self.materials) or "none"
                raise InputError(f'There is no material "{material}". The files name {known}.')
            is_chosen &= self._model.sites_of("material", str(material), sites)
        rows, nodes = np.flatnonzero(is_chosen), sites.nodes
        rows = rows[
            greatest_of_each(nodes[rows], np.nan_to_num(von_mises(stress[rows]), nan=np.inf))
        ]
        at_nodes = np.full((len(self.node_ids), 6), np.nan, dtype=values.dtype)
        at_nodes[nodes[rows]] = values[rows]
        return at_nodes

    def life_map(
        self,
        material: Material,
        loads: Any = None,
        *,
        cases: Mapping[str, str | int] | None = None,
        ignore: Collection[str] = (),
        sequence: Literal["elastic", "elastoplastic"] | None = None,
        fields: Sequence[str | int] | None = None,
        static: str | int | None = None,
        pressure: Pressure | None = None,
        surface: SurfaceRule = "free",
        nodes: Sequence[int] | None = None,
        **options: Any,
    ) -> PartMap:
        """Return the life of every node. ``options`` are those of `backstress.life_map`.

        Args:
            loads: The channels: a table's file, a mapping of names to arrays, a data frame, or an
                array (steps, fields). Channels and fields are paired by name, or else in order.
            cases: A mapping of channels to fields, to pair them yourself.
            ignore: Channels to leave out.
            sequence: In place of ``loads``: the fields are "elastic" or "elastoplastic" FE steps.
            fields: The fields to use, in their order; by default all but the static one.
            static: A constant field, such as a residual stress.
            pressure: A constant pressure on the whole surface, or a mapping of fields to the
                pressure that each was solved for.
            surface: Which outer nodes to treat as a surface: "all", "none", or those whose stresses
                show them to be "free".
            nodes: The numbers of the only nodes to map.
        """
        _check_kind_of_load(loads, sequence, has_channel_options=bool(cases or ignore))
        every = self._model.cases
        constant = None if static is None else find_case(every, static)
        offered = [case for case in every if case is not constant and not case.is_spare]
        if fields is not None:
            labels = [fields] if isinstance(fields, str | int) else fields
            offered = [case for label in labels for case in find_steps(every, label)]
        if not offered:
            raise InputError("No stress field is left to vary. Give one besides the static one.")

        driven: dict[str, Case] = {}
        channels = None
        if loads is None:
            offered = steps_of_sequence(offered, are_picked=fields is not None)
        else:
            pairs = {name: find_case(every, field) for name, field in (cases or {}).items()}
            driven, channels = driven_cases(loads, offered, pairs, ignore)
            if fields is None and not pairs:
                _warn_of_unused(offered, driven.values())
            offered = list(driven.values())

        inputs = map_inputs(
            self._model,
            offered,
            channels,
            static=constant,
            with_strain=sequence == "elastoplastic",
            pressure=pressure,
            surface=surface,
            nodes=None if nodes is None else rows_of(self.node_ids, nodes),
        )
        with counts_held_back():
            result = life_map(material, **inputs.arrays, **options)
        mapped = PartMap(result, inputs, {channel: case.name for channel, case in driven.items()})
        warn_by_node(result, inputs.owners, len(mapped.node_ids), any_surface=surface == "all")
        return mapped


Part.__module__ = "backstress"


def read_part(
    *results: Any,
    mesh: Any = None,
    order: str | Sequence[str] | None = None,
    stress_scale: float | None = None,
    shear_strain: ShearStrain | None = None,
) -> Part:
    """Read the stress fields of one finite-element model.

    Args:
        *results: Files, meshes of meshio or PyVista, arrays of stresses, or mappings of names to
            such arrays.
        mesh: Supplies the nodes and cells, if the results lack them.
        order: The order of unnamed tensor components, such as "xx,yy,zz,xy,yz,xz" or "abaqus".
        stress_scale: A factor on every stress, such as 1e-6 from Pa to MPa.
        shear_strain: "engineering" or "tensor", if the file does not say.
    """
    if len(results) == 1 and isinstance(results[0], list | tuple):
        listing = results[0]
        if all(isinstance(item, str | os.PathLike) for item in listing):
            results = tuple(listing)
    if not results:
        raise InputError("There are no results to read. Give at least one file.")
    if shear_strain not in (None, *get_args(ShearStrain)):
        raise InputError(f'shear_strain is {shear_strain!r}. Give "engineering" or "tensor".')
    if stress_scale is not None and not (
        isinstance(stress_scale, numbers.Real) and math.isfinite(stress_scale) and stress_scale > 0
    ):
        raise InputError(f"The stress scale is {stress_scale!r}. Give a number above zero.")
    reading = Reading(None if order is None else parse_order(order), stress_scale, shear_strain)

    reader = PartReader(shear_strain)
    if mesh is not None:
        reader.read_mesh(mesh)
    files = [reader.read(source, f"results{i}") for i, source in enumerate(results, start=1)]
    assert reader.mesh is not None
    return Part(Model(reader.mesh, cases_of(files), reader.groups, reading))


def _check_kind_of_load(loads: Any, sequence: str | None, *, has_channel_options: bool) -> None:
    if sequence not in (None, "elastic", "elastoplastic"):
        raise InputError(f'sequence is {sequence!r}. Give "elastic" or "elastoplastic".')
    if (loads is None) == (sequence is None):
        raise InputError(
            "Give either --loads, if the fields are unit load cases, or --sequence, if they are "
            "steps (loads or sequence= in Python)."
        )
    if loads is None and has_channel_options:
        raise InputError(
            "A sequence has no channels to pair or ignore. Pick its steps with --field "
            "(fields= in Python)."
        )


def _warn_of_unused(offered: Sequence[Case], used: Iterable[Case]) -> None:
    names = {case.name for case in used}
    if unused := [case for case in offered if case.name not in names]:
        warnings.warn(
            f"No channel drives {listed(unused)}. Use --static for a constant field, or pick the "
            "fields with --field (static= and fields= in Python).",
            BackstressWarning,
            stacklevel=3,
        )
