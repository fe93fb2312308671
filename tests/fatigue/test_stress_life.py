"""Stress-life at a point and in a map, against closed forms and pyLife."""

import math
import warnings

import numpy as np
import pytest

import backstress as bs
from backstress._core import fatigue as core
from backstress.fatigue import damage_model

from .support import STEEL, out_of_phase, road, turn_of, turned_stress

METHODS = ("critical-plane", "signed-von-mises", "max-principal")
RULES = {
    "none": {},
    "goodman": {},
    "gerber": {},
    "morrow": {},
    "walker": {"walker_exponent": 0.6},
    "fkm": {"mean_stress_sensitivity": 0.3},
}
STRENGTHS = {"ultimate_strength": 800, "yield_strength": 700}
STRAIN_LIFE = {"sigma_f": 1200, "b": -0.09, "eps_f": 0.4, "c": -0.55}
quietly = pytest.mark.filterwarnings("ignore::backstress.BackstressWarning")


def steel(rule="fkm", fatigue=STRENGTHS | STRAIN_LIFE, **keys):
    curve = {"knee_amplitude": 200, "knee_cycles": 1e6, "slope": 5, "mean_stress": rule}
    table = {**curve, **RULES[rule], **keys}
    return bs.Material(elastic={"E": 200e3, "nu": 0.3}, fatigue=fatigue, stress_life=table)


def life(material, stress, method=None, **options):
    return bs.life(material, model="stress-life", stress=stress, method=method, **options)


def along(component, signal):
    return np.outer(signal, np.eye(6)[component])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("after", "damage"),
    [(math.inf, 0.038111), ("original", 0.038111), ("elementary", 0.275416), ("haibach", 0.113196)],
)
def test_a_spectrum_under_miners_variants(method, after, damage):
    # A thousandth of 1e3 cycles of 300, 1e4 of 250 and 1e6 of 150.
    signal = np.outer(np.repeat([300, 250, 150], [1, 10, 1000]), [1, -1]).ravel()
    found = life(steel(slope_after_knee=after), signal, method)
    assert 1000 * found.damage == pytest.approx(damage, abs=1e-6)


@quietly
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("rule", "mean", "reversed_amplitude"),
    [
        ("none", 200, 100),
        ("goodman", 200, 100 / 0.75),
        ("goodman", -200, 80),
        ("gerber", 400, 100 / 0.75),
        ("gerber", -400, 100 / 0.75),
        ("morrow", 300, 100 / 0.75),
        ("walker", 200, 300**0.4 * 100**0.6),
        ("walker", -150, 0),
        *zip(["fkm"] * 5, [-200, 0, 100, 200, 400], [70, 100, 130, 141.82, 153.64], strict=True),
    ],
)
def test_mean_stress_rules(method, rule, mean, reversed_amplitude):
    stress = turned_stress(along(0, [mean + 100, mean - 100]), turn_of(1))
    found = life(steel(rule, slope_after_knee=5), stress, method)
    assert 200 * (1e6 * found.damage) ** 0.2 == pytest.approx(reversed_amplitude, abs=0.006)


@pytest.mark.parametrize("mpa", [1, 1e6, 1 / 6.894757])
def test_fkms_sensitivity_follows_from_the_family_in_any_unit(mpa):
    material = bs.Material(
        elastic={"E": 200e3 * mpa, "nu": 0.3},
        fatigue={"family": "steel", "ultimate_strength": 600 * mpa},
        stress_life={"knee_amplitude": 200 * mpa, "knee_cycles": 1e6, "slope": 5},
    ).replace(stress_life={"mean_stress": "fkm"})
    assert life(material, [0, 400 * mpa]).repeats == pytest.approx(1e6 / 1.11**5)


