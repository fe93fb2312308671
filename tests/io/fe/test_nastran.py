"""Nastran's OP2 files and bulk data."""

import numpy as np
import pytest

import backstress as bs

from ..fuzzing import outcomes
from .nastran_files import SOLID_TYPES, Op2
from .solver_parts import BRICK_EDGES, CUBE, STEEL, TENSOR, TURN, at, close, ours, turned

IDS = [18, 3, 7, 12, 5, 40, 41, 2]
GRIDS = dict(zip(IDS, CUBE, strict=True))
HEXA = {"CHEXA": [[9, 1, *IDS]]}
AT_CORNERS = np.outer(np.arange(1, 9), TENSOR)
BOTTOM, TOP = np.array([-90.0, 10, 25]), np.array([110.0, -20, 5])


def cube(**options):
    return Op2(**options).geometry(GRIDS, HEXA)


def plane(stress):
    return [stress[0], stress[1], 0, stress[2], 0, 0]


@pytest.mark.parametrize(
    "options", [{}, {"word": 8}, {"order": ">"}, {"msc_2020": True}, {"word": 8, "order": ">"}]
)
def test_every_subcase_is_read_at_its_grid_points(tmp_path, options):
    file = cube(**options)
    for subcase in (20, 10):
        row = file.solid(9, IDS[::-1], subcase * AT_CORNERS[::-1])
        file.result(67, [row], subcase=subcase)
    file.result(67, [file.solid(9, IDS, TENSOR)], name="OES1A", code=10)
    file.result(67, [file.solid(9, IDS, TENSOR)], name="OESRMS1")
    part = bs.read_part(file.write(tmp_path / "cube.op2"))
    assert part.fields == ("subcase20", "subcase10")
    close(at(part, IDS, "subcase10"), 10 * ours(AT_CORNERS))
    close(part.points[part.cells["hexahedron"][0]], CUBE)


@pytest.mark.parametrize(
    ("name", "kind", "corners", "edges"),
    [
        ("CHEXA", "hexahedron20", range(8), BRICK_EDGES[:4] + BRICK_EDGES[8:] + BRICK_EDGES[4:8]),
        ("CTETRA", "tetra10", [0, 1, 3, 4], [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]),
        (
            "CPENTA",
            "wedge15",
            [0, 1, 3, 4, 5, 7],
            [(0, 1), (1, 2), (2, 0), (0, 3), (1, 4), (2, 5), (3, 4), (4, 5), (5, 3)],
        ),
        ("CPYRAM", "pyramid13", range(5), [*BRICK_EDGES[:4], (0, 4), (1, 4), (2, 4), (3, 4)]),
    ],
)
def test_midside_nodes_get_the_mean_of_their_edge(tmp_path, name, kind, corners, edges):
    ends = CUBE[list(corners)]
    points = np.r_[ends, ends[edges].mean(axis=1)]
    ids = list(range(100, 100 - len(points), -1))
    linear = np.outer(points @ [1, 2, 4], TENSOR)
    file = Op2().geometry(dict(zip(ids, points, strict=True)), {name: [[1, 1, *ids]]})
    file.result(SOLID_TYPES[len(ends)], [file.solid(1, ids[: len(ends)], linear[: len(ends)])])
    part = bs.read_part(file.write(tmp_path / "cell.op2"))
    assert list(part.cells) == [kind]
    close(at(part, ids), ours(linear))


def test_materials_keep_their_own_stress_where_they_meet(tmp_path):
    above = [*IDS[4:], 51, 52, 53, 54]
    grids = GRIDS | dict(zip(above[4:], np.add(CUBE[4:], [0, 0, 1]), strict=True))
    file = Op2().geometry(
        grids, {"CHEXA": [[9, 1, *IDS], [4, 2, *above]]}, materials={1: 30, 2: 31}
    )
    file.result(67, [file.solid(4, above, 3 * TENSOR), file.solid(9, IDS, TENSOR)])
    part = bs.read_part(file.write(tmp_path / "two.op2"))
    close(at(part, IDS[4:], material="30"), ours(TENSOR))
    close(at(part, IDS[4:]), 3 * ours(TENSOR))
    assert set(part.node_ids[part.properties["2"]]) == set(above)


