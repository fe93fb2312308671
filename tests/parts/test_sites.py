"""Stresses are averaged within a face, a material and an instance, and never across them."""

import meshio
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import backstress as bs
from backstress._space import as_matrix

from ..io.fe.support import BAR, BRICKS, cell_from, linear
from ..io.fe.test_deck import ASSEMBLY, lines
from .test_life_map import EXAMPLE, STEEL

HEADER = "element,node,face,sxx,syy,szz,sxy,sxz,syz"
# Three quadrilaterals about the edge 2-5: two in a plane, and one upright.
POINTS = np.array([(x, y, 0) for y in (0, 1) for x in range(3)] + [(1, 0, 1), (1, 1, 1)], float)
LEFT, RIGHT, UPRIGHT = [1, 2, 5, 4], [2, 3, 6, 5], [2, 7, 8, 5]


def read(folder, header, rows, deck=None):
    (folder / "a.csv").write_text("\n".join([header, *(",".join(map(str, r)) for r in rows)]))
    if deck is not None:
        (folder / "a.inp").write_text(deck)
    return bs.read_part(folder / "a.csv", mesh=deck and folder / "a.inp")


def shells(cells, points=POINTS, more=""):
    numbers = range(1, len(points) + 1)
    elements = lines(range(1, len(cells) + 1), cells)
    return f"*NODE\n{lines(numbers, points)}*ELEMENT, TYPE=S4\n{elements}{more}"


def along_y(cells, stresses):
    """For each element, the stress yy on its top and its bottom."""
    return [
        (element, node, face, 0, value, 0, 0, 0, 0)
        for element, (cell, pair) in enumerate(zip(cells, stresses, strict=True), 1)
        for face, value in zip(("top", "bottom"), pair, strict=True)
        for node in cell
    ]


def life(stress, loads=(1, 0), **options):
    return bs.life_map(STEEL, [[0, stress, 0, 0, 0, 0]], loads, normals=[0, 0, 1], **options).life[
        0
    ]


def test_each_face_has_its_life_and_the_map_the_worse(tmp_path):
    part = read(tmp_path, HEADER, along_y([LEFT], [(-420, 400)]), shells([LEFT], POINTS[:5]))
    assert part.stress(1)[0, 1] == -420
    assert part.stress(1, face="bottom")[0, 1] == 400
    with pytest.warns(bs.BackstressWarning, match="1 node of 5: There is no life"):
        result = part.life_map(STEEL, [1, 0])
    assert life(400) < life(-420)
    np.testing.assert_allclose(result.life[[0, 1, 3, 4]], life(400), rtol=1e-3)
    assert result.face_lives["top"][0] == pytest.approx(life(-420), rel=1e-3)
    assert result.history(4)["sig_yy"].max() > 300
    assert result.failed.tolist() == [False, False, True, False, False]
    result.save(tmp_path / "map.csv")
    result.save(tmp_path / "map.vtu")
    table = pd.read_csv(tmp_path / "map.csv")
    assert table["face"].tolist() == [2, 2, 0, 2, 2]
    np.testing.assert_allclose(table["life_bottom"], table["life"])
    np.testing.assert_allclose(
        meshio.read(tmp_path / "map.vtu").point_data["life_top"], table["life_top"]
    )


@pytest.mark.parametrize(("right", "pair"), [(RIGHT, (100, -100)), (RIGHT[::-1], (-100, 100))])
def test_neighbours_are_averaged_side_by_side_whichever_way_they_face(tmp_path, right, pair):
    part = read(
        tmp_path, HEADER, along_y([LEFT, right], [(300, -300), pair]), shells([LEFT, right])
    )
    assert part.stress(1, face="top")[1, 1] == 200
    assert part.stress(1, face="bottom")[1, 1] == -200