def test_a_random_signal_does_pylifes_damage():
    pytest.importorskip("pylife")
    import pandas as pd
    from pylife.materiallaws import WoehlerCurve
    from pylife.strength.meanstress import fkm_goodman
    from pylife.stress.rainflow import FourPointDetector, FullRecorder

    signal = np.random.default_rng(3).uniform(-330, 250, 400)
    signal[[0, -1]] = 340
    counted = FourPointDetector(recorder=FullRecorder()).process(signal)
    first = np.append(counted.recorder.values_from, signal.min())
    second = np.append(counted.recorder.values_to, 340)
    amplitude, mean = abs(first - second) / 2, (first + second) / 2
    # pyLife's function lacks the last zone, in which the mean has no further effect.
    equivalent = fkm_goodman(amplitude, np.minimum(mean, 3 * amplitude), 0.3, 0.1, -1)
    curve = WoehlerCurve(pd.Series({"SD": 200.0, "ND": 1e6, "k_1": 5.0})).miner_haibach()
    for method in METHODS:
        damage = life(steel(), signal, method).damage
        assert damage == pytest.approx((1 / curve.cycles(equivalent)).sum(), rel=1e-5)


@quietly
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("method", "factor"), [*zip(METHODS, (1, 3**0.5, 1), strict=True)])
def test_torsion_in_any_axes(method, factor, seed):
    stress = turned_stress(along(3, [220, -220]), turn_of(seed)).astype(np.float32)
    expected = 1e6 * (factor * 1.1) ** -5
    assert life(steel(), stress, method).repeats == pytest.approx(expected, rel=1e-4)


@quietly
@pytest.mark.parametrize("method", METHODS)
def test_the_sense_of_a_torque_and_the_first_sample_do_not_matter(method):
    stress = along(3, [220, -220, -20, -200, 0])
    lives = [
        life(steel(), turned_stress(sign * np.roll(stress, shift, 0), turn_of(shift)), method)
        for sign in (1, -1)
        for shift in range(3)
    ]
    assert [each.repeats for each in lives] == pytest.approx([lives[0].repeats] * 6, rel=1e-6)


@quietly
@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_the_few_planes_that_pass_the_knee(seed):
    stress = np.vstack([along(0, [180, -180] * 30), along(0, [0]), along(1, [202, -202, 0])])
    found = life(steel("none", slope_after_knee=math.inf), turned_stress(stress, turn_of(seed)))
    assert found.repeats == pytest.approx(1e6 / 1.01**5, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_cycle_at_the_knee_does_damage_and_one_below_does_none(method):
    material = steel(slope_after_knee=math.inf)
    assert life(material, [200, -200], method).repeats == pytest.approx(1e6)
    assert life(material, [199.9, -199.9], method).repeats == math.inf


@quietly
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("steps", [300, 24_000])
def test_no_plane_does_more_damage_than_the_one_found(rule, steps):
    random = np.random.default_rng(steps)
    stress = road(steps, 3, seed=2) @ random.normal(0, 12, (3, 6)) + random.normal(0, 50, 6)
    material = steel(rule, knee_amplitude=50, slope_after_knee=math.inf)
    found = life(material, stress)
    normals = np.vstack([found.normal, random.normal(size=(150, 3))])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    planes = np.hstack([normals, normals])
    model = damage_model(material, "stress-life")
    damages = core.plane_damages(model, stress[None], stress[None], True, planes)
    assert 0 < found.damage == pytest.approx(damages[0], rel=1e-4)
    assert damages.max() <= 1.01 * found.damage


@quietly
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("steps", [40, 1500])
def test_a_map_agrees_with_its_points_and_screens_by_true_bounds(method, rule, steps):
    random = np.random.default_rng(steps)
    sizes = np.geomspace(1, 25, 24)[:, None]
    fields, static = random.normal(size=(2, 24, 6)) * sizes, random.normal(0, 4, (24, 6)) * sizes
    channels = road(steps, 2, seed=1)
    material = steel(rule, knee_amplitude=80)
    options = {"model": "stress-life", "method": method, "static": static}
    full = bs.life_map(material, fields, channels, **options)
    screened = bs.life_map(material, fields, channels, screen=10, **options)
    assert screened.screened.any()
    assert (screened.damage >= 0.999 * full.damage).all()
    assert screened.life.min() == pytest.approx(full.life.min())
    for node in full.worst(2):
        point = life(material, channels @ fields[:, node] + static[node], method)
        assert full.damage[node] == pytest.approx(point.damage, rel=0.02)


def test_every_way_to_give_a_history_gives_its_life():
    material, expected = STEEL.replace(stress_life=steel(knee_amplitude=50).stress_life), 1e6 / 32
    lives = [
        life(material, [100, -100]),
        life(material, along(1, [100, -100])),
        bs.life(material, [100, -100], "stress-life"),
        bs.life(material, model="stress-life", sig_zz=[100, -100]),
        bs.life(material, model="stress-life", eps_xx=[5e-4, -5e-4]),
        bs.life(material, bs.steady_state(material, sig_xx=[100, -100]), "stress-life"),
    ]
    assert [each.repeats for each in lives] == pytest.approx([expected] * 6)
    batch = bs.life(material, model="stress-life", sig_xx=[[100, -100], [50, -50]])
    assert batch.repeats == pytest.approx([expected, 1e6])
    once = bs.life(material, model="stress-life", sig_xx=[100, -100], periodic=False).cycles
    assert (once.start.tolist(), once.range.round().tolist()) == ([-1, 0], [100, 200])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("rule", "mean"), [("goodman", 800), ("gerber", -800), ("morrow", 1200)])
