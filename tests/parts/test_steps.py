"""Mode shapes, harmonic cycles, and steps from which elements are absent."""

import numpy as np
import pytest

import backstress as bs

from ..io.fe.test_frd import CORNERS, block, frd
from .test_life_map import STEEL

AMPLITUDE = np.array([120 + 250j, 0, 0, 90 - 40j, 0, 0])


def results(name, step, row, analysis=0, nodes=CORNERS):
    lines = block(name, step, dict.fromkeys(nodes, row))
    lines[1] = f"{lines[1][:56]}{analysis:2d}{lines[1][58:]}"
    return [line.replace(" -5  E", " -5  S") for line in lines]


def pull(value):
    return [value, 0, 0, 0, 0, 0]


def test_mode_shapes_are_unit_cases_and_never_steps(tmp_path):
    steps = [results("STRESS", 1, pull(300)), results("STRESS", 2, pull(-300))]
    part = bs.read_part(frd(tmp_path, *steps, results("STRESS", 3, pull(3e7), analysis=2)))
    with pytest.warns(bs.BackstressWarning, match='left out of the sequence: "step3"'):
        result = part.life_map(STEEL, sequence="elastic")
    np.testing.assert_allclose(
        part.life_map(STEEL, {"step3": [1e-5, -1e-5]}, fields=[3]).life, result.life, rtol=1e-3
    )
    with pytest.raises(bs.InputError, match="no step"):
        part.life_map(STEEL, sequence="elastic", fields=[1, 3])


@pytest.fixture
def harmonic(tmp_path):
    parts = (("STRESS", AMPLITUDE.real), ("STRESSI", AMPLITUDE.imag))
    cycle = [results(name, 2, row, analysis=1) for name, row in parts]
    return bs.read_part(frd(tmp_path, results("STRESS", 1, pull(50)), *cycle))


@pytest.mark.parametrize(
    ("load", "cycles"),
    [({"sequence": "elastic"}, 1), ({"loads": [1, -1]}, 1), ({"loads": [0, 1, 0.5, -1, 1, -1]}, 2)],
)
def test_a_complex_result_is_a_cycle_with_both_its_parts(harmonic, load, cycles):
    np.testing.assert_array_equal(harmonic.stress(2)[0], AMPLITUDE)
    steps = np.real(np.exp(2j * np.pi * np.arange(360) / 360)[:, None, None] * AMPLITUDE)
    expected = bs.life_map(STEEL, steps, static=pull(50)).life[0]
    result = harmonic.life_map(STEEL, static=1, surface="none", nodes=[10], **load)
    assert cycles * result.life[0] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sequence": "elastic"}, "cannot follow other steps"),
        ({"loads": [1, 0], "fields": [2]}, "one harmonic cycle"),
        ({"loads": [[1, 1], [-1, -1]]}, "one harmonic cycle"),
        ({"loads": [1, -1], "static": 2}, "neither a static field"),
    ],
)
def test_a_complex_result_under_another_load_is_refused(harmonic, options, message):
    with pytest.raises(bs.InputError, match=message):
        harmonic.life_map(STEEL, **options)


def test_real_and_imaginary_arrays_are_one_field():
    arrays = {"imag_stress": AMPLITUDE.imag[None], "real_stress": AMPLITUDE.real[None]}
    for part in (
        bs.read_part(arrays, order="abaqus"),
        bs.read_part(AMPLITUDE[None], order="abaqus"),
    ):
        assert part.fields == ("stress",)
        np.testing.assert_array_equal(part.stress(1), [AMPLITUDE])


def test_nodes_that_come_later_are_unloaded_until_then(tmp_path):
    later = results("STRESS", 2, pull(500), nodes=[10, 20, 30, 44, 55])
    with pytest.warns(bs.BackstressWarning, match="2 nodes come with a later step"):
        part = bs.read_part(
            frd(tmp_path, results("STRESS", 1, pull(100), nodes=[10, 20, 30]), later)
        )
    with (
        pytest.warns(bs.BackstressWarning, match="1 node of 6: There is no life"),
        pytest.warns(bs.BackstressWarning, match="2 nodes have a stress in only some"),
    ):
        result = part.life_map(STEEL, sequence="elastic")
    assert result.life[result.row(44)] == pytest.approx(
        bs.life_map(STEEL, [pull(500)], [0, 1]).life[0], rel=1e-2
    )
    assert result.node_ids[result.failed].tolist() == [123456]


def test_smoothed_stresses_and_mechanical_strains(tmp_path):
    blocks = [
        results(name, 1, pull(value))
        for name, value in [("ZZSTR", 200), ("TOSTRAIN", 0), ("MESTRAIN", 0.001)]
    ]
    part = bs.read_part(frd(tmp_path, *blocks))
    assert (part.stress(1)[0, 0], part.strain(1)[0, 0]) == (200, 0.001)