def test_stresses_and_grid_points_in_local_systems(tmp_path):
    origin = np.array([1.0, 2, 3])
    systems = {
        7: ("C", 5, [(0, 0, 0), (0, 0, 1), (1, 0, 0)]),
        5: ("R", 0, [origin, origin + 2 * TURN[2], origin + TURN[0] + TURN[2]]),
        8: ("S", 5, [(0, 0, 0), (0, 0, 1), (1, 0, 0)]),
    }
    sector = CUBE * [1, 90, 1] + [2, 0, 0]
    grids = dict(zip(IDS, sector, strict=True))
    file = Op2().geometry(grids, HEXA, systems=systems, given_in=dict.fromkeys(IDS, 7))
    for system in systems:
        file.result(67, [file.solid(9, IDS, TENSOR, system=system)], subcase=system)
    part = bs.read_part(file.write(tmp_path / "ring.op2"))
    x, y, z = TURN
    close(part.points[2], origin + 3 * y)
    close(at(part, IDS, "subcase5"), turned(TENSOR, TURN))
    close(at(part, IDS[1], "subcase7"), turned(TENSOR, [x, y, z]))
    close(at(part, IDS[2], "subcase7"), turned(TENSOR, [y, -x, z]))
    close(at(part, IDS[2], "subcase8"), turned(TENSOR, [y, -z, -x]))


@pytest.mark.parametrize(
    ("name", "corners"),
    [
        ("CHEXA", CUBE * [3, 1, 2]),
        ("CPENTA", CUBE[[0, 1, 3, 4, 5, 7]]),
        ("CTETRA", [(-1, -1, -1), (-1, 1, 1), (1, -1, 1), (1, 1, -1)]),
    ],
)
def test_solids_in_their_element_axes(tmp_path, name, corners):
    ids = IDS[: len(corners)]
    file = Op2().geometry(dict(zip(ids, corners @ TURN, strict=True)), {name: [[9, 1, *ids]]})
    file.result(SOLID_TYPES[len(ids)], [file.solid(9, ids, TENSOR, system=-1)])
    close(at(bs.read_part(file.write(tmp_path / "a.op2")), ids), turned(TENSOR, TURN))


@pytest.mark.parametrize(
    ("name", "element_type", "points"),
    [
        # Diagonals at one angle either side of x, of unequal length.
        ("CQUAD4", 144, [(-2, -1), (4, -2), (2, 1), (-2, 1)]),
        ("CQUAD4", 33, [(-2, -1), (4, -2), (2, 1), (-2, 1)]),
        ("CTRIA3", 74, [(0, 0), (2, 0), (3, 1)]),
        ("CTRIA6", 75, [(0, 0), (2, 0), (4, 2), (1, 0), (3, 1), (2, 1)]),
        # A rhombus, whose edges lie as far from x as from y.
        ("CQUAD8", 64, [(0, 0), (4, 2), (6, 6), (2, 4), (2, 1), (5, 4), (4, 5), (1, 2)]),
    ],
)
@pytest.mark.parametrize("is_top_first", [False, True])
def test_both_faces_of_shells_in_global_axes(tmp_path, name, element_type, points, is_top_first):
    ids = IDS[: len(points)]
    file = Op2().geometry(dict(zip(ids, points @ TURN[:2], strict=True)), {name: [[9, 1, *ids]]})
    grids = ids[: 3 + ("QUAD" in name)] if element_type not in (33, 74) else ()
    fibres, distances = ((TOP, BOTTOM), (2, -2)) if is_top_first else ((BOTTOM, TOP), (-2, 2))
    file.result(element_type, [file.shell(9, *fibres, grids=grids, distances=distances)])
    part = bs.read_part(file.write(tmp_path / "shell.op2"))
    close(at(part, ids, face="top"), turned(plane(TOP), TURN))
    close(at(part, ids, face="bottom"), turned(plane(BOTTOM), TURN))


@pytest.mark.parametrize(("form", "second"), [(2, 4), (3, np.degrees(np.arctan2(4, 3)))])
def test_a_frequency_response_has_both_parts(tmp_path, form, second):
    file = cube()
    given = 3 * TENSOR + 4j * TENSOR if form == 2 else 5 * TENSOR + 1j * second
    file.result(67, [file.solid(9, IDS, given)], analysis=5, step=50.0, sorting=1, form=form)
    close(at(bs.read_part(file.write(tmp_path / "sine.op2")), IDS), (3 + 4j) * ours(TENSOR))


