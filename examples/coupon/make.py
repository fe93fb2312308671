"""Write the made-up test records of this folder, from a known steel and random scatter."""

from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import backstress as bs

FOLDER = Path(__file__).parent
E = 205e3
STEEL = bs.Material(
    elastic={"E": E, "nu": 0.3},
    kinematic={"rule": "chaboche", "yield_radius": 240, "rate": [600, 40], "saturation": [90, 140]},
    isotropic={"rule": "voce", "saturation": 60, "rate": 12},
)
AREA = np.pi * 8**2 / 4  # mm²
random = np.random.default_rng(1)


def write_cyclic_test():
    """Two cycles at each of four strain amplitudes, as a test machine exports them."""
    time = np.arange(8 * 48 + 1) / 4.8
    amplitude = np.repeat([0.003, 0.006, 0.010, 0.015, 0.015], 2 * 48)[: len(time)]
    strain = amplitude * np.sin(2 * np.pi * time / 10)
    stress = bs.simulate(STEEL, eps_xx=strain)["sig_xx"] + random.normal(0, 2, len(time))
    np.savetxt(
        FOLDER / "cyclic.csv",
        np.column_stack([time, stress * AREA / 1000, 100 * strain]),
        fmt=["%.2f", "%.3f", "%.4f"],
        delimiter=",",
        header="Time (s),Force (kN),Extensometer (%)",
        comments="",
    )


def write_lives():
    """Fully reversed tests, scattered about a Coffin-Manson curve."""

    def excess(reversals, amplitude):
        return 900 / E * reversals**-0.09 + 0.5 * reversals**-0.56 - amplitude

    rows = ["eps_a,life"]
    for amplitude in (0.01, 0.008, 0.006, 0.004, 0.003, 0.0025, 0.002, 0.0016):
        life = brentq(excess, 1, 1e12, args=(amplitude,)) / 2 * 10 ** random.normal(0, 0.1)
        rows.append(f"{amplitude},{life:.0f}")
    (FOLDER / "lives.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_cyclic_test()
    write_lives()
