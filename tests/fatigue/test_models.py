"""What holds for every row of the table of damage models."""

import importlib.util

import numpy as np
import pytest

import backstress as bs
from backstress._core import fatigue as core
from backstress.fatigue import MODELS

from .support import STEEL, elastic, out_of_phase


@pytest.mark.parametrize("model", MODELS)
def test_every_model_runs_in_a_map_and_agrees_with_a_point(model):
    stress = out_of_phase(90, 40, samples=24, mean=5)
    curve = {"knee_amplitude": 80, "knee_cycles": 1e6, "slope": 5}
    steel = STEEL.replace(stress_life=curve)
    point = bs.life(steel, model=model, **elastic(stress))
    part = bs.life_map(steel, np.eye(6)[[0, 3], None], stress[:, [0, 3]], model=model)
    assert 0 < point.damage == pytest.approx(part.damage[0], rel=0.01, abs=0)
    assert np.linalg.norm(part.plane[0]) == pytest.approx(0 if point.normal is None else 1)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("swt", {"stress_weight": 1.0}, "has no constant stress_weight"),
        ("brown-miller", {}, "needs the constant strain_weight"),
        ("manson", {}, "no damage model manson"),
    ],
)
def test_a_model_takes_its_own_constants_and_no_others(name, change, message):
    with pytest.raises(ValueError, match=message):
        core.DamageModel(name, {**MODELS["swt"].constants(STEEL, ""), **change})


def test_a_type_without_a_row_fails_the_import(monkeypatch):
    monkeypatch.setattr(core, "model_names", lambda: [*MODELS, "manson"])
    spec = importlib.util.find_spec("backstress.fatigue._models")
    with pytest.raises(ImportError, match="manson"):
        spec.loader.exec_module(importlib.util.module_from_spec(spec))
