"""LS-DYNA's d3plot files."""

import numpy as np
import pytest

import backstress as bs

from ..fuzzing import outcomes
from .solver_parts import CUBE, TENSOR, TURN, at, close, ours, turned

IDS = np.array([18, 3, 7, 12, 5, 40, 41, 2, 60, 61, 62, 63])
POINTS = np.r_[CUBE, np.add(CUBE[:4], [5, 0, 0])]
BRICK, PLATE = np.arange(8), np.arange(8, 12)
END, UNTURNED = -999999.0, np.eye(3)


def write(folder, states, *, solid=BRICK, word=4, strain=False, control=None, turn=UNTURNED):
    """A solid of part 70 and a shell of part 20, both with the number 1.

    A state has the solid's tensors, the shell's, and whether the solid is alive.
    """
    ints, reals = (lambda v, k=kind: np.array(v, f"<{k}{word}").tobytes() for kind in "if")
    points, layers = len(states[0][0]), len(states[0][1])
    words = {11: 1, 15: 4, 16: 12, 17: 6, 18: 2, 19: 10, 20: 1, 21: 1, 23: 1, 31: 1, 34: 6 * strain}
    words |= {27: points * (7 + 6 * strain), 33: 7 * layers + 12 + 12 * strain, 36: -10000 - layers}
    words |= {39: 36, 43: 1000, 44: 1000, 45: 1000, 46: 1000, 51: 2} | (control or {})
    mesh = ints([words.get(i, 0) for i in range(64)]) + reals(POINTS)
    mesh += ints([*np.add(solid, 1), 1, *PLATE + 1, 2, -1, 0, 0, 0, 0, 12, 1, 0, 1, 0, *[0] * 5, 2])
    mesh += ints([*IDS, 1, 1, 20, 70, 70, 20, 2, 1]) + reals([END]) + ints([90001, 2])
    mesh += ints([70]) + b"block".ljust(72) + ints([20]) + b"plate".ljust(72) + reals([END])
    (folder / "d3plot").write_bytes(mesh)
    for number, (in_solid, in_shell, is_alive) in enumerate(states, start=1):
        data = reals([number / 10, 0, 0]) + reals(POINTS @ turn) + reals(np.ones(48))
        data += b"".join(reals([*t, 0, *(t / 1e5)[: 6 * strain]]) for t in np.asarray(in_solid))
        data += b"".join(reals([*tensor, 0]) for tensor in in_shell) + reals(np.ones(11))
        data += reals(np.asarray(in_shell)[-2:] / 1e5) * strain + reals([1, is_alive, 2, END])
        (folder / f"d3plot{number:02}").write_bytes(data + bytes(-len(data) % 2048))
    return folder / "d3plot"


def state(solid=1, layers=(0, -2, 3), is_alive=1):
    return np.outer(solid, TENSOR), np.outer(layers, TENSOR), is_alive


@pytest.mark.parametrize("word", [4, 8])
def test_every_state_of_a_family_is_read_in_order(tmp_path, word):
    part = bs.read_part(write(tmp_path, [state(n) for n in range(1, 102)], word=word))
    assert len(part.fields) == 101
    for number in (1, 11, 100):
        close(at(part, IDS[:8], number), number * ours(TENSOR))
    assert sorted(part.node_ids[part.sets["plate"]]) == [60, 61, 62, 63]
    assert len(part.materials["70"]) == 8


@pytest.mark.parametrize(
    "layers",
    [
        (-2, 3),
        (0.5, -2, 3),
        (-2, -0.5, 1.5, 3),
        (0.5, -2, -1, 2, 3),
        (0.5, -2, 3, 0, 0),
        (-2, -1, 0.5, 2, 3),
    ],
)
@pytest.mark.parametrize("membrane", [0, 50])
def test_the_outer_layers_are_the_faces(tmp_path, layers, membrane):
    given = np.where(np.equal(layers, 0), 0, np.add(layers, membrane))
    part = bs.read_part(write(tmp_path, [state(layers=0 * given), state(layers=given)]))
    close(at(part, IDS[8:], 2, face="bottom"), (membrane - 2) * ours(TENSOR))
    close(at(part, IDS[8:], 2, face="top"), (membrane + 3) * ours(TENSOR))


