"""Finds the band about a ratcheting curve, from tests left out of their material's fit."""

import sys
import warnings
from collections.abc import Sequence

import numpy as np
from _ratcheting_tests import PAGE, Test, arguments, publish, read_tests, table
from ratcheting_materials import THESIS, exponents, fits_without

import backstress as bs
from backstress._arrays import Floats
from backstress.ratcheting._band import BAND_FACTOR

LEVEL = 0.9


def factors(test: Test, material: bs.Material) -> Floats:
    """By which each measured point misses the predicted one. Infinite if their signs differ."""
    ratios = test.strain / test.predicted(material)
    with np.errstate(divide="ignore"):
        return np.where(ratios > 0, np.maximum(ratios, 1 / ratios), np.inf)


def covered(curves: Sequence[Floats], factor: float) -> float:
    """Each curve counts alike, however many points it has."""
    return float(np.mean([np.mean(curve <= factor) for curve in curves]))


def needed(curves: Sequence[Floats]) -> float:
    return next(f for f in np.arange(1, 10, 0.05).round(2).tolist() if covered(curves, f) >= LEVEL)


def main() -> None:
    options = arguments(__doc__)
    warnings.filterwarnings("ignore", message=".*(outside the fitted range|small strains)")
    tests = [t for t in read_tests(options.folder, share_of_life=0.8) if t.material in THESIS]
    own = {n: [t for t in tests if t.material == n and len(t.steps) == 1] for n in THESIS}
    alone = {name: exponents(name, own[name]) for name in THESIS}
    curves = {}
    for name in THESIS:
        usual = np.median([alone[other] for other in THESIS if other != name], axis=0).tolist()
        fits = fits_without(name, own[name], usual)
        curves[name] = [factors(test, material) for group, material in fits for test in group]

    factor = needed([curve for name in THESIS for curve in curves[name]])
    shares = []
    for name in THESIS:
        others = [curve for other in THESIS if other != name for curve in curves[other]]
        shares += [covered([curve], needed(others)) for curve in curves[name]]
    stepped = [factors(t, bs.Material.load(t.material)) for t in tests if len(t.steps) > 1]
    rows = [
        [
            "Single-step, with the factor from the other seven materials",
            len(shares),
            np.mean(shares),
        ],
        [
            f"Multi-step, with the built-in factor of {factor:g}",
            len(stepped),
            covered(stepped, factor),
        ],
    ]
    text = table(
        ["Tests", "Curves", "Points inside the band"],
        [[label, count, f"{100 * share:.0f} %"] for label, count, share in rows],
    )
    publish("band", text, write=options.write, page=PAGE)
    if factor != BAND_FACTOR:
        sys.exit(f"The factor is {factor:g}, but ratcheting/_band.py has {BAND_FACTOR:g}.")


if __name__ == "__main__":
    main()