def test_a_mean_at_the_strength_is_a_static_failure(method, rule, mean):
    material = steel(rule, STRAIN_LIFE if rule == "morrow" else STRENGTHS)
    with pytest.warns(bs.BackstressWarning, match="Static failure"):
        assert life(material, [mean + 1, mean - 1], method).repeats == 0


@pytest.mark.parametrize(
    ("material", "stress", "method", "words"),
    [
        (steel(), [750, 0], None, "above the yield strength, 700"),
        (steel(fatigue=None), [900, -900], None, "amplitude at 1,000 cycles"),
        (steel("none"), [400, 0], None, "stress_life.mean_stress"),
        (steel(), along(3, [200, -200]), None, "1.73 times"),
        (steel(), along(3, [200, -200]) + along(0, [20]), "signed-von-mises", "far above"),
        (steel("gerber"), along(0, [50, -50]) - [850, 850, 850, 0, 0, 0], None, "no fatigue str"),
    ],
)
def test_broken_assumptions_draw_a_warning(material, stress, method, words):
    with pytest.warns(bs.BackstressWarning, match=words):
        life(material, stress, method)


@pytest.mark.parametrize("repeats", [1, 11_000])
def test_a_load_far_below_the_knee_still_has_its_plane_and_cycles(repeats):
    found = life(steel(slope_after_knee=math.inf), along(1, [310, 290] * repeats))
    assert found.repeats == math.inf
    assert found.cycles.range.max() == pytest.approx(20, rel=1e-3)


def test_bending_with_some_torsion_draws_none():
    with warnings.catch_warnings(action="error"):
        assert life(steel(), out_of_phase(200, 100, phase=0)).repeats < 1e6


@pytest.mark.parametrize(
    ("material", "options", "words"),
    [
        (STEEL, {"stress": [1, 2]}, r"no \[stress_life\] table"),
        (steel("goodman", None), {"stress": [1, 2]}, "lacks ultimate_strength"),
        (steel("morrow", STRENGTHS), {"stress": [1, 2]}, "lacks sigma_f"),
        (steel(mean_stress_sensitivity=None), {"stress": [1, 2]}, "mean_stress_sensitivity"),
        (steel(), {}, "Give the stresses once"),
        (steel(), {"stress": []}, "at least one step"),
        (steel(), {"stress": [1, math.nan]}, "sig_xx is nan"),
        (steel(), {"eps_yy": [0, math.nan]}, "eps_yy is nan"),
        (steel(), {"stress": [2e8, 0]}, "Check its unit"),
        (steel(), {"sig_xx": [1, 2], "notch": "neuber"}, "takes no notch rule"),
    ],
)
def test_what_is_missing_or_wrong_is_named(material, options, words):
    with pytest.raises(ValueError, match=words):
        bs.life(material, model="stress-life", **options)


def test_another_model_points_to_this_one():
    with pytest.raises(bs.MaterialError, match='serves the model "stress-life"'):
        bs.life(steel(fatigue=None), sig_xx=[100, -100])
