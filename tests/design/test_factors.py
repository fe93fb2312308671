"""Roughness, the strength factor, survival and support, against known answers."""

import numpy as np
import pytest

import backstress as bs
from backstress.design import Factors, in_service, support
from backstress.fatigue import MODELS

STRAIN_MODELS = [model for model in MODELS if model != "stress-life"]
TORSION = {"tau_f": 520, "b_shear": -0.085, "gamma_f": 1e-3, "c_shear": -0.55}


def steel(unit=1.0, **fatigue):
    stresses = {"sigma_f": 900, "ultimate_strength": 600, "axial_limit": 270, "torsion_limit": 170}
    return bs.Material(
        elastic={"E": 200e3 / unit, "nu": 0.3},
        cyclic_curve={"K": 1800 / unit, "n": 0.1},
        stress_life={"knee_amplitude": 200 / unit, "knee_cycles": 1e6, "slope": 5},
        fatigue={"b": -0.087, "eps_f": 1e-3, "c": -0.58, "family": "steel"}
        | {key: value / unit for key, value in stresses.items()}
        | fatigue,
    )


def life(material, amplitude, model, component="sig_xx"):
    block = bs.simulate(material, **{component: amplitude * np.array([1.0, -1, 1])})
    return bs.life(material, block, model=model).repeats


@pytest.mark.parametrize("unit", [1, 1e-6, 1e3, 6.894757, 6.894757e-3])
def test_roughness_and_support_of_a_steel_in_any_unit(unit):
    factors = Factors(roughness=25, strength_factor=0.5, support=True)
    rough, life_factor, notes = in_service(steel(unit), factors, "stress-life")
    scaled = (
        rough.stress_life.knee_amplitude,
        rough.fatigue.axial_limit,
        rough.fatigue.torsion_limit,
    )
    np.testing.assert_allclose(np.divide(scaled, [200, 270, 170]) * unit, 0.8533 / 2, rtol=1e-4)
    assert life_factor == 1
    assert "0.8533" in notes[0]
    found = support(steel(unit), factors, np.array([-1, 0, 0.05, 0.5, 2]))
    np.testing.assert_allclose(found, [1, 1, 1.0300, 1.1340, 1.2254], atol=5e-5)


@pytest.mark.parametrize("model", [*MODELS, None])
def test_nothing_changes_unless_asked_for(model):
    assert in_service(steel(), Factors(), model) == (steel(), 1.0, [])
    assert in_service(steel(), Factors(roughness=0.4), model).material == steel()
    assert support(steel(), Factors(), np.array([2, np.nan])).tolist() == [1, 1]


@pytest.mark.parametrize("torsion", [{}, TORSION])
@pytest.mark.parametrize("model", STRAIN_MODELS)
def test_every_strain_life_model_feels_the_factor_at_a_million_cycles(model, torsion):
    material = steel(**torsion)
    weak = in_service(material, Factors(strength_factor=0.7), model).material
    assert weak.cyclic_curve == material.cyclic_curve
    assert weak.fatigue.sigma_f == 900
    # Each model gives the test of its own curve its life back.
    in_shear = bool(torsion) and model in {"fatemi-socie", "best-estimate"}
    amplitude = 520 * 2e6**-0.085 if in_shear else 900 * 2e6**-0.087
    found = life(weak, 0.7 * amplitude, model, "tau_xy" if in_shear else "sig_xx")
    assert found == pytest.approx(1e6, rel=0.01)


def test_survival_moves_the_whole_curve_and_the_limits():
    material = steel().replace(stress_life={"scatter": 4, "slope_after_knee": np.inf})
    safe, life_factor, notes = in_service(material, Factors(survival=0.977), "stress-life")
    assert life_factor * life(safe, 300, "stress-life") == pytest.approx(44_754, rel=1e-4)
    assert life(safe, 190, "stress-life") < life(material, 190, "stress-life") == np.inf
    assert safe.fatigue.axial_limit / 270 == pytest.approx((44_754 * 1.5**5 / 1e6) ** 0.2, rel=1e-4)
    assert "97.7 %" in notes[0]


def test_survival_is_a_factor_on_a_strain_life():
    safe, life_factor, _ = in_service(steel(), Factors(survival=0.9, scatter=9), "swt")
    assert life_factor == pytest.approx(1 / 3)
    assert safe.fatigue.b == -0.087
    assert safe.fatigue.axial_limit == pytest.approx(270 * 3**-0.087)


@pytest.mark.parametrize(
    ("keys", "fatigue", "message"),
    [
        ({"roughness": 0}, {}, "roughness is 0.* Rz"),
        ({"survival": 97.7}, {}, "survival is 97.7.* fraction"),
        ({"strength_factor": "0.8"}, {}, "strength_factor is '0.8'"),
        ({"strength_factor": np.nan}, {}, "strength_factor is nan"),
        ({"scatter": 0.25}, {}, "scatter is 0.25"),
        ({"support": "yes"}, {}, "support is 'yes'"),
        ({"family": "stele"}, {}, 'Did you mean "steel"'),
        ({"survival": 0.9}, {}, "survival needs the scatter"),
        ({"roughness": 25}, {"family": None}, "roughness needs the family"),
        ({"support": True}, {"ultimate_strength": None}, "support needs .* ultimate_strength"),
        ({"roughness": 25, "family": "copper"}, {}, "no constants for copper"),
        ({"roughness": 25}, {"ultimate_strength": 6e4}, "the unit of stress"),
        ({"strength_factor": 4}, {}, "strength_factor .* no usable life curve"),
    ],
)
def test_bad_factors_name_their_key(keys, fatigue, message):
    with pytest.raises(bs.InputError, match=message):
        in_service(steel(**fatigue), Factors(**keys), "swt")


def test_support_refuses_nodes_without_a_gradient():
    with pytest.raises(bs.InputError, match="1 nodes belong to shells"):
        support(steel(), Factors(support=True), np.array([0.5, np.nan]))