@pytest.mark.parametrize(
    ("cells", "more"),
    [
        ([LEFT, UPRIGHT], ""),
        ([LEFT, RIGHT, UPRIGHT], ""),
        ([LEFT, RIGHT], "*ELSET, ELSET=thin\n1\n*SHELL SECTION, ELSET=thin, MATERIAL=steel\n1\n"),
    ],
    ids=["fold", "joint", "section"],
)
def test_a_fold_a_joint_and_a_change_of_section_keep_their_stresses(tmp_path, cells, more):
    stresses = [(300, -300), (10, -10), (20, -20)][: len(cells)]
    part = read(tmp_path, HEADER, along_y(cells, stresses), shells(cells, more=more))
    assert part.stress(1)[1, 1] == 300
    result = part.life_map(STEEL, [1, 0], nodes=[2])
    assert result.life == pytest.approx([life(300)], rel=1e-3)
    assert np.abs(result.normals).tolist() == [[0, 0, 1]]


@pytest.mark.parametrize("zeros", [(), ("S33", "S13", "S23")])
def test_plane_stresses_of_shells_are_in_the_projected_axes(tmp_path, zeros):
    turn = Rotation.from_euler("x", 90, degrees=True)  # The local 2 becomes the global z.
    rows = [
        (1, node, face, 10, 20, 5, *[0] * len(zeros)) for node in LEFT for face in ("SPOS", "SNEG")
    ]
    part = read(
        tmp_path,
        ",".join(["element,node,section point,S11,S22,S12", *zeros]),
        rows,
        shells([LEFT], turn.apply(POINTS)),
    )
    np.testing.assert_allclose(part.stress(1)[0], [10, 0, 20, 0, 5, 0], atol=1e-9)


@pytest.mark.parametrize(
    ("column", "labels"),
    [
        ("Location", ["Bottom", "Middle", "Top"]),
        ("Section Point", ['"SNEG, (fraction = -1.0)"', '"Mid, (fraction = 0.0)"', "SPOS"]),
        ("fiber_distance", [-0.5, 0, 0.5]),
        ("layer", [1, 3, 5]),
    ],
)
def test_a_table_names_its_faces_in_many_ways(tmp_path, column, labels):
    rows = [(1, 7, label, value, 0, 0) for label, value in zip(labels, (-3, 50, 4), strict=True)]
    part = read(tmp_path, f"element,node,{column},sxx,syy,sxy", rows)
    assert [part.stress(1, face=face)[0, 0] for face in ("bottom", "top", None)] == [-3, 4, 4]


def test_rows_that_nothing_tells_apart_are_refused(tmp_path):
    with pytest.raises(bs.InputError, match="line 3: node 7 of element 1 comes a second time"):
        read(tmp_path, "element,node,sxx,syy,sxy", [(1, 7, 300, 0, 0), (1, 7, -300, 0, 0)])


@pytest.mark.filterwarnings("ignore:.*one value through the thickness")
def test_arrays_of_two_faces_are_one_field():
    arrays = {
        "S_top": np.full((8, 1), 1) * [0, 100, 0, 0, 0, 0.0],
        "S_bottom": np.full((8, 1), 1) * [0, 400, 0, 0, 0, 0.0],
    }
    part = bs.read_part(
        meshio.Mesh(POINTS, [("quad", np.subtract([LEFT], 1))], arrays), order="abaqus"
    )
    assert part.fields == ("S",)
    assert part.stress("S", face="top")[0, 1] == part.stress("S_top")[0, 1] == 100
    assert part.life_map(STEEL, [1, 0]).life[0] == pytest.approx(life(400), rel=1e-3)
    solid = meshio.Mesh(BAR[:8], [("hexahedron", BRICKS[:1])], arrays)
    assert bs.read_part(solid).fields == ("S_top", "S_bottom")


def test_lost_bending_is_warned_of(tmp_path):
    rows = along_y([LEFT], [(300, -300)])
    with pytest.warns(bs.BackstressWarning, match="on the top of its shells only"):
        read(tmp_path, HEADER, rows[:4]).stress(1)
    nodal = [(node, 300, 0, 0) for node in LEFT]
    with pytest.warns(bs.BackstressWarning, match="lost its bending"):
        read(tmp_path, "node,sxx,syy,sxy", nodal, shells([LEFT])).stress(1)
    plane = shells([LEFT], POINTS[:6]).replace("S4", "CPS4")
    assert read(tmp_path, "node,sxx,syy,sxy", nodal, plane).stress(1)[0, 0] == 300


