"""Maps of the safety factor, and the shortcuts that they take on long loads."""

import numpy as np
import pytest

import backstress as bs
from backstress._space import STRESS_TO_DEVIATOR
from backstress.design import safety_map
from backstress.design._extremes import extreme_samples
from backstress.fatigue import CRITERIA
from backstress.maps import Event, Region, planned_schedule

STEEL = bs.Material(
    elastic={"E": 200e3, "nu": 0.3},
    stress_life={"knee_amplitude": 300, "knee_cycles": 1e6, "slope": 5},
    fatigue={"axial_limit": 300, "torsion_limit": 200, "ultimate_strength": 2000},
)
WEAK = STEEL.replace(fatigue={"axial_limit": 150, "torsion_limit": 110})


def schedule_of(stress, *loads, regions=None, **options):
    regions = regions or [Region(STEEL, np.arange(stress.shape[1]))]
    events = [Event(np.asarray(load, dtype=float), 3) for load in loads]
    return planned_schedule(regions, stress, events, model="stress-life", **options)


@pytest.mark.parametrize("fields", [1, 3, 7])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_map_agrees_with_the_point_function(criterion, fields):
    random = np.random.default_rng(fields)
    stress, static = 10 * random.normal(size=(fields, 4, 6)), 30 * random.normal(size=(4, 6))
    loads = [random.normal(size=(400, fields)), 2 + random.normal(size=(200, fields))]
    regions = [Region(STEEL, np.array([0, 3])), Region(WEAK, np.array([1, 2]))]
    found = safety_map(schedule_of(stress, *loads, regions=regions, static=static), criterion)
    histories = np.concatenate(loads) @ stress.swapaxes(0, 1) + static[:, None]
    for material, rows, _ in regions:
        expected = bs.safety_factor(material, histories[rows], criterion)
        np.testing.assert_allclose(found.values[rows], expected, rtol=1e-6)
    assert found.smallest == found.values[found.node] == found.values.min()


@pytest.mark.parametrize("criterion", sorted(set(CRITERIA) - {"mcdiarmid", "sines"}))
def test_two_held_events_make_one_cycle_and_a_surface_has_no_traction(criterion):
    stress = np.array([[[100.0, 0, 40, 0, 9, 0], [0, 0, 0, 50, 0, 7], [0, 0, 0, 0, 0, 0]]])
    found = safety_map(schedule_of(stress, [[1], [1]], [[-1], [-1]], normals=[0, 0, 1]), criterion)
    np.testing.assert_allclose(found.values, [3, 4, np.inf], rtol=1e-6)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_screening_leaves_true_bounds_and_the_worst_nodes_whole(criterion):
    random = np.random.default_rng(1)
    sizes = np.geomspace(30, 0.3, 60)[:, None]
    stress, static = sizes * random.normal(size=(2, 60, 6)), sizes * random.normal(size=(60, 6))
    stress[0, 5, 0] = np.nan
    schedule = schedule_of(stress, 1 + random.normal(size=(300, 2)), static=static)
    fractions = []
    whole = safety_map(schedule, criterion, threads=1)
    found = safety_map(schedule, criterion, screen=2, progress=fractions.append)
    assert found.is_bound.sum() > 25
    assert (found.values <= whole.values * (1 + 1e-9))[found.is_bound].all()
    assert found.values[found.is_bound].min() > 2 * whole.smallest
    np.testing.assert_array_equal(found.values[~found.is_bound], whole.values[~found.is_bound])
    assert [np.flatnonzero(where).tolist() for where, _ in found.doubts if where.any()] == [[5]]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_a_static_failure_limits_the_factor_and_is_named():
    stress = np.array([[[1.0, 0, 0, 0, 0, 0]]])
    found = safety_map(schedule_of(stress, [[0], [1]], static=[-4000, 0, 0, 0, 0, 0]))
    assert found.smallest == pytest.approx(0.5)
    assert [reason[:14] for where, reason in found.doubts if where.any()] == ["Static failure"]


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3, 4, 5])
def test_the_extreme_samples_hold_every_extreme(dimensions):
    random = np.random.default_rng(dimensions)
    mix = random.normal(size=(dimensions, 6)) * np.geomspace(1e-4, 1e4, 6)
    load = random.standard_t(5, size=(20_000, dimensions)) @ mix + 3
    kept = extreme_samples([load[:5000], load[5000:]])
    assert len(kept) < 1000
    directions = random.normal(size=(6, 300)) / np.geomspace(1e-4, 1e4, 6)[:, None]
    np.testing.assert_allclose((kept @ directions).max(0), (load @ directions).max(0), rtol=1e-9)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_samples_inside_a_path_change_nothing(criterion):
    random = np.random.default_rng(2)
    corners = 50 * random.normal(size=(3, 20, 6)) + 20
    inside = random.dirichlet(np.full(20, 0.1), size=1500) @ corners
    long = np.concatenate([inside[:, :700], corners, inside[:, 700:]], axis=1)
    expected = bs.safety_factor(STEEL, corners, criterion)
    np.testing.assert_allclose(bs.safety_factor(STEEL, long, criterion), expected, rtol=1e-6)


def test_a_long_load_has_the_ball_of_all_its_samples():
    stress = 30 * np.random.default_rng(3).uniform(-1, 1, size=(20_000, 6))
    shear = bs.equivalent_range(stress @ STRESS_TO_DEVIATOR.T, "minimum-ball").range / 12**0.5
    expected = 200 / (shear + (2 - 3**0.5) * stress[:, :3].mean(axis=1).max())
    assert bs.safety_factor(STEEL, stress, "crossland") == pytest.approx(expected, rel=1e-9)
