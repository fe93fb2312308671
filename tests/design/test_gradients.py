"""The relative stress gradient from a mesh, against closed forms."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import backstress as bs
from backstress._space import as_matrix
from backstress.design import relative_gradients
from backstress.maps import CELL_SHAPES

REVERSED = [np.array([[1.0], [-1.0]])]
CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]] * 2) + np.outer(
    np.arange(8) // 4, [0, 0, 1]
)
SPLITS = {
    "hexahedron": [CUBE],
    "wedge": [CUBE[[0, 1, 2, 4, 5, 6]], CUBE[[0, 2, 3, 4, 6, 7]]],
    "tetra": [np.cumsum([[0, 0, 0], *order], axis=0) for order in permutations(np.eye(3))],
    "quad": [CUBE[:4]],
    "triangle": [CUBE[:3], CUBE[[0, 2, 3]]],
}
SOLIDS = ["hexahedron", "hexahedron20", "hexahedron27", "wedge", "wedge15", "tetra", "tetra10"]


def grid(kind, *counts):
    """A unit cube: (u, v, w) and the cells."""
    corners = np.array(SPLITS[kind.rstrip("0123456789")], dtype=float)
    local = np.stack([corners[:, node].mean(axis=1) for node in CELL_SHAPES[kind].nodes], axis=1)
    places = np.indices(counts).reshape(3, -1).T[:, None, None] + local
    points, cells = np.unique(places.reshape(-1, 3), axis=0, return_inverse=True)
    return (points / counts).T, {kind: cells.reshape(-1, local.shape[1])}


def field(**components):
    names = ("xx", "yy", "zz", "xy", "xz", "yz")
    return np.stack(np.broadcast_arrays(*(components.get(name, 0.0) for name in names)), -1)[None]


def in_mm(points, cells, stress, loads=REVERSED, **options):
    return relative_gradients(points, cells, stress, loads, length_unit="mm", **options)


def beam(kind="hexahedron", layers=4, height=4.0):
    (u, v, w), cells = grid(kind, 5, 3, layers)
    return np.column_stack([40 * u, 6 * v, height * (w - 0.5)]), cells


def plate_with_hole(kind, rings, radius=2.0):
    """Kirsch's solution for a pull along y, on a quarter of the plate."""
    (u, v, w), cells = grid(kind, rings, rings, 2 if CELL_SHAPES[kind].is_solid else 1)
    r, angle = radius * 3**u, np.pi / 2 * v
    q, two, four = (radius / r) ** 2, 2 * angle, 4 * angle
    stress = field(
        yy=1
        + q * (0.5 * np.cos(two) - np.cos(four))
        + q * np.cos(two)
        + 1.5 * q * q * np.cos(four),
        xx=q * (0.5 * np.cos(two) + np.cos(four)) - 1.5 * q * q * np.cos(four),
        xy=q * (np.sin(four) - 0.5 * np.sin(two)) - 1.5 * q * q * np.sin(four),
    )
    return np.column_stack([r * np.cos(angle), r * np.sin(angle), w]), cells, stress


@pytest.mark.parametrize("layers", [1, 4])
@pytest.mark.parametrize("kind", SOLIDS)
def test_bending_gives_two_over_the_height(kind, layers):
    points, cells = beam(kind, layers)
    z = points[:, 2]
    found = in_mm(points, cells, field(xx=z))
    np.testing.assert_allclose(found[z != 0], 2 / 4, rtol=1e-9)


def test_a_stress_that_is_even_or_rises_into_the_depth_has_none():
    points, cells = beam()
    x, _, z = points.T
    assert in_mm(points, cells, field(xx=1 + 0 * z)).max() < 1e-12
    assert in_mm(points, cells, field(xx=10 - z**2)).max() < 1e-3
    assert not in_mm(points, cells, field(xx=0 * z)).any()
    # Nor does a change along the surface count, even at the loaded end.
    assert in_mm(points, cells, field(xx=1 + x)).max() < 1e-12


@pytest.mark.parametrize("layers", [1, 3])
@pytest.mark.parametrize("kind", ["hexahedron", "hexahedron20", "tetra", "tetra10"])
def test_a_twisted_tube_gives_two_over_the_diameter_and_none_in_the_bore(kind, layers):
    (u, v, w), cells = grid(kind, layers, 12, 2)
    x, y = (8 + 2 * u) * np.cos(v), (8 + 2 * u) * np.sin(v)
    found = in_mm(np.column_stack([x, y, 5 * w]), cells, field(xz=-y, yz=x))
    np.testing.assert_allclose(found[u == 1], 2 / 20, rtol=2e-3)
    assert found[(u == 0) & (v > 0) & (v < 1)].max() == 0