def test_modes_are_no_steps(tmp_path):
    file = cube()
    for mode in (1, 2):
        file.result(67, [file.solid(9, IDS, TENSOR)], analysis=2, step=mode, eigenvalue=4.0)
    part = bs.read_part(file.write(tmp_path / "modes.op2"))
    assert part.fields == ("mode1", "mode2")
    with pytest.raises(bs.InputError, match="mode shape"):
        part.life_map(STEEL, sequence="elastic")


def test_steps_sorted_by_element_or_by_time_are_the_same(tmp_path):
    by_time, by_element, times = cube(), cube(), [0.0, 0.5, 2.0]
    rows = [by_time.solid(9, IDS, time * AT_CORNERS) for time in times]
    for time, row in zip(times, rows, strict=True):
        by_time.result(67, [row], analysis=6, step=time)
        row[0] = by_time.reals([time])[0]
    by_element.result(67, rows, analysis=6, step=91, sorting=2, name="OES2")
    for file in (by_time, by_element):
        part = bs.read_part(file.write(tmp_path / "transient.op2"))
        assert len(part.fields) == 3
        close(at(part, IDS, "subcase1.2"), 0.5 * ours(AT_CORNERS))


def test_a_nonlinear_element_counts_once_and_its_yielding_is_told(tmp_path):
    file = cube()
    points = [file.row([grid], file.reals([*TENSOR, 0, 0.01, *[0] * 7])) for grid in [0, *IDS]]
    nonlinear = file.row([91], file.text("GRID"), *points)
    for step in (0.5, 1.0):
        file.result(93, [nonlinear], analysis=10, step=step, name="OESNLXR")
    file.result(67, [file.solid(9, IDS, AT_CORNERS)], analysis=10, step=1.0)
    part = bs.read_part(file.write(tmp_path / "yield.op2"))
    close(at(part, IDS, 1), ours(TENSOR))
    close(at(part, IDS, 2), ours(AT_CORNERS))
    with pytest.warns(bs.BackstressWarning) as told:
        part.stress(2)
    assert any("has yielded" in str(each.message) for each in told)


def test_the_last_design_of_an_optimisation_is_the_field(tmp_path):
    file = cube()
    for scale in (3, 2):
        file.result(67, [file.solid(9, IDS, scale * TENSOR)])
    part = bs.read_part(file.write(tmp_path / "design.op2"))
    assert part.fields == ("subcase1",)
    close(at(part, IDS), 2 * ours(TENSOR))


@pytest.mark.parametrize(("label", "location"), [("OS2022", "GRID"), ("NX2312", "GAUS")])
def test_values_that_are_not_at_the_corners_are_warned_of(tmp_path, label, location):
    file = cube(label=label)
    grids = IDS if location == "GRID" else range(1, 9)
    file.result(67, [file.solid(9, grids, [1, 0, 0, 0, 0, 0], location=location)])
    with pytest.warns(bs.BackstressWarning, match="one value per element"):
        close(bs.read_part(file.write(tmp_path / "a.op2")).stress(1), [1, 0, 0, 0, 0, 0])


def test_what_is_not_read_is_named(tmp_path):
    file = cube().result(95, [np.ones(11, int)], name="OES1C")
    with pytest.raises(bs.InputError, match="only the stresses of layered composites"):
        bs.read_part(file.write(tmp_path / "a.op2"))
    file.result(67, [file.solid(9, IDS, TENSOR)])
    with pytest.warns(bs.BackstressWarning, match="layered composites are not read"):
        bs.read_part(file.write(tmp_path / "a.op2"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda f: f.result(67, [f.solid(9, IDS, TENSOR, system=4)]), "coordinate system 4"),
        (lambda f: f.result(67, [f.solid(8, IDS, TENSOR)]), "element 8 is not in the mesh"),
        (lambda f: f.result(67, [f.solid(9, range(8), TENSOR)]), "grid point 18"),
        (lambda f: f.result(33, [f.shell(9, TOP, TOP)]), "hexahedron in the mesh"),
        (lambda f: f.result(33, [f.shell(9, TOP, TOP)], code=17), "material axes"),
    ],
)
def test_results_that_do_not_fit_are_refused(tmp_path, make, message):
    with pytest.raises(bs.InputError, match=message):
        bs.read_part(make(cube()).write(tmp_path / "a.op2"))


