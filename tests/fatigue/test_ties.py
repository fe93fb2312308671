"""Loads of several cycles with equal peaks, where the damage jumps from one plane to the next."""

import numpy as np
import pytest

import backstress as bs
from backstress._core import fatigue as core
from backstress.fatigue import damage_model

from .support import MODELS, PLANE_MODELS, STEEL, elastic, out_of_phase, turn_of, turned


def shaft():
    """Three turns of one torsion, each with its own bending, a quarter turn behind."""
    stress = np.vstack([out_of_phase(bending, 150, samples=16) for bending in (300, 180, 240)])
    stress[:, 3] += 55
    return stress


def levels(seed):
    stress = np.zeros((16, 6))
    stress[:, [0, 3]] = np.random.default_rng(seed).integers(-1, 2, (16, 2)) * [260, 260 / 3**0.5]
    return stress


LOADS = {"shaft": shaft(), "levels": levels(1), "other levels": levels(4)}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("load", LOADS)
def test_axes_rounding_and_the_first_sample_change_no_life(load, model):
    expected = bs.life(STEEL, model=model, **elastic(LOADS[load])).repeats
    for seed in range(4):
        history = turned(elastic(np.roll(LOADS[load], 3 * seed, axis=0)), turn_of(seed))
        rounded = {name: values.astype(np.float32) for name, values in history.items()}
        assert bs.life(STEEL, model=model, **rounded).repeats == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("model", PLANE_MODELS)
@pytest.mark.parametrize("load", LOADS)
def test_the_search_reaches_the_edge_of_a_jump(load, model):
    angle = np.radians(np.arange(0.01, 180, 0.05))
    cosine, sine, zero = np.cos(angle), np.sin(angle), 0 * angle
    planes = np.column_stack([cosine, sine, zero, -sine, cosine, zero])
    constants = damage_model(STEEL, model)
    quick = []
    for turn in planes[:1500:300]:
        history = turned(elastic(LOADS[load]), np.vstack([turn.reshape(2, 3), [0, 0, 1]]))
        tensors = history["stress"][None], history["strain"][None]
        dense = core.plane_damages(constants, *tensors, True, planes).max()
        assert bs.life(STEEL, model=model, free_surface=True, **history).damage > 0.9999 * dense
        found, _ = core.assess(constants, *tensors, free_surface=True, search=core.Search.quick)
        quick.append(found["damage"][0])
    assert min(quick) > 0.99 * dense
    assert quick == pytest.approx([quick[0]] * 5, rel=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_plane_counts_alike_wherever_its_period_starts(sign):
    # The shear is held at its peak while the tension comes and goes, and later has a second cycle.
    stress = np.zeros((6, 6))
    stress[:, 0] = [0, 300, 0, 0, 200, 0]
    stress[:, 3] = sign * 200 * np.array([1, 1, 1, -1, 1, -1])
    constants, plane = damage_model(STEEL, "fatemi-socie"), np.array([[1.0, 0, 0, 0, 1, 0]])

    def damage(samples):
        history = elastic(samples[None])
        return core.plane_damages(constants, history["stress"], history["strain"], True, plane)[0]

    # From valley to valley, one cycle meets 300 and the other 200. Peak to peak is no worse.
    expected = damage(stress[[1, 3]]) + damage(stress[[4, 5]])
    assert [damage(np.roll(stress, k, axis=0)) for k in range(6)] == pytest.approx([expected] * 6)


@pytest.mark.parametrize("repeats", [30, 400], ids=["short", "long"])
def test_loops_that_shrink_by_a_trace_take_no_stress_from_a_later_load(repeats):
    def life(shrinkage):
        twist = 200 * np.tile([1.0, -1], repeats) * np.linspace(1, 1 - shrinkage, 2 * repeats)
        channels = np.vstack([np.outer(twist, [0, 1]), [[300, 0], [0, 205], [0, -205]]])
        stress = np.eye(6)[[0, 3], None]
        stiff = STEEL.replace(cyclic_curve={"K": 9000, "n": 0.15})
        return bs.life_map(stiff, stress, channels, normals=[0, 0, 1]).life

    assert life(2e-3) == pytest.approx(life(0), rel=0.02)
