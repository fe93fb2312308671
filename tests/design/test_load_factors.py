"""The factor on the load for a target life: closed forms, and runs at the factor found."""

from dataclasses import replace

import numpy as np
import pytest

import backstress as bs
from backstress.design import load_factors
from backstress.maps import Event, Region, Schedule, planned_schedule

STEEL = bs.Material(
    elastic={"E": 200e3, "nu": 0.3},
    cyclic_curve={"K": 1100, "n": 0.15},
    stress_life={"knee_amplitude": 200, "knee_cycles": 1e6, "slope": 5, "slope_after_knee": 5},
    fatigue={"sigma_f": 1000, "b": -0.09, "eps_f": 0.5, "c": -0.6, "ultimate_strength": 900},
)
REVERSED = np.array([[1.0], [-1.0]])


def bars(amplitudes, material=STEEL, events=((REVERSED, 1),), life_factor=1.0, **options):
    stress = np.outer(amplitudes, [1.0, 0, 0, 0, 0, 0])[None]
    regions = [Region(material, np.arange(len(amplitudes)), life_factor)]
    events = [Event(*event) for event in events]
    return planned_schedule(regions, stress, events, model="stress-life", **options)


@pytest.fixture
def passes(monkeypatch):
    """The number of nodes in each run."""
    counts, run = [], Schedule.run

    def counted(schedule, **options):
        counts.append(schedule.count)
        return run(schedule, **options)

    monkeypatch.setattr(Schedule, "run", counted)
    return counts


@pytest.mark.parametrize("size", [1e-4, 1, 1e5])
def test_one_slope_has_a_closed_form(size, passes):
    amplitudes = size * np.linspace(300, 100, 50)
    events = [(REVERSED, 10), (REVERSED / 2, 320)]
    found = load_factors(bars(amplitudes, events=events, life_factor=0.5), 1e3)
    expected = 200 / amplitudes * (0.5e6 / (1e3 * (10 + 320 / 2**5))) ** 0.2
    np.testing.assert_allclose(found.values, expected, rtol=5e-4)
    assert (found.node, found.is_bound.any()) == (0, False)
    assert sum(passes) < 2 * len(amplitudes)


def test_a_life_that_jumps_gives_the_last_load_that_is_borne():
    original = STEEL.replace(stress_life={"slope_after_knee": np.inf})
    amplitudes = np.array([400.0, 250, 120, 110, 100, 90])
    for material, target, stress in ((original, 1e8, 200), (STEEL, 1.0, 900)):
        schedule = bars(amplitudes, material)
        found = load_factors(schedule, target)
        np.testing.assert_allclose(found.values, stress / amplitudes, rtol=2e-4)
        assert (schedule.scaled(np.arange(6), found.values).run().life >= target).all()


def test_nodes_without_a_factor_are_told_apart():
    static = np.outer([0, 0, 0, 0, 1000], [1.0, 0, 0, 0, 0, 0])
    found = load_factors(bars([100, 1, 0, np.nan, 50], static=static), 1e6)
    np.testing.assert_allclose(found.values, [2, 20, 20, np.nan, 0], rtol=5e-4)
    assert found.is_bound.tolist() == [False, True, True, False, False]
    assert [np.flatnonzero(where).tolist() for where, _ in found.doubts] == [[3], [4]]
    assert load_factors(bars([0.0]), 1e6).is_bound.all()
    with pytest.raises(bs.InputError, match="target_life is 0"):
        load_factors(bars([100]), 0)


@pytest.mark.parametrize("screen", [None, 1, 100])
@pytest.mark.parametrize("model", ["stress-life", "swt", "best-estimate"])
def test_a_run_at_the_factors_gives_the_target(model, screen, passes):
    random = np.random.default_rng(0)
    stress = np.geomspace(80, 2, 16)[:, None] * random.normal(size=(2, 16, 6))
    goodman = STEEL.replace(stress_life={"mean_stress": "goodman", "slope_after_knee": 9})
    regions = [Region(goodman, np.arange(0, 16, 2)), Region(STEEL, np.arange(1, 16, 2), 0.1)]
    events = [Event(random.normal(size=(4, 2)), 20), Event(random.normal(size=(3, 2)), 2)]
    options = {"static": 30 * random.normal(size=(16, 6)), "normals": [0, 0, 1], "screen": screen}
    schedule = planned_schedule(regions, stress, events, model=model, **options)
    found = load_factors(schedule, 1e5)
    assert sum(passes) < 7 * 16
    lives = replace(schedule, screen=None).scaled(np.arange(16), found.values).run().life
    assert 0 < found.is_bound.sum() < 15
    np.testing.assert_allclose(lives[~found.is_bound], 1e5, rtol=0.01)
    assert (lives[found.is_bound] > 1e5).all()
    assert found.values[found.is_bound].min() >= 1.999 * found.smallest