def test_a_file_that_is_cut_short(tmp_path):
    file = cube()
    path = file.result(67, [file.solid(9, IDS, TENSOR)]).write(tmp_path / "a.op2")
    data = path.read_bytes()
    for size in range(len(data) - 13, len(data) - 1500, -31):
        path.write_bytes(data[:size])
        with pytest.raises(bs.InputError, match="ends within the table OES1X1"):
            bs.read_part(path)
    path.write_bytes(data[:-12])
    with pytest.warns(bs.BackstressWarning, match="lacks the mark of its end"):
        bs.read_part(path)


DECK = """\
SOL 101
include 'absent alter.dmap'
CEND
SET 1 = 1 THRU 9
BEGIN BULK
$ A comment, with commas
GRDSET                 5
cord2r,5,,0.,0.,0.,0.,0.,1.,+c
+c,0.,1.,0.
GRID          18       0      0.      0.      0.
GRID           3       0   10.-1
GRID*                  7               0          1.0D+0           .1E+1*G7
*G7                  0.0
GRID\t12\t\t1.\t0.\t0.
INCLUDE 'more/
   top.inc'
CHEXA          9       1      18       3       7      12       5      40+
+             41       2
PSOLID,1,30
SET3,4,GRID,2,THRU,7,6,THRU,2
SET1,6,9
ENDDATA
GRID,99,,5.,5.,5.
"""
TOP_GRIDS = "GRID,5,0,0.,0.,1.\nGRID,40,0,1.,0.,1. $ x\nGRID,41,0,1.,1.,1.\nGRID,2,0,,1.,1.\n"


@pytest.fixture
def without_mesh(tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "more" / "top.inc").write_text(TOP_GRIDS)
    file = Op2()
    return file.result(67, [file.solid(9, IDS, TENSOR, system=5)]).write(tmp_path / "cube.op2")


@pytest.mark.parametrize(("name", "encoding"), [("a.bdf", "utf-8-sig"), ("a.dat", "utf-16")])
def test_the_mesh_may_come_from_the_bulk_data(without_mesh, name, encoding):
    with pytest.raises(bs.InputError, match="--mesh"):
        bs.read_part(without_mesh)
    deck = without_mesh.with_name(name)
    deck.write_text(DECK, encoding=encoding, newline="\r\n")
    part = bs.read_part(without_mesh, mesh=deck)
    close(part.points[part.cells["hexahedron"][0]], CUBE)
    close(at(part, IDS), turned(TENSOR, [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]))
    assert sorted(part.node_ids[part.sets["4"]]) == [2, 3, 5, 7]
    assert len(part.sets["6"]) == len(part.materials["30"]) == len(part.node_ids) == 8


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("top.inc", "side.inc", 'line 15: the included "more/side.inc" is not there'),
        ("   10.-1", "   1 0.1", 'line 11: GRID has "1 0.1"'),
        ("PSOLID", "=,*1\nPSOLID", "replicated"),
        ("PSOLID", "BEGIN SUPER=2\nPSOLID", "partitioned"),
        ("+c,0.", "+d,0.", "continuation"),
    ],
)
def test_faults_in_the_bulk_data(without_mesh, old, new, message):
    deck = without_mesh.with_name("a.bdf")
    deck.write_text(DECK.replace(old, new))
    with pytest.raises(bs.InputError, match=message):
        bs.read_part(without_mesh, mesh=deck)


def test_damaged_files_are_read_or_refused(without_mesh):
    file = Op2().geometry(GRIDS, HEXA | {"CQUAD4": [[3, 2, *IDS[:4]]]}, materials={1: 2})
    file.result(67, [file.solid(9, IDS, TENSOR, system=-1)])
    path = file.result(144, [file.shell(3, BOTTOM, TOP, grids=IDS[:4])]).write(
        without_mesh.with_name("b.op2")
    )
    assert outcomes(path, path.read_bytes(), bs.read_part) == {"read", "refused"}
    found = outcomes(
        path.with_name("a.bdf"), DECK.encode(), lambda p: bs.read_part(without_mesh, mesh=p)
    )
    assert found == {"read", "refused"}
