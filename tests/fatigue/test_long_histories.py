"""Long histories, whose planes are found on a part of their samples."""

import numpy as np
import pytest

import backstress as bs
from backstress import _core
from backstress._core import fatigue as core
from backstress.fatigue import damage_model

from .support import PLANE_MODELS, STEEL, elastic, road, turn_of, turned


def random_stress(seed, steps, *, surface=False):
    random = np.random.default_rng(seed)
    units = random.normal(size=(5, 6)) * random.lognormal(0, 0.7, (5, 1))
    stress = road(steps, 5, seed) @ units
    stress = 250 * stress / abs(stress).max() + random.normal(0, 40, 6)
    return stress * ([1, 1, 0, 1, 0, 0] if surface else 1)


def damage(history, model, search, **options):
    tensors = history["stress"][None], history["strain"][None]
    found, _ = core.assess(damage_model(STEEL, model), *tensors, search=search, **options)
    return found["damage"][0]


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("surface", [True, False])
@pytest.mark.parametrize("model", PLANE_MODELS)
def test_the_quick_search_agrees_with_counting_every_plane_singly(model, surface, periodic):
    history = elastic(random_stress(2 * surface + periodic, 700, surface=surface))
    options = {"periodic": periodic, "free_surface": surface}
    expected = damage(history, model, core.Search.thorough, **options)
    assert damage(history, model, core.Search.quick, **options) / expected == pytest.approx(1, 0.02)


@pytest.mark.parametrize("isa", _core.instruction_sets())
@pytest.mark.parametrize("model", PLANE_MODELS)
def test_the_exhaustive_search_tops_a_dense_scan(monkeypatch, model, isa):
    monkeypatch.setenv("BACKSTRESS_ISA", isa)
    history = elastic(random_stress(5, 2003, surface=True))
    angle = np.radians(np.arange(0, 180, 0.25))
    cosine, sine, zero = np.cos(angle), np.sin(angle), 0 * angle
    planes = np.column_stack([cosine, sine, zero, -sine, cosine, zero])
    tensors = history["stress"][None], history["strain"][None]
    dense = core.plane_damages(damage_model(STEEL, model), *tensors, True, planes).max()
    found = damage(history, model, core.Search.exhaustive, free_surface=True)
    assert found > 0.999 * dense
    quick = damage(history, model, core.Search.quick, free_surface=True)
    assert quick / found == pytest.approx(1, 0.01)


@pytest.mark.parametrize("model", PLANE_MODELS)
@pytest.mark.parametrize("ripple", [0.4, 0.55])
def test_many_small_cycles_outweigh_a_few_large_ones_in_another_direction(model, ripple):
    # The damage of each part alone is that of its one cycle, times their number.
    steps = 4000
    small, large = np.zeros((2, 2, 6))
    small[:, 5], large[:, 0] = [ripple * 190, -ripple * 190], [300, -300]
    stress = np.tile(small, (steps // 2, 1))
    stress[1000:1002] = large
    parts = [bs.life(STEEL, model=model, **elastic(part)).damage for part in (small, large)]
    least = max(parts[0] * (steps / 2 - 2), parts[1])
    assert damage(elastic(stress), model, core.Search.quick) > 0.99 * least


def test_a_long_life_is_that_of_its_period_however_it_is_turned():
    period = random_stress(7, 300)
    expected = bs.life(STEEL, **elastic(period)).damage
    history = turned(elastic(np.roll(np.tile(period, (70, 1)), 123, axis=0)), turn_of(1))
    life = bs.life(STEEL, **history)
    # Only the largest cycles see the peaks of other periods, and all periods have the same.
    assert life.damage / 70 / expected == pytest.approx(1, 0.01)
    assert life.cycles.count.sum() > 70 * 10


@pytest.mark.parametrize("stress", [0, 100])
def test_a_long_history_without_change_does_no_damage(stress):
    assert bs.life(STEEL, **elastic(np.tile([stress, 0, 0, 0, 0, 0], (30_000, 1)))).damage == 0


@pytest.mark.parametrize("seed", range(2))
def test_a_sample_finds_the_plane_where_thousands_of_cycles_share_the_damage(seed):
    # Strains so large that the damage goes with about their square.
    history = elastic(random_stress(seed, 30_000, surface=True))
    history["strain"] *= 30
    angle = np.radians(np.arange(0, 180, 2))
    cosine, sine, zero = np.cos(angle), np.sin(angle), 0 * angle
    planes = np.column_stack([cosine, sine, zero, -sine, cosine, zero])
    tensors = history["stress"][None], history["strain"][None]
    dense = core.plane_damages(damage_model(STEEL, "swt"), *tensors, True, planes).max()
    found = damage(history, "swt", core.Search.quick, free_surface=True)
    assert found / dense == pytest.approx(1, 0.01)


@pytest.mark.parametrize("free_surface", [False, True])
def test_a_very_long_load_keeps_the_plane_that_its_passes_found(free_surface):
    strains = 3e-4 * road(200_000, 2, 5)
    load = {"eps_xx": strains[:, 0], "gamma_xy": strains[:, 1]}
    found = bs.life(STEEL, free_surface=free_surface, **load)
    response = bs.simulate(STEEL, **{name: np.tile(values, 2) for name, values in load.items()})
    tensors = {"stress": response.stress[200_000:], "strain": response.strain[200_000:]}
    expected = bs.life(STEEL, free_surface=free_surface, **tensors)
    assert found.repeats == pytest.approx(expected.repeats, rel=0.01)
    assert found.case == expected.case