@pytest.mark.parametrize(
    ("kind", "rings"),
    [
        ("hexahedron", 16),
        ("tetra", 16),
        ("quad", 16),
        ("hexahedron20", 8),
        ("tetra10", 8),
        ("triangle6", 8),
    ],
)
def test_a_hole_gives_seven_thirds_over_its_radius(kind, rings):
    points, cells, stress = plate_with_hole(kind, rings)
    peak = stress[0, :, 1] > 3 - 1e-9
    found = in_mm(points, cells, stress)
    np.testing.assert_allclose(found[peak], 7 / 6, rtol=0.1)
    # The hot spot stays at the hole, and does not move to an unsupported face beside it.
    assert peak[np.argmax(stress[0, :, 1] / (1 + 0.19 * found**0.5))]


def test_turned_axes_and_other_units_change_nothing():
    points, cells, stress = plate_with_hole("hexahedron20", 4)
    turn = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
    turned = (turn @ as_matrix(stress) @ turn.T)[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    found = relative_gradients(
        points @ turn.T / 1e3 + 5, cells, 1e6 * turned, REVERSED, length_unit="m"
    )
    loaded = stress[0, :, 1] > 2.5
    np.testing.assert_allclose(found[loaded], in_mm(points, cells, stress)[loaded], rtol=1e-6)


def test_the_stress_that_alternates_decides_and_not_the_mean():
    points, cells = beam()
    z = points[:, 2]
    stress = np.concatenate([field(xx=z / 2), field(xx=1 + 0 * z)])
    bent = [np.array([[1.0, 50], [-1, 50]])]
    pulled = [np.array([[50, 1.0], [50, -1]])]
    together = [np.array([[1.0, 1]]), np.array([[-1.0, -1]])]
    for loads, expected in ((bent, 0.5), (pulled, 0), (together, 0.25)):
        np.testing.assert_allclose(in_mm(points, cells, stress, loads)[z == 2], expected, atol=1e-9)


def test_a_side_under_pressure_counts_if_it_is_named():
    points, cells = beam()
    z = points[:, 2]
    normals = np.outer(z == 2, [0, 0, 1.0])
    found = in_mm(points, cells, field(xx=z, yy=z, zz=z), normals=normals)
    np.testing.assert_allclose(found[z == 2], 0.5)


def test_a_jump_between_two_materials_is_no_gradient():
    points, cells = beam()
    z = points[:, 2]
    upper, lower = np.flatnonzero(z >= 1), np.flatnonzero(z <= 1)
    groups = np.repeat([7, 3], [len(upper), len(lower)])
    found = in_mm(points, cells, field(xx=1.0 * groups), nodes=np.r_[upper, lower], groups=groups)
    assert found.max() < 1e-12


def test_a_missing_stress_harms_no_neighbour():
    points, cells = beam()
    stress, top = field(xx=points[:, 2]), np.flatnonzero(points[:, 2] == 2)
    stress[0, top[9]] = np.nan
    np.testing.assert_allclose(in_mm(points, cells, stress)[np.delete(top, 9)], 0.5)


def test_the_groove_of_the_example_agrees_with_the_guideline():
    part = bs.read_part(Path(__file__).parents[2] / "examples/shaft/shaft.frd")
    # FKM's estimates for a groove of radius 2 and depth 2, on a diameter of 20.
    for name, estimate in (("step1", (1 + 1 / 6) + 0.1), ("step2", 0.5 + 0.1)):
        stress = part.stress(name)[None]
        size = np.linalg.norm(as_matrix(stress[0]), axis=(1, 2))
        found = in_mm(part.points, part.cells, stress)[size > 0.9 * size.max()]
        assert 0.75 * estimate < found.min() <= found.max() < estimate


def test_shells_are_refused_or_marked():
    (u, v, _), cells = grid("quad", 2, 2, 1)
    with pytest.raises(bs.InputError, match="only shells"):
        in_mm(np.column_stack([u, v, u * v]), cells, field(xx=u))
    points, cells = beam()
    points = np.vstack([points, [50, 0, 0]])
    cells["triangle"] = np.array([[0, 1, len(points) - 1]])
    found = in_mm(points, cells, field(xx=points[:, 2]))
    assert np.flatnonzero(np.isnan(found)).tolist() == [len(points) - 1]
    with pytest.raises(bs.InputError, match="length_unit is 'metre'"):
        relative_gradients(points, cells, field(xx=points[:, 2]), REVERSED, length_unit="metre")
