"""LS-DYNA's d3plot files: solids, shells and thick shells, a state at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np

from backstress._errors import InputError
from backstress._space import as_matrix
from backstress.io.fe._collapsed import true_shapes
from backstress.io.fe._d3plot_layout import Elements, Layout, word_size
from backstress.io.fe._d3plot_states import Columns, State, columns_of, states_of
from backstress.io.fe._integration_points import extrapolation
from backstress.io.fe._mesh import Block, Mesh
from backstress.io.fe._numbering import Integers
from backstress.io.fe._results import (
    EXTRAPOLATED,
    HAS_YIELDED,
    Contents,
    Face,
    Field,
    Other,
    Piece,
    Step,
    Values,
)
from backstress.io.fe._shells import unit
from backstress.io.fe._tensors import VTK, in_our_order

# A fully integrated brick has its points in the order of its nodes.
_GAUSS_POINTS = np.array(
    [(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
) / np.sqrt(3)
_EDGES_TO_SAMPLE = 256
# Turned by this much, a constant stress seems to change by a third of itself.
_TURNED = np.cos(np.radians(10))
# A shell carries no stress along its normal. Warping leaves less than this share of it.
_ACROSS_A_SHELL, _ROUNDING = 0.05, 1e-3
_IN_MATERIAL_AXES = (
    "of the shells of part {} is in their material axes, which the file does not give, so their "
    "lives are wrong. Solve again with CMPFLG=0."
)
_AT_CENTRES = "has one value per solid element, which understates it at a notch."
_INSIDE_SHELLS = (
    "of shells is that at each element's centre and outermost integration points. Under Gauss's "
    "rule those lie below the surface, where bending is less; INTGRD=1 puts them on it."
)
_IN_FIXED_AXES = "is in fixed axes while the part turns, which adds cycles that are not there."


def is_d3plot(path: Path, head: bytes) -> bool:
    if re.search(r"(d3plot|d3part|d3eigv|\.ptf)\d*(\.fz)?$", path.name, re.IGNORECASE):
        return True
    return not path.suffix and b"\0" in head and word_size(head) is not None


@dataclass(frozen=True, eq=False)
class _Class:
    elements: Elements
    columns: Columns
    shapes: list[tuple[str, Integers, list[int]]]
    """Each type of cell, its rows, and the columns of its corners."""
    faces: Integers | None
    """(elements, 2): the layers at the bottom and the top."""


def read_d3plot(path: Path) -> Contents:
    with path.open("rb") as file:
        if path.suffix.lower() == ".fz" or word_size(file.read(1024)) is None:
            raise InputError(
                "it is not the first file of a d3plot family, or it is compressed with FEMZIP. "
                "Give the plain file whose name has no number; the others are found beside it."
            )
        file.seek(0)
        layout = Layout(file)
    shapes = {"hexahedron": [layout.solids, layout.thick_shells], "quad": [layout.shells]}
    yield _mesh(layout, shapes | {"line": [layout.beams]})
    states = list(states_of(path, layout))
    if not states:
        raise InputError(f"it has no states. Put {path.name}01 and those after it beside it.")
    classes = []
    for shape, several in shapes.items():
        for elements in several:
            if columns := columns_of(layout, elements):
                kinds = [each[:3] for each in true_shapes(shape, elements.nodes)]
                is_layered = elements is not layout.solids and layout.layers > 1
                faces = _outer_layers(elements, columns, states) if is_layered else None
                classes.append(_Class(elements, columns, kinds, faces))
    yield from [Other("displacement")] * bool(layout.control["iu"])
    yield from [Other("stress of beams")] * bool(len(layout.beams.ids))
    has_strain = all(each.columns.strain is not None for each in classes)
    caveat = _caveat(layout, classes, states, has_strain=has_strain)
    for number, state in enumerate(states if classes else (), start=1):
        name, step = f"state{number}", Step("time", state.time)
        if layout.has_modes:
            name, step = f"mode{number}", Step("mode", state.time)
        field = Field(name, (), components=VTK, caveat=caveat, step=step)
        yield replace(
            field, values=[p for c in classes for p in _pieces(state, c, of_strain=False)]
        )
        if has_strain:
            field = replace(field, kind="strain", tensor_shear=True)
            yield replace(
                field, values=[p for c in classes for p in _pieces(state, c, of_strain=True)]
            )


def _mesh(layout: Layout, shapes: dict[str, list[Elements]]) -> Mesh:
    """A part stands for its material. Classes that share element numbers are moved apart."""
    blocks, taken = [], np.empty(0, np.int64)
    for shape, several in shapes.items():
        for elements in several:
            if np.isin(elements.ids, taken).any():
                elements.ids = elements.ids + taken.max()
            taken = np.r_[taken, elements.ids]
            indices, which = np.unique(elements.parts, return_inverse=True)
            parts = np.array([_part_number(layout, index) for index in indices.tolist()])[which]
            for kind, rows, corners, _ in true_shapes(shape, elements.nodes):
                nodes = elements.nodes[rows][:, corners]
                blocks.append(Block(kind, nodes, elements.ids[rows], parts[rows], parts[rows]))
    mesh = Mesh(
        layout.points, blocks, node_ids=layout.node_ids, has_shells=bool(len(layout.shells.ids))
    )
    for number, nodes in mesh.nodes_by_name(mesh.properties).items():
        if title := layout.titles.get(int(number)):
            mesh.add_set(title, nodes)
    return mesh


def _part_number(layout: Layout, index: int) -> int:
    numbers = list(layout.titles) or layout.part_ids
    return numbers[index] if index < len(numbers) else index + 1


def _outer_layers(elements: Elements, columns: Columns, states: list[State]) -> Integers:
    """Three layers are always middle, bottom, top. More follow a rule that the file does not name.

    In each rule the bottom comes before the top, and those two differ the most.
    """
    layers = len(columns.stress)
    if layers <= 3:
        return np.broadcast_to([layers - 2, layers - 1], (len(elements.ids), 2))
    pairs = np.array(list(combinations(range(layers), 2)))
    _, parts = np.unique(elements.parts, return_inverse=True)
    apart = np.zeros((len(pairs), parts.max() + 1))
    is_used = np.zeros((layers, parts.max() + 1), dtype=bool)
    for state in states:
        stress = np.nan_to_num(state.taken(elements, columns.stress), posinf=0, neginf=0)
        with np.errstate(over="ignore", invalid="ignore"):
            products = np.einsum("eic,ejc->ije", stress, stress, dtype=np.float64)
            for pair, (i, j) in enumerate(pairs):
                apart[pair] += np.bincount(
                    parts, products[i, i] + products[j, j] - 2 * products[i, j]
                )
        is_used |= np.array([np.bincount(parts, products[i, i]) > 0 for i in range(layers)])
    # A part with fewer points than the file has room for leaves the rest at zero.
    apart[~is_used[pairs].all(axis=1)] = -1
    best = np.where((apart.max(axis=0) < 0)[:, None], 0, pairs[apart.argmax(axis=0)])
    return np.asarray(best[parts])


def _pieces(state: State, of_class: _Class, *, of_strain: bool) -> Iterator[Piece]:
    elements, layout, faces = of_class.elements, state.layout, of_class.faces
    columns = of_class.columns.strain if of_strain else of_class.columns.stress
    assert columns is not None
    values, is_there = state.taken(elements, columns), state.is_there(elements)
    if faces is not None and not of_strain:
        values = np.take_along_axis(values, faces[..., None], axis=1)
    for kind, every, corners in of_class.shapes:
        rows = every[is_there[every]]
        own, ids = values if len(rows) == len(values) else values[rows], elements.ids[rows]
        with np.errstate(invalid="ignore", over="ignore"):
            if elements is layout.solids:
                pieces = [Piece(_of_solids(own, kind), elements=ids)]
            elif faces is None:
                pieces = [Piece(own.mean(axis=1), elements=ids)]
            elif elements is layout.thick_shells:
                pieces = [Piece(own[:, np.array(corners) // 4], elements=ids)]
            else:
                both = enumerate((Face.BOTTOM, Face.TOP))
                pieces = [
                    Piece(own[:, layer], elements=ids, face=face, in_shell_axes=False)
                    for layer, face in both
                ]
        yield from pieces


def _of_solids(values: Values, kind: str) -> Values:
    """An element with fewer points than the file has room for leaves the rest at zero."""
    used = values.any(axis=2).sum(axis=1)
    mean = values.sum(axis=1) / used.clip(min=1)[:, None].astype(values.dtype)
    if kind != "hexahedron" or values.shape[1] != len(_GAUSS_POINTS):
        return np.asarray(mean)
    at_corners = np.asarray(extrapolation(kind, _GAUSS_POINTS), values.dtype) @ values
    at_corners[used == 1] = mean[used == 1, None]
    return np.asarray(at_corners)


def _caveat(layout: Layout, classes: list[_Class], states: list[State], *, has_strain: bool) -> str:
    texts = []
    for each in classes:
        if each.elements is not layout.solids:
            texts.append(_INSIDE_SHELLS)
        else:
            texts.append(EXTRAPOLATED if len(each.columns.stress) > 1 else _AT_CENTRES)
        if each.elements is layout.shells and (parts := _in_material_axes(each, states)):
            texts.append(_IN_MATERIAL_AXES.format(", ".join(map(str, parts))))
    if not has_strain and any(
        states[-1].taken(each.elements, each.columns.plastic_strain).any() for each in classes
    ):
        texts.append(HAS_YIELDED)
    if _turns(layout, classes, states):
        texts.append(_IN_FIXED_AXES)
    return " The stress ".join(dict.fromkeys(texts))


def _in_material_axes(shells: _Class, states: list[State]) -> list[int]:
    """The parts whose stress is plane in x and y, though their shells lie in another plane."""
    elements, layout = shells.elements, states[0].layout
    columns = shells.columns.stress[:2]  # Two layers are enough, as one may be the neutral one.
    # The load may be zero at either end of a run.
    loaded = (s for s in reversed(states) if s.taken(elements, columns).any())
    state = next(loaded, states[0])
    a, b, c, d = state.points()[elements.nodes.T]
    normals = unit(np.cross(c - a, d - b))
    stress = state.taken(elements, columns)
    stress[~state.is_there(elements)] = 0
    stress = as_matrix(in_our_order(stress, VTK, ""))
    indices, which = np.unique(elements.parts, return_inverse=True)
    size, along_z, across = (
        np.bincount(which, np.abs(each).sum(axis=1))
        for each in (
            np.abs(stress).max(axis=(2, 3)),
            stress[..., 2, 2],
            np.einsum("ei,elij,ej->el", normals, stress, normals),
        )
    )
    is_local = (across > _ACROSS_A_SHELL * size) & (along_z < _ROUNDING * across)
    return [_part_number(layout, index) for index in indices[is_local].tolist()]


def _turns(layout: Layout, classes: list[_Class], states: list[State]) -> bool:
    """Whether a tenth of the elements' edges leave their first direction."""
    samples = [
        c.elements.nodes[:: len(c.elements.ids) // _EDGES_TO_SAMPLE + 1, :3] for c in classes
    ]
    corners = np.concatenate([np.empty((0, 3), np.int64), *samples])
    before = np.diff(layout.points[corners].astype(np.float64), axis=1)
    for state in states if len(corners) else ():
        with np.errstate(invalid="ignore", over="ignore"):
            after = np.diff(state.points()[corners], axis=1)
            sizes = np.linalg.norm(before, axis=-1) * np.linalg.norm(after, axis=-1)
            if (np.sum(before * after, axis=-1) < _TURNED * sizes).any(axis=1).mean() > 0.1:
                return True
    return False
