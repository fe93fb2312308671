"""A material from handbook constants, against its cyclic curve and the classical lives."""

import runpy
import sys
import warnings
from pathlib import Path

import numpy as np

import backstress as bs

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))
from _harness import ROOT, make_parser, publish, table

PAGE = ROOT / "docs/evidence/materials.md"
YOUNG, STRENGTH = 203e3, 1000.0
STRAIN_RANGES = {"0.01 to 1 %": (1e-4, 0.01), "1 to 30 %": (0.01, 0.3)}
# Above this life even the overloads barely yield.
LONG_LIFE = 1e7


def curve_error(exponent: float, lowest: float, highest: float) -> float:
    """The largest relative error of the stress at a given strain, between two plastic strains."""
    material = bs.Material(
        elastic={"E": YOUNG, "nu": 0.3}, cyclic_curve={"K": STRENGTH, "n": exponent}
    )
    plastic = np.geomspace(lowest, highest, 500)
    exact = STRENGTH * plastic**exponent
    stress = bs.simulate(material, eps_xx=plastic + exact / YOUNG)["sig_xx"]
    return float(abs(stress / exact - 1).max())


def curve_table() -> str:
    rows = [
        [n, *(f"{100 * curve_error(n, *ends):.2f} %" for ends in STRAIN_RANGES.values())]
        for n in (0.05, 0.1, 0.2, 0.3)
    ]
    return table(["n", *(f"Plastic strain of {name}" for name in STRAIN_RANGES)], rows)


def life_table(loads: int) -> str:
    classical = runpy.run_path(str(ROOT / "tests/fatigue/test_classical_lives.py"))
    rows = []
    for name in ("RQC_100", "MAN_TEN"):
        constants, found = classical[name], []
        for peaks, overload in map(classical["random_load"], range(loads)):
            expected = classical["classical_life"](constants, np.roll(peaks, -overload))
            found.append((expected, classical["map_life"](constants, peaks) / expected))
        lives, ratios = np.array(found).T
        for label, chosen in (("up to", lives <= LONG_LIFE), ("above", lives > LONG_LIFE)):
            if chosen.any():
                spread = f"{ratios[chosen].min():.3f} to {ratios[chosen].max():.3f}"
                steel = {"RQC_100": "RQC-100", "MAN_TEN": "Man-Ten"}[name]
                rows.append([steel, f"{label} {LONG_LIFE:,.0f}", chosen.sum(), spread])
    return table(["Steel", "Life in passes", "Loads", "Our life over the classical one"], rows)


def main() -> None:
    options = make_parser(__doc__).parse_args()
    warnings.filterwarnings("ignore", message=".*small strains")
    publish("curve", curve_table(), write=options.write, page=PAGE)
    publish("classical", life_table(2 if options.quick else 40), write=options.write, page=PAGE)


if __name__ == "__main__":
    main()
