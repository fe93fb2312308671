"""Compare the fatigue-limit criteria with published error indices.

The folder holds carpinteri2001_tables2_4.csv and goncalves2005_tables1_4.csv, which tabulate
Carpinteri and Spagnoli, Int. J. Fatigue 23 (2001) 135, and Gonçalves, Araújo and Mamiya,
Int. J. Fatigue 27 (2005) 177.
"""

import argparse
import csv
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import backstress as bs

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))
from _harness import ROOT, publish, table

PHASE = np.linspace(0, 2 * np.pi, 360, endpoint=False)
# The criteria use only the fatigue limits. A strength would cap the safety factor, so it has none.
ANY_STEEL = {"elastic": {"E": 200e3, "nu": 0.3}, "cyclic_curve": {"K": 1200, "n": 0.15}}
BOTH_PEAKS = "Both stresses peaking together"
MILDER_PLANE = "The less damaging of two planes"
NEARBY_PLANE = "A plane beside the critical one"


def read(path: Path) -> list[dict[str, str]]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def error_index(row: dict[str, str], criterion: str) -> float:
    """By how many percent the criterion is exceeded at the measured fatigue limit."""

    def value(*names: str) -> float:
        return next((float(row[name]) for name in names if name in row), 0.0)

    limits = {"axial_limit": value("sigma_af", "f_m1"), "torsion_limit": value("tau_af", "t_m1")}
    material = bs.Material(**ANY_STEEL, fatigue=limits)
    stress = np.zeros((len(PHASE), 6))
    stress[:, 0] = value("sigma_m") + value("sigma_a") * np.sin(PHASE)
    stress[:, 3] = value("tau_m") + value("tau_a") * np.sin(PHASE - np.radians(value("beta")))
    return float(100 * (1 / bs.safety_factor(material, stress, criterion) - 1))


def other_reading(row: dict[str, str], criterion: str) -> tuple[str, float]:
    """How closed forms give the published index, and what is left of the difference."""
    sigma, tau = float(row["sigma_a"]), float(row["tau_a"])
    if criterion == "goncalves":
        axial, torsion = float(row["f_m1"]), float(row["t_m1"])
        slope = (torsion - axial / np.sqrt(3)) / (axial - torsion)
        half = (sigma + float(row["sigma_m"])) / 2
        principal = half + np.hypot(half, tau + float(row["tau_m"]))
        ratio = (np.hypot(sigma / np.sqrt(3), tau) + slope * principal) / (torsion * (1 + slope))
        return BOTH_PEAKS, abs(100 * (ratio - 1) - float(row["I_gam"]))
    axial, torsion = float(row["sigma_af"]), float(row["tau_af"])
    phasor = tau * np.exp(-1j * np.radians(float(row["beta"])))
    degrees = np.arange(0, 180, 0.01)
    cosine, sine = np.cos(np.radians(2 * degrees)), np.sin(np.radians(2 * degrees))
    shear = abs(phasor * cosine - sigma / 2 * sine)
    normal = abs(sigma / 2 * (1 + cosine) + phasor * sine)
    indices = 100 * ((shear + (2 * torsion / axial - 1) * normal) / torsion - 1)
    milder = min(shear.argmax() % 9000 + np.array([0, 9000]), key=lambda k: indices[k])
    if (left := abs(indices[milder] - float(row["I_matake"]))) <= 1:
        return MILDER_PLANE, left
    matches = degrees[abs(indices - float(row["I_matake"])) <= 0.5]
    return NEARBY_PLANE, abs((matches - degrees[milder] + 45) % 90 - 45).min()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", action="store_true", help="put the results into the manual")
    arguments = parser.parse_args()
    carpinteri = read(arguments.folder / "carpinteri2001_tables2_4.csv")
    goncalves = read(arguments.folder / "goncalves2005_tables1_4.csv")
    summary, misses = [], defaultdict(list)
    for criterion, rows, column in (
        ("findley", carpinteri, "I_findley"),
        ("matake", carpinteri, "I_matake"),
        ("goncalves", goncalves, "I_gam"),
    ):
        gaps = []
        for row in [row for row in rows if row[column]]:
            index = error_index(row, criterion)
            gaps.append(abs(index - float(row[column])))
            if gaps[-1] > 1:
                cause, left = other_reading(row, criterion)
                misses[criterion, cause].append(left)
        summary.append([criterion, len(gaps), sum(gap <= 1 for gap in gaps), f"{max(gaps):.2f}"])
    text = table(
        ["Criterion", "Published indices", "Within one point", "Largest difference"], summary
    )
    causes = [
        [name, cause, len(left), f"{max(left):.2f}" + ("°" if cause == NEARBY_PLANE else " points")]
        for (name, cause), left in misses.items()
    ]
    text += "\n\n" + table(["Criterion", "Published index follows from", "Tests", "Within"], causes)
    publish(
        "fatigue-limits", text, write=arguments.write, page=ROOT / "docs/evidence/fatigue-limits.md"
    )


if __name__ == "__main__":
    main()
