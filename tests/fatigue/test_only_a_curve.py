"""A material that is only an S-N curve, without even an [elastic] table."""

import json
import pickle

import numpy as np
import pytest
from click.testing import CliRunner

import backstress as bs
from backstress.cli import main

CURVE = {"knee_amplitude": 200, "knee_cycles": 1e6, "slope": 5}
BARE = bs.Material(stress_life=CURVE)
PULL = np.array([[1.0, 0, 0, 0, 0, 0]])


@pytest.mark.parametrize("unit", [1, 1e6, 0.145])
def test_a_point_and_a_map_have_lives(unit):
    material = BARE.replace(stress_life={"knee_amplitude": 200 * unit})
    load, cycles = unit * np.array([300, -300]), 1e6 * 1.5**-5
    assert bs.life(material, sig_xx=load, model="stress-life").repeats == pytest.approx(cycles)
    mapped = bs.life_map(material, PULL, load, model="stress-life")
    assert mapped.life == pytest.approx([cycles])
    assert np.isnan(mapped.history(0).strain).all()


def test_it_is_stored_as_it_is(tmp_path):
    BARE.save(tmp_path / "bare.toml")
    assert "elastic" not in (tmp_path / "bare.toml").read_text()
    assert bs.Material.load(tmp_path / "bare.toml") == BARE == pickle.loads(pickle.dumps(BARE))


def test_what_needs_the_modulus_says_so():
    with pytest.raises(bs.MaterialError, match=r"no \[elastic\] table"):
        bs.life(BARE, eps_xx=[1e-3, -1e-3], model="stress-life")
    with pytest.raises(bs.MaterialError, match="elastic is missing"):
        BARE.replace(cyclic_curve={"K": 900, "n": 0.15})


@pytest.mark.parametrize(
    ("fatigue", "torsion"),
    [({}, 200 / 3**0.5), ({"family": "nodular-iron"}, 130), ({"axial_limit": 150}, 150 / 3**0.5)],
)
def test_the_limits_come_from_the_knee(fatigue, torsion):
    twist = np.outer([100, -100], [0, 0, 0, 1, 0, 0])
    found = bs.safety_factor(BARE.replace(fatigue=fatigue), twist)
    assert found == pytest.approx(torsion / 100, rel=1e-4)


def test_the_map_command_takes_its_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    BARE.save("bare.toml")
    (tmp_path / "pull.csv").write_text("node,sxx,syy,szz,sxy,sxz,syz\n1,1,0,0,0,0,0\n")
    (tmp_path / "load.csv").write_text("force\n300\n-300\n")
    words = "map bare.toml pull.csv --loads load.csv --json --history node.csv"
    found = json.loads(CliRunner().invoke(main, words, catch_exceptions=False).stdout)
    assert found["node"]["life"] == pytest.approx(1e6 * 1.5**-5)
    assert "eps" not in (tmp_path / "node.csv").read_text()


def test_a_map_warns_of_gerber_under_pressure():
    material = BARE.replace(
        stress_life={"mean_stress": "gerber"}, fatigue={"ultimate_strength": 600}
    )
    static = np.outer([-650, -100], [1, 1, 1, 0, 0, 0])
    with pytest.warns(bs.BackstressWarning, match='1 node of 2: .* the rule "gerber"'):
        bs.life_map(material, [*PULL, *PULL], [50, -50], static=static, model="stress-life")
