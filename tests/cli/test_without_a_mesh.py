"""From a strength or from test lives, and a nominal stress or a load, to a life."""

import json
from pathlib import Path

import pytest

import backstress as bs
from backstress.fatigue import CRITERIA, MODELS

from ..fatigue.test_classical_lives import MAN_TEN, RQC_100, steel

CURVE = {"knee_amplitude": 200, "knee_cycles": 1e6, "slope": 5}
FILES = {
    "pulsating.csv": "stress [MPa]\n300\n0\n",
    "force.csv": "time,Force [kN]\n0,10\n1,-10\n",
    "forces.csv": "time,FX [kN],FY [kN]\n0,10,1\n1,-10,2\n",
    "shaft.csv": "sig_xx,tau_xy\n90,60\n-90,-60\n",
    "gauge.csv": "eps_xx\n0.001\n0\n",
    "tests.csv": "sigma_a,N,runout\n400,31250,no\n320,95367.43,no\n250,327680,no\n180,1e7,yes\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    steel(MAN_TEN).save("man-ten.toml")
    steel(RQC_100).save("rqc.toml")
    bs.Material(elastic={"E": 200e3, "nu": 0.3}, stress_life=CURVE).save("sn.toml")


@pytest.fixture
def summary(run):
    return lambda line: json.loads(run(*line.split(), "--json").stdout)


@pytest.mark.parametrize(
    ("line", "cycles"),
    [
        ("man-ten.toml pulsating.csv --kt 3 --model swt", 13_050),
        ("man-ten.toml pulsating.csv --kt 3 --model morrow", 23_615),
        ("rqc.toml force.csv --scale 14.896 --kt 3 --model swt", 203_696),
        ("rqc.toml forces.csv --channel FX --scale 14.896 --kt 3 --model morrow", 198_105),
    ],
)
def test_the_classical_notch_cases(summary, line, cycles):
    assert summary(f"life {line}")["repeats"] == pytest.approx(cycles, rel=0.02)


def test_a_material_with_only_an_sn_curve_uses_it(summary, run):
    found = summary("life sn.toml force.csv --scale 15 --kt 2")
    assert (found["model"], found["repeats"]) == ("stress-life", pytest.approx(1e6 / 1.5**5))
    text = run(
        *["life", "sn.toml", "force.csv", "--scale", "15", "--kt", "2", "--plot", "life.svg"]
    ).stdout
    assert "Largest stress range     600\n" in text


def test_each_stress_may_have_its_own_factor(summary):
    found = summary("life sn.toml shaft.csv --kt 2 --kt tau_xy=1.5 --method signed-von-mises")
    assert found["largest_range"] == pytest.approx(2 * (180**2 + 3 * 90**2) ** 0.5)


def test_a_section_that_yields_draws_a_warning(run):
    result = run(*["life", "man-ten.toml", "pulsating.csv", "--scale", "1.3", "--kt", "2"])
    assert "nominal stress reaches 390" in result.stderr


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("forces.csv --scale 2", 1, "one of FX, FY with --channel"),
        ("forces.csv --scale 2 --channel FZ", 1, "no channel 'FZ'"),
        ("forces.csv --channel FX", 2, "needs --scale"),
        ("force.csv --kt 2", 1, "--scale gives its stress"),
        ("force.csv --scale nan", 2, "finite number"),
        ("gauge.csv --kt 2", 1, "needs nominal stresses"),
        ("shaft.csv --kt 0.5", 2, "1 or more"),
        ("shaft.csv --kt 2 --kt 3", 2, "two factors"),
        ("shaft.csv --kt sig_xx=2", 1, "tau_xy has no factor"),
        ("shaft.csv --kt 2 --kt sig_yy=2", 1, "does not have"),
        ("shaft.csv --notch neuber", 2, "leave out --notch"),
    ],
)
def test_what_is_unclear_is_refused(refusal, line, status, words):
    assert words in refusal("life", "sn.toml", *line.split(), status=status)


@pytest.mark.parametrize(
    "estimate",
    [
        "materials --family steel --hardness 200",
        "materials --family aluminium --ultimate 500",
        "materials --family titanium --ultimate 900",
        "estimate --modulus 200000 --yield 300 --ultimate 600",
    ],
)
def test_an_estimate_serves_every_model_and_criterion_and_is_marked(summary, estimate):
    summary(f"{estimate} -o m.toml")
    options = [f"--model {name}" for name in MODELS] + [f"--criterion {name}" for name in CRITERIA]
    for option in options:
        found = summary(f"life m.toml shaft.csv --kt 1.5 {option}")
        assert found.get("repeats", found.get("safety_factor")) > 0
        assert found["estimated"]


@pytest.mark.parametrize(
    ("family", "ratio", "sensitivity"),
    [
        ("steel", 0.45, 0.04),
        ("cast-steel", 0.34, 0.19),
        ("nodular-iron", 0.34, 0.22),
        ("grey-iron", 0.34, 0.5),
        ("aluminium", 0.30, 0.36),
    ],
)
def test_fkms_curves(summary, family, ratio, sensitivity):
    summary(f"materials --family {family} --ultimate 400 --law fkm -o m.toml")
    found = bs.life(bs.Material.load("m.toml"), [0, 360], "stress-life")
    assert found.repeats == pytest.approx(1e6 * (180 * (1 + sensitivity) / (400 * ratio)) ** -5)
    assert found.estimated == "fkm"
    factor = summary("life m.toml force.csv --scale 10 --criterion findley")["safety_factor"]
    assert factor == pytest.approx(4 * ratio, rel=1e-4)


def test_a_curve_is_fitted_to_test_lives_and_is_no_estimate(summary, run):
    run(
        *[
            "estimate",
            "tests.csv",
            "--stress-life",
            "--modulus",
            "200000",
            "-o",
            "a.toml",
            "--plot",
            "a.svg",
        ]
    )
    summary("materials --family steel --ultimate 600 -o m.toml")
    assert summary("estimate tests.csv --stress-life --material m.toml -o b.toml")["runouts"] == 1
    for name in "ab":
        found = summary(f"life {name}.toml force.csv --scale 30 --model stress-life")
        assert found["repeats"] == pytest.approx(1e6 / 1.5**5, rel=1e-4)
        assert "estimated" not in found
