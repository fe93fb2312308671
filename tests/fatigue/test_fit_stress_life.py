"""S-N curves from test lives."""

import numpy as np
import pytest
from scipy import stats

import backstress as bs

from .support import STEEL


def campaign(seed, levels=(340, 300, 260, 215, 205, 195, 185), each=5, stop=1e7):
    """The curve has its knee at 200 and 1e6, a slope of 5, and lg N a deviation of 0.15."""
    random = np.random.default_rng(seed)
    amplitude = np.repeat(levels, each).astype(float)
    life = 1e6 * (amplitude / 200) ** -5 * 10 ** random.normal(0, 0.15, len(amplitude))
    runout = (amplitude < 200 * 10 ** random.normal(0, 0.025, len(amplitude))) | (life > stop)
    return {"sigma_a": amplitude, "life": np.where(runout, stop, life), "runout": runout}


def life_at(curve, amplitude):
    return curve.knee_cycles * (amplitude / curve.knee_amplitude) ** -curve.slope


def test_without_runouts_it_is_the_regression_and_says_that_the_knee_is_assumed():
    tests = campaign(0, levels=(340, 300, 260))
    with pytest.warns(bs.BackstressWarning, match="no fatigue limit"):
        curve = bs.fit_stress_life(tests)
    x, y = np.log10(tests["sigma_a"]), np.log10(tests["life"])
    line = stats.linregress(x, y)
    deviation = np.sqrt(((y - line.intercept - line.slope * x) ** 2).sum() / (len(x) - 2))
    assert curve.slope == pytest.approx(-line.slope)
    assert life_at(curve, 300) == pytest.approx(10**line.intercept * 300**line.slope)
    assert 0.39015 * np.log10(curve.scatter) == pytest.approx(deviation, rel=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_it_agrees_with_pylifes_maximum_likelihood(seed):
    pytest.importorskip("pylife")
    import pandas as pd
    from pylife.materialdata import woehler

    tests = campaign(seed)
    table = {"load": tests["sigma_a"], "cycles": tests["life"], "fracture": ~tests["runout"]}
    analysis = woehler.MaxLikeFull(pd.DataFrame(table).fatigue_data)
    theirs = analysis.use_all_fractures().analyze()
    curve, failures = bs.fit_stress_life(tests), (~tests["runout"]).sum()
    assert (curve.knee_amplitude, curve.knee_cycles, curve.slope) == pytest.approx(
        (theirs.SD, theirs.ND, theirs.k_1), rel=2e-3
    )
    assert curve.scatter ** np.sqrt(1 - 2 / failures) == pytest.approx(theirs.TN, rel=2e-3)


def test_tests_that_were_stopped_early_do_not_shorten_the_curve():
    tests = campaign(1, levels=(340, 300, 260, 240), each=150, stop=4e5)
    curve = bs.fit_stress_life(tests, knee_cycles=1e6)
    assert tests["runout"].sum() > 80
    assert (curve.knee_amplitude, curve.slope) == pytest.approx((200, 5), rel=0.03)


def test_exact_lives_give_their_curve_with_the_knee_between_failure_and_runout():
    tests = [{"sigma_a": each, "life": 1e6 * (each / 200) ** -5} for each in (400, 300, 210)]
    curve = bs.fit_stress_life([*tests, {"sigma_a": 190, "life": 1e7, "runout": True}])
    assert (curve.slope, life_at(curve, 200)) == pytest.approx((5, 1e6), rel=1e-4)
    assert 190 < curve.knee_amplitude < 210


def test_the_unit_and_the_order_of_the_tests_do_not_matter():
    tests = campaign(2)
    other = {key: values[::-1] for key, values in tests.items()}
    curves = [bs.fit_stress_life(t) for t in (tests, {**other, "sigma_a": 1e6 * other["sigma_a"]})]
    assert life_at(curves[0], 250) == pytest.approx(life_at(curves[1], 250e6), rel=1e-4)
    assert curves[0].knee_cycles == pytest.approx(curves[1].knee_cycles, rel=1e-4)


def test_tests_with_a_mean_get_their_lives_back():
    steel = STEEL.replace(fatigue={"ultimate_strength": 600, "yield_strength": 550})
    amplitudes = np.array([250, 200, 170])
    lives = 1e6 * (amplitudes / (1 - amplitudes / 600) / 200) ** -5
    tests = {"sigma_a": amplitudes, "R": [0] * 3, "life": lives}
    curve = bs.fit_stress_life(tests, material=steel, mean_stress="goodman", knee_cycles=1e6)
    assert (curve.knee_amplitude, curve.slope) == pytest.approx((200, 5))
    found = bs.life(steel.replace(stress_life=curve), [0, 400], "stress-life")
    assert found.repeats == pytest.approx(lives[1])


def test_a_held_slope_needs_only_one_amplitude():
    tests = {"sigma_a": [100, 100], "life": [1e5, 4e5]}
    assert life_at(bs.fit_stress_life(tests, slope=3, knee_cycles=1e7), 100) == pytest.approx(2e5)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"runout": [0, 0, 1]}, {}, "three failures"),
        ({"sigma_a": [200] * 3}, {}, "two amplitudes"),
        ({"life": [3e5, 2e5, 1e5]}, {}, "hardly fall"),
        ({"R": [0.1] * 3}, {}, r"tests\[0\] has a mean stress"),
        ({"R": [0.1] * 3}, {"mean_stress": "goodman"}, "lacks ultimate_strength"),
        ({"tau_a": [0, 50, 0]}, {}, r"tests\[1\] is no axial test"),
        ({"sigma_a": [3e8, 2e8, 1e8]}, {"material": STEEL}, "in one unit"),
        ({}, {"scatter": 3}, "cannot be held"),
        ({}, {"slope": -3}, "slope is -3"),
    ],
)
def test_what_gives_no_curve_is_refused(change, options, words):
    tests = {"sigma_a": [300, 250, 200], "life": [1e5, 3e5, 9e5], **change}
    with pytest.raises(bs.InputError, match=words):
        bs.fit_stress_life(tests, **options)