def test_materials_and_instances_keep_their_own_stresses(tmp_path):
    rows = [("One", 5, 55, 400, 0, 0), ("One", 3, 55, 10, 0, 0), ("Two", 5, 55, 300, 0, 0)]
    part = read(tmp_path, "instance,element,node,syy,sxx,sxy", rows, ASSEMBLY)
    assert part.stress(1)[[4, 16], 1].tolist() == [400, 300]
    assert part.stress(1, material="cast iron")[4, 1] == 10
    result = part.life_map(STEEL, [1, 0], nodes=[55])
    assert result.life[result.row(55, "two")] == pytest.approx(life(300), rel=1e-3)
    assert result.life[result.row(55, "One")] == pytest.approx(life(400), rel=1e-3)
    with pytest.raises(bs.InputError, match="in One and Two"):
        result.row(55)
    result.save(tmp_path / "map.csv")
    assert pd.read_csv(tmp_path / "map.csv")["instance"].tolist() == [1, 2]


def test_a_table_alone_tells_its_instances_materials_and_steps(tmp_path):
    header = (
        "Step,Frame,Part Instance Name,Element Label,Node Label,Material Name,S-S11,S-S22,S-S12"
    )
    places = [("A", 1, 1, "steel", 3), ("A", 2, 1, "glue", 1), ("B", 1, 1, "steel", 2)]
    rows = [
        (step, "Increment 1: Step Time = 1.0", *place[:4], place[4] * size, 0, 0)
        for step, size in (("Pull", 1), ("Push", -10))
        for place in places
    ]
    part = read(tmp_path, header, rows)
    assert part.fields == ("Pull", "Push")
    assert part.stress("push")[:, 0].tolist() == [-30, -20]
    assert {name: rows.tolist() for name, rows in part.materials.items()} == {
        "steel": [0, 1],
        "glue": [0],
    }


def test_a_nodal_field_acts_on_both_faces(tmp_path):
    read(tmp_path, HEADER, along_y([LEFT], [(200, -300)]))
    (tmp_path / "weld.csv").write_text(
        "node,sxx,syy,sxy\n" + "".join(f"{n},0,90,0\n" for n in LEFT)
    )
    result = bs.read_part(tmp_path / "a.csv", tmp_path / "weld.csv").life_map(
        STEEL, [1, 0], static="weld"
    )
    stress = [[[0, value, 0, 0, 0, 0] for value in (200, -300)]]
    expected = bs.life_map(STEEL, stress, [1, 0], static=[0, 90, 0, 0, 0, 0]).life
    np.testing.assert_allclose([result.face_lives[f][0] for f in ("top", "bottom")], expected)


def test_nodes_between_corners_are_interpolated(tmp_path):
    points = cell_from("tetra", "01 12 20 03 13 23")
    deck = f"*NODE\n{lines(range(1, 11), points)}*ELEMENT, TYPE=C3D10\n{lines([1], [range(1, 11)])}"
    rows = [(1, 0, *[1] * 6), *((1, n + 1, *linear(points)[n]) for n in (3, 0, 2, 1))]
    part = read(tmp_path, "ElementID,NodeID,oxx,oyy,ozz,txy,txz,tyz", rows, deck)
    np.testing.assert_allclose(part.stress(1), linear(points))


@pytest.mark.parametrize("is_cylindrical", [True, False])
def test_the_surface_shows_up_local_axes(is_cylindrical):
    shaft = bs.read_part(EXAMPLE / "shaft.frd")
    angles = np.arctan2(*shaft.points.T[1::-1])
    axes = Rotation.from_rotvec(
        np.outer(angles, [0, 0, 1]) if is_cylindrical else [np.pi / 4, 0, 0]
    ).as_matrix()
    field = "step2" if is_cylindrical else "step1"
    local = axes.swapaxes(-1, -2) @ as_matrix(shaft.stress(field)) @ axes
    with pytest.warns(bs.BackstressWarning, match="local axes"):
        bs.read_part(meshio.Mesh(shaft.points, shaft.cells, {"S": local})).stress(1)
