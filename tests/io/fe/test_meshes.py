"""Each value is its own component's indices, so that any swap shows."""

import itertools
from pathlib import Path

import meshio
import numpy as np
import pytest

import backstress as bs
from backstress.io.fe import write_vtu
from backstress.io.fe._cell_types import CELL_TYPES
from backstress.parts import read_part

SHAFT = Path(__file__).parents[3] / "examples" / "shaft" / "shaft.frd"
POINTS = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1.0)])
OURS = [11, 22, 33, 12, 13, 23]
VTK = [11, 22, 33, 12, 23, 13]
FULL = [11, 12, 13, 12, 22, 23, 13, 23, 33]


def tetrahedron(**rows):
    data = {name: np.full((4, *np.shape(row)), row, dtype=float) for name, row in rows.items()}
    return meshio.Mesh(POINTS, [("tetra", [[0, 1, 2, 3]])], data)


def saved(path, mesh, **options):
    meshio.write(path, mesh, **options)
    return path


def with_names(path, labels):
    names = " ".join(f'ComponentName{i}="{label}"' for i, label in enumerate(labels.split(",")))
    path.write_text(path.read_text().replace('Name="S"', f'Name="S" {names}'))
    return path


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk"])
def test_six_unnamed_components_are_in_vtks_order(tmp_path, name):
    path = saved(tmp_path / name, tetrahedron(S=VTK))
    assert read_part(path).stress("S").tolist() == [OURS] * 4
    assert read_part(path, order="abaqus").stress("S").tolist() == [VTK] * 4


@pytest.mark.parametrize("shears", list(itertools.permutations([12, 13, 23])))
def test_named_components_hold_over_any_order(tmp_path, shears):
    row = [11, 22, 33, *shears]
    path = with_names(saved(tmp_path / "a.vtu", tetrahedron(S=row)), ",".join(f"S{i}" for i in row))
    assert read_part(path, order="voigt").stress(1).tolist() == [OURS] * 4


def test_invariants_after_the_components_are_left_out(tmp_path):
    path = saved(tmp_path / "a.vtu", tetrahedron(S=[*VTK, 1, 2, 3, 4], U=[1, 2, 3], E=VTK))
    with pytest.raises(bs.InputError, match="--order"):
        read_part(path).stress(1)
    with_names(path, "xx,yy,zz,xy,yz,zx,Mises,Min Principal,Mid Principal,Max Principal")
    part = read_part(path)
    assert part.fields == ("S",)
    assert part.stress(1).tolist() == [OURS] * 4


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.xdmf", "a.msh"])
def test_nine_components_need_no_order(tmp_path, name):
    options = {"file_format": "gmsh22"} if name.endswith("msh") else {}
    path = saved(tmp_path / name, tetrahedron(stress=FULL), **options)
    assert read_part(path).stress(1).tolist() == [OURS] * 4


def test_an_unsymmetric_tensor_is_refused():
    with pytest.raises(bs.InputError, match="not symmetric"):
        read_part(tetrahedron(stress=range(9))).stress(1)


@pytest.mark.parametrize("name", ["a.xdmf", "a.med"])
def test_other_formats_ask_for_the_order(tmp_path, name):
    path = saved(tmp_path / name, tetrahedron(stress=[11, 12, 13, 22, 23, 33]))
    with pytest.raises(bs.InputError, match=r"order of the 6 components .* --order"):
        read_part(path).stress(1)
    assert read_part(path, order="xdmf").stress(1).tolist() == [OURS] * 4


