"""Scores the best estimate on alloys that were left out, and fits the constants that it ships with.

FOLDER holds tube-lives, tube-lives-more, mean-stress-lives and sae-keyhole.
"""

import argparse
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from _half_cycles import HalfCycles, measured
from _life_tests import FAMILIES, Test, mean_stress_tubes, more_tubes, rows_of, tubes
from _shared_constants import UNFITTED, Alloy, chosen
from scipy.optimize import minimize_scalar

import backstress as bs
from backstress._arrays import Floats
from backstress.fatigue import _models, _shared
from backstress.fatigue._best_estimate import Constants
from backstress.fatigue._curve import Curve
from backstress.fatigue._shared import Shared
from backstress.plasticity import finely_sampled

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "benchmarks"))
from _harness import ROOT, publish, table

PAGE = ROOT / "docs/evidence/life.md"
MODEL = "best-estimate"
PURE, TENSILE = "Pure tests and the family", "Tensile values and the family"

# The SAE Fatigue Design and Evaluation Committee's steels: sigma_f, b, eps_f, c, K and n.
KEYHOLE_STEELS = {
    "Man-Ten": (915, -0.095, 0.26, -0.47, 1200.6, 0.2),
    "RQC-100": (1160, -0.075, 1.06, -0.75, 1131.6, 0.1),
}
KEYHOLE_MPA_PER_KN = 3 * 11.2


class Prediction(NamedTuple):
    measured: float
    life: float
    shortest: float
    longest: float
    test: Test | None = None


@contextmanager
def sharing(shared: Shared) -> Iterator[None]:
    """Run the library with these constants in place of its own."""
    shipped, _shared.SHARED = _shared.SHARED, shared
    _models._damage_model.cache_clear()
    try:
        yield
    finally:
        _shared.SHARED = shipped
        _models._damage_model.cache_clear()


def estimate(like: Test, tests: Sequence[Test] = (), *, family: bool = True) -> bs.Material:
    named = FAMILIES[like.alloy] if family else None
    return bs.estimate_material(**like.tensile, family=named, tests=[test.given for test in tests])


@cache
def _block(plasticity: bs.Material, test: Test) -> bs.Response:
    return finely_sampled(bs.steady_state(plasticity, threads=1, **test.load))


def block(material: bs.Material, test: Test) -> bs.Response:
    """An estimate's loops depend on neither the lives nor the shared constants."""
    return _block(material.replace(fatigue=None), test)


def predicted(material: bs.Material, tests: Sequence[Test]) -> list[Prediction]:
    lives: list[Any] = [bs.life(material, block(material, test), MODEL) for test in tests]
    pairs = zip(tests, lives, strict=True)
    return [Prediction(test.life, life.repeats, *life.interval, test) for test, life in pairs]


def counted(material: bs.Material, tests: Sequence[Test]) -> list[tuple[Floats, float]]:
    return [(measured(material, block(material, test)), test.life) for test in tests]


def curves_of(material: Any) -> Floats:
    table = material.fatigue
    axial = Curve.of(material.elastic.E, table.sigma_f, table.b, table.eps_f, table.c)
    return np.array(Constants.of(material, axial)[:2])


def for_training(tests: Sequence[Test]) -> Alloy:
    pure = [test for test in tests if test.kind != "combined"]
    combined = [test for test in tests if test.kind == "combined" and not test.is_miscounted]
    with sharing(UNFITTED):
        material: Any = estimate(tests[0], pure)
        curves = curves_of(material) if pure else None
        alloy = Alloy(
            material,
            counted(material, pure),
            counted(material, combined),
            curves,
            material.fatigue.uncertainty**2,
        )
        ours, _ = HalfCycles.of([alloy.combined]).misses(curves_of(material)[None], (1, 1), 0.5)
        cores = [np.log(each.life / each.measured) for each in predicted(material, combined)]
    if (gap := np.median(abs(ours - cores))) > 1e-3:
        sys.exit(f"{tests[0].alloy}: the lives in NumPy differ from the core's by {gap:.2g}.")
    return alloy