def test_eight_points_are_extrapolated_and_one_among_zeros_is_not(tmp_path):
    slopes = [1, 2, 4]
    at_points = 9 + (2 * CUBE - 1) / np.sqrt(3) @ slopes
    part = bs.read_part(write(tmp_path, [state(at_points), state(np.eye(8)[0])]))
    close(at(part, IDS[:8]), np.outer(9 + (2 * CUBE - 1) @ slopes, ours(TENSOR)))
    close(at(part, IDS[:8], 2), ours(TENSOR))


@pytest.mark.parametrize(
    ("solid", "kind"),
    [
        ([0, 1, 3, 4, 4, 4, 4, 4], "tetra"),
        ([0, 1, 2, 3, 4, 4, 7, 7], "wedge"),
        ([0, 1, 2, 3, 4, 4, 4, 4], "pyramid"),
    ],
)
def test_collapsed_bricks_are_their_true_shapes(tmp_path, solid, kind):
    part = bs.read_part(write(tmp_path, [state()], solid=solid))
    cell = part.cells[kind][0]
    assert sorted(cell) == sorted(set(solid))
    a, b, c, d = part.points[cell[[0, 1, 2, -1]]]
    assert np.cross(b - a, c - a) @ (d - a) > 0


def test_an_eroded_element_has_no_stress(tmp_path):
    part = bs.read_part(write(tmp_path, [state(), state(is_alive=0)]))
    close(at(part, IDS[:8]), ours(TENSOR))
    assert np.isnan(at(part, IDS[:8], 2)).all()


@pytest.mark.filterwarnings("ignore::backstress.BackstressWarning")
def test_strains_have_tensor_shears(tmp_path):
    part = bs.read_part(write(tmp_path, [state()], strain=True))
    engineering = ours(TENSOR) * [1, 1, 1, 2, 2, 2] / 1e5
    close(part.strain(1)[:8], engineering)
    close(part.strain(1, face="bottom")[8:], -2 * engineering)


@pytest.mark.parametrize(("turn", "is_told"), [(UNTURNED, False), (TURN, True)])
def test_what_the_stresses_lack_is_told(tmp_path, turn, is_told):
    with pytest.warns(bs.BackstressWarning) as told:
        bs.read_part(write(tmp_path, [state()], turn=turn)).stress(1)
    text = " ".join(str(each.message) for each in told)
    assert "one value per solid element" in text
    assert "below the surface" in text
    assert ("while the part turns" in text) == is_told


@pytest.mark.parametrize(
    ("turn", "is_local", "is_told"),
    [(TURN, True, True), (TURN, False, False), (UNTURNED, True, False)],
)
def test_shells_in_material_axes_are_told(tmp_path, turn, is_local, is_told):
    plane = TENSOR * [1, 1, 0, 1, 0.1, 0.1]
    in_shell = np.outer([0, -2, 3], plane if is_local else ours(turned(plane, turn)))
    path = write(tmp_path, [([TENSOR], in_shell, 1), state(layers=(0, 0, 0))], turn=turn)
    with pytest.warns(bs.BackstressWarning) as told:
        bs.read_part(path).stress(1)
    assert any("part 20 is in their material axes" in str(w.message) for w in told) == is_told


def test_a_broken_family_is_told(tmp_path):
    path = write(tmp_path, [state(), state(), state()])
    last = tmp_path / "d3plot03"
    with pytest.raises(bs.InputError, match="not the first file"):
        bs.read_part(last)
    (tmp_path / "d3plot02").unlink()
    with pytest.warns(bs.BackstressWarning, match="d3plot02 is missing"):
        bs.read_part(path)
    (tmp_path / "d3plot02").write_bytes(last.read_bytes()[:400])
    with pytest.raises(bs.InputError, match="d3plot02 ends within a state"):
        bs.read_part(path)


@pytest.mark.parametrize(
    ("control", "message"),
    [({37: 5}, "SPH"), ({23: -1}, "midside nodes"), ({50: 2}, "adaptive"), ({18: 1}, "damaged")],
)
def test_unsupported_contents_are_refused(tmp_path, control, message):
    with pytest.raises(bs.InputError, match=message):
        bs.read_part(write(tmp_path, [state()], control=control))


def test_damaged_files_are_read_or_refused(tmp_path):
    path = write(tmp_path, [state(range(8), (0.5, -2, -1, 2, 3))], strain=True)
    assert outcomes(path, path.read_bytes(), bs.read_part) == {"read", "refused"}