def test_a_time_series_is_a_sequence_of_fields(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with meshio.xdmf.TimeSeriesWriter("a.xdmf") as writer:
        writer.write_points_cells(POINTS, [("tetra", np.array([[0, 1, 2, 3]]))])
        for time in (1, 2):
            writer.write_data(time, tetrahedron(S=np.multiply(time, FULL)).point_data)
    part = read_part("a.xdmf")
    assert [part.stress(name)[0, 4] for name in part.fields] == [13, 26]


def test_scalar_arrays_are_gathered_by_their_names():
    axes = {"zx": 13, "yz": 23, "xy": 12, "xx": 11, "yy": 22, "zz": 33}
    scalars = {f"stress_{name}": value for name, value in axes.items()}
    part = read_part(tetrahedron(**scalars, disp_x=1, disp_y=2, disp_z=3))
    assert part.fields == ("stress",)
    assert part.stress(1).tolist() == [OURS] * 4


def test_strains_and_their_parts_are_no_load_cases():
    names = ["tension", "LE", "PE", "plastic_strain", "backstress", "thermal stress E"]
    assert read_part(tetrahedron(**dict.fromkeys(names, FULL))).fields == (names[0], names[-1])


def test_shear_strains_need_their_kind():
    mesh = tetrahedron(S=FULL, E=FULL)
    with pytest.raises(bs.InputError, match="--shear-strain"):
        read_part(mesh).strain(1)
    assert read_part(mesh, shear_strain="engineering").strain(1)[0].tolist() == OURS
    assert read_part(mesh, shear_strain="tensor").strain(1)[0, 3:].tolist() == [24, 26, 46]


def test_values_in_cells_are_averaged_with_a_warning():
    cells = [("tetra", [[0, 1, 2, 3], [1, 2, 3, 4]]), ("triangle", [[0, 1, 2]])]
    data = {"S": [np.outer([1.0, 3.0], FULL), np.zeros((1, 9))]}
    mesh = meshio.Mesh([*POINTS, (1, 1, 1)], cells, cell_data=data)
    with pytest.warns(bs.BackstressWarning, match="one value per element"):
        np.testing.assert_allclose(read_part(mesh).stress(1), np.outer([1, 2, 2, 2, 3], OURS))


def test_the_free_surface_shows_up_a_wrong_order(tmp_path):
    shaft = read_part(SHAFT)
    write_vtu(tmp_path / "a.vtu", shaft.points, shaft.cells, {"S": shaft.stress("step2")})
    with pytest.warns(bs.BackstressWarning, match="fits xx,yy,zz,xy,xz,yz better"):
        read_part(tmp_path / "a.vtu").stress(1)
    right = read_part(tmp_path / "a.vtu", order="xy,xz,yz").stress(1)
    np.testing.assert_array_equal(right, shaft.stress("step2"))
    with pytest.raises(bs.InputError, match="fits xx,yy,zz,xy,xz,yz best"):
        read_part(right, mesh=SHAFT).stress(1)


def test_every_cell_type_survives_writing_and_reading(tmp_path):
    points = np.random.default_rng(0).random((27, 3))
    cells = {kind: np.arange(size)[None] for kind, (_, size) in CELL_TYPES.items()}
    data = {"S": np.full((27, 9), FULL, dtype=float), "node_id": 5 * np.arange(27)}
    write_vtu(tmp_path / "a.vtu", points, cells, data)
    part = read_part(tmp_path / "a.vtu")
    np.testing.assert_array_equal(part.points, points)
    np.testing.assert_array_equal(part.node_ids, data["node_id"])
    assert {kind: sorted(rows[0]) for kind, rows in part.cells.items()} == {
        kind: sorted(rows[0]) for kind, rows in cells.items()
    }
    assert meshio.read(tmp_path / "a.vtu").field_data["backstress_format"] == 1


def test_files_go_by_their_names_and_must_share_a_mesh(tmp_path):
    one = saved(tmp_path / "pull.vtu", tetrahedron(S=VTK))
    two = saved(tmp_path / "twist.vtu", tetrahedron(S=np.negative(VTK), T=VTK))
    part = read_part(one, two, stress_scale=2)
    assert part.fields == ("pull", "twist:S", "twist:T")
    assert part.stress("twist.vtu:s")[0, 0] == -22
    with pytest.raises(bs.InputError, match=r'Several .* "pull", "twist:S"'):
        part.stress("S")
    other = tetrahedron(S=VTK)
    other.points = POINTS[::-1]
    with pytest.raises(bs.InputError, match="one and the same mesh"):
        read_part(one, saved(tmp_path / "other.vtu", other))


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.xdmf", "a.msh", "a.vmap", "a.npz", "a.odb"])
def test_a_file_that_is_not_what_it_says_is_one_error(tmp_path, name, capsys):
    (tmp_path / name).write_text("<not a mesh")
    with pytest.raises(bs.InputError, match=name):
        read_part(tmp_path / name)
    assert not capsys.readouterr().out


def test_arrays_ask_for_their_order_unless_they_are_matrices(tmp_path):
    np.save(tmp_path / "a.npy", np.full((2, 4, 6), [11, 22, 33, 23, 13, 12]))
    with pytest.raises(bs.InputError, match="--order"):
        read_part(tmp_path / "a.npy").stress(1)
    assert read_part(tmp_path / "a.npy", order="voigt").stress("stress2").tolist() == [OURS] * 4
    matrices = np.full((4, 3, 3), np.reshape(FULL, (3, 3)))
    np.savez(tmp_path / "b.npz", pull=matrices, points=POINTS, node_ids=[7, 5, 3, 1])
    part = read_part(tmp_path / "b.npz")
    assert part.stress("pull").tolist() == [OURS] * 4
    assert part.node_ids.tolist() == [7, 5, 3, 1]


@pytest.mark.parametrize("order", ["xx,yy,zz,xy,yx,yz", "xx,yy", "marc", "xx,yy,zz,xy,xz,yz,q"])
def test_an_order_must_be_a_tensor(order):
    with pytest.raises(bs.InputError, match="is no tensor"):
        read_part(np.ones((2, 6)), order=order)


@pytest.mark.parametrize("node_ids", [[1, 2, 3, 4.5], [1, 2, 3, np.nan], [1, 2, 3, 3]])
def test_node_numbers_of_arrays_are_whole_and_differ(node_ids):
    with pytest.raises(bs.InputError, match="4 different whole numbers"):
        bs.read_part({"stress": np.ones((4, 6)), "node_ids": node_ids})
