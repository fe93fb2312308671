"""Rainflow and damage matrices."""

import numpy as np
import pytest

import backstress as bs

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def test_the_example_of_astm_e1049_falls_into_its_classes():
    matrix = bs.rainflow(ASTM).matrix((np.arange(2.5, 10), [-2, 0, 2]))
    assert matrix.count.sum(axis=1).tolist() == [0.5, 1.5, 0, 0.5, 0, 1, 0.5]
    assert matrix.count[:, 0].tolist() == [0.5, 0.5, 0, 0, 0, 0, 0]
    assert matrix.damage is None


@pytest.mark.parametrize("shape", [(0,), (1,), (2,), (300,), (300, 1), (300, 3)])
def test_no_cycle_is_lost(shape):
    cycles = bs.rainflow(np.random.default_rng(0).normal(5, 100, shape))
    matrix = cycles.matrix((7, 4))
    assert matrix.count.shape == (7, 4)
    assert matrix.count.sum() == cycles.count.sum()
    assert (np.diff(matrix.mean_edges) > 0).all()


def test_a_life_has_its_damage_by_class():
    life = bs.life(bs.Material.load("304"), eps_xx=[0.004, -0.004, 0.001, -0.001], model="swt")
    matrix = life.cycles.matrix(3)
    assert matrix.count.sum(axis=1).tolist() == [1, 0, 1]
    assert matrix.damage.sum() == pytest.approx(life.damage)
    assert matrix.damage[2].sum() == life.cycles.damage.max()


@pytest.mark.parametrize(
    "bins", [0, True, 2.5, "ab", (1, 2, 3), ([0, 5], 3), (3, [1, 1]), (2.5, 2)]
)
def test_bad_bins_are_refused(bins):
    with pytest.raises(bs.InputError, match="bins"):
        bs.rainflow(ASTM).matrix(bins)
