import numpy as np
import pytest

import backstress as bs

from ...parts.test_life_map import STEEL
from .support import AXES, BAR, BRICKS, FULL, kinds_of_steps, linear, words

pytestmark = pytest.mark.filterwarnings("ignore:.*one value per element")
INCLUDE = (
    "<xi:include xpointer=\"xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]"
    '/*[self::Topology or self::Geometry])"/>'
)


def item(values):
    return f'<DataItem Dimensions="{words(np.shape(values))}">{words(values)}</DataItem>'


def mesh(cells=BRICKS, points=BAR, kind="Hexahedron"):
    topology = f'<Topology TopologyType="{kind}">{item(cells)}</Topology>'
    return f"{topology}<Geometry>{item(points)}</Geometry>"


def attribute(name, values, centre="Node"):
    return f'<Attribute Name="{name}" Center="{centre}">{item(values[:, FULL])}</Attribute>'


def grid(*parts):
    return f'<Grid GridType="Uniform">{"".join(parts)}</Grid>'


def series(*steps):
    grids = "".join(grid(f'<Time Value="{time}"/>', step) for time, step in enumerate(steps))
    return f'<Grid GridType="Collection" CollectionType="Temporal">{grids}</Grid>'


def xdmf(*grids):
    return (
        f'<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>{"".join(grids)}</Domain></Xdmf>'
    )


def read(folder, text):
    (folder / "a.xdmf").write_text(text)
    return bs.read_part(folder / "a.xdmf")


FUNCTIONS = xdmf(
    grid(mesh()),
    series(*(INCLUDE + attribute("pull", size * linear(BAR)) for size in (1, 2))),
    series(*(INCLUDE + attribute("twist", size * linear(BAR)) for size in (3, 4))),
)


def test_every_function_is_read_at_every_time(tmp_path):
    part = read(tmp_path, FUNCTIONS)
    assert part.fields == ("pull t=0.0", "pull t=1.0", "twist t=0.0", "twist t=1.0")
    for size in range(1, 5):
        np.testing.assert_allclose(part.stress(size), size * linear(BAR))
    assert len(part.cells["hexahedron"]) == 2


def test_a_sequence_is_of_one_function(tmp_path):
    part, steel = read(tmp_path, FUNCTIONS), STEEL
    with pytest.raises(bs.InputError, match="several stresses: pull, twist"):
        part.life_map(steel, sequence="elastic")
    lives = (
        part.life_map(steel, sequence="elastic", fields=f, nodes=[0]).life
        for f in ("twist", [3, 4])
    )
    np.testing.assert_array_equal(*lives)


def test_elements_come_and_go(tmp_path):
    one, two = linear(BAR[[0]]), linear(BAR[[8]])
    steps = (
        mesh(BRICKS[1:]) + attribute("S", two, "Cell"),
        mesh() + attribute("S", np.r_[one, two], "Cell"),
    )
    part = read(tmp_path, xdmf(series(*steps)))
    assert len(part.cells["hexahedron"]) == 2
    np.testing.assert_array_equal(part.stress(1)[::4, 0], [np.nan, 120, 120])
    np.testing.assert_array_equal(part.stress(2)[::4, 0], [100, 110, 120])


def test_pieces_and_mixed_cells_are_all_kept(tmp_path):
    mixed = mesh([9, *range(8), 6, 4, 5, 6, 8, 2, 2, 0, 1, 9, *range(4, 12)], kind="Mixed")
    pieces = grid(mixed, attribute("S", linear(BAR))) + grid(
        mesh(points=BAR + 5), attribute("S", linear(BAR + 5))
    )
    part = read(
        tmp_path, xdmf(f'<Grid GridType="Collection" CollectionType="Spatial">{pieces}</Grid>')
    )
    assert {kind: len(rows) for kind, rows in part.cells.items()} == {
        "hexahedron": 4,
        "tetra": 1,
        "line": 1,
    }
    np.testing.assert_allclose(part.stress(1), linear(part.points))


def test_another_mesh_in_a_later_step_is_refused(tmp_path):
    steps = (mesh(points=points) + attribute("S", linear(BAR)) for points in (BAR, BAR[::-1]))
    with pytest.raises(bs.InputError, match="not those of the times before"):
        read(tmp_path, xdmf(series(*steps)))


def test_components_may_be_functions_of_their_own(tmp_path):
    columns = zip(AXES, linear(BAR).T, strict=True)
    scalars = (
        f'<Attribute Name="sigma_{axes}">{item(values)}</Attribute>' for axes, values in columns
    )
    part = read(tmp_path, xdmf(grid(mesh()), *(series(INCLUDE + each) for each in scalars)))
    np.testing.assert_allclose(part.stress(1), linear(BAR))


def test_a_plane_tensor_that_dolfinx_padded(tmp_path):
    padded = item(np.tile([11, 12, 12, 22, 0, 0, 0, 0, 0], (4, 1)))
    plane = mesh([range(4)], BAR[:4, [1, 2, 0]], "Quadrilateral")
    part = read(tmp_path, xdmf(grid(plane, f'<Attribute Name="sigma">{padded}</Attribute>')))
    assert part.stress(1).tolist() == [[11, 22, 0, 12, 0, 0]] * 4


def test_a_series_may_be_called_modes(tmp_path):
    steps = series(*[mesh() + attribute("S", linear(BAR))] * 2)
    part = read(tmp_path, xdmf(steps.replace("<Grid ", '<Grid Name="Eigenmodes" ', 1)))
    assert kinds_of_steps(part) == ["mode"] * 2


def test_sets_of_nodes_are_kept_and_an_own_order_of_nodes_is_refused(tmp_path):
    tip = f'<Set Name="tip" SetType="Node">{item([8, 11])}</Set>'
    text = xdmf(grid(mesh(), tip, attribute("S", linear(BAR))))
    assert read(tmp_path, text).sets["tip"].tolist() == [8, 11]
    with pytest.raises(bs.InputError, match="Order"):
        read(tmp_path, text.replace("<Topology ", '<Topology Order="0 1 3 2 4 5 7 6" '))


def test_data_in_a_folder_are_found_by_their_windows_path(tmp_path):
    (tmp_path / "data").mkdir()
    linear(BAR)[:, FULL].astype("<f8").tofile(tmp_path / "data" / "stress.bin")
    stored = f'<DataItem Format="Binary" Precision="8" Dimensions="{len(BAR)} 9">data\\stress.bin'
    stress = f'<Attribute Name="stress">{stored}</DataItem></Attribute>'
    (tmp_path / "a.xdmf").write_text(f"<Xdmf><Domain>{grid(mesh(), stress)}</Domain></Xdmf>")
    np.testing.assert_allclose(bs.read_part(tmp_path / "a.xdmf").stress(1), linear(BAR))


def test_the_parts_of_a_harmonic_must_lie_in_the_same_cells(tmp_path):
    real, imaginary = np.ones((2, 2, 6))
    real[0] = imaginary[1] = np.nan
    parts = attribute("stress real", real, "Cell"), attribute("stress imag", imaginary, "Cell")
    (tmp_path / "a.xdmf").write_text(f"<Xdmf><Domain>{grid(mesh(), *parts)}</Domain></Xdmf>")
    with pytest.raises(bs.InputError, match="imaginary part has no real one"):
        bs.read_part(tmp_path / "a.xdmf")
