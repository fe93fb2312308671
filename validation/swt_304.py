"""SWT lives of the 304 steel tubes from three equivalent ranges, beside the published ones.

The folder holds paths.csv and published.csv, as tests/data/304-paths does. The paths are
reconstructions, and the published lives rest on measured peak stresses that were not printed.
"""

import argparse
import csv
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import backstress as bs
from backstress._space import as_matrix
from backstress.plasticity import finely_sampled

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))
from _harness import ROOT, publish, table

METHODS = ("moi", "minimum-ball", "prismatic-hull")
STEEL = bs.Material.load("304")


def swt_parameter(cycles: float) -> float:
    curve, reversals = STEEL.fatigue, 2 * cycles
    stress = curve.sigma_f * reversals**curve.b
    return float(stress * (stress / STEEL.elastic.E + curve.eps_f * reversals**curve.c))


def swt_life(parameter: float) -> float:
    return float(brentq(lambda cycles: swt_parameter(cycles) - parameter, 1, 1e9))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=ROOT / "tests/data/304-paths")
    parser.add_argument("--write", action="store_true", help="put the results into the manual")
    arguments = parser.parse_args()
    corners = np.loadtxt(arguments.folder / "paths.csv", delimiter=",", skiprows=1)
    with (arguments.folder / "published.csv").open(encoding="utf-8", newline="") as file:
        cases = [row for row in csv.DictReader(file) if row["life_measured"]]

    rows, gaps = [], []
    for case in cases:
        axial, shear = corners[corners[:, 0] == int(case["case"]), 1:].T
        block = bs.steady_state(STEEL, eps_xx=axial, gamma_xy=shear)
        peak = np.linalg.eigvalsh(as_matrix(finely_sampled(block).stress)).max()
        diagram = np.column_stack([axial, shear / np.sqrt(3)])
        amplitude = {method: bs.equivalent_range(diagram, method).range / 2 for method in METHODS}
        published = {method: int(case[f"life_{method.replace('-', '_')}"]) for method in METHODS}
        implied = swt_parameter(published["minimum-ball"]) / amplitude["minimum-ball"]
        on_plane = bs.life(STEEL, block, "swt").repeats * int(case["cycles_per_block"])
        gaps += [abs(swt_life(implied * amplitude[m]) / published[m] - 1) for m in METHODS]
        rows.append(
            [
                case["case"],
                case["life_measured"],
                *(f"{swt_life(peak * amplitude[m]):.0f} ({published[m]})" for m in METHODS),
                f"{peak:.0f} ({implied:.0f})",
                ", ".join(f"{swt_life(implied * amplitude[m]):.0f}" for m in METHODS[::2]),
                f"{on_plane:.0f}",
            ]
        )
    header = ["Case", "Measured", "MOI", "Minimum ball", "Prismatic hull", "Peak stress [MPa]"]
    text = table([*header, "MOI, hull at the implied stress", "`bs.life`, SWT"], rows)
    text += (
        "\n\nAt the implied stress, the MOI and hull lives differ from the published ones by at "
        f"most {100 * max(gaps):.1f} %."
    )
    publish("swt-304", text, write=arguments.write, page=ROOT / "docs/evidence/life.md")


if __name__ == "__main__":
    main()