def tube_predictions(tests: Sequence[Test]) -> dict[str, list[Prediction]]:
    """Of one alloy's combined tests, by what is known of the alloy."""
    pure = [test for test in tests if test.kind != "combined"]
    combined = [test for test in tests if test.kind == "combined"]
    sound = sorted((test for test in combined if not test.is_miscounted), key=lambda t: t.life)
    middle = sound[len(sound) // 2]
    others = [test for test in combined if test is not middle]
    with_pure = combined if pure else []
    return {
        PURE: predicted(estimate(middle, pure), with_pure),
        "Pure tests": predicted(estimate(middle, pure, family=False), with_pure),
        "One combined test and the family": predicted(estimate(middle, [middle]), others),
        TENSILE: predicted(estimate(middle), combined),
        "Tensile values": predicted(estimate(middle, family=False), combined),
    }


def mean_exponent(shared: Shared, material: bs.Material, tests: Sequence[Test]) -> float:
    cycles, curves = HalfCycles.of([counted(material, tests)]), curves_of(material)[None]
    powers = shared.elastic_power, shared.plastic_power
    best = minimize_scalar(
        lambda exponent: np.hypot(0.5, cycles.misses(curves, powers, exponent)[0]).sum(),
        bounds=(0, 1),
    )
    return round(float(best.x), 2)


def mean_stress_predictions(
    tests: Sequence[Test], shared: Shared
) -> tuple[float, dict[str, list[Prediction]]]:
    """The exponent that all tests give; and each load case from that of the other cases."""
    known = [test for test in tests if test.name == "reversed"]
    unknown = [test for test in tests if test.name != "reversed"]
    found = defaultdict(list)
    with sharing(shared):
        tested = estimate(tests[0], known)
        materials = {
            "Reversed tests and the family": tested,
            "Reversed tests": estimate(tests[0], known, family=False),
            TENSILE: estimate(tests[0]),
            "Tensile values": estimate(tests[0], family=False),
        }
        for case in dict.fromkeys(test.name for test in unknown):
            own = [test for test in unknown if test.name == case]
            exponent = mean_exponent(shared, tested, [test for test in unknown if test not in own])
            for label, material in materials.items():
                fitted = material.replace(fatigue={"mean_stress_exponent": exponent})
                found[label] += predicted(fitted, own)
        found["Reversed tests and the family, with SWT's exponent"] = predicted(tested, unknown)
        return mean_exponent(shared, tested, unknown), found


def keyhole_predictions(folder: Path, model: str, rule: Any) -> list[Prediction]:
    load = np.array([float(row["load"]) for row in rows_of(folder / "transmission.csv")]) / 999

    @cache
    def life(steel: str, peak: float) -> Any:
        *curve, K, n = KEYHOLE_STEELS[steel]
        material = bs.Material(
            elastic={"E": 203e3, "nu": 0.3},
            cyclic_curve={"K": K, "n": n},
            fatigue=dict(zip(("sigma_f", "b", "eps_f", "c"), curve, strict=True)),
        )
        return bs.life(material, model=model, notch=rule, sig_xx=KEYHOLE_MPA_PER_KN * peak * load)

    found = []
    for row in rows_of(folder / "tests.csv"):
        result = life(row["steel"], float(row["peak_load_kN"]))
        blocks = float(row["blocks_to_crack"] or row["blocks_at_end"])
        found.append(Prediction(blocks, result.repeats, *(result.interval or (np.nan, np.nan))))
    return found


def scores(found: dict[str, list[Prediction]], known: str) -> str:
    rows = []
    for label, predictions in found.items():
        lives, life, shortest, longest = np.array([each[:4] for each in predictions]).T
        ratios = life / lives
        shares = [np.mean((1 / f <= ratios) & (ratios <= f)) for f in (2, 3)]
        inside = np.mean((shortest <= lives) & (lives <= longest))
        width = np.median(longest[life > 0] / life[life > 0])
        interval = ["", ""] if np.isnan(width) else [f"{100 * inside:.0f} %", f"{width:.1f}×"]
        percents = (f"{100 * share:.0f} %" for share in shares)
        rows.append([label, len(lives), *percents, f"{np.median(ratios):.2f}", *interval])
    header = ["Tests", "Within 2×", "Within 3×", "Median ratio", "In the interval", "Half-width"]
    return table([known, *header], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", action="store_true", help="put the results into the manual")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", message=".*(on a bound|Static failure)")
    by_alloy = defaultdict(list)
    for test in (
        *tubes(options.folder / "tube-lives"),
        *more_tubes(options.folder / "tube-lives-more"),
    ):
        by_alloy[test.alloy].append(test)
    training = {name: for_training(tests) for name, tests in by_alloy.items()}
    folds = {name: chosen(tuple(training[o] for o in training if o != name)) for name in training}

    with_means = list(mean_stress_tubes(options.folder / "mean-stress-lives"))
    exponent, means = mean_stress_predictions(with_means, folds[with_means[0].alloy][0])
    found = defaultdict(list)
    for name, (shared, _) in folds.items():
        is_other = name != with_means[0].alloy
        with sharing(replace(shared, mean_stress_exponent=exponent) if is_other else shared):
            for label, predictions in tube_predictions(by_alloy[name]).items():
                found[label] += predictions
    sound = {k: [p for p in v if p.test and not p.test.is_miscounted] for k, v in found.items()}
    filed = {f"{label}, with the doubtful series": found[label] for label in (PURE, TENSILE)}
    forms = Counter(form for _, form in folds.values()).most_common()
    choices = "; ".join(f"{form} ({count} of {len(folds)} alloys)" for form, count in forms)
    text = f"{scores(sound | filed, 'Input')}\n\nForms chosen: {choices}."
    publish("best-tubes", text, write=options.write, page=PAGE)
    publish("best-means", scores(means, "Input"), write=options.write, page=PAGE)

    final = replace(chosen(tuple(training.values()))[0], mean_stress_exponent=exponent)
    recipes = ((MODEL, MODEL), (MODEL, "neuber"), (MODEL, "glinka"), ("fatemi-socie", "neuber"))
    with sharing(final):
        keyhole = {
            f"`{model}`, `{rule}`": keyhole_predictions(options.folder / "sae-keyhole", model, rule)
            for model, rule in recipes
        }
    publish("best-keyhole", scores(keyhole, "Model, notch rule"), write=options.write, page=PAGE)
    if not np.allclose(astuple(final), astuple(_shared.SHARED), atol=0.011):
        sys.exit(f"fatigue/_shared.py differs from the fit to all alloys, which is {final}.")


if __name__ == "__main__":
    main()
