"""The kinematic rules side by side, on the 1045 and 1070 tension-torsion tests of Ahmadzadeh."""

import sys
from pathlib import Path

import numpy as np

import backstress as bs
from backstress.material import Kinematic
from backstress.plot._canvas import canvas

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))
from _harness import ROOT, make_parser, publish, table

SAMPLES = 120
# Table A.7 of the thesis.
CHABOCHE_C = np.array([95885, 29274, 11240, 4890, 2477, 1270, 762, 425, 305, 171])
CHABOCHE_GAMMA = np.array([1510, 461, 177, 77, 39, 20, 12, 6.7, 4.8, 2.7])


def with_surfaces(young: float, rules: dict[str, Kinematic], curve: str) -> dict[str, bs.Material]:
    """The materials of `rules`, and multi-surface ones through the tensile curve of one of them."""
    elastic = {"E": young, "nu": 0.3}
    steels = {name: bs.Material(elastic=elastic, kinematic=rule) for name, rule in rules.items()}
    terms = steels[curve].backstresses
    strain = np.append(0, np.geomspace(1e-4, 4 / min(terms.rate), 32))
    stress = -np.expm1(-np.outer(strain, terms.rate)) @ terms.saturation
    sides = {"rate": 1 / np.diff(strain), "saturation": np.diff(stress)}
    for name, rule in (("Mróz", "mroz"), ("Garud", "garud")):
        kinematic = {"rule": rule, "yield_radius": terms.yield_radius, **sides}
        steels[name] = bs.Material(elastic=elastic, kinematic=kinematic)
    return steels


def steels_1045() -> dict[str, bs.Material]:
    """Tables A.1 and A.2."""
    rules = {
        "Prager": Kinematic.from_thesis(yield_radius=200, C=11239),
        "Armstrong-Frederick": Kinematic.from_thesis(yield_radius=200, C=87674, gamma1=412),
        "Bower": Kinematic.from_thesis(yield_radius=200, C=123690, gamma1=665, gamma2=40),
    }
    return with_surfaces(205e3, rules, "Armstrong-Frederick")


def steels_1070() -> dict[str, bs.Material]:
    """Tables A.1 and A.7."""
    root = 1.5**0.5
    sizes = {"rate": root * CHABOCHE_GAMMA, "saturation": root * CHABOCHE_C / CHABOCHE_GAMMA}
    rules = {
        "Prager": Kinematic.from_thesis(yield_radius=250, C=163222),
        "Armstrong-Frederick": Kinematic.from_thesis(yield_radius=250, C=96188, gamma1=285),
        "Bower": Kinematic.from_thesis(yield_radius=250, C=127680, gamma1=420, gamma2=55),
        "Chaboche": Kinematic(rule="chaboche", yield_radius=250, **sizes),
    }
    return with_surfaces(210e3, rules, "Chaboche")


def angles(cycles: int) -> np.ndarray:
    return 2 * np.pi * np.arange(1, cycles * SAMPLES + 1) / SAMPLES


def stress_path(steel: bs.Material) -> np.ndarray:
    """(τ, σ) in the 30th cycle of strain."""
    angle = angles(30)
    response = bs.simulate(steel, eps_xx=0.00192 * np.cos(angle), gamma_xy=0.00187 * np.sin(angle))
    return response.stress[-SAMPLES - 1 :, [3, 0]]


def ratcheting(steel: bs.Material) -> np.ndarray:
    """The mean axial strain of 100 cycles of stress, in percent."""
    angle = angles(100)
    response = bs.simulate(steel, sig_xx=222 - 222 * np.cos(angle), tau_xy=224 * np.sin(angle))
    strain = response["eps_xx"].reshape(-1, SAMPLES)
    return 50 * (strain.max(axis=1) + strain.min(axis=1))


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=ROOT / "tests/data/ratcheting")
    options = parser.parse_args()
    rows = np.loadtxt(options.data / "1045-out-of-phase.csv", str, delimiter=",", skiprows=1)
    path = rows[np.char.startswith(rows[:, 0], "x_shear_stress"), 1:].astype(float)
    cycle, strain = np.loadtxt(
        options.data / "1070-tension-torsion-ratcheting.csv", delimiter=",", skiprows=1
    ).T
    paths = {name: stress_path(steel) for name, steel in steels_1045().items()}
    curves = {name: ratcheting(steel) for name, steel in steels_1070().items()}

    def amplitudes(points: np.ndarray | None) -> list[str]:
        return ["–", "–"] if points is None else [f"{a:.0f}" for a in np.ptp(points, 0)[::-1] / 2]

    measured = np.interp([1, 10, 100], cycle, 100 * strain)
    lines = [["Measured", *amplitudes(path), *(f"{value:.2f}" for value in measured)]]
    for name, curve in curves.items():
        lines.append([name, *amplitudes(paths.get(name)), *(f"{v:.2f}" for v in curve[[0, 9, 99]])])
    header = ["Rule", "1045: σa [MPa]", "1045: τa [MPa]", "1070: strain in cycle 1 [%]"]
    text = table([*header, "Cycle 10", "Cycle 100"], lines)
    publish("rules", text, write=options.write, page=ROOT / "docs/evidence/rules.md")
    if not options.write:
        return

    with canvas(ROOT / "docs/evidence/images/rules.png", size=(10, 4.2)) as figure:
        left, right = figure.subplots(1, 2)
        for index, (name, curve) in enumerate(curves.items()):
            style = {"color": f"C{index}", "linestyle": "--" if name == "Garud" else "-"}
            right.plot(np.arange(1, 101), curve, label=name, **style)
            if name in paths:
                left.plot(*paths[name].T, **style)
        left.plot(*path.T, "k.")
        right.plot(cycle, 100 * strain, "k.", label="Measured")
        left.set(title="1045, strains 90° apart", xlabel="τ [MPa]", ylabel="σ [MPa]")
        right.set(title="1070, stresses 90° apart", xlabel="Cycle", ylabel="Mean axial strain [%]")
        right.set(xscale="log", ylim=(0, 3))
        figure.legend(loc="outside right center")


if __name__ == "__main__":
    main()
