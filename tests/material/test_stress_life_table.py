"""The [stress_life] table, and materials that have no cyclic curve."""

import math
import pickle

import pytest

import backstress as bs

ELASTIC = {"E": 200e3, "nu": 0.3}
CURVE = {"knee_amplitude": 200, "knee_cycles": 1e6, "slope": 5}


def steel(**keys):
    return bs.Material(elastic=ELASTIC, stress_life={**CURVE, **keys})


@pytest.mark.parametrize("after", [9, math.inf, "original", "elementary", "haibach"])
def test_it_is_saved_and_pickled_whole(tmp_path, after):
    material = steel(slope_after_knee=after, mean_stress="walker", walker_exponent=0.6, scatter=4)
    material.save(tmp_path / "steel.toml")
    assert bs.Material.load(tmp_path / "steel.toml") == material
    assert pickle.loads(pickle.dumps(material)) == material


def test_haibachs_slope_follows_a_new_slope_and_a_new_rule_drops_the_old_constant():
    material = steel(mean_stress="walker", walker_exponent=0.6)
    changed = material.replace(stress_life={"slope": 7, "mean_stress": "goodman"}).stress_life
    assert (changed._second_slope, changed.walker_exponent) == (13, None)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"slope": -0.1}, "Basquin.*10"),
        ({"slope": -5}, "slope is -5"),
        ({"slope_after_knee": 3}, "at least 5"),
        ({"slope_after_knee": math.nan}, "slope_after_knee is nan"),
        ({"slope_after_knee": "inf"}, "without quotes"),
        ({"knee_amplitude": 200e6}, "one unit"),
        ({"knee_amplitude": 0.2}, "one unit"),
        ({"mean_stress": "godman"}, 'Did you mean "goodman"'),
        ({"mean_stress": "walker"}, "walker_exponent is missing"),
        ({"mean_stress_sensitivity": 0.3}, 'only for mean_stress = "fkm"'),
        ({"scatter": 0.25}, "at least 1"),
        ({"ultimate_strength": 600}, r"belongs in \[fatigue\]"),
    ],
)
def test_bad_keys_are_named(keys, words):
    with pytest.raises(bs.MaterialError, match=words):
        steel(**keys)


@pytest.mark.parametrize("run", [bs.simulate, bs.steady_state, bs.notch])
def test_plasticity_asks_for_the_cyclic_curve(run):
    with pytest.raises(bs.MaterialError, match="has no cyclic curve"):
        run(steel(), sig_xx=[100, -100])


def test_hardening_needs_a_curve_to_harden():
    with pytest.raises(bs.MaterialError, match="cyclic_curve is missing"):
        steel().replace(isotropic={"rule": "voce", "saturation": 50, "rate": 5})
